// What every law must do in any encounter of three spheres.

import fc from 'fast-check';
import { quat, vec3 } from 'gl-matrix';
import assert from 'node:assert/strict';
import { hasPart, stuff } from './catalogue.js';

const between = (min, max) =>
  fc.integer({ min: 0, max: 1e6 }).map((step) => min + ((max - min) * step) / 1e6);
const vectorTo = (size) => fc.tuple(between(-size, size), between(-size, size), between(-size, size));

/** The limits are as likely as the values between them. */
const encounters = fc.record({
  friction: fc.constantFrom(0, 0.5, 0.5, 2),
  rollingFriction: fc.constantFrom(0, 0.1),
  restitution: fc.constantFrom(0.05, 0.6, 1),
  spheres: fc.array(
    fc.record({
      radius: fc.oneof(fc.constant(0.01), between(0.005, 0.02)),
      gap: fc.oneof(fc.constantFrom(0, 1e-300, -1e-17), between(-0.003, 0.01)),
      velocity: fc.oneof(fc.constant([0, 0, 0]), vectorTo(0.3), vectorTo(0.3)),
      spin: fc.oneof(fc.constant([0, 0, 0]), vectorTo(30)),
    }),
    { minLength: 3, maxLength: 3 },
  ),
  turn: vectorTo(180),
});

const rowOf = (column, row) => Array.from(column.subarray(3 * row, 3 * row + 3));

/** The second sphere lies along x from the first, and the third along y. */
async function play(api, law, { spheres, friction, rollingFriction, restitution }, turn, timeStep) {
  const sim = new api.Simulation({ law, energyLedger: true, threads: 1 });
  try {
    const material = sim.addMaterial({
      ...stuff,
      friction,
      rollingFriction,
      twistingFriction: rollingFriction,
      restitution,
    });
    const placed = spheres.map(({ radius, gap, velocity, spin }, index) => {
      const distance = (spheres[0].radius + radius) * (1 + gap);
      const position = [0, 1, 2].map((axis) => (axis === index - 1 ? distance : 0));
      return { radius, position: turn(position), velocity: turn(velocity), angularVelocity: turn(spin) };
    });
    sim.addSpheres(placed, { material });
    const corners = [
      [0.011, 0, -0.05],
      [-0.007, 0.04, 0.05],
      [0.029, -0.04, 0.05],
    ];
    if (hasPart(law, /Joint/)) sim.setJoints(api.mesh({ vertices: corners.map(turn), triangles: [0, 1, 2] }));
    if (hasPart(law, /Bond/)) await sim.addBonds({ within: 1.05 });
    sim.setTimeStep(timeStep);
    const start = { particles: await sim.particles(), energy: await sim.energy() };
    const ledgers = [];
    for (let round = 0; round < 4; round++) {
      await sim.run({ steps: 500 });
      ledgers.push(await sim.energy());
    }
    return { start, ledgers, particles: await sim.particles() };
  } finally {
    await sim.close();
  }
}

/** Linear, and angular over 1 cm. */
function momenta({ mass, radius, position, velocity, angularVelocity }) {
  const total = [0, 0, 0, 0, 0, 0];
  mass.forEach((own, row) => {
    const orbit = vec3.cross([0, 0, 0], rowOf(position, row), rowOf(velocity, row));
    for (let axis = 0; axis < 3; axis++) {
      total[axis] += own * velocity[3 * row + axis];
      total[3 + axis] += 100 * own * (orbit[axis] + 0.4 * radius[row] ** 2 * angularVelocity[3 * row + axis]);
    }
  });
  return total;
}

/** Throws for a counterexample. Gives the worst of each error. */
export async function checkProperties(api, law, numRuns) {
  const worst = { created: 0, imbalance: 0, momentum: 0, rotation: 0 };
  const note = (name, error, limit) => {
    assert.ok(error <= limit, `${name} is ${error}`);
    worst[name] = Math.max(worst[name], error);
  };
  const property = fc.asyncProperty(encounters, async (encounter) => {
    const rotation = quat.fromEuler([0, 0, 0, 1], ...encounter.turn);
    const turn = (vector) => vec3.transformQuat([0, 0, 0], vector, rotation);
    const { start, ledgers, particles } = await play(api, law, encounter, (vector) => vector, 1e-6);
    assert.ok(
      Object.values(particles).every((column) => typeof column === 'number' || column.every(Number.isFinite)),
    );

    // No less than the energy of 1 cm/s, for the scenes at rest.
    const scale = Math.max(
      1e-6,
      ...[start.energy, ...ledgers].map(({ kinetic, elastic }) => kinetic + Math.abs(elastic)),
    );
    for (const { kinetic, elastic, inserted, friction, viscous, imbalance } of ledgers) {
      note('created', Math.max(kinetic + elastic - inserted, -friction, -viscous) / scale, 0.01);
      note('imbalance', Math.abs(imbalance) / scale, 0.01);
    }
    const before = momenta(start.particles);
    note(
      'momentum',
      Math.max(...momenta(particles).map((after, entry) => Math.abs(after - before[entry]))) / 0.003,
      1e-8,
    );

    // Where spheres just touch, round-off decides whether a bridge or a neck is there.
    if (encounter.spheres.slice(1).some(({ gap }) => Math.abs(gap) < 1e-9)) return;
    const turned = (await play(api, law, encounter, turn, 1e-6)).particles;
    for (let row = 0; row < 3; row++) {
      const apart = (name) => vec3.distance(turn(rowOf(particles[name], row)), rowOf(turned[name], row));
      // Mostly it is 1e-11. A contact that slides as it opens can amplify round-off for some steps.
      note('rotation', Math.max(apart('velocity') / 0.3, apart('angularVelocity') / 30), 1e-4);
    }
  });
  await fc.assert(property, { seed: 8, numRuns, endOnFailure: true });
  return worst;
}
