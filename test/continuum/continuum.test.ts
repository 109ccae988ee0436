import assert from 'node:assert/strict';
import fc from 'fast-check';
import { coarseGrain, microStrain, tessellate, writeVtk } from '../../src/continuum/index.js';
import { Simulation, cubicLattice, cundallStrack, densePacking, region, sizes } from '../../src/index.js';
import {
  add,
  assertNear,
  cross,
  dot,
  length,
  randomNumbers,
  row,
  scale,
  subtract,
  times,
  turn,
} from '../engine/scenes.js';
import { readVtk } from '../io/read-vtk.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mapped = (position, map) => times(position.length / 3, (at) => map(row(position, at))).flat();
const unitBox = { min: [0, 0, 0], max: [1, 1, 1] };
const lattice = (side) =>
  times(side ** 3, (at) =>
    [at % side, Math.floor(at / side) % side, Math.floor(at / side ** 2)].map(
      (place) => (place + 0.5) / side,
    ),
  ).flat();

/** A sheared sample, in a periodic cell or between faces. */
async function sample(isPeriodic, options = {}) {
  const box = { min: [0, 0, 0], max: [0.014, 0.014, 0.014] };
  const grading = sizes.uniform({ minRadius: 6e-4, maxRadius: 14e-4 });
  const packing = await densePacking({
    ...(isPeriodic ? { count: 300 } : { region: region.box(box) }),
    sizes: grading,
    porosity: 0.4,
  });
  const sim = new Simulation({
    law: cundallStrack(),
    damping: 0.2,
    threads: 1,
    ...(isPeriodic && { cell: packing.cell }),
    ...options,
  });
  const material = sim.addMaterial({ density: 2600, young: 1e7, shearRatio: 0.5, friction: 0.5 });
  if (!isPeriodic) sim.addFaces(box, { material });
  sim.addSpheres(packing, { material });
  sim.deform({
    xx: { strainRate: isPeriodic ? -30 : -100 },
    zz: { strainRate: -60 },
    xz: { strainRate: 50 },
  });
  await sim.run({ time: 0.002 });
  return sim;
}

