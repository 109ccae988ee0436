// Both workloads repeat a periodic tile of 4,000 spheres. peers.py sets up the same scenes for other codes.
import { fileURLToPath } from 'node:url';
import {
  Simulation,
  hertzMindlin,
  readSpheres,
  type MaterialProperties,
  type Sphere,
  type SphereTable,
  type SimulationOptions,
} from 'scree';

/** The tilt of gravity towards +x (degrees): a dense bed at rest, and a developed chute flow. */
export const tilts = { bed: 0, flow: 25 } as const;

export type Workload = keyof typeof tilts;

export const grain: MaterialProperties = {
  name: 'grain',
  density: 2500,
  young: 2e7,
  poisson: 0.25,
  friction: 0.5,
  restitution: 0.5,
  conductivity: 2,
  heatCapacity: 700,
};

export const spheresPerTile = 4000;
/** m */
export const tilePeriod = 0.024;
/** Spheres whose centre starts below this height are fixed, and form the floor (m). */
const floorHeight = 0.003;

/** One sphere at a time, so that a million are never held as objects. */
export function* repeat(tile: SphereTable, tiles: number): Generator<Sphere> {
  for (let column = 0; column < tiles; column++) {
    for (let row = 0; row < tiles; row++) {
      for (const { position, radius, velocity, angularVelocity } of tile) {
        const [x, y, z] = position;
        yield {
          position: [x + column * tilePeriod, y + row * tilePeriod, z],
          radius,
          velocity,
          angularVelocity,
          fixed: z < floorHeight,
        };
      }
    }
  }
}

/** A workload of `tiles` x `tiles` tiles, with default settings apart from the cores and the time step. */
export async function createWorkload(
  workload: Workload,
  tiles: number,
  cores: Pick<SimulationOptions, 'threads' | 'ranks'>,
): Promise<Simulation> {
  const tilt = (tilts[workload] * Math.PI) / 180;
  const simulation = new Simulation({
    law: hertzMindlin(),
    gravity: [9.81 * Math.sin(tilt), 0, -9.81 * Math.cos(tilt)],
    periodic: { x: tiles * tilePeriod, y: tiles * tilePeriod },
    timeStep: 5e-6,
    ...cores,
  });
  const material = simulation.addMaterial(grain);
  const tile = await readSpheres(fileURLToPath(new URL(`${workload}-tile.txt`, import.meta.url)));
  simulation.addSpheres(repeat(tile, tiles), { material });
  return simulation;
}
