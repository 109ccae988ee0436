// Pore flow through the spheres of `bed` that fit between six walls, on one core, beside Yade's FlowEngine.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runOnOneCore, writeBed } from './boxed-bed.js';
import { isInstalled } from './codes.js';
import type { Options } from './options.js';
import { median, startTable } from './table.js';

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

const timePores = (code: 'scree' | 'yade', path: string): PoreTiming =>
  runOnOneCore(code, 'pores', path) as PoreTiming;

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