describe('The tessellation', () => {
  const path = scratchFolder();

  it('fills a box or a skewed periodic cell with cells that hold the points nearest in power', async () => {
    const cell = [
      [1, 0, 0],
      [0.4, 1, 0],
      [-0.3, 0.2, 1],
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 40 }),
        fc.nat(),
        fc.boolean(),
        async (count, seed, isPeriodic) => {
          const random = randomNumbers(seed);
          const [position, radius] = [times(3 * count, () => random()), times(count, () => 0.03 * random())];
          const { volume } = await tessellate({ position, radius }, isPeriodic ? { cell } : { box: unitBox });
          assertNear(sum(volume), 1, 1e-12);
          if (isPeriodic) return;
          const [probes, counted] = [lattice(20), times(count, () => 0)];
          for (let probe = 0; probe < 8000; probe++) {
            const powers = radius.map(
              (each, at) => length(subtract(row(position, at), row(probes, probe))) ** 2 - each ** 2,
            );
            counted[powers.indexOf(Math.min(...powers))] += 1 / 8000;
          }
          counted.forEach((share, at) => assertNear(volume[at], share, 0.01));
        },
      ),
      { seed: 1, numRuns: 25 },
    );
  });

  it('gives lattices their cells, also when round-off shakes them', async () => {
    const random = randomNumbers(3);
    const faceCentred = [
      [0, 0, 0],
      [1, 1, 0],
      [1, 0, 1],
      [0, 1, 1],
    ].flatMap((shift) => mapped(lattice(3), (point) => add(point, scale(shift, 1 / 6))));
    const cell = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    for (const shake of [0, 1e-16, 1e-13]) {
      for (const [points, options] of [
        [lattice(5), { box: unitBox }],
        [faceCentred, { cell }],
      ]) {
        const { volume, count } = await tessellate(
          { position: points.map((value) => value + shake * random()) },
          options,
        );
        for (const each of volume) assertNear(each * count, 1, 1e-10);
      }
    }
  });

  for (const isPeriodic of [true, false]) {
    it(`has the volume, porosity and stress of a sheared sample ${isPeriodic ? 'in a periodic cell' : 'between tilted faces'}`, async () => {
      const sim = await sample(isPeriodic);
      const [cells, whole] = [await tessellate(sim), await sim.measure()];
      const mean = (values, width, entry) =>
        sum(cells.volume.map((volume, at) => volume * values[width * at + entry])) / whole.volume;
      assertNear(sum(cells.volume) / whole.volume, 1, 1e-12);
      assertNear(mean(cells.porosity, 1, 0), whole.porosity, 1e-12);
      assert.ok(whole.pressure > 1e4);
      whole.stress
        .flat()
        .forEach((entry, at) => assertNear(mean(cells.stress, 9, at), entry, 1e-9 * whole.pressure));
      await writeVtk(path('cells'), cells);
      assert.deepEqual(readVtk(path('cells.vtp'))[0].pointData.stress.values, [...cells.stress]);
      await sim.close();
    });
  }

  it('gives an affine deformation its strain, in corners and across periods, and a rotation none', async () => {
    const random = randomNumbers(5);
    const position = times(600, () => random());
    const gradient = [
      [0.1, 0.2, -0.05],
      [0.03, -0.12, 0.07],
      [0, 0.15, 0.04],
    ];
    const stretch = (point) =>
      add(
        point,
        gradient.map((line) => dot(line, point)),
      );
    const cell = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const edges = cell.map(stretch);
    const wrapped = mapped(position, (point) =>
      stretch([point[0] + (point[1] > 0.5 ? 1 : 0), point[1], point[2] - 2]),
    );
    const plain = await tessellate({ position });
    for (const found of [
      await microStrain(plain, { position: mapped(position, (point) => add(stretch(point), [5, 6, 7])) }),
      await microStrain(await tessellate({ position }, { cell }), { position: wrapped }, { cell: edges }),
    ]) {
      assert.equal(found.count, 200);
      const green = edges.flatMap((first, i) =>
        edges.map((second, j) => (dot(first, second) - cell[i][j]) / 2),
      );
      found.displacementGradient.forEach((entry, at) => assertNear(entry, gradient.flat()[at % 9], 1e-10));
      found.strain.forEach((entry, at) => assertNear(entry, green[at % 9], 1e-10));
      for (const change of found.volumeChange)
        assertNear(change, dot(edges[0], cross(edges[1], edges[2])) - 1, 1e-10);
    }
    const turned = await microStrain(plain, {
      position: mapped(position, (point) => turn(point, [0.3, 1, -0.6])),
    });
    assertNear(Math.max(...turned.strain.map(Math.abs), ...turned.deviatoricStrain), 0, 1e-10);
  });

  it('finds a shear band between two scans, whose grains it matches by id', async () => {
    const position = lattice(8);
    const id = times(512, (at) => 511 - at).slice(0, -1);
    const slid = id.flatMap((each) =>
      add(row(position, each), [position[3 * each + 2] > 0.5 ? 0.01 : 0, 0, 0]),
    );
    const found = await microStrain(await tessellate({ position }, { box: unitBox }), { position: slid, id });
    assert.equal(found.count, 511);
    found.id.forEach((each, at) =>
      assertNear(
        found.displacementGradient[9 * at + 2],
        Math.abs(position[3 * each + 2] - 0.5) < 0.1 ? 0.04 : 0,
        1e-12,
      ),
    );
  });

  it('is the same on 3 ranks and from a checkpoint, as are the strain and the fields', async () => {
    const first = await sample(true);
    await first.save(path('sample.scree'));
    const second = await Simulation.load(path('sample.scree'), { ranks: 3, threads: 1 });
    const results = [];
    for (const sim of [first, second]) {
      const before = await tessellate(sim);
      await sim.run({ time: 0.0004 });
      results.push([before, await microStrain(before, sim), await coarseGrain(sim)]);
      await sim.close();
    }
    assert.deepEqual(results[1], results[0]);
    const [{ volume }, { displacementGradient }] = results[0];
    assertNear(
      sum(volume.map((each, at) => each * displacementGradient[9 * at + 8])) / sum(volume),
      -60 * 0.0004,
      0.001,
    );
  });

  it('refuses what has no answer', async () => {
    const [position, flat] = [
      lattice(2),
      lattice(4)
        .map((value, at) => (at % 3 === 2 ? 0.5 : value))
        .slice(0, 48),
    ];
    await assertRefused(tessellate({ position: [0, 0, NaN] }), /three finite numbers a grain/);
    await assertRefused(tessellate({ position, id: times(8, () => 1) }), /8 different whole numbers/);
    await assertRefused(
      tessellate({ position: [...position, ...row(position, 2)] }),
      /grains 2 and 8 have the same centre/,
    );
    await assertRefused(tessellate({ position: flat }), /along z the sample runs from 0.5 to 0.5/);
    await assertRefused(
      microStrain(await tessellate({ position: flat }, { box: unitBox }), { position: flat }),
      /one plane/,
    );
    await assertRefused(microStrain(await tessellate({ position }), { position: flat }), /8 and 16 grains/);
    await assertRefused(microStrain({ position }, { position }), /what await tessellate/);
  });
});

