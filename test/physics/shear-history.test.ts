import assert from 'node:assert/strict';
import { springDashpot, type Vector } from '../../src/index.js';
import { drivenContact, legTime, shearStiffness } from './driven-contact.js';
import { assertAllWithin, assertRelative, closeAll, cross, grain, laws, radius, stateOf } from './helpers.js';

const overlap = 1e-5;
const shift = 1e-6;

describe('the shear history', () => {
  afterEach(closeAll);

  for (const [name, law] of laws) {
    describe(name, () => {
      it('is a spring below the Coulomb limit, and slides at it', async () => {
        const { move, force } = drivenContact(law, 'wall', overlap);
        const stiffness = shearStiffness(law, overlap);
        await move([shift, 0, 0]);
        assertRelative((await force())[0], -stiffness * shift, 1e-3, 'the sticking force');
        await move([100 * shift, 0, 0]);
        const [sliding, , normal] = await force();
        assertRelative(sliding, -grain.friction * normal, 1e-9, 'the sliding force');
        await move([-shift, 0, 0]);
        assertRelative((await force())[0] - sliding, stiffness * shift, 1e-3, 'the unloading');
      });

      it('keeps its force under more pressure, and its stretch under less', async () => {
        const { move, force } = drivenContact(law, 'wall', overlap);
        await move([shift, 0, 0]);
        const [sheared] = await force();
        await move([0, 0, -3 * overlap]);
        assertRelative((await force())[0], sheared, 1e-9, 'the force after pressing');
        await move([0, 0, 3 * overlap]);
        const softening = shearStiffness(law, overlap) / shearStiffness(law, 4 * overlap);
        assertRelative((await force())[0], softening * sheared, 1e-3, 'the force after easing');
      });

      it('is forgotten when the contact opens', async () => {
        for (const target of ['wall', 'fixed sphere'] as const) {
          const { move, force } = drivenContact(law, target, overlap);
          await move([0, 0, 0], [0, shift / radius, 0]);
          assert.ok((await force())[0] > 0);
          await move([0, 0, 2 * overlap]);
          await move([0, 0, -2 * overlap]);
          assert.equal(Math.abs((await force())[0]), 0);
        }
      });

      for (const [about, spin, turned] of [
        ['its normal', [0, 0, 1], ([x, , z]: Vector): Vector => [0, x, z]],
        ['a tangent', [0, 1, 0], ([x, , z]: Vector): Vector => [z, 0, -x]],
      ] as [string, Vector, (force: Vector) => Vector][]) {
        it(`turns with a pair that turns as one about ${about}`, async () => {
          const { sim, move, force } = drivenContact(law, 'fixed sphere', overlap);
          await move([0, 0, 0], [0, shift / radius, 0]);
          await sim.run({ steps: 1 });
          const before = await force();
          const [steps, timeStep] = [1000, 1e-5];
          const angle = Math.PI / 2 / steps;
          const angularVelocity = spin.map((part) => (part * angle) / timeStep);
          sim.updateSpheres([0, 1], { angularVelocity });
          sim.every({ steps: 1 }, async () => {
            // Along the chord, so that the distance stays the same.
            const [x, y, z] = (await stateOf(sim)).position;
            const ahead = cross(spin, [x, y, z + radius]);
            const inward = cross(spin, ahead);
            const velocity = ahead.map(
              (part, axis) => (part * Math.sin(angle) + inward[axis] * (1 - Math.cos(angle))) / timeStep,
            );
            sim.updateSpheres(1, { velocity });
          });
          await sim.run({ steps });
          assertAllWithin(await force(), turned(before), 0.02 * before[0]);
        });
      }

      it('returns to nothing after pressing, shifting, easing and shifting back', async () => {
        const { move, force } = drivenContact(law, 'wall', overlap);
        await move([0, 0, -overlap]);
        await move([shift, 0, 0]);
        const [peak] = await force();
        await move([0, 0, overlap]);
        await move([-shift, 0, 0]);
        assertAllWithin([(await force())[0] / peak], [0], 2e-3);
      });

      it('survives switching rolling resistance on', async () => {
        for (const target of ['wall', 'fixed sphere'] as const) {
          const { sim, material, move, force } = drivenContact(law, target, overlap);
          await move([0, 0, 0], [0, shift / radius, 0]);
          await sim.run({ steps: 1 });
          const before = await force();
          assert.ok(before[0] > 0);
          sim.setPair(material, material, { rollingFriction: 0.1 });
          await sim.run({ steps: 10 });
          assertAllWithin(await force(), before, 1e-12, target);
          await move([0, 0, 0], [0, shift / radius, 0]);
          assert.ok((await sim.contacts()).couple[1] < 0, 'nothing resists rolling');
        }
      });
    });
  }

  it('adds a given shear viscosity to the spring', async () => {
    const law = springDashpot({ dashpot: 'viscosity' });
    const { sim, id, force } = drivenContact(law, 'wall', overlap, {
      normalViscosity: 1,
      shearViscosity: 200,
    });
    sim.updateSpheres(id, { velocity: [shift / legTime, 0, 0] });
    await sim.run({ time: legTime });
    assertRelative((await force())[0], -shearStiffness(law, overlap) * shift - (200 * shift) / legTime, 1e-3);
  });
});
