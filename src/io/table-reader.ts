import * as v from 'valibot';
import { oneOf, positive, show } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import type { InputFile } from './input-file.js';
import { NumberReader, parseNumber, type DecimalMark } from './number-reader.js';
import { resolveColumns, type Column, type Quantity, type Refuse } from './table-columns.js';
import {
  isComment,
  isEmpty,
  separatorOf,
  splitLine,
  splitLines,
  trimFields,
  type Separator,
} from './table-fields.js';
import { findHeader, looksLikeRow, type Header } from './table-header.js';
import { textLines, type Line } from './text-lines.js';
import { mentionedUnit } from './units.js';

export interface TableOptions {
  /**
   * The file's unit of length (m): 0.001 for millimetres. It applies to lengths and velocities, and must
   * agree with any unit in the header. Default: the header's units, or else 1.
   */
  scale?: number;
  /**
   * A name for each column, with a unit if need be, or '-' to skip it: `['-', 'x', 'y', 'z', 'd']`.
   * It replaces the header. Default: the header.
   */
  columns?: readonly string[];
  /** Needed only when a file has nothing but numbers such as 1,234. Default: found from the file. */
  decimalMark?: DecimalMark;
}

export const tableOptions = {
  scale: v.optional(positive("the file's unit of length in m")),
  columns: v.optional(
    v.custom<readonly string[]>(
      (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
      "an array with a name for each column, or '-' to skip one",
    ),
  ),
  decimalMark: v.optional(oneOf(['.', ','])),
} satisfies v.ObjectEntries;

/** What one kind of table holds, and where its rows go. */
export interface TableFormat {
  readonly quantities: readonly Quantity[];
  /** The columns of a file without a header. */
  readonly defaultLabels: readonly string[];
  /** Names that the lines above the first row give in some other way than a header, or that its fields imply. */
  statedHeader?(
    preamble: readonly Line[],
    fields: readonly string[],
  ): Pick<Header, 'labels' | 'line'> | undefined;
  /** Column names to suggest for a file of `width` columns without a header. */
  suggestLabels?(width: number): readonly string[] | undefined;
  /** Checks that the columns suffice, and returns those to read, in the order that `addRow` wants. */
  select(columns: Column[], refuse: Refuse): Column[];
  /** `values` are in SI units, and are overwritten by the next row. */
  addRow(values: Float64Array, line: number): void;
  /** Advice for a faulty row that follows `count` good ones. */
  remedy?(count: number): string;
}

interface Layout {
  readonly separator: Separator;
  readonly width: number;
  readonly columns: Column[];
  readonly numbers: NumberReader;
}

const longestPreamble = 1000;
/** Columns that are skipped without a warning. */
const bookkeeping = /^(-|#|id|index|no|number|type|name|label|)$/i;

function showLabels(labels: readonly string[]): string {
  return `[${labels.map(show).join(', ')}]`;
}

/** Refuses text above the rows that may be a damaged row, or a header in other words. */
function checkPreamble(file: InputFile, preamble: Line[], header: Header | undefined, named: boolean): void {
  for (const { number, text } of preamble) {
    if (isComment(text) || /^"?sep=."?$/i.test(text.trim())) continue;
    const isTitle = header ? number <= header.lastLine : named && !/^\s*"?[+-]?[.,]?\d/.test(text);
    if (isTitle) continue;
    throw file.error(
      `${show(text.trim())} is neither a full row of numbers nor a header with known names. Correct it, ` +
        `or start it with # to skip it${header || named ? '' : ', or name the columns with the option columns'}.`,
      number,
    );
  }
}

function findLayout(
  file: InputFile,
  preamble: Line[],
  firstRow: Line,
  format: TableFormat,
  options: TableOptions,
): Layout {
  const rowSeparator = separatorOf(firstRow.text);
  const telling = format.quantities.filter(({ incidental }) => !incidental);
  const found = findHeader(preamble, firstRow.text, rowSeparator, telling);
  const stated = format.statedHeader?.(preamble, trimFields(splitLine(firstRow.text, rowSeparator) ?? []));
  // A header that names the columns may also give their units, so it goes first.
  const useStated = stated && found.doubtful;
  const header = useStated ? { ...stated, lastLine: stated.line, separator: rowSeparator } : found.header;
  const { rival } = found;
  if (rival && !options.columns) {
    throw file.error(
      `this header and the one on line ${rival.line} disagree; remove one, or pass the option columns.`,
      header?.line,
    );
  }
  checkPreamble(file, preamble, header, options.columns !== undefined);
  const separator = header?.separator ?? rowSeparator;
  const labels = options.columns ?? header?.labels ?? format.defaultLabels;

  const [fields] = splitLines(file, [firstRow], separator);
  const width = trimFields(fields, labels.length).length;
  if (width !== labels.length) {
    const source = options.columns
      ? 'the option columns names'
      : header
        ? `the header on line ${header.line} names`
        : 'a file without a header must have';
    const suggestion = format.suggestLabels?.(width);
    throw file.error(
      `the row has ${width} columns, but ${source} ${labels.length} (${labels.join(' ')}). Name every ` +
        `column in a header or in the option columns${suggestion ? `, such as ${showLabels(suggestion)}` : ''}.`,
      firstRow.number,
    );
  }

  const refuse: Refuse = (message) =>
    options.columns ? file.error(`in the option columns, ${message}`) : file.error(message, header?.line);
  const resolved = resolveColumns(labels, format.quantities, options.scale, refuse);
  // A type may as well be a word, such as "glass".
  const columns = resolved.columns.filter(
    ({ quantity, index }) => quantity.dimension !== undefined || !Number.isNaN(parseNumber(fields[index])),
  );
  const unknown = labels.filter(
    (label, index) => !bookkeeping.test(label) && !columns.some((column) => column.index === index),
  );
  if (options.columns && unknown.length > 0) {
    const names = format.quantities.map((quantity) => quantity.name).join(', ');
    throw refuse(`${show(unknown[0])} is not known; use ${names}, or '-' to skip a column.`);
  }
  const selected = format.select(columns, (message) =>
    refuse(`${message} The names are ${showLabels(labels)}.`),
  );
  if (unknown.length > 0) {
    warn(
      'SCREE_IGNORED_COLUMNS',
      `${file.name}, line ${header?.line}: ignored the columns ${showLabels(unknown)}. ` +
        "Name them, or mark them '-', with the option columns.",
    );
  }
  if (options.scale === undefined && !resolved.statesLengthUnit) warnOfMentionedUnit(file, preamble);
  const numbers = new NumberReader(file, options.decimalMark, separator === ';');
  return { separator, width, columns: selected, numbers };
}

function warnOfMentionedUnit(file: InputFile, preamble: Line[]): void {
  const line = preamble.find(({ text }) => mentionedUnit(text));
  if (!line) return;
  warn(
    'SCREE_UNIT_IN_TEXT',
    `${file.name}, line ${line.number}: the text mentions ${show(mentionedUnit(line.text))}, but the numbers ` +
      'were read as metres. State their unit with the option scale: 1 for m, 0.001 for mm.',
  );
}

/** Passes up to `options.limit` rows to `format.addRow`. What follows them is not looked at. */
export async function readRows(
  file: InputFile,
  format: TableFormat,
  options: TableOptions & { limit?: number },
): Promise<void> {
  const reading = readRowsInSteps(file, format, options);
  while (!(await reading.next()).done);
}

/** The same, with a pause after every few rows. */
export async function* readRowsInSteps(
  file: InputFile,
  format: TableFormat,
  options: TableOptions & { limit?: number },
): AsyncGenerator<void> {
  const preamble: Line[] = [];
  const values = new Float64Array(format.quantities.length);
  let layout: Layout | undefined;
  let count = 0;

  function addRow(split: string[], line: Line, { separator, width, columns, numbers }: Layout): void {
    let fields = trimFields(split, width);
    // A file with tabs may have spaces for some of them.
    if (fields.length !== width && separator === '\t') fields = splitLine(line.text, ' ') ?? fields;
    if (fields.length !== width) {
      throw file.error(
        `the row has ${fields.length} columns where ${width} are expected: ${show(line.text.trim())}. ` +
          'Correct or remove it.',
        line.number,
      );
    }
    for (let at = 0; at < columns.length; at++) {
      const { index, label, factor } = columns[at];
      values[at] = factor * numbers.read(fields[index], label, line.number);
      if (!Number.isFinite(values[at])) {
        throw file.error(`${label} is ${fields[index]}, which overflows when scaled; check it.`, line.number);
      }
    }
    format.addRow(values, line.number);
  }

  for await (const batch of textLines(file)) {
    const rows: Line[] = [];
    for (const line of batch) {
      if (count + rows.length === options.limit) break;
      if (isEmpty(line.text)) continue;
      const comment = isComment(line.text);
      if (!layout && !comment && looksLikeRow(line.text)) {
        layout = findLayout(file, preamble, line, format, options);
      }
      if (layout && !comment) rows.push(line);
      if (!layout && preamble.push(line) > longestPreamble) throw noRows(file, format, preamble);
    }
    if (!layout) continue;
    try {
      let index = 0;
      for (const fields of splitLines(file, rows, layout.separator)) {
        addRow(fields, rows[index++], layout);
        count++;
      }
    } catch (error) {
      if (error instanceof ScreeError && format.remedy && count > 0) {
        throw new ScreeError(`${error.message} ${format.remedy(count)}`);
      }
      throw error;
    }
    if (count === options.limit) break;
    yield;
  }
  if (!layout) throw noRows(file, format, preamble);
  layout.numbers.finish();
}

function noRows(file: InputFile, format: TableFormat, preamble: Line[]): ScreeError {
  const range = preamble.length > longestPreamble ? ` in the first ${longestPreamble} lines` : '';
  const last = preamble.at(-1);
  return file.error(
    `there is no row of numbers${range}${last ? ` (line ${last.number} is ${show(last.text)})` : ''}. ` +
      `Each row must hold ${format.defaultLabels.join(' ')}, separated by spaces, tabs, commas or semicolons.`,
  );
}
