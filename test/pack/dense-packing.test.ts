import assert from 'node:assert/strict';
import { cundallStrack, densePacking, hertzMindlin, region, sizes, springDashpot } from '../../src/index.js';
import { assertPairContacts } from '../engine/brute-force.js';
import { assertNear, grain, row, simulations, times } from '../engine/scenes.js';
import { withWarnings } from '../scene/with-warnings.js';

const equal = sizes.constant({ radius: 0.001 });
const mixed = sizes.uniform({ minRadius: 0.0005, maxRadius: 0.0015 });
const stress = -1e4;

describe('A dense packing', () => {
  const make = simulations();

  function load(packing, law = cundallStrack()) {
    const { sim, material } = make({ law, cell: packing.cell });
    sim.addSpheres(packing, { material });
    return sim;
  }

  for (const law of [
    cundallStrack(),
    hertzMindlin(),
    springDashpot(),
    springDashpot({ contactTime: 1e-5 }),
  ]) {
    it(`of equal spheres is random, close and at rest at its stress, under ${JSON.stringify(law)}`, async () => {
      const target =
        law.kind === 'hertzMindlin' ? stress / 10 : law.kind === 'springDashpot' ? 10 * stress : stress;
      const packing = await densePacking({
        count: 1000,
        sizes: equal,
        stress: target,
        law,
        material: grain,
        threads: 1,
      });
      const measured = await load(packing, law).measure();
      // Random close packing is at 0.64, with the six contacts that frictionless spheres need.
      assertNear(1 - measured.porosity, 0.64, 0.01);
      assertNear(measured.mechanicalCoordination, 6.3, 0.45);
      assertNear(
        measured.stress.map((line, axis) => line[axis] / target),
        [1, 1, 1],
        1e-3,
      );
      assertNear(measured.fabric.flat(), [1 / 3, 0, 0, 0, 1 / 3, 0, 0, 0, 1 / 3], 0.02);
      assertNear(measured.unbalancedForce, 0, 0.01);
    });
  }

  it('of glass is stable at a low stress, where its contacts are soft', async () => {
    const [law, material] = [hertzMindlin(), { ...grain, young: 7e10 }];
    const packing = await densePacking({
      count: 60,
      sizes: sizes.uniform({ minRadius: 0.0007, maxRadius: 0.001 }),
      stress: -1e3,
      law,
      material,
      threads: 1,
    });
    const { sim, material: glass } = make({ law, cell: packing.cell }, material);
    sim.addSpheres(packing, { material: glass });
    assertNear((await sim.measure()).pressure, 1e3, 1);
  });

  it('meets a porosity without any overlap, and a sieve curve by mass', async () => {
    const curve = { diameters: [0.001, 0.002, 0.004], passing: [0, 0.3, 1] };
    const sim = load(
      await densePacking({ count: 1500, sizes: sizes.sieve(curve), porosity: 0.36, threads: 1 }),
    );
    const { porosity, cell } = await sim.measure();
    assertNear(porosity, 0.36, 1e-12);
    assert.equal(await assertPairContacts(sim, { x: cell[0][0], y: cell[1][1], z: cell[2][2] }), 0);
    assertNear((await sim.sizeDistribution({ diameters: curve.diameters })).byMass, curve.passing, 0.02);
  });

  it('warns if the porosity is below that of jamming', async () => {
    const { result, warnings } = await withWarnings(() =>
      densePacking({ count: 300, sizes: equal, porosity: 0.3 }),
    );
    assert.match(warnings.join(), /jam before they reach that porosity/);
    assertNear((await load(result).measure()).porosity, 0.3, 1e-12);
  });

  it('follows from its seed, on any number of ranks and threads', async () => {
    const options = { count: 300, sizes: mixed, stress, law: cundallStrack(), material: grain, seed: 5 };
    const alone = await densePacking({ ...options, threads: 1 });
    assert.deepEqual(await densePacking({ ...options, threads: 3 }), alone);
    assert.deepEqual(await densePacking({ ...options, threads: 1, ranks: 2 }), alone);
    assert.notDeepEqual((await densePacking({ ...options, seed: 6 })).position, alone.position);
  });

  it('fills a region, also with copies of a smaller block', async () => {
    const ball = { center: [1, -2, 3], radius: 0.015 };
    for (const blockCount of [undefined, 500]) {
      const packing = await densePacking({
        region: region.sphere(ball),
        sizes: mixed,
        porosity: 0.4,
        blockCount,
        threads: 1,
      });
      const reach = times(
        packing.count,
        (id) =>
          Math.hypot(...row(packing.position, id).map((part, axis) => part - ball.center[axis])) +
          packing.radius[id],
      );
      assertNear(Math.max(...reach), 0.01495, 0.00005);
      const sim = load(packing);
      assert.equal((await sim.measure()).contacts, 0);
      assertNear((await sim.measureRegion(region.sphere({ ...ball, radius: 0.012 }))).porosity, 0.4, 0.015);
    }
  });

  it('keeps the periods of a layer exactly', async () => {
    const layer = region.box({ min: [-Infinity, -Infinity, 0], max: [Infinity, Infinity, 0.02] });
    const packing = await densePacking({
      region: layer,
      periodic: { x: 0.012, y: 0.015 },
      sizes: mixed,
      stress,
      law: cundallStrack(),
      material: grain,
    });
    assert.deepEqual(packing.cell.flat(), [0.012, 0, 0, 0, 0.015, 0, 0, 0, 0]);
    const middle = await load(packing).profile({ axis: 'z', from: 0.004, to: 0.016, bins: 1 });
    assertNear(middle.porosity, [0.345], 0.02);
    assertNear(middle.stress[8], stress, -0.1 * stress);
  });

  it('refuses what it cannot make', async () => {
    const ball = region.sphere({ center: [0, 0, 0], radius: 0.01 });
    const cases = [
      [{ count: 100 }, /either stress or porosity/],
      [{ count: 100, stress }, /give both law and material/],
      [{ count: 100, stress: 1e5 }, /stress is 100000; it must be a number below 0/],
      [{ count: 100, stress, law: hertzMindlin(), material: { density: 1 } }, /give young and poisson/],
      [{ count: 100, porosity: 40 }, /porosity is 40; it must be a fraction/],
      [{ count: 5, porosity: 0.4 }, /must be 2\.5 diameters or more/],
      [{ count: 100, region: ball, porosity: 0.4 }, /count goes with neither/],
      [{ periodic: { x: 1 }, porosity: 0.4 }, /periodic with all of x, y and z/],
      [{ periodic: { x: 1, y: 1, z: 1 }, porosity: 0.4 }, /the limit is 20000000/],
      [{ periodic: { x: 1 }, region: ball, porosity: 0.4 }, /ends along the periodic axis x/],
      [{ region: region.sphere({ center: [0, 0, 0], radius: 10 }), porosity: 0.4 }, /the limit is 20000000/],
      [{ region: region.sphere({ center: [0, 0, 0], radius: 0.0009 }), porosity: 0.4 }, /no sphere fits/],
    ];
    for (const [options, message] of cases)
      await assert.rejects(densePacking({ sizes: equal, ...options }), message);
  });
});
