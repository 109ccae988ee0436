import assert from 'node:assert/strict';
import {
  addTarget,
  assertAllWithin,
  closeAll,
  laws,
  lawsWithTension,
  radius,
  start,
  stateOf,
} from './helpers.js';

const materials = [
  {},
  { friction: 0 },
  { restitution: 1 },
  { restitution: 0.01 },
  { shearRatio: 0 },
  { poisson: 0.5 },
  { friction: 0, restitution: 1, shearRatio: 0, rollingFriction: 0.1 },
  { rollingFriction: 0.1, twistingFriction: 0.1 },
];
const motions = [
  {},
  { velocity: [0, 0, -0.1] },
  { velocity: [0, 0, 0.1] },
  { velocity: [0.1, 0, 0] },
  { velocity: [1e-170, 0, 0], angularVelocity: [0, 1e-160, 1e-170] },
  { angularVelocity: [0, 0, 10] },
];

describe('a contact at its limits', () => {
  afterEach(closeAll);

  for (const [name, law] of [...laws, ...lawsWithTension]) {
    it(`stays finite at vanishing overlap, slip, friction and damping: ${name}`, async () => {
      for (const properties of materials) {
        for (const target of ['wall', 'free sphere'] as const) {
          for (const overlap of [0, Number.EPSILON * radius, 1e-3 * radius]) {
            for (const motion of motions) {
              const { sim, material } = start({ law, energyLedger: true }, properties);
              addTarget(sim, material, target);
              sim.addSpheres([{ position: [0, 0, radius - overlap], radius, ...motion }], { material });
              const { count, force, couple } = await sim.contacts();
              await sim.run({ steps: 5 });
              const { velocity, spin } = await stateOf(sim);
              const numbers = [...force, ...couple, ...velocity, ...spin, (await sim.energy()).imbalance];
              const what = JSON.stringify({ properties, target, overlap, motion, numbers });
              assert.ok(count === 1 && numbers.every(Number.isFinite), what);
            }
          }
        }
        await closeAll();
      }
    });

    it(`passes no tangential force without friction: ${name}`, async () => {
      const { sim, material } = start({ law }, { friction: 0 });
      addTarget(sim, material, 'wall');
      const shot = { velocity: [1, 2, -1], angularVelocity: [30, 40, 50] };
      sim.addSpheres([{ position: [0, 0, radius], radius, ...shot }], { material });
      await sim.run({ time: 0.005 });
      const { velocity, spin } = await stateOf(sim);
      assert.ok(velocity[2] > 0);
      assertAllWithin([velocity[0], velocity[1], ...spin], [1, 2, 30, 40, 50], 1e-12);
    });
  }
});
