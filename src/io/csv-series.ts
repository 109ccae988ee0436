import { stringify } from 'csv-stringify/sync';
import { appendFile, writeFile } from 'node:fs/promises';
import * as v from 'valibot';
import type { Driver } from '../control/driver.js';
import type { Measurement } from '../measure/totals.js';
import { callable, check, isList, show } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import { markFile, markSchema, trimFile } from './file-mark.js';
import { makeRecorder, outputPath, type Continuation, type Recorder, type Writing } from './recorder.js';

/** Gives the named values of one row. Arrays and nested objects take a column for each entry. */
export type RowSource = (measurement: Measurement) => object | Promise<object>;

type Cell = number | string;

function flatten(name: string, value: unknown, row: Map<string, Cell>): void {
  if (typeof value === 'number' || typeof value === 'string') {
    if (row.has(name) && !Object.is(row.get(name), value)) {
      throw new ScreeError(
        `csvSeries: two values are named ${name}: ${show(row.get(name))} and ${show(value)}. Rename one; ` +
          'time and step are always written.',
      );
    }
    row.set(name, value);
  } else if (typeof value === 'boolean') flatten(name, Number(value), row);
  else if (isList(value)) {
    Array.from(value).forEach((entry, index) => {
      flatten(`${name}.${value.length === 3 ? 'xyz'[index] : index}`, entry, row);
    });
  } else if (
    typeof value === 'object' &&
    value !== null &&
    Object.keys(value).length > 0 &&
    !(value instanceof Promise)
  ) {
    for (const [key, entry] of Object.entries(value)) flatten(name ? `${name}.${key}` : key, entry, row);
  } else {
    throw new ScreeError(
      `csvSeries: ${name || 'the row'} is ${show(value)}; it must be a number, text, or an array or object of ` +
        'them. If it is a promise, await it.',
    );
  }
}

/**
 * Writes a row of CSV at each record: `time`, `step`, and then what `values` returns, or else the whole
 * measurement. An existing file is replaced.
 */
export function csvSeries(path: string | URL, values: RowSource = (measurement) => measurement): Recorder {
  const file = outputPath('csvSeries', path);
  check(
    'csvSeries',
    callable('a function that returns the values of a row, such as (m) => ({ contacts: m.contacts })'),
    values,
  );
  let columns: string[] | undefined;
  let warned = false;
  let length = 0;
  const continuation: Continuation = {
    callbacks: [values],
    mark: async () => ({ columns, file: await markFile(file, length) }),
    trim: async (input) => {
      const mark = check('csvSeries', v.object({ columns: v.array(v.string()), file: markSchema }), input);
      await trimFile(file, mark.file);
      [columns, length] = [mark.columns, mark.file.length];
    },
  };
  const addRow = async (driver: Driver, writing: Writing): Promise<void> => {
    const measurement = await driver.measure();
    const row = new Map<string, Cell>([
      ['time', measurement.time],
      ['step', measurement.step],
    ]);
    const given: unknown = await values(measurement);
    if (typeof given !== 'object' || isList(given)) {
      throw new ScreeError(
        `csvSeries: the function returned ${show(given)}; it must return an object of named values.`,
      );
    }
    flatten('', given, row);
    const names = columns ?? [...row.keys()];
    if (names.length !== row.size || names.some((name) => !row.has(name))) {
      throw new ScreeError(
        `csvSeries: at step ${measurement.step} the columns are ${[...row.keys()].join(', ')}, but ${file} has ` +
          `${names.join(', ')}. Return the same names each time.`,
      );
    }
    const notANumber = names.find((name) => Number.isNaN(row.get(name)));
    if (notANumber !== undefined && !warned) {
      warned = true;
      warn(
        'SCREE_CSV_NAN',
        `csvSeries: ${notANumber} is NaN at step ${measurement.step}, in ${file}. Check its formula.`,
      );
    }
    // Text that a spreadsheet would run as a formula gets a leading apostrophe.
    const cells = names.map((name) => row.get(name));
    const text = stringify(columns ? [cells] : [names, cells], { escape_formulas: true });
    await writing((columns ? appendFile : writeFile)(file, text));
    columns = names;
    length += Buffer.byteLength(text);
  };
  return makeRecorder('csvSeries', file, addRow, continuation);
}
