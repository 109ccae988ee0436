import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as api from '../../src/index.js';
import { assertNear, floor, pile, radius, randomNumbers, row, simulations, times } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import { drum, flow, outcome } from './scenes.js';

describe('A scene divided among ranks', () => {
  const make = simulations();
  const folder = scratchFolder();

  /** Builds and reads the same scene on one rank and on several, and requires the same bits. */
  async function assertAlike(ranks, options, story) {
    const results = [];
    for (const count of [1, ranks]) {
      const { sim, material } = make({ ...options, ranks: count });
      const told = await story(sim, material);
      const [hash, measure, particles, contacts] = await Promise.all([
        sim.stateHash(),
        sim.measure(),
        sim.particles(),
        sim.contacts(),
      ]);
      results.push({ state: { told, hash, measure, particles, contacts }, timings: await sim.timing() });
    }
    assert.deepEqual(results[1].state, results[0].state);
    return { ...results[1].state, timings: results[1].timings };
  }

  for (const [name, build, steps, counts] of [
    ['chute flow', flow, 400, [2, 8]],
    ['drum', drum, 1000, [3]],
  ]) {
    it(`gives the bits of one rank for a ${name} on ${counts.join(' and ')}`, async () => {
      const alone = await outcome(await build(api, { ranks: 1 }), steps);
      for (const ranks of counts) {
        // Ranks on different machines use the sockets, which two on one machine do only when told to.
        const sim = await build(api, { ranks, sharedMemory: ranks !== 2 });
        const spreading = (await sim.timing()).reduce((sum, { migrated }) => sum + migrated, 0);
        const { hash, measure, migrated, balancings, timings } = await outcome(sim, steps);
        assert.deepEqual([hash, measure], [alone.hash, alone.measure]);
        assert.ok(migrated > spreading, 'no sphere changed rank');
        assert.ok(name !== 'drum' || balancings > 1, 'the scene was never cut anew');
        assert.equal(
          timings.reduce((sum, { spheres }) => sum + spheres, 0),
          measure.spheres,
        );
        for (const { spheres } of timings) assert.ok(spheres > 0 && spheres < 0.9 * measure.spheres);
      }
    });
  }

  it('carries the shear force of a stuck pair over a border, and through a new cut', async () => {
    const { told, timings } = await assertAlike(2, { timeStep: 1e-4 }, async (sim, material) => {
      // Posts along the way keep the border near x = 0.5.
      const posts = (from) =>
        times(40, (index) => ({ position: [from + 0.025 * index, 0.1, 0], radius, fixed: true }));
      sim.addSpheres(posts(0), { material });
      const pair = sim.addSpheres(
        [0.2, 0.2199].map((x) => ({ position: [x, 0, 0], radius, fixed: true })),
        { material },
      );
      sim.updateSpheres(pair[1], { velocity: [0, 0, 1e-3] });
      await sim.run({ steps: 50 });
      sim.updateSpheres(pair, { velocity: [10, 0, 0] });
      const forces = [];
      sim.every({ steps: 20 }, async () => forces.push((await sim.contacts()).shearForce[0]));
      await sim.run({ steps: 600 });
      sim.addSpheres(posts(1), { material });
      await sim.run({ steps: 600 });
      return forces;
    });
    assert.ok(told[0] > 0.01);
    assertNear(
      told,
      told.map(() => told[0]),
      1e-9 * told[0],
    );
    assert.ok(timings[0].balancings > 1);
  });

  it('gives a periodic pack on a floor the same forces when it is shifted by part of a cell', async () => {
    const period = 4 * 1.99 * radius;
    const forces = [];
    for (const shift of [0, 0.37 * period]) {
      const { particles } = await assertAlike(
        2,
        { periodic: { x: period, y: period }, gravity: [0, 0, -9.81] },
        async (sim, material) => {
          sim.addWall(floor, { material });
          const spheres = pile(4).map(({ position: [x, y, z], ...rest }) => ({
            position: [x + shift, y - shift, z],
            ...rest,
          }));
          sim.addSpheres(spheres, { material });
          await sim.run({ steps: 20 });
        },
      );
      forces.push(particles.contactForce);
    }
    assert.ok(Math.max(...forces[0]) > 0.01);
    assertNear(forces[1], forces[0], 1e-9);
  });

  it('takes a sphere far larger than a subdomain, and a wall that sweeps across them', async () => {
    const { told, contacts } = await assertAlike(4, {}, async (sim, material) => {
      const random = randomNumbers(3);
      const carpet = times(900, (index) => ({
        position: [0.0021 * (index % 30), 0.0021 * Math.floor(index / 30), 0.001],
        radius: random(9e-4, 1e-3),
      }));
      sim.addWall(floor, { material });
      const blade = sim.addWall(api.box({ min: [-0.003, -0.01, 0], max: [-0.0011, 0.08, 0.0015] }), {
        material,
        motion: api.translation({ velocity: [1, 0, 0] }),
      });
      sim.addSpheres(carpet, { material });
      sim.addSpheres([{ position: [0.03, 0.03, 0.102], radius: 0.1, velocity: [0, 0, -0.05], fixed: true }], {
        material,
      });
      await sim.run({ steps: 600 });
      return blade.force();
    });
    assert.ok(told[0] < 0, 'the blade pushes nothing');
    assert.ok(contacts.second.filter((id) => id === 900).length > 10, 'the large sphere touches few others');
  });

  it('runs with more ranks than spheres, with none at all, and on after that', async () => {
    const { measure, timings } = await assertAlike(
      4,
      { gravity: [0, 0, -9.81], energyLedger: true },
      async (sim, material) => {
        const empty = await sim.measure();
        sim.addWall(floor, { material });
        const pair = () => [0.01, 0.0299].map((z) => ({ position: [0, 0, z], radius }));
        const ids = sim.addSpheres(pair(), { material });
        await sim.run({ steps: 100 });
        sim.removeSpheres(ids);
        await sim.run({ steps: 10 });
        sim.addSpheres(pair(), { material });
        await sim.run({ steps: 10 });
        return [empty, await sim.energy()];
      },
    );
    assert.equal(measure.contacts, 2);
    assert.equal(timings.filter(({ spheres }) => spheres === 0).length, 2);
  });

  it('misses no contact of spheres that are shot from rest, or fly at nearly a radius a step', async () => {
    const { told } = await assertAlike(3, { timeStep: 1e-5 }, async (sim, material) => {
      const ids = sim.addSpheres(
        times(30, (index) => ({ position: [0.05 * index, 0.001 * (index % 3), 0], radius })),
        { material },
      );
      await sim.run({ steps: 30 });
      sim.updateSpheres(ids[0], { velocity: [800, 0, 0], fixed: true });
      sim.updateSpheres(ids[29], { force: [-3000, 0, 0] });
      await withWarnings(() => sim.run({ steps: 150 }));
      return (await sim.particles()).velocity.filter((speed, entry) => entry % 3 === 0 && speed !== 0).length;
    });
    assert.ok(told > 20, `only ${told} spheres were hit`);
  });

  it('keeps the history of a pair that flies apart in one step, also through a snapshot', async () => {
    const { told } = await assertAlike(2, { timeStep: 1e-5, energyLedger: true }, async (sim, material) => {
      sim.addSpheres(
        [-1, 1].map((side) => ({ position: [0.0099 * side, 0, 0], radius, velocity: [300 * side, 0, 0] })),
        { material },
      );
      await sim.run({ steps: 1 });
      const snapshot = await sim.snapshot();
      const ending = async () => [await sim.stateHash(), await sim.run({ steps: 2 }), await sim.energy()];
      const direct = await ending();
      await sim.restore(snapshot);
      return [direct, await ending()];
    });
    assert.deepEqual(told[1], told[0]);
  });

  it('keeps its halo thin when one sphere runs away', async () => {
    const { timings } = await assertAlike(2, { timeStep: 1e-5 }, async (sim, material) => {
      sim.addSpheres(pile(16), { material });
      sim.addSpheres([{ position: [0, 0, -1], radius, velocity: [0, 0, -2e4] }], { material });
      await withWarnings(() => sim.run({ steps: 10 }));
    });
    for (const { spheres, ghosts } of timings) assert.ok(ghosts < spheres / 2, `${ghosts} ghosts`);
  });

  it('names the sphere and the step at which a state stops being finite', async () => {
    const messages = [];
    for (const division of [{ ranks: 1 }, { ranks: 3 }, { ranks: 2, sharedMemory: false }]) {
      const { sim, material } = make({ ...division, timeStep: 1e-5 });
      sim.addSpheres(pile(4), { material });
      await sim.run({ steps: 7 });
      sim.updateSpheres(61, { torque: [0, 1e308, 0] });
      await sim.run({ steps: 100 }).catch((error) => messages.push(error.message));
    }
    assert.match(messages[0], /sphere 61 is not finite after step 8 /);
    assert.deepEqual(messages, [messages[0], messages[0], messages[0]]);
  });

  it('writes a piece for each rank, under an index that VTK reads as the whole', async () => {
    const { sim, material } = make({ ranks: 3 });
    sim.addWall(floor, { material });
    sim.addSpheres(pile(4), { material });
    const path = folder('pile');
    await sim.record(api.vtkSeries(path));
    const [particles, contacts, walls] = readSeries(`${path}.pvd`);
    const [expected, touching] = [await sim.particles(), await sim.contacts()];
    assert.equal(readFileSync(join(path, 'particles-000000.pvtp'), 'utf8').match(/<Piece /g).length, 3);
    const ids = particles.pointData.id.values;
    assert.deepEqual(
      ids.toSorted((a, b) => a - b),
      [...expected.id],
    );
    assert.deepEqual(
      particles.points,
      ids.flatMap((id) => row(expected.position, id)),
    );
    assert.deepEqual(
      particles.pointData.velocity.values,
      ids.flatMap((id) => row(expected.velocity, id)),
    );
    assert.deepEqual(
      Float32Array.from(contacts.cellData.normalForce.values).sort(),
      Float32Array.from(touching.normalForce).sort(),
    );
    assert.equal(walls.counts[3], 2);
  });

  it('is read and added in pieces, with the same result as whole', async () => {
    const path = folder('lattice.txt');
    const count = 140_000;
    writeFileSync(
      path,
      times(
        count,
        (index) => `${index % 50} ${Math.floor(index / 50) % 50} ${Math.floor(index / 2500)} 0.4\n`,
      ).join(''),
    );
    const whole = make();
    whole.sim.addSpheres(await api.readSpheres(path), { material: whole.material });

    const { sim, material } = make({ ranks: 3 });
    const sizes = [];
    async function* pieces() {
      for await (const piece of api.readSpheresInPieces(path)) yield (sizes.push(piece.count), piece);
    }
    assert.deepEqual(await sim.addSpheresInPieces(pieces(), { material }), { firstId: 0, count });
    assert.ok(sizes.length > 1 && Math.max(...sizes) < count / 1.5, `the pieces hold ${sizes}`);
    assert.equal(await sim.stateHash(), await whole.sim.stateHash());
    for (const { spheres } of await sim.timing()) assertNear(spheres, count / 3, 0.1 * count);
    await assert.rejects(sim.addSpheresInPieces(7, { material }), /addSpheresInPieces: the argument is 7/);
  });
});
