// The materials and the drum of Dosta et al. 2024, Comput. Phys. Commun. 296, 109066, for the benchmark and the validation.
import { join } from 'node:path';
import {
  Simulation,
  hertzMindlin,
  readMesh,
  readSpheres,
  rotation,
  type Material,
  type SimulationOptions,
} from 'scree';

export type Materials = Record<'first' | 'second' | 'steel', Material>;

/** The customary Hertz-Mindlin dashpot, unclipped: clipping would call for a stronger one at the same restitution. */
export function dostaScene(options: Omit<SimulationOptions, 'law'>): [Simulation, Materials] {
  const sim = new Simulation({ law: hertzMindlin({ tension: true }), gravity: [0, 0, -9.81], ...options });
  const add = (
    name: string,
    density: number,
    young: number,
    friction: number,
    restitution: number,
  ): Material => sim.addMaterial({ name, density, young, poisson: 0.2, friction, restitution });
  const [first, second, steel] = [
    add('M1', 2500, 1e9, 0.3, 0.5),
    add('M2', 2000, 5e8, 0.4, 0.4),
    add('steel', 7200, 210e9, 0.5, 0.6),
  ];
  sim.setPair(first, second, { friction: 0.2, restitution: 0.45 });
  for (const grain of [first, second]) sim.setPair(grain, steel, { friction: 0.2, restitution: 0.4 });
  return [sim, { first, second, steel }];
}

export async function dostaDrum(
  folder: string,
  options: Omit<SimulationOptions, 'law'>,
): Promise<Simulation> {
  const [sim, { first, second, steel }] = dostaScene(options);
  const motion = rotation({ center: [0, 0, 0], angularVelocity: [0, -2, 0] });
  sim.addWall(await readMesh(join(folder, 'drum-walls.txt')), { material: steel, motion });
  const spheres = [...(await readSpheres(join(folder, 'drum-particles.txt')))];
  sim.addSpheres(
    spheres.filter(({ radius }) => radius < 0.0015),
    { material: first },
  );
  sim.addSpheres(
    spheres.filter(({ radius }) => radius > 0.0015),
    { material: second },
  );
  return sim;
}
