import { show } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import { parseNumber } from '../number-reader.js';
import { isComment, splitLine, trimFields, type Separator } from '../table-fields.js';
import type { TableOptions } from '../table-reader.js';
import type { Line } from '../text-lines.js';

/** A comment, but not a row for a sieve such as #200, nor a header that starts with "% passing". */
export function isRemark(text: string): boolean {
  return (
    isComment(text) &&
    !/^\s*"?(#\d+["\s,;|]|%\s*(passing|finer|coarser|retained|cumul|(under|over)size))/i.test(text)
  );
}

/** Spreadsheets save a cell that is formatted as a percentage with its sign. */
export function withoutPercent(cell: string): string {
  return cell.endsWith('%') ? cell.slice(0, -1).trimEnd() : cell;
}

export function isNumber(cell: string | undefined): boolean {
  return cell !== undefined && !Number.isNaN(parseNumber(withoutPercent(cell)));
}

/** The cells of a row, or undefined if a quote is left open. Tabs that only align count as white space. */
export function cellsOf(text: string, separator: Separator, width?: number): string[] | undefined {
  const cells = splitLine(text, separator);
  if (!cells) return undefined;
  trimFields(cells, width);
  const aligned =
    separator === '\t' && width !== undefined && cells.length !== width && !cells.join('').includes(' ');
  return aligned ? splitLine(text, ' ') : cells;
}

/** Without quoted text and a closing comment, whose punctuation separates nothing. */
function bare({ text }: Line): string {
  return text.replace(/"[^"]*"/g, '0').replace(/\s#\s.*/, '');
}

/** The separator that most of the last rows have. Titles above them may have any punctuation. */
export function separatorOf(
  file: InputFile,
  lines: Line[],
  { decimalMark, columns }: TableOptions,
): Separator {
  const plain = lines.filter(({ text }) => !isRemark(text));
  const withNumbers = plain.filter(({ text }) => text.split(/[\s,;|"]+/).some(isNumber));
  const rows = withNumbers.slice(-20).map(bare);
  for (const mark of [';', '|', '\t'] as const) {
    if (2 * rows.filter((row) => row.includes(mark)).length > rows.length) return mark;
  }
  const onlyDecimalCommas = (row: string): boolean =>
    row.split(/\s+/).every((word) => !word.includes(',') || (/\d,\d/.test(word) && isNumber(word)));
  const withCommas = rows.filter((row) => row.includes(','));
  if (2 * withCommas.filter((row) => !onlyDecimalCommas(row)).length > withCommas.length) return ',';
  if (
    withCommas.length === 0 ||
    2 * withCommas.filter((row) => /\S\s+\S/.test(row)).length > withCommas.length
  ) {
    return ' ';
  }

  // "1,5" alone on a row is one number or two. The options or the names tell.
  if (decimalMark) return decimalMark === ',' ? ' ' : ',';
  if (columns) return columns.length === 1 ? ' ' : ',';
  const pair =
    withNumbers.find((line) => /^\s*\S+,\S+\s*$/.test(bare(line)) && onlyDecimalCommas(bare(line))) ??
    withNumbers[0];
  const names = plain.findLast((line) => line.number < pair.number && !withNumbers.includes(line));
  if (names) return bare(names).includes(',') ? ',' : ' ';
  throw file.error(
    `${show(pair.text)} may be one number or two. Add a header, or pass the option decimalMark.`,
    pair.number,
  );
}
