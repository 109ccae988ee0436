import assert from 'node:assert/strict';
import { springDashpot, type Simulation, type Vector } from '../../src/index.js';
import { drivenContact } from './driven-contact.js';
import {
  assertRelative,
  assertWithin,
  closeAll,
  g,
  laws,
  mass,
  radius,
  restingSphere,
  stateOf,
} from './helpers.js';

/** Mean accelerations over `time`, after a start of 10 ms. */
async function rates(sim: Simulation, time: number): Promise<{ along: number; twist: number }> {
  await sim.run({ time: 0.01 });
  const [before, started] = [await stateOf(sim), sim.time];
  await sim.run({ time });
  const [after, elapsed] = [await stateOf(sim), sim.time - started];
  return {
    along: (after.velocity[0] - before.velocity[0]) / elapsed,
    twist: (after.spin[2] - before.spin[2]) / elapsed,
  };
}

/** Tilts gravity slowly, so that the springs do not overshoot. */
async function tilt(sim: Simulation, slope: number): Promise<Vector> {
  let gravity: Vector = [0, 0, -g];
  for (let part = 1; part <= 50; part++) {
    const angle = (Math.atan(slope) * part) / 50;
    sim.setGravity((gravity = [g * Math.sin(angle), 0, -g * Math.cos(angle)]));
    await sim.run({ time: 0.002 });
  }
  return gravity;
}

async function assertHeld(sim: Simulation): Promise<void> {
  await sim.run({ time: 0.5 });
  assertWithin((await stateOf(sim)).position[0], 0, 1e-3 * radius, 'the distance moved');
}

describe('friction', () => {
  afterEach(closeAll);

  describe('static and dynamic', () => {
    async function block(): Promise<Simulation> {
      const { sim } = await restingSphere({ law: springDashpot() }, { friction: 0.5, dynamicFriction: 0.3 });
      sim.updateSpheres(0, { blocked: ['rx', 'ry', 'rz'] });
      return sim;
    }

    it('holds on a slope between the two, but slides on once pushed', async () => {
      const sim = await block();
      const [down, , normal] = await tilt(sim, 0.48);
      await assertHeld(sim);
      sim.updateSpheres(0, { velocity: [0.01, 0, 0] });
      assertRelative((await rates(sim, 0.1)).along, down + 0.3 * normal, 1e-3);
    });

    it('breaks loose above the static limit, and then feels the dynamic one', async () => {
      const sim = await block();
      const [down, , normal] = await tilt(sim, 0.52);
      assertRelative((await rates(sim, 0.1)).along, down + 0.3 * normal, 1e-3);
    });

    it('regains the static limit after coming to rest', async () => {
      const sim = await block();
      sim.updateSpheres(0, { velocity: [0.3, 0, 0] });
      await sim.run({ time: 0.2 });
      const distance = 0.3 ** 2 / (2 * 0.3 * g);
      await tilt(sim, 0.48);
      await sim.run({ time: 0.2 });
      assertRelative((await stateOf(sim)).position[0], distance, 2e-3, 'the distance slid');
    });
  });

  for (const [name, law] of laws) {
    describe(name, () => {
      const rollingFriction = 0.1;

      it('slows a sliding sphere until it rolls at 5/7 of its speed', async () => {
        const { sim } = await restingSphere({ law });
        sim.updateSpheres(0, { velocity: [1, 0, 0] });
        assertRelative((await rates(sim, 0.04)).along, -0.5 * g, 1e-3, 'the acceleration');
        await sim.run({ time: 0.2 });
        const { velocity, spin } = await stateOf(sim);
        assertRelative(velocity[0], 5 / 7, 2e-3, 'the speed');
        assertRelative(spin[1] * radius, 5 / 7, 2e-3, 'the speed of the rim');
      });

      it('slows a rolling sphere at 5/7 of rollingFriction times g, and stops it', async () => {
        const { sim } = await restingSphere({ law }, { rollingFriction });
        sim.updateSpheres(0, { velocity: [0.2, 0, 0], angularVelocity: [0, 0.2 / radius, 0] });
        const deceleration = (5 / 7) * rollingFriction * g;
        assertRelative((await rates(sim, 0.2)).along, -deceleration, 0.01, 'the acceleration');
        await sim.run({ time: 0.3 });
        assertRelative((await stateOf(sim)).position[0], 0.2 ** 2 / (2 * deceleration), 0.01, 'the distance');
      });

      it('holds a sphere on a slope below rollingFriction', async () => {
        const { sim } = await restingSphere({ law }, { rollingFriction });
        await tilt(sim, 0.95 * rollingFriction);
        await assertHeld(sim);
      });

      it('lets it roll down a slope above rollingFriction', async () => {
        const { sim } = await restingSphere({ law }, { rollingFriction });
        const [down, , normal] = await tilt(sim, 1.1 * rollingFriction);
        assertRelative((await rates(sim, 0.5)).along, (5 / 7) * (down + rollingFriction * normal), 0.01);
      });

      it('slows a twisting sphere by twistingFriction alone', async () => {
        for (const twistingFriction of [0, 0.05]) {
          const { sim } = await restingSphere({ law }, { rollingFriction, twistingFriction });
          sim.updateSpheres(0, { angularVelocity: [0, 0, 30] });
          assertWithin((await rates(sim, 0.1)).twist, (-2.5 * twistingFriction * g) / radius, 0.1);
        }
      });

      it('holds a twisting torque below the limit', async () => {
        const { sim } = await restingSphere({ law, damping: 0.2 }, { twistingFriction: 0.05 });
        sim.updateSpheres(0, { torque: [0, 0, 0.9 * 0.05 * radius * mass * g] });
        await sim.run({ time: 0.3 });
        assertWithin((await stateOf(sim)).spin[2], 0, 1e-6, 'the spin');
      });

      it('limits the couples between two spheres by their effective radius', async () => {
        const { sim, move } = drivenContact(law, 'fixed sphere', 1e-5, {
          rollingFriction,
          twistingFriction: 0.05,
        });
        await move([0, 0, 0], [0, 0.1, 0]);
        const rolled = await sim.contacts();
        const limit = (radius / 2) * rolled.normalForce[0];
        assert.ok(limit > 0);
        assertRelative(rolled.couple[1], -rollingFriction * limit, 1e-6, 'the rolling couple');
        await move([0, 0, 0], [0, 0, 0.1]);
        assertRelative((await sim.contacts()).couple[2], -0.05 * limit, 1e-6, 'the twisting couple');
      });
    });
  }
});
