import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as api from '../../src/index.js';
import {
  add,
  assertNear,
  cross,
  dot,
  radius,
  randomNumbers,
  row,
  scale,
  simulations,
  subtract,
  times,
  turn,
} from '../engine/scenes.js';
import { withWarnings } from '../scene/with-warnings.js';
import { compress, given, referenceSample, worstGap } from './reference-triaxial.js';
import {
  crystal,
  cube,
  diagonal,
  everyAxis,
  gas,
  law,
  packed,
  pressure,
  side,
  spacing,
  stiffness,
} from './samples.js';

const combine = (edges, weights) =>
  edges.reduce((sum, edge, axis) => add(sum, scale(edge, weights[axis])), [0, 0, 0]);
const volumeOf = ([a, b, c]) => dot(a, cross(b, c));
const fractionsOf = (edges, point) =>
  times(3, (axis) => dot(point, cross(edges[(axis + 1) % 3], edges[(axis + 2) % 3])) / volumeOf(edges));
const around = times(27, (index) =>
  [index % 3, Math.floor(index / 3) % 3, Math.floor(index / 9)].map((step) => step - 1),
);

/** Compares the contacts with a search of all pairs and 27 images of each. */
async function assertContacts(sim) {
  const [{ cell }, { count, position, radius: radii }, contacts] = await Promise.all([
    sim.measure(),
    sim.particles(),
    sim.contacts(),
  ]);
  const images = around.map((weights) => combine(cell, weights));
  const expected = [];
  for (let second = 0; second < count; second++) {
    assertNear(
      fractionsOf(cell, row(position, second)),
      [0.5, 0.5, 0.5],
      0.5 + 1e-12,
      'the place in the cell',
    );
    for (let first = 0; first < second; first++) {
      const offset = subtract(row(position, second), row(position, first));
      for (const [x, y, z] of images) {
        const overlap =
          radii[first] + radii[second] - Math.hypot(offset[0] + x, offset[1] + y, offset[2] + z);
        if (overlap > 0) expected.push([first, second, overlap]);
      }
    }
  }
  const found = times(contacts.count, (index) => [
    contacts.first[index],
    contacts.second[index],
    contacts.overlap[index],
  ]);
  assertNear(found.flat(), expected.flat(), 1e-13, `the contacts at step ${sim.step}`);
  return expected.length;
}

