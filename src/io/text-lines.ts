import { warn } from '../scene/errors.js';
import type { InputFile } from './input-file.js';

/** A line without its ending. Numbers count from 1, as in an editor. */
export interface Line {
  readonly number: number;
  readonly text: string;
}

export const longestLine: number = 65536;

export function encodingOf(head: Buffer): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows as a zero in every other byte.
  if (head[0] !== 0 && head[1] === 0 && head[3] === 0) return 'utf-16le';
  if (head[0] === 0 && head[1] !== 0 && head[2] === 0) return 'utf-16be';
  // Numbers are ASCII in every code page, so the wrong page can only garble a name or a unit.
  const asUtf8 = new TextDecoder().decode(head, { stream: true });
  const hasMark = head[0] === 0xef && head[1] === 0xbb;
  // Legacy text hardly ever forms a valid sequence of UTF-8, so one of those outweighs a stray byte.
  const isUtf8 = hasMark || !asUtf8.includes('\ufffd') || /[\xa0-\ufffc]/.test(asUtf8);
  return isUtf8 ? 'utf-8' : 'windows-1252';
}

/** The start of the file as text, even if binary data follow. */
export function decodedHead(file: InputFile): string {
  return new TextDecoder(encodingOf(file.head)).decode(file.head, { stream: true });
}

/** The start of the file as text, or undefined if the file is binary. */
export function textHead(file: InputFile): string | undefined {
  const text = decodedHead(file);
  // eslint-disable-next-line no-control-regex
  return /[\x00-\x08]/.test(text) ? undefined : text;
}

/** Refuses binary files that users may take for text. */
export function refuseKnownBinary(file: InputFile): void {
  const signatures: [string, string][] = [
    ['1f8b08', 'a gzip archive inside another; unpack it first'],
    ['fd377a58', 'an xz archive; unpack it first'],
    ['28b52ffd', 'a zstd archive; unpack it first'],
    ['504b0304', 'a zip archive or a workbook; unpack it, or save the sheet as CSV'],
    ['d0cf11e0', 'an Excel workbook; save the sheet as CSV'],
    ['fffe0000', 'UTF-32 text; save it as UTF-8'],
    ['0000feff', 'UTF-32 text; save it as UTF-8'],
  ];
  const start = file.head.toString('hex', 0, 4);
  const known = signatures.find(([signature]) => start.startsWith(signature));
  if (known) throw file.error(`this is ${known[1]}.`);
}

/** Decodes a file into batches of lines. Lines end in LF, CRLF or CR; the last one is what follows the last break. */
export async function* textLines(file: InputFile): AsyncGenerator<Line[]> {
  if (textHead(file) === undefined) {
    refuseKnownBinary(file);
    throw file.error('this is binary data, not text; export it as text or CSV.');
  }
  const decoder = new TextDecoder(encodingOf(file.head));
  let number = 0;
  let rest = '';
  for await (const piece of file.stream()) {
    // A CR at the very end may be half of a CRLF, so it waits for the next piece.
    const texts = (rest + decoder.decode(piece, { stream: true })).split(/\r\n|\n|\r(?!$)/);
    const overlong = texts.findIndex((text) => text.length > longestLine);
    if (overlong >= 0) {
      throw file.error(
        `the line is longer than the limit of ${longestLine} characters; put each row on its own line.`,
        number + overlong + 1,
      );
    }
    rest = texts.pop() ?? '';
    yield texts.map((text) => ({ number: ++number, text }));
  }
  // DOS programs end a file with Ctrl-Z.
  const last = (rest + decoder.decode()).replace('\x1a', '');
  yield last.split('\r').map((text) => ({ number: ++number, text }));
}

/** For a format that programs write with a final line break, and that has no other mark of its end. */
export function warnOfOpenEnd(file: InputFile, line: number): void {
  warn(
    'SCREE_OPEN_END',
    `${file.name}, line ${line}: the file ends without a line break, so its last number may be cut short. ` +
      'If it is whole, add the line break.',
  );
}
