// The spheres of `bed` that fit between six walls, and runs of scripts on them on one core.
import { execFileSync } from 'node:child_process';
import { readSpheres, writeSpheres, type SphereTable } from 'scree';
import { besideThis } from './codes.js';
import { repeat, tilePeriod } from './workloads.js';

export async function writeBed(path: string, tiles: number): Promise<number> {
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

export function boxRound({ position, radius }: SphereTable): { min: number[]; max: number[] } {
  const [min, max] = [-1, 1].map((sign) =>
    [0, 1, 2].map(
      (axis) =>
        sign *
        radius.reduce((most, size, row) => Math.max(most, sign * position[3 * row + axis] + size), -Infinity),
    ),
  );
  return { min, max };
}

/** Runs SUBJECT-scree.ts or SUBJECT-yade.py, and gives the result that it prints. */
export function runOnOneCore(
  code: 'scree' | 'yade',
  subject: string,
  ...given: (string | number)[]
): unknown {
  const command =
    code === 'scree'
      ? [process.execPath, besideThis('../bin/scree.js'), 'run', besideThis(`${subject}-scree.ts`)]
      : ['yade', '-n', '-x', '-j1', besideThis(`${subject}-yade.py`)];
  const core =
    /list: (\d+)/.exec(execFileSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' }))?.[1] ??
    '0';
  const output = execFileSync('taskset', ['-c', core, ...command, ...given.map(String)], {
    encoding: 'utf8',
    stdio: 'pipe',
    // CHOLMOD asks for four threads whatever the cores, which slows Yade by a third.
    env: { ...process.env, OMP_THREAD_LIMIT: '1' },
  });
  return JSON.parse(/^RESULT (.*)/m.exec(output)?.[1] ?? output);
}
