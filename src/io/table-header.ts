import { parseNumber } from './number-reader.js';
import { quantityOf, type Quantity } from './table-columns.js';
import { isComment, splitLine, trimFields, withoutCommentMark, type Separator } from './table-fields.js';
import type { Line } from './text-lines.js';
import { isUnit } from './units.js';

export interface Header {
  readonly labels: string[];
  readonly line: number;
  /** The line of the units, if they have a row of their own; otherwise `line`. */
  readonly lastLine: number;
  /** The separator under which the labels match the first row. */
  readonly separator: Separator;
}

/** Tells a row of numbers, even a damaged one, from a title or a header. */
export function looksLikeRow(text: string): boolean {
  const words = text.match(/[^\s,;|"]+/g) ?? [];
  const numbers = words.filter((word) => !Number.isNaN(parseNumber(word))).length;
  return numbers >= 4 || (numbers === 3 && words.length < 6);
}

/** Splits at any separator, and keeps a bracketed unit with the name before it. */
export function looseLabels(text: string): string[] {
  return text.replaceAll('"', ' ').match(/[^\s,;|[(]+(?:\s*[[(][^\])]*[\])])?/g) ?? [];
}

/** The texts that may hold the names of a line: a comment may have "columns:" before them and prose after. */
function nameTexts(line: Line): string[] {
  if (!isComment(line.text)) return [line.text];
  const text = withoutCommentMark(line.text).replace(/^[a-z ]+:\s/i, '');
  const beforeRemark = text.split(/\(SI\)|\[SI\]|\s\([^)]*\s[^)]*\)|\s(?:#|--?)\s/i)[0];
  return [beforeRemark, beforeRemark.split(';')[0], text];
}

function unitsIn(line: Line | undefined, separator: Separator, count: number): string[] | undefined {
  const fields = line && splitLine(withoutCommentMark(line.text), separator);
  const units = fields && trimFields(fields, count).map((field) => field.replace(/^[[(](.*)[\])]$/, '$1'));
  if (units?.length !== count) return undefined;
  const stated = units.map((unit) => (/^-+$/.test(unit) ? '' : unit));
  return stated.filter(isUnit).length >= 3 || stated.join('') === '' ? stated : undefined;
}

/** The reading of `line` that has as many labels as `firstRow` has fields, if there is one. */
function fitHeader(line: Line, firstRow: string, separator: Separator): Header | undefined {
  // Tabs alone separate better than white space when names or cells hold spaces or are empty.
  const separators: Separator[] = separator === ' ' && firstRow.includes('\t') ? ['\t', ' '] : [separator];
  for (const candidate of separators) {
    for (const text of nameTexts(line)) {
      const readings = candidate === ' ' ? [] : [trimFields(splitLine(text, candidate) ?? [])];
      if (candidate === ' ' && text.includes('"')) readings.push(splitLine(text, ' ') ?? []);
      if (candidate !== '\t') readings.push(looseLabels(text));
      const labels = readings.find(
        ({ length }) =>
          length > 3 && trimFields(splitLine(firstRow, candidate) ?? [], length).length === length,
      );
      if (labels) return { labels, line: line.number, lastLine: line.number, separator: candidate };
    }
  }
  return undefined;
}

function withUnitsRow(header: Header, next: Line | undefined): Header {
  const units = unitsIn(next, header.separator, header.labels.length);
  if (!next || !units) return header;
  const labels = header.labels.map((label, index) => (units[index] ? `${label} [${units[index]}]` : label));
  return { ...header, labels, lastLine: next.number };
}

/**
 * Picks the header from the lines above the first row. If none names the columns, a line that seems meant to
 * is returned, so that the file is refused rather than read in the default order. `rival` is an earlier
 * header that names the columns otherwise.
 */
export function findHeader(
  preamble: readonly Line[],
  firstRow: string,
  separator: Separator,
  quantities: readonly Quantity[],
): { header?: Header; rival?: Header; doubtful?: boolean } {
  const meanings = (labels: string[]): (string | undefined)[] =>
    labels.map((label) => quantityOf(label, quantities)?.name);
  const countKnown = (labels: string[]): number => new Set(meanings(labels).filter(Boolean)).size;

  const headers: Header[] = [];
  let doubtful: Header | undefined;
  for (const [index, line] of preamble.entries()) {
    const fitted = fitHeader(line, firstRow, separator);
    const known = fitted ? countKnown(fitted.labels) : 0;
    const labels = looseLabels(nameTexts(line)[0]);
    if (fitted && known >= 4) headers.push(withUnitsRow(fitted, preamble.at(index + 1)));
    else if (known > 0) doubtful = fitted;
    else if (countKnown(labels) >= 4)
      doubtful = { labels, line: line.number, lastLine: line.number, separator };
  }
  const header = headers.at(-1);
  if (!header) return { header: doubtful, doubtful: true };
  const meaning = meanings(header.labels).join();
  return { header, rival: headers.find(({ labels }) => meanings(labels).join() !== meaning) };
}
