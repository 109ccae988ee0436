// How the built-in solver's cost grows with its grid; and a fluidised bed on one core, beside OpenFOAM's DPMFoam.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hertzMindlin, Simulation } from 'scree';
import { navierStokes } from 'scree/cfd';
import * as bed from './fluidised-case.js';
import type { Options } from './options.js';
import { median, startTable } from './table.js';

interface BedTiming {
  seconds: number;
  /** Of the spheres, at the end (m). */
  meanHeight: number;
}

/** Seconds for each cell and step of a lid-driven cube, at one Courant number and one Reynolds number of a cell. */
async function timeCavity(side: number, threads: number): Promise<number> {
  const timeStep = 0.2 / side;
  const sim = new Simulation({ law: hertzMindlin(), timeStep, threads });
  const fluid = sim.couple(
    navierStokes({
      box: { min: [0, 0, 0], max: [1, 1, 1] },
      cells: [side, side, side],
      density: 1,
      viscosity: 0.1 / side,
      velocity: { 'z+': [1, 0, 0] },
      timeStep,
    }),
  );
  await sim.run({ steps: 10 });
  const [before, start] = [await fluid.summary(), performance.now()];
  await sim.run({ steps: 30 });
  const seconds = (performance.now() - start) / 1000;
  const steps = (await fluid.summary()).exchanges - before.exchanges;
  await sim.close();
  return seconds / (steps * side ** 3);
}

async function timeScree(): Promise<BedTiming> {
  const start = performance.now();
  const box = { min: [0, 0, 0], max: bed.sides };
  const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], threads: 1 });
  const material = sim.addMaterial(bed.glass);
  sim.addFaces(box, { material });
  sim.addSpheres(
    bed.positions.map((position) => ({ position, radius: bed.radius })),
    { material },
  );
  const faces = { flux: { 'z-': bed.inflow * bed.sides[0] * bed.sides[1] }, pressure: { 'z+': 0 } };
  sim.couple(navierStokes({ box, cells: bed.cells, ...bed.air, ...faces, timeStep: bed.fluidStep }));
  await sim.run({ time: bed.duration });
  const { position, count } = await sim.particles();
  await sim.close();
  return {
    seconds: (performance.now() - start) / 1000,
    meanHeight: position.reduce((sum, part, at) => (at % 3 === 2 ? sum + part : sum), 0) / count,
  };
}

function timeDpmFoam(): BedTiming {
  const folder = mkdtempSync(join(tmpdir(), 'scree-bench-'));
  const run = (program: string, ...given: string[]): unknown =>
    execFileSync(program, given, {
      cwd: folder,
      env: { WM_PROJECT_DIR: '/usr/share/openfoam', ...process.env, PWD: folder },
      maxBuffer: 2 ** 28,
    });
  try {
    bed.writeCase(folder);
    run('blockMesh');
    const start = performance.now();
    run('DPMFoam');
    const seconds = (performance.now() - start) / 1000;
    const text = readFileSync(join(folder, `${bed.duration}/lagrangian/kinematicCloud/positions`), 'utf8');
    const heights = Array.from(text.matchAll(/^\(\S+ \S+ (\S+)\)/gm), (match) => Number(match[1]));
    return { seconds, meanHeight: heights.reduce((sum, height) => sum + height) / heights.length };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function compareFluids({ cores: coreCounts, repeats }: Options): Promise<void> {
  const grids = [32, 64, 128];
  const headings = ['Cores', ...grids.map((side) => `${side}³`), 'Growth'];
  const printGrids = startTable('The built-in solver in a cavity (ns for each cell and step)', headings);
  for (const cores of coreCounts) {
    const times = grids.map((): number[] => []);
    for (let round = 0; round < repeats; round++)
      for (const [index, side] of grids.entries()) times[index].push(await timeCavity(side, cores));
    const medians = times.map(median);
    const growth = `${Math.round(100 * (medians[2] / medians[0] - 1))}%`;
    printGrids(cores, ...medians.map((seconds) => (1e9 * seconds).toFixed(0)), growth);
  }

  const title = `A fluidised bed of ${bed.positions.length} spheres for ${bed.duration} s`;
  const printRow = startTable(title, ['Code', 'Seconds', 'Mean height (mm)']);
  const print = (code: string, { seconds, meanHeight }: BedTiming): void =>
    printRow(code, seconds.toPrecision(3), (1000 * meanHeight).toFixed(1));
  print('scree', await timeScree());
  if (spawnSync('DPMFoam', ['-help']).error) console.log('Left out, until you run: apt-get install openfoam');
  else print('DPMFoam', timeDpmFoam());
}
