import assert from 'node:assert/strict';
import fc from 'fast-check';
import { hertzMindlin, type Vector } from '../../src/index.js';
import {
  add,
  assertAllWithin,
  assertRelative,
  closeAll,
  collide,
  cubicLattice,
  g,
  gravity,
  laws,
  mass,
  momenta,
  radius,
  refineStep,
  scale,
  start,
  stateOf,
} from './helpers.js';

const law = hertzMindlin();
const timeStep = 1e-5;
const inertia = 0.4 * mass * radius ** 2;
const origin = { position: [0, 0, 0], radius };

describe('the integrator', () => {
  afterEach(closeAll);

  it('follows a parabola exactly, from a velocity half a step before the start', async () => {
    const pull: Vector = [1, -2, -g];
    const velocity: Vector = [3, 2, 1];
    const { sim, material } = start({ law, gravity: pull, timeStep });
    sim.addSpheres([{ ...origin, velocity: add(velocity, scale(pull, -timeStep / 2)) }], { material });
    await sim.run({ steps: 10_000 });
    const state = await stateOf(sim);
    assertAllWithin(state.position, add(scale(velocity, 0.1), scale(pull, 0.1 ** 2 / 2)), 1e-12);
    assertAllWithin(state.velocity, add(velocity, scale(pull, 0.1 - timeStep / 2)), 1e-11);
  });

  it('stays on the parabola when the time step changes', async () => {
    const { sim, material } = start({ law, gravity, timeStep });
    sim.addSpheres([{ ...origin, velocity: scale(gravity, -timeStep / 2) }], { material });
    for (const next of [5e-5, 2e-6, timeStep]) {
      await sim.run({ steps: 500 });
      sim.setTimeStep(next);
    }
    assertRelative(sim.time, 500 * (timeStep + 5e-5 + 2e-6), 1e-12, 'the time');
    assertRelative((await stateOf(sim)).position[2], (-g * sim.time ** 2) / 2, 1e-11, 'the fall');
  });

  it('turns the orientation about the spin, in the frame of the world', async () => {
    const { sim, material } = start({ law, timeStep });
    const [axis, rate] = [[2 / 7, 3 / 7, 6 / 7] as Vector, 1000];
    const half = Math.SQRT1_2;
    sim.addSpheres([{ ...origin, orientation: [half, 0, 0, half], angularVelocity: scale(axis, rate) }], {
      material,
    });
    await sim.run({ steps: 10_000 });
    const [x, y, z] = scale(axis, Math.sin((rate * sim.time) / 2));
    const w = Math.cos((rate * sim.time) / 2);
    const product = [w + x, y + z, z - y, w - x].map((part) => part * half);
    assertAllWithin((await sim.particles()).orientation, product, 1e-11);
  });

  it('applies a force and a torque until they are changed', async () => {
    const { sim, material } = start({ law, timeStep });
    const force: Vector = [1, -2, 3];
    const torque: Vector = [3e-4, 1e-4, -2e-4];
    sim.addSpheres(
      [
        { ...origin, force, torque },
        { position: [1, 0, 0], radius },
      ],
      { material },
    );
    await sim.run({ time: 0.01 });
    sim.updateSpheres(0, { force: [0, 0, 0] });
    await sim.run({ time: 0.01 });
    const [pushed, other] = [await stateOf(sim, 0), await stateOf(sim, 1)];
    assertAllWithin(pushed.velocity, scale(force, 0.01 / mass), 1e-11);
    assertAllWithin(pushed.spin, scale(torque, 0.02 / inertia), 1e-10);
    assertAllWithin([...other.velocity, ...other.spin], [0, 0, 0, 0, 0, 0], 0);
  });

  (['x', 'y', 'z', 'rx', 'ry', 'rz'] as const).forEach((freedom, index) => {
    it(`keeps the velocity along a blocked ${freedom}, and only that, until it is freed`, async () => {
      const { sim, material } = start({ law, timeStep, gravity: [1, 1, 1] });
      const loads = { force: [mass, mass, mass], torque: [2 * inertia, 2 * inertia, 2 * inertia] };
      const moving = { velocity: [1, 1, 1], angularVelocity: [1, 1, 1] };
      sim.addSpheres([{ ...origin, ...loads, ...moving, blocked: [freedom] }], { material });
      for (const [blocked, others] of [
        [1, 1.02],
        [1.02, 1.04],
      ]) {
        await sim.run({ time: 0.01 });
        const { velocity, spin } = await stateOf(sim);
        const expected = [0, 1, 2, 3, 4, 5].map((each) => (each === index ? blocked : others));
        assertAllWithin([...velocity, ...spin], expected, 1e-12);
        sim.updateSpheres(0, { blocked: [] });
      }
    });
  });

  it('moves a fixed sphere at its imposed velocities, through gravity, damping and an impact', async () => {
    const { sim, material } = start({ law, gravity: [0, -1, 0], damping: 0.01 });
    const imposed = { velocity: [1, 0, 0], angularVelocity: [5, 0, 0] };
    sim.addSpheres(
      [
        { ...origin, ...imposed, fixed: true },
        { position: [2 * radius, 0, 0], radius },
      ],
      { material },
    );
    await refineStep(sim, 20);
    await collide(sim);
    const { position, velocity, spin } = await stateOf(sim, 0);
    assert.deepEqual({ velocity, angularVelocity: spin }, imposed);
    assertAllWithin(position, [sim.time, 0, 0], 1e-14);
    assertRelative((await stateOf(sim, 1)).velocity[0], 1.5, 0.02, 'the speed of the struck sphere');
  });

  it("scales each acceleration by Cundall's damping: down along the motion, up against it", async () => {
    const { sim, material } = start({ law, timeStep, gravity: [2, 2, 0], damping: 0.3 });
    const moving = { velocity: [1, -1, 1], angularVelocity: [1, -1, 1] };
    sim.addSpheres([{ ...origin, ...moving, torque: [2 * inertia, 2 * inertia, 0] }], { material });
    await sim.run({ time: 0.1 });
    const { velocity, spin } = await stateOf(sim);
    for (const each of [velocity, spin]) assertAllWithin(each, [1 + 0.7 * 0.2, -1 + 1.3 * 0.2, 1], 1e-11);
  });

  for (const [name, each] of laws) {
    it(`conserves linear and angular momentum in any cluster: ${name}`, async () => {
      const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
      const triple = (most: number) =>
        fc.tuple(between(-most, most), between(-most, most), between(-most, most));
      const sphere = fc.record({
        size: between(0.5, 1),
        velocity: triple(0.3),
        angularVelocity: triple(100),
      });
      const properties = fc.record({
        friction: between(0, 1),
        restitution: between(0.1, 1),
        rollingFriction: between(0, 0.3),
        twistingFriction: between(0, 0.3),
      });
      const property = fc.asyncProperty(
        fc.array(sphere, { minLength: 8, maxLength: 8 }),
        properties,
        async (spheres, given) => {
          const { sim, material } = start({ law: each }, given);
          cubicLattice([2, 2, 2], 2 * radius).forEach(({ position }, row) => {
            const { size, velocity, angularVelocity } = spheres[row];
            const inward = scale(add(position, scale([1, 1, 1], -2 * radius)), -1 / radius);
            sim.addSpheres(
              [{ position, radius: size * radius, velocity: add(velocity, inward), angularVelocity }],
              { material },
            );
          });
          const [before, first] = [await momenta(sim), await sim.particles()];
          await sim.run({ time: 0.02 });
          assert.notDeepEqual((await sim.particles()).velocity, first.velocity, 'nothing collided');
          const after = await momenta(sim);
          assertAllWithin(after.linear, before.linear, 1e-9 * mass, 'the linear momentum');
          assertAllWithin(after.angular, before.angular, 1e-9 * mass * radius, 'the angular momentum');
        },
      );
      await fc.assert(property, { seed: 1, numRuns: 15 });
    });
  }
});