describe('A periodic cell that deforms', () => {
  const make = simulations();

  it('finds the contacts of a search of all images, under any velocity gradient', async () => {
    let contacts = 0;
    const entry = fc.oneof(fc.constant(0), fc.double({ min: -1, max: 1, noNaN: true }));
    const property = fc.asyncProperty(
      fc.array(entry, { minLength: 9, maxLength: 9 }),
      fc.nat(),
      fc.constantFrom(1, 3),
      async (entries, seed, threads) => {
        const random = randomNumbers(seed);
        const size = 4 * spacing;
        const cell = [
          [size, 0, 0],
          [random(-0.4, 0.4) * size, size, 0],
          [random(-0.4, 0.4) * size, 0, size],
        ];
        const { sim, material } = make({ law, cell, threads, damping: 0.1 });
        sim.addSpheres(
          gas(4, seed, 0.5).map((sphere) => ({ ...sphere, radius: 1.15 * sphere.radius })),
          { material },
        );
        const { timeStep } = await sim.measure();
        const velocityGradient = times(3, (line) =>
          row(entries, line).map((value, column) => (value * (line === column ? 1e-4 : 8e-4)) / timeStep),
        );
        sim.deform({ velocityGradient });
        await withWarnings(async () => {
          for (let check = 0; check < 8; check++) {
            await sim.run({ steps: 113 });
            contacts += await assertContacts(sim);
          }
        });
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 10 });
    assert.ok(contacts > 500, `only ${contacts} contacts were compared`);
  });

  it('lets a lone sphere fly straight in simple shear, as Lees and Edwards have it', async () => {
    const [rate, start, velocity] = [50, [0.03, 0.04, 0.02], [0.3, -0.2, 1.1]];
    const { sim, material } = make({ law, periodic: cube(0.1), timeStep: 1e-5 });
    sim.addSpheres([{ position: start, radius, velocity }], { material });
    sim.deform({ xz: { strainRate: rate } });
    await sim.run({ steps: 20_000 });
    // Its given velocity is relative to the flow, half a step before the start.
    const flight = add(velocity, [rate * (start[2] - (velocity[2] * 1e-5) / 2), 0, 0]);
    const [{ position, velocity: now }, { cell, strain }] = [await sim.particles(), await sim.measure()];
    const straight = add(start, scale(flight, sim.time));
    const crossings = Math.floor(straight[2] / 0.1);
    const expected = subtract(straight, [crossings * 0.1 * rate * sim.time, 0, crossings * 0.1]);
    assert.equal(crossings, 2);
    const apart = fractionsOf(cell, subtract([...position], expected));
    assertNear(apart, apart.map(Math.round), 1e-9, 'the offset from the straight line');
    assertNear(now, subtract(flight, [crossings * 0.1 * rate, 0, 0]), rate * 1e-5, 'the velocity');
    assertNear(cell.flat(), [0.1, 0, 0, 0, 0.1, 0, 0, 0, 0.1], 1e-11, 'the cell, remapped ten times');
    assertNear(strain.flat(), [0, 0, 5, 0, 0, 0, 5, 0, 0], 1e-9);
  });

  it('follows the exponential of a stretch, and a wave or a table of strain', async () => {
    const { sim } = make({ law, periodic: cube(1), timeStep: 1e-4 });
    sim.deform({
      xx: { strainRate: 2 },
      yy: { strain: { amplitude: 0.1, frequency: 3 } },
      zz: { strain: { time: [0, 0.1, 0.15], value: [1, 0.8, 0.9] } },
    });
    await sim.run({ steps: 2000 });
    const { cell, strain, volumetricStrain, volume } = await sim.measure();
    const expected = [0.4, 0.1 * Math.sin(2 * Math.PI * 0.6), -0.1];
    assertNear(diagonal(cell), expected.map(Math.exp), 1e-8);
    assertNear(diagonal(strain), expected, 1e-12);
    assertNear(volumetricStrain, Math.log(volume), 1e-8);
  });

  it('gives one stress for cells that have the same images', async () => {
    const { sim, material } = await packed(make);
    sim.updateMaterial(material, { friction: 0 });
    const [{ cell, stress }, spheres] = [await sim.measure(), await sim.particles()];
    const stresses = [];
    for (const third of [cell[2], add(cell[2], cell[0]), subtract(cell[2], cell[1])]) {
      const other = make({ law, cell: [cell[0], cell[1], third] }, { friction: 0 });
      other.sim.addSpheres(spheres, { material: other.material });
      stresses.push(...(await other.sim.measure()).stress.flat());
    }
    assertNear(stresses, [stress, stress, stress].flat(2), 1e-11 * pressure);
  });

  it('turns the stress with it in a rigid rotation', async () => {
    const sides = [0.99, 0.995, 0.998].map((factor) => factor * side);
    const { sim, material } = make({
      law,
      periodic: { x: sides[0], y: sides[1], z: sides[2] },
      timeStep: 1e-5,
    });
    const spin = [0, 0, 100];
    const spheres = crystal().map(({ position }) => ({
      position: position.map((part, axis) => (part * sides[axis]) / side),
      radius,
      angularVelocity: spin,
      fixed: true,
    }));
    sim.addSpheres(spheres, { material });
    sim.deform({
      velocityGradient: [
        [0, -100, 0],
        [100, 0, 0],
        [0, 0, 0],
      ],
    });
    await sim.run({ steps: 1 });
    const before = await sim.measure();
    await sim.run({ steps: 2000 });
    const after = await sim.measure();
    const angle = scale(spin, 2000 * 1e-5);
    const apply = (tensor, vector) => tensor.map((line) => dot(line, vector));
    for (const axis of [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ])
      assertNear(
        apply(after.stress, turn(axis, angle)),
        turn(apply(before.stress, axis), angle),
        1e-4 * before.pressure,
      );
    assertNear(
      after.strain.flat(),
      times(9, () => 0),
      0,
    );
  });

  it('brings a crystal to the lengths that give each wanted stress', async () => {
    const wanted = [-1e-3, -3e-3, -2e-3].map((strain) => (strain * stiffness) / radius);
    const { sim, material } = make({ law, periodic: cube(side), damping: 0.2 });
    sim.addSpheres(crystal(), { material });
    sim.deform({ xx: { stress: wanted[0] }, yy: { stress: wanted[1] }, zz: { stress: wanted[2] } });
    await sim.run({ steps: 3000 });
    const gaps = diagonal((await sim.measure()).cell).map((length) => length / 3);
    const stresses = gaps.map(
      (gap, axis) => (stiffness * (gap - 2 * radius)) / (gaps[(axis + 1) % 3] * gaps[(axis + 2) % 3]),
    );
    assertNear(stresses, wanted, 1e-6 * -wanted[0]);
  });

  it('holds all six components of the stress, or a mix with strain rates', async () => {
    const { sim } = await packed(make);
    const wanted = { xx: -1, yy: -1.1, zz: -0.9, xy: 0.05, xz: -0.08, yz: 0 };
    const controls = Object.fromEntries(
      Object.entries(wanted).map(([name, share]) => [name, { stress: share * pressure }]),
    );
    const read = ({ stress }) =>
      Object.keys(wanted).map(([i, j]) => stress['xyz'.indexOf(i)]['xyz'.indexOf(j)] / pressure);
    sim.deform(controls);
    await sim.run({ steps: 3000 });
    assertNear(read(await sim.measure()), Object.values(wanted), 1e-3);

    sim.resetStrain();
    const rate = 2e-6 / (await sim.measure()).timeStep;
    sim.deform({ ...controls, yz: { strainRate: rate } });
    const start = sim.time;
    await sim.run({ steps: 3000 });
    const sheared = await sim.measure();
    assertNear(read(sheared).slice(0, 5), Object.values(wanted).slice(0, 5), 3e-3);
    assertNear(2 * sheared.strain[1][2], rate * (sim.time - start), 1e-12);
    assert.ok(read(sheared)[5] > 0.05, 'the shear meets no resistance');
  });

  it('puts its work in the energy ledger, as does the growth of radii', async () => {
    const { sim } = await packed(make, 'xyz', { energyLedger: true });
    const rate = 1e-4 / (await sim.measure()).timeStep;
    for (const [deformation, source] of [
      [{ xz: { strainRate: rate }, zz: { stress: -pressure } }, 'wallWork'],
      [{ growth: { rate: rate / 30 } }, 'appliedWork'],
    ]) {
      const before = await sim.energy();
      sim.deform(deformation);
      await sim.run({ steps: 3000 });
      const after = await sim.energy();
      const work = after[source] - before[source];
      assert.ok(work > 0.5 * before.elastic);
      assertNear(after.imbalance - before.imbalance, 0, 0.02 * work, `the imbalance beside ${source}`);
    }
  });

  it('stops when it gets too thin for its spheres', async () => {
    const { sim, material } = make({ law, periodic: cube(0.1), timeStep: 1e-4 }, { young: 1e3 });
    sim.addSpheres(
      [
        { position: [0, 0, 0], radius: 0.001 },
        { position: [0.05, 0.05, 0.05], radius },
      ],
      { material },
    );
    sim.deform({ yy: { strainRate: -10 } });
    await assert.rejects(
      sim.run({ time: 1 }),
      /cell is 0\.039\d+ m thick, under two diameters of sphere 1, after step 917/,
    );
  });

  it('takes the spheres that fit it as it is now', async () => {
    const { sim, material } = make({ law, periodic: cube(0.03), timeStep: 1e-3 });
    const add = () => sim.addSpheres([{ position: [0, 0, 0], radius }], { material });
    assert.throws(add, /too large for the period 0\.03 /);
    sim.deform(everyAxis({ strainRate: 1 }));
    await sim.run({ time: 0.5 });
    assert.deepEqual([...add()], [0]);
  });

  it("starts Yade's triaxial test from its state, and follows its curve to 2% strain", async () => {
    const sim = await referenceSample(api, { threads: 1 });
    try {
      const { stress, contacts, porosity, coordination } = await sim.measure();
      const { initial } = given.expected;
      assertNear(scale(stress.flat(), -1), initial.stress.flat(), 1e-9 * given.lateral_stress);
      assertNear([contacts, porosity, coordination], [initial.contacts, initial.porosity, 6.412], 1e-9);
      const counts = (await sim.particleStresses()).coordination;
      assert.equal(counts.filter((count) => count === 0).length, initial.spheres_without_contact);
      const rows = await compress(sim, 0.02);
      assertNear(worstGap(rows, 'ratio'), 0, 0.02, 'the gap in q/p');
      assertNear(worstGap(rows, 'volumetric'), 0, 5e-4, 'the gap in volumetric strain');
      assertNear(
        Math.max(...rows.map(({ lateralError }) => lateralError)),
        0,
        0.002,
        'the error of the servo',
      );
    } finally {
      await sim.close();
    }
  });
});
