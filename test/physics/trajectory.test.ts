import { readFileSync } from 'node:fs';
import { describeBuild } from '../../src/engine/addon.js';
import { cundallStrack, type Vector } from '../../src/index.js';
import { addPlanes, assertAllWithin, closeAll, start, vectorAt } from './helpers.js';

const read = (name: string): string =>
  readFileSync(new URL(`../fixtures/trajectory-linear/${name}`, import.meta.url), 'utf8');
const rowsOf = (name: string): number[][] =>
  read(name)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(' ').map(Number));

type Scalar =
  | 'density'
  | 'young'
  | 'wall_young'
  | 'ks_over_kn'
  | 'friction_coefficient'
  | 'wall_friction_coefficient'
  | 'damping'
  | 'dt';
const given = JSON.parse(read('case.json')) as Record<Scalar, number> &
  Record<'box_size' | 'gravity', Vector>;

// m, m/s, rad/s
const tables = [
  { step: 100, name: 'step-100.txt', tolerances: [1e-11, 1e-8, 1e-6] },
  { step: 1000, name: 'step-1000.txt', tolerances: [1e-11, 1e-8, 1e-6] },
  { step: 3000, name: 'final.txt', tolerances: [1e-8, 1e-5, 1e-3] },
];

const { instructionSets } = await describeBuild();

describe('150 Cundall-Strack spheres in a box', () => {
  afterEach(closeAll);

  for (const instructionSet of instructionSets) {
    it(`follow the trajectories that Yade computed, on ${instructionSet}`, async () => {
      const shearRatio = given.ks_over_kn;
      const { sim, material } = start(
        {
          law: cundallStrack(),
          gravity: given.gravity,
          damping: given.damping,
          timeStep: given.dt,
          instructionSet,
        },
        { density: given.density, young: given.young, shearRatio, friction: given.friction_coefficient },
      );
      const wall = sim.addMaterial({
        young: given.wall_young,
        shearRatio,
        friction: given.wall_friction_coefficient,
      });
      addPlanes(sim, wall, given.box_size);
      const spheres = rowsOf('spheres.txt').map((row) => ({
        position: row.slice(0, 3),
        radius: row[3],
        velocity: row.slice(4, 7),
        angularVelocity: row.slice(7),
      }));
      sim.addSpheres(spheres, { material });

      for (const { step, name, tolerances } of tables) {
        await sim.run({ steps: step - sim.step });
        const particles = await sim.particles();
        (['position', 'velocity', 'angularVelocity'] as const).forEach((field, column) => {
          const expected = rowsOf(name).flatMap((row) => vectorAt(row, column));
          assertAllWithin(particles[field], expected, tolerances[column], `${field} at step ${step}`);
        });
      }
    });
  }
});
