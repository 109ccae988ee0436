import assert from 'node:assert/strict';
import { describeBuild } from '../../src/engine/addon.js';
import { csvSeries, cylinder, oscillation, rotation, translation, vtkSeries } from '../../src/index.js';
import { scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import { meshOf, sheet } from './brute-force.js';
import {
  add,
  assertNear,
  cross,
  floor,
  g,
  grain,
  laws,
  pile,
  radius,
  randomNumbers,
  row,
  scale,
  simulations,
  subtract,
  times,
} from './scenes.js';

const periodic = { x: 0.1, y: 0.08 };

function nextUp(value) {
  const number = Float64Array.of(value);
  new BigUint64Array(number.buffer)[0]++;
  return number[0];
}

for (const law of laws) {
  describe(`A lively run with ${law.kind}`, () => {
    const make = simulations();
    const folder = scratchFolder();

    // Each law then takes steps of about the same length.
    const soft = { young: law.kind === 'cundallStrack' ? 1.5e6 : 1e7, normalStiffness: 500 };

    /** Radii from 0.7 to 14 mm in three materials, stirred by a paddle and a roller over a shaking, rippled floor. */
    async function stir(
      options = {},
      { run = (sim, steps) => sim.run({ steps }), watch, friction = 0.3 } = {},
    ) {
      const { sim, material } = make(
        { law, periodic, gravity: [10, 0, -100], damping: 0.3, energyLedger: true, ...options },
        { rollingFriction: 0.1, twistingFriction: 0.05, dynamicFriction: 0.4, ...soft },
      );
      const slick = sim.addMaterial({ ...grain, ...soft, friction: 0.1, restitution: 0.8 });
      const dense = sim.addMaterial({ ...grain, ...soft, density: 2e5, rollingFriction: 0.3 });
      sim.setPair(material, slick, { friction, rollingFriction: 0.2 });
      const ripple = (u, v) => [0.1 * u, 0.08 * v, 0.001 + 0.001 * Math.cos(4 * Math.PI * u)];
      const walls = [
        sim.addWall(floor, { material }),
        sim.addWall(meshOf(sheet(ripple, 16, 3)), {
          material: slick,
          motion: oscillation({ amplitude: [0.002, 0, 0.001], frequency: 40 }),
        }),
        sim.addWall(meshOf(sheet((u, v) => [0.005 + 0.05 * u, 0, 0.03 * v], 2)), {
          material,
          motion: rotation({ center: [0.03, 0, 0], angularVelocity: [0, 0, 30] }),
        }),
        sim.addWall(cylinder({ from: [0, 0.01, 0.02], to: [0, 0.07, 0.02], radius: 0.001 }), {
          material: dense,
          motion: [
            rotation({ center: [0, 0, 0.02], angularVelocity: [0, 90, 0] }),
            translation({ velocity: [-0.5, 0, 0] }),
          ],
        }),
      ];
      const random = randomNumbers(7);
      const moving = (position, size) => ({
        position,
        radius: size,
        velocity: [random(0, 1), random(-0.5, 0.5), random(-0.6, -0.2)],
        angularVelocity: times(3, () => random(-50, 50)),
      });
      const site = (index) => [index % 10, Math.floor(index / 10) % 8, Math.floor(index / 80)];
      const lattice = times(240, (index) =>
        moving(scale(add(site(index), [0.5, 0.5, 0.75]), 0.01), random(0.003, 0.0049)),
      );
      sim.addSpheres(lattice.slice(0, 130), { material });
      sim.addSpheres(lattice.slice(130), { material: slick });
      sim.addSpheres(
        times(60, (index) => moving(scale(add(site(index), [0.5, 0.5, 3.5]), 0.01), 7e-4)),
        { material: dense },
      );
      sim.addSpheres([moving([0.05, 0.04, 0.051], 0.014)], { material });
      watch?.(sim, walls);

      await run(sim, 437);
      sim.removeSpheres(times(30, (index) => 7 * index + 3));
      sim.addSpheres(
        times(20, (index) => moving(scale(add(site(index), [0.5, 0.5, 8]), 0.01), 0.004)),
        { material: slick },
      );
      await run(sim, 301);
      walls[2].setMotion(translation({ velocity: [0.2, 0.7, 0] }));
      sim.updateSpheres([1, 2], { force: [0, 0.01, 0], blocked: ['rz'] });
      await run(sim, 412);
      return {
        hash: await sim.stateHash(),
        measure: await sim.measure(),
        energy: await sim.energy(),
        particles: await sim.particles(),
        contacts: await sim.contacts(),
        loads: await Promise.all(walls.flatMap((wall) => [wall.force(), wall.torque()])),
      };
    }

    // The walls crush some spheres, which is warned of.
    const lively = async (...given) => (await withWarnings(() => stir(...given))).result;

    let reference;
    before(async () => (reference = await lively()));

    function assertSame(result) {
      assert.equal(result.hash, reference.hash);
      for (const name of Object.keys(reference)) assert.deepEqual(result[name], reference[name], name);
    }

    it('has contacts of every kind, and every kind of loss', async () => {
      const { measure, energy, hash } = reference;
      assert.match(hash, /^[0-9a-f]{16}$/);
      assert.equal(measure.step, 1150);
      assert.ok(measure.contacts - measure.wallContacts > 100, `only ${measure.contacts} contacts`);
      const walls = new Set();
      const noteWalls = async (sim) => {
        const { first, againstWall } = await sim.contacts();
        first.forEach((wall, index) => againstWall[index] && walls.add(wall));
      };
      assertSame(await lively({}, { watch: (sim) => sim.every({ steps: 50 }, noteWalls) }));
      assert.ok(
        [0, 1, 2, 3].every((wall) => walls.has(wall)),
        `only the walls ${[...walls]} are touched`,
      );
      for (const term of ['friction', 'damping', 'wallWork', 'appliedWork'])
        assert.notEqual(energy[term], 0, term);
    });

    it('gives the same bits twice', async () => assertSame(await lively()));

    const threads = law.kind === 'hertzMindlin' ? 2 : 1;
    it(`gives the same bits on 3 ranks of ${threads} threads`, async () =>
      assertSame(await lively({ ranks: 3, threads })));

    for (const threads of [2, 7]) {
      it(`gives the same bits on ${threads} threads`, async () => assertSame(await lively({ threads })));
    }

    it('gives the same bits with each instruction set of this processor', async () => {
      const { instructionSets } = await describeBuild();
      assert.ok(instructionSets.includes('baseline'));
      for (const instructionSet of instructionSets) assertSame(await lively({ instructionSet }));
    });

    it('gives the same bits with any margin', async () => {
      for (const listMargin of [1e-7, 5e-4, 0.02]) assertSame(await lively({ listMargin }));
    });

    it('gives the same bits however it is cut up', async () => {
      const random = randomNumbers(8);
      const run = async (sim, steps) => {
        for (const end = sim.step + steps; sim.step < end;)
          await sim.run({ steps: Math.min(end - sim.step, Math.floor(40 * random() ** 3)) });
      };
      assertSame(await lively({}, { run }));
    });

    it('gives the same bits with queries at every step, and output', async () => {
      const watch = (sim, walls) => {
        sim.every({ steps: 50 }, vtkSeries(folder('run'), { fields: ['contactForce'] }));
        sim.every({ time: 0.001 }, csvSeries(folder('run.csv')));
        sim.every({ steps: 1 }, () =>
          Promise.all([
            sim.particles(),
            sim.contacts(),
            sim.energy(),
            sim.stateHash(),
            walls[1].force(),
            sim.timeStepEstimates(),
          ]),
        );
      };
      assertSame(await lively({}, { watch }));
    });

    it('moves the spheres alike without the ledger', async () => {
      const pour = async (energyLedger) => {
        const { sim, material } = make({ law, energyLedger, gravity: [1, 0, -g] }, { rollingFriction: 0.1 });
        sim.addWall(floor, { material });
        sim.addSpheres(pile(4), { material });
        await sim.run({ steps: 1200 });
        return sim.particles();
      };
      assert.deepEqual(await pour(true), await pour(false));
    });

    it('has another hash when one bit of a friction coefficient differs', async () => {
      assert.notEqual((await lively({}, { friction: nextUp(0.3) })).hash, reference.hash);
    });
  });

  describe(`The state of a pile with ${law.kind}`, () => {
    const make = simulations();
    const [timeStep, gravity] = [2e-5, [2, 1, -g]];

    async function loadedPile(threads = 1) {
      const { sim, material } = make({ law, timeStep, gravity, threads }, { rollingFriction: 0.1 });
      const wall = sim.addWall(meshOf(sheet((u, v) => [u - 0.5, v - 0.5, 0], 5)), { material });
      const far = [0.2, 0.3].map((x) => ({ position: [x, 0, 0.999 * radius], radius }));
      sim.addSpheres([...far, ...pile(4)], { material });
      await sim.run({ steps: 15 });
      return { sim, material, wall };
    }

    it('reports the forces and torques that the next step applies', async () => {
      const { sim } = await loadedPile();
      const [before, contacts] = [await sim.particles(), await sim.contacts()];
      assert.ok(
        contacts.count > 100 && contacts.shearForce.every((force) => force > 0),
        'too few loaded contacts',
      );
      await sim.run({ steps: 1 });
      const after = await sim.particles();
      for (let id = 0; id < before.count; id++) {
        const rate = (name) => scale(subtract(row(after[name], id), row(before[name], id)), 1 / timeStep);
        const force = scale(subtract(rate('velocity'), gravity), before.mass[id]);
        const torque = scale(rate('angularVelocity'), 0.4 * before.mass[id] * radius ** 2);
        assertNear(row(before.contactForce, id), force, 1e-11, 'force');
        assertNear(row(before.contactTorque, id), torque, 1e-13, 'torque');
        let [forces, torques] = [
          [0, 0, 0],
          [0, 0, 0],
        ];
        for (let index = 0; index < contacts.count; index++) {
          const isFirst = contacts.first[index] === id && !contacts.againstWall[index];
          const sign = Number(contacts.second[index] === id) - Number(isFirst);
          const [arm, pull] = [
            subtract(row(contacts.point, index), row(before.position, id)),
            row(contacts.force, index),
          ];
          forces = add(forces, scale(pull, sign));
          torques = add(torques, scale(add(cross(arm, pull), row(contacts.couple, index)), sign));
        }
        assertNear(forces, force, 1e-9, 'the sum of the contacts');
        assertNear(torques, torque, 1e-10, 'the sum of their torques');
      }
    });

    it('keeps the history of other contacts when spheres and walls come and go', async () => {
      const among = (contacts, keep) =>
        times(contacts.count, (index) => index)
          .filter(
            (index) =>
              keep(contacts.second[index]) && (contacts.againstWall[index] || keep(contacts.first[index])),
          )
          .map((index) => [
            contacts.first[index],
            contacts.second[index],
            row(contacts.force, index),
            row(contacts.couple, index),
          ]);
      const [{ sim: untouched }, { sim, material }] = [await loadedPile(), await loadedPile(3)];
      sim.removeSpheres(0);
      // Spheres of new sizes and a new material change the grid and the order of storage.
      const added = sim.addSpheres(
        [0.001, 0.1].map((size) => ({ position: [-0.3, 0, 3 * size], radius: size })),
        { material: sim.addMaterial({ ...grain, density: 1e6 }) },
      );
      const lid = sim.addWall(meshOf(sheet((u, v) => [u, v, 1], 1)), { material });
      for (const each of [sim, untouched]) await each.run({ steps: 5 });
      lid.remove();
      const gone = [0, added[0], 2, 23];
      sim.removeSpheres(gone.slice(1));
      const keep = (id) => !gone.includes(id);
      const expected = among(await untouched.contacts(), keep);
      assert.ok(expected.length > 80, `only ${expected.length} contacts`);
      assert.deepEqual(
        among(await sim.contacts(), () => true),
        expected,
      );
    });
  });
}

describe('The state hash', () => {
  const make = simulations();

  it('changes with the last bit of any number of a sphere', async () => {
    const hashOf = (numbers) => {
      const { sim, material } = make();
      const [position, velocity, angularVelocity] = times(3, (index) => row(numbers, index));
      sim.addSpheres([{ position, velocity, angularVelocity, radius: numbers[9] }], { material });
      return sim.stateHash();
    };
    const numbers = times(10, (index) => 0.1 * (index + 1));
    const variants = [numbers, ...numbers.map((value, index) => numbers.with(index, nextUp(value)))];
    assert.equal(new Set(await Promise.all(variants.map(hashOf))).size, 11);
  });

  for (const partner of ['a sphere', 'a wall']) {
    it(`tells apart states that differ only in the history of a contact with ${partner}`, async () => {
      const after = async (friction) => {
        const { sim, material } = make({ timeStep: 1e-5 }, { friction });
        const spheres = [{ position: [0, 0, 0.99 * radius], radius, velocity: [1, 0, 0] }];
        if (partner === 'a wall') sim.addWall(floor, { material });
        else spheres.push({ position: [0, 0, -radius], radius });
        sim.addSpheres(spheres, { material, fixed: true });
        await sim.run({ steps: 20 });
        return [(await sim.particles()).position, await sim.stateHash()];
      };
      const [rough, smooth] = [await after(0.5), await after(0.1)];
      assert.deepEqual(rough[0], smooth[0]);
      assert.notEqual(rough[1], smooth[1]);
    });
  }
});

describe('Lists so large that their memory is given back during a rebuild', () => {
  const make = simulations();

  it('keep every history', async () => {
    const [side, spacing] = [44, 1.99 * radius];
    const hashOn = async (threads) => {
      const cell = { x: side * spacing, y: side * spacing, z: side * spacing };
      // With these, the histories take 57 MB.
      const { sim, material } = make(
        { threads, periodic: cell, energyLedger: true, listMargin: 1e-4 * radius },
        { rollingFriction: 0.1 },
      );
      const random = randomNumbers(3);
      const sphereAt = (_, at) => ({
        position: [at % side, Math.floor(at / side) % side, Math.floor(at / side ** 2)].map(
          (index) => index * spacing,
        ),
        radius,
        velocity: [random(-0.1, 0.1), random(-0.1, 0.1), random(-0.1, 0.1)],
      });
      sim.addSpheres(Array.from({ length: side ** 3 }, sphereAt), { material });
      await sim.run({ steps: 4 });
      assert.ok((await sim.measure()).coordination > 5);
      return sim.stateHash();
    };
    assert.equal(await hashOn(1), await hashOn(4));
  });
});
