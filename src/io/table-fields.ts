import { parse } from 'csv-parse/sync';
import type { InputFile } from './input-file.js';
import type { Line } from './text-lines.js';

/** A space stands for any run of white space. */
export type Separator = ',' | ';' | '|' | '\t' | ' ';

/** A spreadsheet's error values, such as #N/A, #REF! and ####, are cells and not comments. */
const commentMark = /^\s*"?(?!#N\/A|#[A-Z/0]+[!?]|#{3,}[,;\t]+[-\d#])(?:#+|%+|\/\/+)/;

export function isComment(text: string): boolean {
  return commentMark.test(text);
}

export function withoutCommentMark(text: string): string {
  const rest = text.replace(commentMark, '');
  return /^\s*"#/.test(text) ? rest.replace('"', '') : rest;
}

export function isEmpty(text: string): boolean {
  return !/[^\s,;|"]/.test(text);
}

function withoutTrailingComment(text: string): string {
  return text.includes('#') ? text.replace(/\s#\s[^"]*$/, '') : text;
}

/** The separator of a row of numbers. Tabs count as white space here. */
export function separatorOf(row: string): Separator {
  const bare = withoutTrailingComment(row).replace(/"[^"]*"/g, '0');
  const count = (mark: string): number => bare.split(mark).length - 1;
  if (count(';') > 1) return ';';
  if (count('|') > 1) return '|';
  // In "0,1 0,2 0,3 0,4" the commas are decimal marks.
  const words = bare.trim().split(/\s+/);
  const spaced = words.length > 2 && !words.some((word) => /^,|,$|,.*,/.test(word));
  return count(',') === 0 || spaced ? ' ' : ',';
}

/** Undefined if the quotes do not pair up within each line. */
function splitQuoted(texts: string[], separator: Separator): string[][] | undefined {
  try {
    const rows = parse(texts.join('\n'), {
      delimiter: separator,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: separator !== '\t',
    });
    return rows.length === texts.length ? rows : undefined;
  } catch {
    return undefined;
  }
}

/** The fields of one line, or undefined if a quote is left open. */
export function splitLine(text: string, separator: Separator): string[] | undefined {
  const row = withoutTrailingComment(text);
  if (separator !== ' ') {
    const fields = row.includes('"') ? splitQuoted([row], separator)?.[0] : row.split(separator);
    return fields?.map((field) => field.trim());
  }
  if (!row.includes('"')) return row.trim().split(/\s+/);
  return row.match(/"[^"]*"(?!\S)|\S+/g)?.map((field) => field.replace(/^"(.*)"$/, '$1').trim());
}

/** The fields of each line. A fault is thrown only when its line is reached. */
export function* splitLines(file: InputFile, lines: Line[], separator: Separator): Generator<string[]> {
  // The CSV parser is slow to start, so it gets a whole batch, and only one that needs it.
  if (separator !== ' ' && lines.some((line) => line.text.includes('"'))) {
    const texts = lines.map((line) => withoutTrailingComment(line.text));
    const rows = splitQuoted(texts, separator);
    if (rows) return yield* rows.map((fields) => fields.map((field) => field.trim()));
  }
  for (const line of lines) {
    const fields = splitLine(line.text, separator);
    if (!fields) throw file.error('a quote is not closed; a cell must stay on one line.', line.number);
    yield fields;
  }
}

/** Removes the empty fields that trailing separators leave, down to `least` fields. */
export function trimFields(fields: string[], least: number = 0): string[] {
  while (fields.length > least && fields.at(-1) === '') fields.pop();
  return fields;
}
