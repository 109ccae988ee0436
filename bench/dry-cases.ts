// Four more dry workloads, as plain data that dry-peers.py reads too.
import { join } from 'node:path';
import {
  cloud,
  cundallStrack,
  densePacking,
  hertzMindlin,
  readMesh,
  readSpheres,
  region,
  Simulation,
  sizes,
  type SimulationOptions,
} from 'scree';
import { dostaDrum } from './dosta.js';

export const dryNames = ['drum', 'graded', 'gas', 'triaxial'] as const;
export type DryName = (typeof dryNames)[number];

export interface DryCase {
  name: DryName;
  /** x, y, z, r, and the velocity. */
  spheres: number[][];
  /** Of the periodic cell or the box (m). */
  sides: number[];
  timeStep: number;
  warmup: number;
  steps: number;
  /** For the drum: the folder of its files, and nine numbers for each of its triangles. */
  folder?: string;
  triangles?: number[];
}

const grain = { density: 2500, young: 2e7, poisson: 0.25, friction: 0.5, restitution: 0.5 };
const sand = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
const stress = -1e5;

type Table = Iterable<{ position: ArrayLike<number>; radius: number }>;

function rowsOf(table: Table, speed: number): number[][] {
  return [...table].map(({ position, radius }, row) => [
    ...Array.from(position),
    radius,
    ...[1, 2, 3].map((axis) => speed * Math.sin(axis * row * row)),
  ]);
}

/** Eight copies of a periodic box. */
function doubled(rows: number[][], sides: number[]): number[][] {
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((copy) =>
    rows.map((row) => row.map((value, at) => (at < 3 ? value + sides[at] * ((copy >> at) & 1) : value))),
  );
}

export async function makeCase(name: DryName, steps: number, folder: string = ''): Promise<DryCase> {
  const common = { name, warmup: 20, steps, timeStep: 5e-6 };
  if (name === 'drum') {
    const { vertices, triangles } = await readMesh(join(folder, 'drum-walls.txt'));
    const corners = [...triangles].flatMap((vertex) => [...vertices.subarray(3 * vertex, 3 * vertex + 3)]);
    const spheres = rowsOf(await readSpheres(join(folder, 'drum-particles.txt')), 0);
    return {
      ...common,
      spheres,
      sides: [0.22, 0.07, 0.22],
      timeStep: 8e-7,
      steps: 3 * steps,
      folder,
      triangles: corners,
    };
  }
  if (name === 'gas') {
    const spheres = rowsOf(
      await cloud({
        periodic: { x: 0.2, y: 0.2, z: 0.2 },
        sizes: sizes.constant({ radius: 0.001 }),
        count: 100_000,
      }),
      0.5,
    );
    return { ...common, spheres, sides: [0.2, 0.2, 0.2], steps: 3 * steps };
  }
  if (name === 'graded') {
    const grading = sizes.sieve({ diameters: [0.002, 0.02], passing: [0, 1] });
    const packing = await densePacking({
      count: 12_500,
      sizes: grading,
      stress: -1e4,
      law: hertzMindlin(),
      material: grain,
      unbalancedForce: 0.05,
    });
    const sides = packing.cell.map((edge, axis) => edge[axis]);
    return {
      ...common,
      spheres: doubled(rowsOf(packing, 0.02), sides),
      sides: sides.map((side) => 2 * side),
    };
  }
  const box = { min: [0, 0, 0], max: [0.04, 0.04, 0.04] };
  const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
  const material = sim.addMaterial({ ...sand, friction: 0.1 });
  sim.addFaces(box, { material });
  sim.addSpheres(
    await cloud({
      region: region.box(box),
      sizes: sizes.uniform({ minRadius: 5e-4, maxRadius: 9.3e-4 }),
      count: 8000,
    }),
    { material },
  );
  sim.deform({ growth: { stress } });
  await sim.run({ until: async () => (await sim.measure()).pressure > -0.99 * stress });
  const { position, radius } = await sim.particles();
  await sim.close();
  const spheres = rowsOf(
    Array.from(radius, (each, row) => ({ position: position.subarray(3 * row, 3 * row + 3), radius: each })),
    0,
  );
  return { ...common, spheres, sides: box.max, timeStep: 8e-7, steps: 10 * steps };
}

export async function sceneOf(
  { name, spheres, sides, timeStep, folder = '' }: DryCase,
  cores: Pick<SimulationOptions, 'threads'>,
): Promise<Simulation> {
  if (name === 'drum') return dostaDrum(folder, { timeStep, ...cores });
  const isBoxed = name === 'triaxial';
  const physics = isBoxed
    ? { law: cundallStrack(), damping: 0.2 }
    : { law: hertzMindlin(), periodic: { x: sides[0], y: sides[1], z: sides[2] } };
  const sim = new Simulation({ ...physics, timeStep, ...cores });
  const material = sim.addMaterial(isBoxed ? sand : grain);
  sim.addSpheres(
    spheres.map((row) => ({ position: row.slice(0, 3), radius: row[3], velocity: row.slice(4) })),
    { material },
  );
  if (!isBoxed) return sim;
  sim.addFaces({ min: [0, 0, 0], max: sides }, { material: sim.addMaterial({ ...sand, friction: 0 }) });
  sim.deform({ xx: { stress }, yy: { stress }, zz: { strainRate: -2 } });
  return sim;
}
