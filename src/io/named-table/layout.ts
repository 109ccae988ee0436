import { show } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import { splitLine, type Separator } from '../table-fields.js';
import type { TableOptions } from '../table-reader.js';
import type { Line } from '../text-lines.js';
import { cellsOf, isNumber, separatorOf, isRemark } from './cells.js';
import { findLabels } from './header.js';

export interface Layout {
  readonly separator: Separator;
  /** A name for each column, with its unit; empty if it has none. */
  readonly labels: readonly string[];
  /** The place of the first row among the lines. */
  readonly start: number;
  /** Whether the first column holds numbers, and not names. */
  readonly startsWithNumber: boolean;
}

/** In a tie the later value wins, because titles come first. */
function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return values.reduce((best, value) => ((counts.get(value) ?? 0) >= (counts.get(best) ?? 0) ? value : best));
}

/** Finds the columns from the first lines of a file that are not empty. */
export function findLayout(file: InputFile, lines: Line[], options: TableOptions): Layout {
  const separator = separatorOf(file, lines, options);
  const split = lines.map(({ text }) => (isRemark(text) ? [] : (cellsOf(text, separator) ?? [])));
  const rows = split.filter((cells) => cells.some(isNumber));
  if (rows.length === 0) throw file.error('no row of numbers was found near its start; check the file.');
  const filled = commonest(rows.map(({ length }) => length));
  const numberColumns = [...Array(filled).keys()].filter(
    (index) => 2 * rows.filter((cells) => isNumber(cells[index])).length > rows.length,
  );
  const first = split.indexOf(
    rows.find((cells) => numberColumns.every((index) => isNumber(cells[index]))) ?? rows[0],
  );
  // Rows such as "Pan,,12" may lie between the header and the first row that is all numbers.
  const start =
    1 +
    lines.findLastIndex(
      ({ text }, index) => index < first && !isRemark(text) && !split[index].some(isNumber),
    );
  const firstRow = split.findIndex((cells, index) => index >= start && cells.length > 0);
  const found = { separator, start: firstRow, startsWithNumber: numberColumns[0] === 0 };
  if (options.columns) return { ...found, labels: options.columns };

  const above = lines.slice(0, firstRow).filter(({ text }) => !/^"?sep=."?$/i.test(text.trim()));
  // The last columns may be empty in most rows, and then only the header shows them.
  const header = above.findLast(({ text }) => !isRemark(text));
  const named = header && separator !== ' ' ? (cellsOf(header.text, separator)?.length ?? 0) : 0;
  const present = splitLine(lines[first].text, separator)?.length ?? 0;
  const width = named > filled && named <= present ? named : filled;
  const labels = findLabels(file, above, separator, width);
  if (!labels && firstRow < first) {
    throw file.error(
      `${show(lines[firstRow].text.trim())} is neither a full row of numbers nor a header, whose names cannot be ` +
        'numbers. Correct it, or start it with # and a space to skip it.',
      lines[firstRow].number,
    );
  }
  return { ...found, labels: labels ?? Array<string>(width).fill('') };
}
