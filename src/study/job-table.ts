// A table of parameters, from a spreadsheet or in Yade's style.

import { parse } from 'csv-parse/sync';
import { withInputFile, type InputFile } from '../io/input-file.js';
import { isNumber, withoutPercent } from '../io/named-table/cells.js';
import { parseLabel } from '../io/named-table/header.js';
import { filledLines, isSummary } from '../io/named-table/lines.js';
import { NumberReader, type DecimalMark } from '../io/number-reader.js';
import { isComment, splitLine, trimFields, type Separator } from '../io/table-fields.js';
import type { Line } from '../io/text-lines.js';
import { anyUnitFactor } from '../io/units.js';
import { show } from '../scene/check.js';
import { faultOf, fromText, unknownParameter, type Declaration, type Value } from './parameters.js';

export interface JobRow {
  /** Of the table, for messages. */
  line: number;
  description?: string;
  /** Those that the row sets. */
  values: Record<string, Value>;
  threads?: number;
  ranks?: number;
  /** Why it cannot run. */
  fault?: string;
}

type Declarations = Record<string, Declaration>;

interface Column {
  name: string;
  role: 'parameter' | 'description' | 'threads' | 'ranks' | 'ignored';
  /** To SI, where the header has a unit. */
  factor?: number;
}

const mostJobs = 10_000;
const ownColumns = new Map<string, Column['role']>([
  ['description', 'description'],
  ['!threads', 'threads'],
  ['!omp_num_threads', 'threads'],
  ['!ranks', 'ranks'],
]);
const count: Declaration = { default: 1, min: 1, whole: true };

function columnOf(file: InputFile, label: string, line: number, declarations: Declarations): Column {
  // In Yade, a closing ! puts a column in the job's name.
  const bare = label.replace(/(?<=.)!$/, '');
  if (Object.hasOwn(declarations, bare)) return { name: bare, role: 'parameter' };
  const role = bare === '' || bare.startsWith('#') ? 'ignored' : ownColumns.get(bare.toLowerCase());
  if (role) return { name: bare, role };
  const { name: given, unit } = parseLabel(bare);
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_]/g, '');
  const near = Object.keys(declarations).filter((name) => plain(name) === plain(given));
  const name = near.length === 1 ? near[0] : near.find((each) => each === given);
  if (name === undefined)
    throw file.error(
      `${unknownParameter(label, declarations)} To have a column ignored, start its name with #.`,
      line,
    );
  const factor = unit === undefined ? undefined : anyUnitFactor(unit);
  if (unit !== undefined && factor === undefined)
    throw file.error(
      `the unit of ${show(label)} is not known. Give the numbers as the script takes them, with no unit.`,
      line,
    );
  return { name, role: 'parameter', factor };
}

function separatorOf(header: string): Separator {
  const bare = header.replace(/"[^"]*"/g, 'name').trim();
  const found = ([';', ',', '|'] as const).find((mark) => bare.includes(mark));
  // Tabs that only align are white space. One name alone may have a unit, and its cells spaces.
  const byTabs = bare.includes('\t') ? !/\s\t|\t\s/.test(bare) : /^\S+( [[(].*[\])])?$/.test(bare);
  return found ?? (byTabs ? '\t' : ' ');
}

