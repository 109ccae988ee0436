import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cloud, cubicLattice, hexagonalLattice, region, sizes } from '../../src/index.js';
import { assertNear, length, row, simulations, subtract, times } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import {
  assertWithin,
  leastGap,
  sand,
  sandSizes,
  seeded,
  shiftsOf,
  sieveError,
  sum,
  volumeOf,
} from './checks.js';

const cube = (side) => region.box({ min: [0, 0, 0], max: [side, side, side] });
const equal = sizes.constant({ radius: 0.05 });

describe('A cloud', () => {
  const make = simulations();

  it('has the count asked for and no overlap, whichever axes are periodic', async () => {
    const axes = fc.subarray([0, 1, 2]);
    await fc.assert(
      fc.asyncProperty(axes, fc.nat(), fc.integer({ min: 2, max: 100 }), async (wrapped, seed, ratio) => {
        const max = [1, 0.5, 0.8];
        const spheres = await cloud({
          region: region.box({ min: [0, 0, 0], max }),
          periodic: Object.fromEntries(wrapped.map((axis) => ['xyz'[axis], max[axis]])),
          sizes: sizes.sieve({ diameters: [0.2 / ratio, 0.2], passing: [0, 1], by: 'number' }),
          count: 3 * ratio + 40,
          seed,
        });
        assert.equal(spheres.count, 3 * ratio + 40);
        const edges = wrapped.map((axis) => max.map((side, part) => (part === axis ? side : 0)));
        assert.ok(leastGap(spheres, shiftsOf(edges)) >= 0);
        const free = (limits, far) => limits.map((limit, axis) => (wrapped.includes(axis) ? far : limit));
        assertWithin(spheres, free([0, 0, 0], -1), free(max, 2));
      }),
      seeded,
    );
  });

  it('meets a porosity and a sieve curve, and follows from its seed', async () => {
    const given = { periodic: { x: 0.012, y: 0.012, z: 0.012 }, sizes: sandSizes, porosity: 0.6 };
    const spheres = await cloud(given);
    assertNear(1 - sum(spheres.radius.map(volumeOf)) / 0.012 ** 3, 0.6, 1e-4);
    assert.ok(sieveError(spheres.radius, sand) < 0.02);
    assert.deepEqual(await cloud(given), spheres);
    assert.notDeepEqual((await cloud({ ...given, seed: 1 })).position, spheres.position);
    const { sim, material } = make({ periodic: given.periodic });
    sim.addSpheres(spheres, { material });
    const { contacts, spheres: count } = await sim.measure();
    assert.deepEqual([contacts, count], [0, spheres.count]);
  });

  it('crosses a periodic border evenly, and keeps out of the images of a hole there', async () => {
    const drum = region.cylinder({ from: [0, 0, 0], to: [1, 0, 0], radius: 0.5 });
    const given = { periodic: { x: 1 }, sizes: sizes.constant({ radius: 0.025 }), porosity: 0.8 };
    const even = [...(await cloud({ ...given, region: drum }))];
    assert.equal(even.length, Math.round((0.2 * Math.PI * 0.25) / volumeOf(0.025)));
    assertNear(even.filter(({ position: [x] }) => x < 0.025 || x > 0.975).length / even.length, 0.05, 0.012);
    const holed = region.difference(drum, region.sphere({ center: [0.3, 0, 0], radius: 0.3 }));
    for (const { position } of await cloud({ ...given, region: holed })) {
      for (const x of [0.3, 1.3]) assert.ok(length(subtract(position, [x, 0, 0])) > 0.325 - 1e-9);
    }
  });

  it('says how many fitted, and when there are too few for the sizes', async () => {
    await assertRefused(
      cloud({ region: cube(1), sizes: equal, porosity: 0.4 }),
      /only [56]\d\d of 1146 spheres fitted, at a porosity of 0\.[67]/,
    );
    await assertRefused(cloud({ region: cube(0.05), sizes: equal, count: 2 }), /only 0 of 2.*radius 0.05/);
    const { warnings } = await withWarnings(() => cloud({ region: cube(1), sizes: sandSizes, count: 50 }));
    assert.match(warnings.join(), /50 spheres are too few/);
  });

  it('refuses bad input', async () => {
    await assertRefused(cloud({ periodic: { x: 1 }, sizes: equal, count: 1 }), /region is missing/);
    await assertRefused(cloud({ region: cube(1), sizes: equal }), /either count or porosity/);
    await assertRefused(cloud({ region: cube(1), sizes: equal, porosity: 70 }), /porosity is 70/);
    await assertRefused(
      cloud({ region: cube(1), sizes: 0.1, count: 1 }),
      /sizes is 0.1; it must be a distribution/,
    );
    await assertRefused(cloud({ region: cube(1000), sizes: equal, porosity: 0.8 }), /in metres/);
    await assertRefused(
      cloud({ region: cube(1), periodic: { y: 0.15 }, sizes: equal, count: 1 }),
      /two diameters/,
    );
  });
});

describe('A lattice', () => {
  const ball = region.sphere({ center: [0, 0, 0], radius: 1 });

  for (const [fill, neighbours, density] of [
    [cubicLattice, 6, Math.PI / 6],
    [hexagonalLattice, 12, Math.PI / Math.sqrt(18)],
  ]) {
    it(`from ${fill.name} has ${neighbours} neighbours and the known density`, async () => {
      const spheres = await fill({ region: ball, radius: 0.04, gap: 0.01 });
      const centres = times(spheres.count, (at) => row(spheres.position, at));
      assert.ok(centres.every((centre) => length(centre) <= 0.96 + 1e-9));
      assertNear(leastGap(spheres), 0.01, 1e-12);
      for (const centre of centres.filter((point) => length(point) < 0.2))
        assert.equal(
          centres.filter((other) => length(subtract(other, centre)) < 0.0901).length,
          neighbours + 1,
        );
      assertNear((spheres.count * 0.045 ** 3) / 0.96 ** 3, density, 0.01);
    });
  }

  it('fills a box, or two that abut, to their faces', async () => {
    assert.equal((await cubicLattice({ region: cube(0.7), radius: 0.05 })).count, 343);
    const halves = region.union(
      region.box({ min: [0, 0, 0], max: [0.7, 0.7, 0.33] }),
      region.box({ min: [0, 0, 0.33], max: [0.7, 0.7, 0.7] }),
    );
    assert.equal((await cubicLattice({ region: halves, radius: 0.05 })).count, 343);
  });

  it('refuses a radius in the wrong unit', async () => {
    await assertRefused(hexagonalLattice({ region: ball, radius: 2 }), /no sphere of radius 2 fits/);
    await assertRefused(cubicLattice({ region: ball, radius: 1e-5 }), /the limit is/);
  });
});
