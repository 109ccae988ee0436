import assert from 'node:assert/strict';
import {
  addTarget,
  assertAllWithin,
  assertRelative,
  closeAll,
  collide,
  laws,
  lawsWithTension,
  mass,
  momenta,
  radius,
  refineStep,
  start,
  stateOf,
} from './helpers.js';

const resistance = { rollingFriction: 0.2, twistingFriction: 0.1 };

describe('an oblique impact', () => {
  afterEach(closeAll);

  for (const [name, law] of [...laws, ...lawsWithTension]) {
    it(`never gains energy, from 5 to 85 degrees: ${name}`, async () => {
      for (const properties of [
        { restitution: 1 },
        { restitution: 0.9 },
        { restitution: 1, ...resistance },
      ]) {
        for (const target of ['wall', 'free sphere'] as const) {
          for (let degrees = 5; degrees <= 85; degrees += 5) {
            const { sim, material } = start({ law }, properties);
            const angle = (degrees * Math.PI) / 180;
            addTarget(sim, material, target);
            const velocity = [Math.sin(angle), 0, -Math.cos(angle)];
            sim.addSpheres([{ position: [0, 0, radius], radius, velocity }], { material });
            // An elastic impact at this step is itself off by some 1e-5.
            await refineStep(sim, 20);
            await collide(sim);
            const ratio = (await sim.measure()).kineticEnergy / (mass / 2);
            assert.ok(ratio < 1 + 1e-4, `${ratio} of the energy left the ${target} at ${degrees} degrees`);
          }
        }
      }
    });
  }

  for (const [name, law] of laws) {
    it(`turns unequal spheres by their own lever arms: ${name}`, async () => {
      const { sim, material } = start({ law });
      addTarget(sim, material, 'free sphere', 5 * radius);
      sim.addSpheres([{ position: [0, 0, radius], radius, velocity: [0.5, 0, -0.3] }], { material });
      await collide(sim);
      const [large, small] = [await stateOf(sim, 0), await stateOf(sim, 1)];
      // Equal impulses give spins in the ratio of radius over inertia.
      assertRelative(small.spin[1] / large.spin[1], 5 ** 4, 0.01, 'the ratio of the spins');
    });

    it(`conserves angular momentum at size ratio 5: ${name}`, async () => {
      for (const properties of [{}, resistance]) {
        const { sim, material } = start({ law }, properties);
        addTarget(sim, material, 'free sphere', 5 * radius);
        const shot = { velocity: [1, 0.3, -1], angularVelocity: [30, -40, 50] };
        sim.addSpheres([{ position: [0, 0, radius], radius, ...shot }], { material });
        const before = await momenta(sim);
        await collide(sim);
        assert.ok((await stateOf(sim)).velocity[0] < 0.9, 'friction did not act');
        assertAllWithin((await momenta(sim)).angular, before.angular, 1e-9 * mass * radius);
      }
    });
  }
});