/** Undefined if a quote is left open. Yade's tables have closing comments, and Python's quotes. */
function cellsOf(text: string, separator: Separator, width: number): string[] | undefined {
  if (separator === ' ')
    return splitLine(text.replace(/\s#[^'"]*$/, '').replace(/(?<!\S)'([^'"]*)'(?!\S)/g, '"$1"'), ' ');
  let cells: string[];
  try {
    [cells] = parse(text, { delimiter: separator, relax_quotes: true, ltrim: separator !== '\t' });
  } catch {
    return undefined;
  }
  cells = trimFields(
    cells.map((cell) => cell.trim()),
    width,
  );
  if (separator !== '\t') return cells;
  return cells
    .slice(0, width > 0 && cells.at(width)?.startsWith('#') ? width : undefined)
    .map((cell) => cell.replace(/^'([^']*)'$/, '$1'));
}

function readRows(
  file: InputFile,
  lines: Line[],
  declarations: Declarations,
  decimalMark?: DecimalMark,
): JobRow[] {
  const stated = /^"?sep=([,;|\t])"?$/.exec(lines[0]?.text ?? '')?.[1] as Separator | undefined;
  const rest = lines.slice(stated ? 1 : 0).filter(({ text }) => !isComment(text));
  // Titles fill one cell each, and name no parameter first.
  const isTitle = ({ text }: Line): boolean =>
    /^[^,;|\t]*[,;|\t\s]*$/.test(text) && !Object.hasOwn(declarations, /\w+/.exec(text)?.[0] ?? '');
  const first = rest.findIndex((line) => !isTitle(line));
  const [header, ...below] = rest.slice(first > 0 && /^[^\d]*[,;|\t]/.test(rest[first].text) ? first : 0);
  const body = below.filter((line) => !isSummary(file, line));
  if (body.length === 0)
    throw file.error('there is no job. Give a row of names, and then a row for each job.');
  const separator = stated ?? separatorOf(header.text.replace(/\s#\s.*/, ''));
  const split = ({ text, number }: Line, width: number = 0): string[] => {
    const cells = cellsOf(text, separator, width);
    if (!cells) throw file.error('a quote is not closed; close it.', number);
    return cells;
  };
  const labels = split(header);
  const columns = labels.map((label) => columnOf(file, label, header.number, declarations));
  const twice = columns.find(
    ({ name, role }, index) =>
      role !== 'ignored' && columns.findIndex((other) => other.name === name) < index,
  );
  if (twice) throw file.error(`two columns set ${twice.name}. Remove one.`, header.number);

  const numbers = new NumberReader(file, decimalMark, separator === ';');
  const valueOf = (
    declared: Declaration,
    { name, factor = 1 }: Column,
    cell: string,
    line: number,
  ): Value => {
    if (typeof declared.default !== 'number') return fromText(declared, cell);
    if (!isNumber(cell)) return cell;
    const value = numbers.read(withoutPercent(cell), name, line);
    // Rounding takes away the last bit that a factor such as 0.001 leaves.
    const scale = cell.endsWith('%') ? 0.01 : factor;
    return scale === 1 ? value : Number((value * scale).toPrecision(15));
  };
  let above: string[] = [];
  const rows = body.map((line) => {
    const row: JobRow = { line: line.number, values: {} };
    const cells = split(line, columns.length).map((cell, index) =>
      cell === '=' ? (above[index] ?? cell) : cell,
    );
    above = cells;
    if (cells.length !== columns.length)
      return {
        ...row,
        fault: `The row has ${cells.length} cells, and the header ${columns.length}. Leave a cell empty, or write *, for a default.`,
      };
    for (const [index, column] of columns.entries()) {
      const [cell, { name, role }] = [cells[index], column];
      if (role === 'ignored' && name === '' && cell !== '')
        row.fault ??= `${show(cell)} is in a column with no name. Name it.`;
      if (role === 'ignored' || cell === '' || cell === '*') continue;
      if (role === 'description') {
        row.description = cell;
        continue;
      }
      const declared = role === 'parameter' ? declarations[name] : count;
      const value = valueOf(declared, column, cell, line.number);
      const fault = cell.includes('\0') ? 'text with no null character' : faultOf(declared, value);
      if (fault) row.fault ??= `${name} is ${show(cell)}; it must be ${fault}.`;
      if (role === 'parameter') row.values[name] = value;
      else if (!fault) row[role] = Number(value);
    }
    return row;
  });
  try {
    numbers.finish();
  } catch (error) {
    (error as Error).message = (error as Error).message.replace(
      /\{ decimalMark: (.*?) \}/,
      '--decimal-mark $1',
    );
    throw error;
  }
  return rows;
}

/** A fault of the whole table is thrown, and that of a row goes with the row. */
export function readJobTable(
  path: string,
  declarations: Declarations,
  decimalMark?: DecimalMark,
): Promise<JobRow[]> {
  return withInputFile('batch', path, async (file) => {
    file.refuseAbove(2 ** 26, 'Split the table.');
    const lines: Line[] = [];
    for await (const batch of filledLines(file)) {
      lines.push(...batch);
      if (lines.length > mostJobs + 100)
        throw file.error(`there are over ${mostJobs} jobs. Split the table.`);
    }
    return readRows(file, lines, declarations, decimalMark);
  });
}
