import assert from 'node:assert/strict';
import fc from 'fast-check';
import { box, cloud, cubicLattice, region, sizes } from '../../src/index.js';
import { add, assertNear, grain, randomNumbers, scale, simulations, times, unit } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';
import { seeded, volumeOf } from './checks.js';

describe('A measure of a region', () => {
  const make = simulations();

  function unitBall() {
    const { sim, material } = make();
    sim.addSpheres([{ position: [0, 0, 0], radius: 1 }], { material });
    return async (space) => (await sim.measureRegion(space)).solidVolume / volumeOf(1);
  }

  it('gives the porosity of a cubic lattice in any box of whole spacings, over periodic borders too', async () => {
    const { sim, material } = make({ periodic: { x: 1, y: 1, z: 1 } });
    sim.addSpheres(
      await cubicLattice({ region: region.box({ min: [0, 0, 0], max: [1, 1, 1] }), radius: 0.1 }),
      { material },
    );
    const triple = (item) => fc.array(item, { minLength: 3, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(
        triple(fc.integer({ min: -999, max: 999 })),
        triple(fc.integer({ min: 1, max: 8 })),
        async (place, cells) => {
          const min = place.map((value) => value / 500 + 1e-4);
          const space = region.box({ min, max: add(min, scale(cells, 0.2)) });
          const { porosity, voidRatio, spheres, mass, volume } = await sim.measureRegion(space);
          assertNear([porosity, voidRatio], [1 - Math.PI / 6, 6 / Math.PI - 1], 3e-3);
          assertNear(mass / volume / grain.density, 1 - porosity, 1e-12);
          assert.equal(spheres, cells[0] * cells[1] * cells[2]);
          assert.equal(
            (await sim.spheresIn(space)).length,
            cells.reduce((product, count) => product * Math.min(count, 5), 1),
          );
        },
      ),
      seeded,
    );
  });

  it('is exact for a cap and a lens', async () => {
    const share = unitBall();
    assertNear(await share(region.box({ min: [0.5, -2, -2], max: [2, 2, 2] })), 5 / 32, 1e-14);
    assertNear(await share(region.sphere({ center: [0.6, 0.8, 0], radius: 1 })), 5 / 16, 1e-14);
    assertNear(
      await share(region.ellipsoid({ center: [0.2, 0, 0], radii: [0.01, 0.02, 0.03] })),
      6e-6,
      1e-18,
    );
  });

  it("is within 1% of a sphere's volume for any other cut", async () => {
    const share = unitBall();
    const random = randomNumbers(4);
    assertNear(await share(region.inside(box({ min: [0, 0, 0], max: [2, 2, 2] }))), 1 / 8, 0.01);
    for (let turn = 0; turn < 50; turn++) {
      const [axis, bore] = [unit(times(3, () => random(-1, 1))), random(0.1, 0.99)];
      const tube = region.cylinder({ from: scale(axis, -2), to: scale(axis, 2), radius: bore });
      // What a bore leaves is a napkin ring.
      assertNear(await share(tube), 1 - (1 - bore ** 2) ** 1.5, 0.01);
    }
  });

  it('counts the images in a cell that shears, each at its own velocity', async () => {
    const { sim, material } = make({ periodic: { x: 1, y: 1, z: 1 } });
    const spheres = await cloud({
      periodic: { x: 1, y: 1, z: 1 },
      sizes: sizes.constant({ radius: 0.03 }),
      count: 60,
    });
    sim.addSpheres(spheres, { material });
    sim.deform({ xy: { strainRate: 10 } });
    await sim.run({ time: 0.03 });
    // An upright box of one period also tiles the sheared lattice.
    const [home, above] = await Promise.all(
      [0, 1].map((y) => sim.measureRegion(region.box({ min: [0.3, y, 0], max: [1.3, y + 1, 1] }))),
    );
    assert.deepEqual([home.spheres, above.spheres], [60, 60]);
    assertNear(home.solidVolume / (60 * volumeOf(0.03)), 1, 1e-3);
    assertNear(above.velocity[0] - home.velocity[0], 10, 0.01);
    assertNear(home.velocity[0], 5, 1);
  });

  it('weights the velocity by mass, and gives a centre on a face to one box only', async () => {
    const { sim, material } = make();
    sim.addSpheres(
      [
        { position: [0, 0, 0], radius: 1, velocity: [3, 0, 0] },
        { position: [3, 0, 0], radius: 1 },
      ],
      { material },
    );
    const [left, right] = [
      [-9, 0],
      [0, 9],
    ].map(([from, to]) => region.box({ min: [from, -9, -9], max: [to, 9, 9] }));
    assertNear((await sim.measureRegion(right)).velocity, [1, 0, 0], 1e-14);
    assert.deepEqual([[...(await sim.spheresIn(left))], [...(await sim.spheresIn(right))]], [[], [0, 1]]);
    const empty = await sim.measureRegion(region.sphere({ center: [9, 9, 9], radius: 1 }));
    assert.deepEqual([empty.porosity, empty.voidRatio, empty.velocity], [1, Infinity, [0, 0, 0]]);
  });

  it('keeps many regions apart', async () => {
    const { sim, material } = make();
    sim.addSpheres(
      times(70, (at) => ({ position: [at, 0, 0], radius: 0.1 })),
      { material },
    );
    const probes = times(70, (at) => region.sphere({ center: [at, 0, 0], radius: 0.5 }));
    for (const at of [...probes.keys(), 69, 0, 6, 7])
      assert.deepEqual([...(await sim.spheresIn(probes[at]))], [at]);
  });

  it('refuses a region with no end or no volume', async () => {
    const { sim } = make();
    const ball = region.sphere({ center: [0, 0, 0], radius: 1 });
    await assertRefused(
      sim.measureRegion(region.box({ min: [0, 0, 0], max: [1, Infinity, 1] })),
      /no end along y/,
    );
    await assertRefused(sim.measureRegion(region.difference(ball, ball)), /volume of 0/);
    await assertRefused(sim.spheresIn(box({ min: [0, 0, 0], max: [1, 1, 1] })), /region.inside\(mesh\)/);
  });
});
