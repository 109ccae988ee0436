import assert from 'node:assert/strict';
import {
  box,
  cundallStrack,
  cylinder,
  mesh,
  type Law,
  type MaterialProperties,
  type Shape,
  type Sphere,
} from '../../src/index.js';
import {
  addTarget,
  assertAllWithin,
  assertRelative,
  closeAll,
  collide,
  floor,
  grain,
  laws,
  radius,
  scale,
  start,
  stateOf,
} from './helpers.js';

// Each has the tangent plane z = 0 along the x axis.
const shapes: Record<string, Shape> = {
  'the inside of a box': box({ min: [-0.1, -0.2, 0], max: [0.2, 0.1, 0.1] }),
  'the outside of a box': box({ min: [-0.1, -0.2, -0.1], max: [0.2, 0.1, 0] }),
  'the inside of a cylinder': cylinder({ from: [-1, 0, 0.05], to: [1, 0, 0.05], radius: 0.05 }),
  'the outside of a cylinder': cylinder({ from: [-1, 0, -0.05], to: [1, 0, -0.05], radius: 0.05 }),
  'the inside of a cap': cylinder({ from: [0.01, 0.02, 0], to: [0.01, 0.02, 1], radius: 0.1 }),
  'the outside of a cap': cylinder({ from: [0.01, 0.02, -1], to: [0.01, 0.02, 0], radius: 0.1 }),
  'a mesh': mesh({ vertices: [-1, -1, 0, 1, -1, 0, 0, 1, 0], triangles: [0, 1, 2] }),
  'the back of a mesh': mesh({ vertices: [-1, -1, 0, 1, -1, 0, 0, 1, 0], triangles: [0, 2, 1] }),
};

const shots: Record<string, Partial<Sphere>> = {
  sticking: { velocity: [0.3, 0, -1], angularVelocity: [0, -20, 0] },
  sliding: { velocity: [3, 0, -0.5], angularVelocity: [0, -50, 0] },
  twisting: { velocity: [0, 0, -1], angularVelocity: [0, 0, 100] },
};

/** The velocity and the rim's velocity after the impact. The target is of another material. */
async function bounce(
  law: Law,
  resistance: MaterialProperties,
  target: Shape | 'huge sphere',
  shot: Partial<Sphere>,
): Promise<number[]> {
  const { sim, material } = start({ law, timeStep: 2e-6 }, resistance);
  const other = sim.addMaterial({ ...grain, ...resistance, young: 3e8, normalStiffness: 3e5, friction: 0.4 });
  if (target === 'huge sphere') addTarget(sim, other, 'fixed sphere', 1e6 * radius);
  else sim.addWall(target, { material: other });
  sim.addSpheres([{ position: [0, 0, 1.00003 * radius], radius, ...shot }], { material });
  await collide(sim);
  const { velocity, spin } = await stateOf(sim);
  assert.ok(velocity[2] > 0, 'the sphere did not bounce');
  return [...velocity, ...scale(spin, radius)];
}

describe('kinds of wall', () => {
  afterEach(closeAll);

  for (const [name, law] of laws) {
    for (const resistance of [{}, { rollingFriction: 0.2, twistingFriction: 0.1 }]) {
      const variant = `${name}${resistance.rollingFriction ? ' with rolling and twisting' : ''}`;

      it(`all give the rebound of a plane: ${variant}`, async () => {
        for (const [kind, shot] of Object.entries(shots)) {
          const expected = await bounce(law, resistance, floor, shot);
          for (const [where, shape] of Object.entries(shapes)) {
            assertAllWithin(
              await bounce(law, resistance, shape, shot),
              expected,
              1e-9,
              `${kind} on ${where}`,
            );
          }
        }
      });

      if (law.kind === 'cundallStrack') continue;
      it(`give the rebound of a huge fixed sphere: ${variant}`, async () => {
        for (const [kind, shot] of Object.entries(shots)) {
          const expected = await bounce(law, resistance, 'huge sphere', shot);
          assertAllWithin(await bounce(law, resistance, floor, shot), expected, 1e-5, kind);
        }
      });
    }
  }

  it("take the sphere's radius under Cundall-Strack, while a huge sphere keeps its own", async () => {
    const [young, otherYoung, overlap] = [1e8, 3e8, 1e-5];
    for (const [target, size] of [
      ['wall', radius],
      ['fixed sphere', 1e4 * radius],
    ] as const) {
      const { sim, material } = start({ law: cundallStrack() }, { young });
      addTarget(sim, sim.addMaterial({ ...grain, young: otherYoung }), target, size);
      sim.addSpheres([{ position: [0, 0, radius - overlap], radius }], { material });
      const stiffness = 2 / (1 / (young * radius) + 1 / (otherYoung * size));
      assertRelative((await sim.contacts()).normalForce[0], stiffness * overlap, 1e-8, target);
    }
  });
});
