import { readFile } from 'node:fs/promises';
import { parse } from 'csv-parse/sync';
import { readTable, type NumberTable } from '../io/read-table.js';
import { isRecorder, series, type Recorder } from '../io/recorder.js';
import { isList, show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

/** A `csvSeries`, the path of a table, the result of `readTable`, or an object of arrays. */
export type PlotSource = Recorder | string | URL | NumberTable | object;

export interface Columns {
  names: string[];
  column(name: string): number[];
}

/** The columns of numbers in a file that `csvSeries` wrote, or is writing. Its names hold no units. */
export async function readSeries(path: string): Promise<Map<string, number[]>> {
  const text = await readFile(path, 'utf8');
  const [names = [], ...rows] = parse(text.slice(0, text.lastIndexOf('\n') + 1));
  const isNumber = (cell: string): boolean => cell === 'NaN' || (cell !== '' && !Number.isNaN(Number(cell)));
  return new Map(
    names.flatMap((name, index) =>
      rows.every((row) => isNumber(row[index])) ? [[name, rows.map((row) => Number(row[index]))]] : [],
    ),
  );
}

function named(where: string, columns: Map<string, unknown>): Columns {
  const names = [...columns.keys()].filter((name) => isList(columns.get(name)));
  return {
    names,
    column: (name) => {
      const values = columns.get(name);
      if (!isList(values))
        throw new ScreeError(
          `${where}: there is no column of numbers named ${show(name)}. The columns are ${names.join(', ')}.`,
        );
      const list = Array.from(values);
      const row = list.findIndex((value) => typeof value !== 'number');
      if (row >= 0)
        throw new ScreeError(`${where}: entry ${row} of ${name} is ${show(list[row])}; it must be a number.`);
      return list as number[];
    },
  };
}

export async function columnsOf(where: string, source: unknown): Promise<Columns> {
  if (typeof source === 'string' || source instanceof URL) return columnsOf(where, await readTable(source));
  if (isRecorder(source)) {
    if (source.path.endsWith('.pvd'))
      throw new ScreeError(`${where}: ${source.path} is a series of frames. Give a csvSeries.`);
    // Any file of that name is then from an earlier run.
    if ((await source[series].mark()) === undefined)
      throw new ScreeError(
        `${where}: nothing has been recorded in ${source.path} yet. Plot it after the run.`,
      );
    return named(where, await readSeries(source.path));
  }
  if (typeof source !== 'object' || source === null || source instanceof Promise || isList(source)) {
    throw new ScreeError(
      `${where}: the source is ${show(source)}; it must be a csvSeries, the path of a table, or an object of arrays. ` +
        'If it is a promise, await it.',
    );
  }
  if (!('column' in source && typeof source.column === 'function'))
    return named(where, new Map(Object.entries(source)));
  const table = source as NumberTable;
  return { names: table.names, column: (name) => Array.from(table.column(name)) };
}
