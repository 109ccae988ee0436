// Sets a job's curves beside the measured ones.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '../io/read-table.js';
import { readSeries } from '../plot/columns.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { DecimalMark } from '../io/number-reader.js';

/** The first is what the others run along. */
export interface Measured {
  names: string[];
  columns: number[][];
}

export async function readMeasured(path: string, decimalMark?: DecimalMark): Promise<Measured> {
  const table = await readTable(path, { decimalMark });
  if (table.names.length < 2 || table.names.includes('') || table.count === 0)
    throw new ScreeError(
      `${path}: give a header with the names of at least two of the script's columns, and rows below it.`,
    );
  const columns = table.names.map((_, index) => Array.from(table.column(index)));
  const flat = table.names.find((_, index) => index > 0 && columns[index].every((value) => value === 0));
  if (flat)
    throw new ScreeError(
      `${path}: ${show(flat)} is 0 throughout, and so has no scale for errors. Remove it.`,
    );
  return { names: table.names, columns };
}

/** Linear between rows. It goes on from where it last was, so it follows a path that turns back. */
function resampled(along: number[], wanted: number[], name: string): { row: number; share: number }[] {
  const slack = 0.01 * (Math.max(...wanted) - Math.min(...wanted));
  let [row, share] = [0, 0];
  return wanted.map((at) => {
    let nearest = { row, share, gap: Infinity };
    for (let next = row; next < along.length - 1 && nearest.gap > 0; next++) {
      const step = along[next + 1] - along[next];
      const exact = step === 0 ? 0 : (at - along[next]) / step;
      const part = Math.max(next === row ? share : 0, Math.min(1, exact));
      const gap = part === exact && step !== 0 ? 0 : Math.abs(along[next] + part * step - at);
      if (gap < nearest.gap) nearest = { row: next, share: part, gap };
      // A turning point that falls just short must not send the search on to the next cycle.
      if (nearest.gap <= slack && Math.abs(along[next + 1] - at) > 2 * slack) break;
    }
    if (!(nearest.gap <= slack))
      throw new ScreeError(`its ${name} does not reach ${at}, in the order of the measured rows`);
    ({ row, share } = nearest);
    return nearest;
  });
}

/** The job's values at the measured rows, from the one CSV file in its folder that has all the columns. */
export async function curvesOf(
  folder: string,
  { names, columns }: Measured,
  output?: string,
): Promise<number[][]> {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_]/g, '');
  const files = output
    ? [output]
    : readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.csv'));
  const found: [string, number[][]][] = [];
  for (const file of files) {
    const series = [...(await readSeries(join(folder, file)).catch(() => []))];
    const own = names.map(
      (name) =>
        (series.find(([each]) => each === name) ?? series.find(([each]) => plain(each) === plain(name)))?.[1],
    );
    if (own.every((column) => column !== undefined)) found.push([file, own]);
  }
  if (found.length === 0)
    throw new ScreeError(`it wrote no ${output ?? 'CSV file'} with the columns ${names.join(', ')}`);
  if (found.length > 1)
    throw new ScreeError(
      `${found.map(([file]) => file).join(' and ')} have those columns; choose one with --output`,
    );
  const [along, ...curves] = found[0][1];
  const places = resampled(along, columns[0], names[0]);
  const values = curves.map((curve) =>
    places.map(({ row, share }) => curve[row] + share * (curve[row + 1] - curve[row])),
  );
  if (!values.flat().every(Number.isFinite))
    throw new ScreeError('its curves have values that are not finite');
  return values;
}

/** The sum of the squared errors, each as a share of the greatest size in its measured column. */
export function misfitOf(curves: number[][], { columns }: Measured): number {
  return curves.reduce((total, curve, index) => {
    const measured = columns[index + 1];
    const scale = measured.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return curve.reduce((sum, value, row) => sum + ((value - measured[row]) / scale) ** 2, total);
  }, 0);
}
