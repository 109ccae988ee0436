import assert from 'node:assert/strict';
import { springDashpot, type Law, type MaterialProperties, type Simulation } from '../../src/index.js';
import {
  addTarget,
  assertRelative,
  closeAll,
  collide,
  contactTime,
  dashpotLaws,
  grain,
  lawsWithTension,
  mass,
  radius,
  refineStep,
  start,
  stateOf,
  type Target,
} from './helpers.js';

const targets: [Target, number][] = [
  ['wall', Infinity],
  ['free sphere', 1],
  ['free sphere', 10],
  ['fixed sphere', 1],
  ['fixed sphere', 10],
];

function headOn(
  law: Law,
  properties: MaterialProperties,
  [target, ratio]: [Target, number],
  speed: number,
): Simulation {
  const { sim, material } = start({ law }, properties);
  addTarget(sim, material, target, ratio * radius);
  sim.addSpheres([{ position: [0, 0, radius], radius, velocity: [0, 0, -speed] }], { material });
  return sim;
}

async function partingSpeed(sim: Simulation): Promise<number> {
  await collide(sim, 1000);
  const { count, velocity } = await sim.particles();
  return count === 1 ? velocity[2] : velocity[5] - velocity[2];
}

describe('restitution', () => {
  afterEach(closeAll);

  for (const [name, law] of [...dashpotLaws, ...lawsWithTension]) {
    it(`is the one asked for, at any size ratio and speed: ${name}`, async () => {
      for (const restitution of [0.1, 0.3, 0.5, 0.7, 0.9, 1]) {
        for (const target of targets) {
          for (const speed of [0.03, 0.3, 3]) {
            const sim = headOn(law, { restitution }, target, speed);
            await refineStep(sim, 40);
            const what = `the restitution against ${target.join(' of ratio ')} at ${speed} m/s`;
            assertRelative((await partingSpeed(sim)) / speed, restitution, 0.01, what);
          }
        }
      }
    });

    it(`is within 0.025 of it at the default time step: ${name}`, async () => {
      for (const restitution of [0.1, 0.3, 0.5, 0.7, 0.9, 1]) {
        for (const target of targets) {
          const found = await partingSpeed(headOn(law, { restitution }, target, 1));
          assertRelative(
            found,
            restitution,
            0.025 / restitution,
            `the restitution against ${target.join(' ')}`,
          );
        }
      }
    });

    it(`${law.tension ? 'lets the dashpot pull' : 'never pulls'}: ${name}`, async () => {
      const sim = headOn(law, { restitution: 0.3 }, targets[0], 1);
      const forces: number[] = [];
      sim.every({ steps: 1 }, async () => forces.push(...(await sim.contacts()).normalForce));
      await collide(sim, 20);
      assert.equal(Math.sign(Math.min(...forces)), law.tension ? -1 : 0);
    });
  }

  for (const tension of [false, true]) {
    const variant = tension ? 'with tension' : 'without tension';

    it(`comes with the contact time asked for, ${variant}`, async () => {
      for (const restitution of [0.1, 0.5, 1]) {
        for (const target of targets) {
          const sim = headOn(springDashpot({ contactTime, tension }), { restitution }, target, 1);
          sim.setTimeStep(contactTime / 2000);
          const acts = async (): Promise<boolean> => (await sim.contacts()).normalForce.some(Boolean);
          const what = `restitution ${restitution}, ${target.join(' ')}`;
          await sim.run({ time: 0.99 * contactTime });
          assert.ok(await acts(), `too short: ${what}`);
          await sim.run({ time: 0.02 * contactTime });
          assert.ok(!(await acts()), `too long: ${what}`);
        }
      }
    });

    it(`follows from a given viscosity and the effective mass, ${variant}`, async () => {
      const normalViscosity = 15;
      for (const target of targets) {
        const effectiveMass = target[0] === 'free sphere' ? mass / (1 + target[1] ** -3) : mass;
        const decay = normalViscosity / (2 * effectiveMass);
        const frequency = Math.sqrt(grain.normalStiffness / effectiveMass - decay ** 2);
        // The overlap goes as exp(-decay t) sin(frequency t), and the force as its second derivative.
        const phase = Math.PI - (tension ? 0 : 2 * Math.atan(decay / frequency));
        const sim = headOn(springDashpot({ dashpot: 'viscosity', tension }), { normalViscosity }, target, 1);
        await refineStep(sim, 40);
        assertRelative(
          await partingSpeed(sim),
          Math.exp((-decay * phase) / frequency),
          0.01,
          target.join(' '),
        );
      }
    });
  }

  it('treats a sphere whose centre is blocked like a fixed one', async () => {
    const sim = headOn(springDashpot(), { restitution: 0.3 }, ['free sphere', 1], 1);
    sim.updateSpheres(0, { blocked: ['x', 'y', 'z'] });
    await refineStep(sim, 40);
    await collide(sim);
    assertRelative((await stateOf(sim)).velocity[2], 0.3, 0.01);
  });
});
