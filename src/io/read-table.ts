import { check, options, show } from '../scene/check.js';
import { warn } from '../scene/errors.js';
import { gibibyte, withInputFile, type InputFile } from './input-file.js';
import { cellsOf, isRemark } from './named-table/cells.js';
import { Column } from './named-table/column.js';
import { parseLabel } from './named-table/header.js';
import { findLayout } from './named-table/layout.js';
import { filledLines, isSummary } from './named-table/lines.js';
import { NumberReader } from './number-reader.js';
import { tableOptions, type TableOptions } from './table-reader.js';
import type { Line } from './text-lines.js';
import { mentionedUnit } from './units.js';

export type ReadTableOptions = Omit<TableOptions, 'scale'>;

/** Columns of numbers. */
export interface NumberTable {
  /** The number of rows. */
  readonly count: number;
  /** The names in the header, without their units. A column without a name has ''. */
  readonly names: string[];
  /** The values in SI units, by name in any letter case or by place from 0. */
  column(name: string | number): Float64Array;
}

const largestFile = gibibyte / 4;
const mostColumns = 1000;
const readOptions = options({ columns: tableOptions.columns, decimalMark: tableOptions.decimalMark });

function findColumn(file: InputFile, columns: Column[], wanted: unknown): Column {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_]+/g, '');
  const tests: ((column: Column, index: number) => boolean)[] =
    typeof wanted === 'string' && wanted !== ''
      ? [
          ({ label }) => label === wanted,
          ({ name }) => name === wanted,
          ({ label }) => plain(label) === plain(wanted),
          ({ name }) => plain(name) === plain(wanted),
          ({ name }) => plain(name) === plain(parseLabel(wanted).name),
        ]
      : [(_, index) => index === wanted];
  const matches = tests.map((test) => columns.filter(test)).find(({ length }) => length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  const places = `a place from 0 to ${columns.length - 1}`;
  if (matches.length > 1) {
    const labels = matches.map(({ label }) => show(label)).join(' and ');
    throw file.error(`${show(wanted)} fits ${labels}; give the name as it is written, or ${places}.`);
  }
  const names = columns.filter(({ name }) => name !== '').map(({ name }) => show(name));
  throw file.error(
    `there is no column ${show(wanted)}. ` +
      (names.length > 0 ? `The names are ${names.join(', ')}.` : `The file has no header; give ${places}.`),
  );
}

/** Takes the lines above the rows out of `sample`, and returns what reads a row. */
function prepare(
  file: InputFile,
  sample: Line[],
  settings: ReadTableOptions,
): { columns: Column[]; numbers: NumberReader; add(line: Line): void } {
  const { separator, labels, start, startsWithNumber } = findLayout(file, sample, settings);
  if (labels.length > mostColumns)
    throw file.error(`there are ${labels.length} columns; the limit is ${mostColumns}.`);
  const columns = labels.map((label, index) => new Column(file, label === '-' ? '' : label, index));
  const remark = sample.splice(0, start).find(({ text }) => mentionedUnit(text));
  if (remark && labels.every((label) => parseLabel(label).unit === undefined)) {
    warn(
      'SCREE_UNIT_IN_TEXT',
      `${file.name}, line ${remark.number}: the text mentions ${show(mentionedUnit(remark.text))}, but no column ` +
        'has a unit, so none was converted. Give units in the header, or in the option columns.',
    );
  }
  const numbers = new NumberReader(file, settings.decimalMark, separator === ';');
  const add = ({ text, number }: Line): void => {
    const cells = cellsOf(text, separator, columns.length);
    if (!cells) throw file.error('a quote is not closed; close it.', number);
    if (startsWithNumber && /^#\d/.test(cells[0])) {
      throw file.error(
        `${show(cells[0])} may name a sieve or start a comment; to skip the row, put a space after #.`,
        number,
      );
    }
    if (cells.length !== columns.length) {
      throw file.error(
        `the row has ${cells.length} columns where ${columns.length} are expected: ${show(text.trim())}. Correct ` +
          'it, or start it with # and a space to skip it.',
        number,
      );
    }
    columns.forEach((column, index) => column.add(cells[index], number, numbers));
  };
  return { columns, numbers, add };
}

/** Reads a table of numbers with named columns, such as a sieve curve. Known units in the header are converted to SI. */
export async function readTable(path: string | URL, settings: ReadTableOptions = {}): Promise<NumberTable> {
  const checked = check('readTable', readOptions, settings);
  return withInputFile('readTable', path, async (file) => {
    file.refuseAbove(largestFile, 'Save fewer rows or columns.');
    let reader: ReturnType<typeof prepare> | undefined;
    let count = 0;
    for await (const lines of filledLines(file)) {
      reader ??= prepare(file, lines, checked);
      for (const line of lines) {
        if (isRemark(line.text) || isSummary(file, line)) continue;
        reader.add(line);
        count++;
      }
    }
    reader?.numbers.finish();
    const columns = reader?.columns ?? [];
    return {
      count,
      names: columns.map(({ name }) => name),
      column: (name) => findColumn(file, columns, name).read(),
    };
  });
}