describe('Coarse-graining', () => {
  const path = scratchFolder();

  it('keeps the mass, the porosity and the stress of a sheared cell, and writes cells that fill it', async () => {
    const sim = await sample(true);
    const [fields, whole] = [await coarseGrain(sim), await sim.measure()];
    await sim.close();
    const mean = (values, width = 1, entry = 0) =>
      sum(values.filter((_, at) => at % width === entry)) / fields.count;
    assertNear((mean(fields.density) * whole.volume) / whole.mass, 1, 1e-12);
    assertNear(mean(fields.porosity), whole.porosity, 1e-12);
    whole.stress
      .flat()
      .forEach((entry, at) => assertNear(mean(fields.stress, 9, at), entry, 1e-9 * whole.pressure));
    // The velocity follows the flow of the cell up to its faces.
    times(fields.count, (at) =>
      assertNear(fields.velocity[3 * at + 2], -60 * fields.position[3 * at + 2], 0.05),
    );
    await writeVtk(path('fields'), fields);
    const [grid] = readVtk(path('fields.vtu'));
    assert.deepEqual(grid.cellData.density.values, [...fields.density]);
    assertNear(sum(grid.volumes) / whole.volume, 1, 1e-9);
  });

  it('spreads a grain as a Gaussian, and leaves a lattice uniform up to its walls, with its granular temperature', async () => {
    const sim = new Simulation({ law: cundallStrack(), threads: 1 });
    const material = sim.addMaterial({ density: 1000, young: 1e7, shearRatio: 0.5, friction: 0.5 });
    sim.addSpheres([{ position: [0.5, 0.5, 0.5], radius: 0.01 }], { material });
    const { density, position, count } = await coarseGrain(sim, { box: unitBox, width: 0.1, spacing: 0.04 });
    const peak = (await sim.measure()).mass / (0.1 * Math.sqrt(2 * Math.PI)) ** 3;
    times(count, (at) =>
      assertNear(
        density[at] / peak,
        Math.exp(-50 * length(subtract(row(position, at), [0.5, 0.5, 0.5])) ** 2),
        0.05,
      ),
    );
    await assertRefused(coarseGrain(sim, { box: unitBox, width: 1e-3 }), /1000 x 1000 x 1000 cells/);

    sim.removeSpheres([0]);
    const ids = sim.addSpheres(await cubicLattice({ region: region.box(unitBox), radius: 0.05 }), {
      material,
    });
    const placed = (await sim.particles()).position;
    ids.forEach((id, at) =>
      sim.updateSpheres([id], { velocity: [2, Math.round(10 * sum(row(placed, at)) - 0.5) % 2 ? 3 : -3, 0] }),
    );
    const fields = await coarseGrain(sim, { width: 0.2 });
    await sim.close();
    times(fields.count, (at) => {
      assertNear(fields.porosity[at], 1 - Math.PI / 6, 1e-9);
      assertNear(fields.velocity[3 * at], 2, 1e-9);
      assertNear(fields.granularTemperature[at], 3, 0.01);
      assertNear(fields.kineticStress[9 * at + 4] / fields.density[at], -9, 0.03);
    });
  });
});
