// Pore flow through the spheres of `bed` that fit between six walls, on one core, beside Yade's FlowEngine.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSpheres, writeSpheres } from 'scree';
import { besideThis, isInstalled } from './codes.js';
import type { Options } from './options.js';
import { median, startTable } from './table.js';
import { repeat, tilePeriod } from './workloads.js';

export interface PoreTiming {
  pores: number;
  /** The first step, which meshes and factorises; and each later one (s). */
  first: number;
  step: number;
  /** A step without the fluid (s). */
  dry: number;
  peakBytes: number;
  /** Through the floor (m3/s). */
  flux: number;
}

/** Tiles along each side for the growth: from about 10,000 spheres to 300,000. */
const growth = [1.65, 2.8, 5, 8.75];

async function writeBed(path: string, tiles: number): Promise<number> {
  const tile = await readSpheres(besideThis('bed-tile.txt'));
  const fits = (centre: number, radius: number): boolean =>
    centre > radius && centre + radius < tiles * tilePeriod;
  const kept = [...repeat(tile, Math.ceil(tiles))].filter(
    ({ position, radius }) => fits(position[0], radius) && fits(position[1], radius),
  );
  const position = Float64Array.from(kept.flatMap((sphere) => Array.from(sphere.position)));
  await writeSpheres(
    path,
    { count: kept.length, position, radius: Float64Array.from(kept, ({ radius }) => radius) },
    { format: 'yade' },
  );
  return kept.length;
}

function timePores(code: 'scree' | 'yade', path: string): PoreTiming {
  const command =
    code === 'scree'
      ? [process.execPath, besideThis('../bin/scree.js'), 'run', besideThis('pores-scree.ts'), path]
      : ['yade', '-n', '-x', '-j1', besideThis('pores-yade.py'), path];
  const core =
    /list: (\d+)/.exec(execFileSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' }))?.[1] ??
    '0';
  const output = execFileSync('taskset', ['-c', core, ...command], {
    encoding: 'utf8',
    stdio: 'pipe',
    // CHOLMOD asks for four threads whatever the cores, which slows Yade by a third.
    env: { ...process.env, OMP_THREAD_LIMIT: '1' },
  });
  return JSON.parse(/^RESULT (.*)/m.exec(output)?.[1] ?? output) as PoreTiming;
}

export async function comparePores({ only, tiles, repeats }: Options): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'scree-bench-'));
  const path = join(folder, 'bed.txt');
  const printRow = startTable('Pore flow on one core', [
    'Spheres',
    'Code',
    'Pores',
    'Mesh and factor (s)',
    'A step (s)',
    'Of it, the fluid (s)',
    'Peak RSS (MB)',
    'Flux (m3/s)',
  ]);
  const print = (count: number, code: string, timings: PoreTiming[]): void => {
    const [first, step, dry, bytes] = (['first', 'step', 'dry', 'peakBytes'] as const).map((name) =>
      median(timings.map((timing) => timing[name])),
    );
    printRow(
      count,
      code,
      timings[0].pores,
      first.toPrecision(3),
      step.toPrecision(3),
      (step - dry).toPrecision(3),
      Math.round(bytes / 1e6),
      timings[0].flux.toPrecision(5),
    );
  };
  try {
    const codes = (['scree', 'yade'] as const).filter((code) => only.includes(code) && isInstalled(code));
    const count = await writeBed(path, tiles);
    const rounds = Array.from({ length: repeats }, () => codes.map((code) => timePores(code, path)));
    for (const [index, code] of codes.entries())
      print(
        count,
        code,
        rounds.map((round) => round[index]),
      );
    for (const size of codes.includes('scree') ? growth.filter((each) => each !== tiles) : [])
      print(await writeBed(path, size), 'scree', [timePores('scree', path)]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
