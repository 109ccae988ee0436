import { isUtf8 } from 'node:buffer';
import { show } from '../../scene/check.js';
import type { ScreeError } from '../../scene/errors.js';
import type { InputFile } from '../input-file.js';
import { NumberReader, type DecimalMark } from '../number-reader.js';
import { encodingOf, longestLine, refuseKnownBinary, warnOfOpenEnd } from '../text-lines.js';

const lineFeed = 10;
const carriageReturn = 13;

const binaryTypes = {
  int8: [1, 'getInt8'],
  uint8: [1, 'getUint8'],
  int16: [2, 'getInt16'],
  uint16: [2, 'getUint16'],
  int32: [4, 'getInt32'],
  uint32: [4, 'getUint32'],
  int64: [8, 'getBigInt64'],
  float32: [4, 'getFloat32'],
  float64: [8, 'getFloat64'],
} as const;

export type BinaryType = keyof typeof binaryTypes;

/** DOS programs end a file with Ctrl-Z, 26. */
export function isSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13) || byte === 26;
}

/** The whole file, with UTF-16 turned into UTF-8 and without a byte-order mark. */
async function plainBytes(file: InputFile): Promise<Buffer> {
  refuseKnownBinary(file);
  const encoding = encodingOf(file.head);
  if (!encoding.startsWith('utf-16')) {
    return (await file.whole()).subarray(file.head.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0);
  }
  const decoder = new TextDecoder(encoding);
  const pieces: Buffer[] = [];
  for await (const piece of file.stream()) pieces.push(Buffer.from(decoder.decode(piece, { stream: true })));
  return Buffer.concat(pieces);
}

/** Walks through a file in memory that mixes words and binary numbers. `what` names a value for messages. */
export class Scanner {
  at: number = 0;
  line: number = 1;
  /** Each of these characters starts a comment that runs to the end of its line. */
  commentMarks: string = '';
  /** Set while `value` is to read binary numbers. */
  byteOrder?: 'little' | 'big';
  private readonly view: DataView;
  private readonly numbers: NumberReader;

  private constructor(
    readonly file: InputFile,
    readonly bytes: Buffer,
    decimalMark: DecimalMark | undefined,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.numbers = new NumberReader(file, decimalMark);
  }

  static async open(file: InputFile, decimalMark?: DecimalMark): Promise<Scanner> {
    return new Scanner(file, await plainBytes(file), decimalMark);
  }

  error(message: string): ScreeError {
    return this.byteOrder
      ? this.file.error(`near byte ${this.at}, ${message}`)
      : this.file.error(message, this.line);
  }

  truncated(what: string): ScreeError {
    return this.error(`the file ends before ${what}, so it is truncated; copy or export it again.`);
  }

  unexpected(found: string, what: string): ScreeError {
    return this.error(`found ${show(found)} in place of ${what}; correct it, or export the mesh again.`);
  }

  /** Moves to `end`, counting lines. */
  advance(end: number): void {
    for (const { bytes } = this; this.at < end; this.at++) {
      const byte = bytes[this.at];
      if (byte === lineFeed || (byte === carriageReturn && bytes[this.at + 1] !== lineFeed)) this.line++;
    }
  }

  lineEnd(): number {
    const { bytes } = this;
    let end = this.at;
    while (end < bytes.length && bytes[end] !== lineFeed && bytes[end] !== carriageReturn) end++;
    return end;
  }

  /** Moves to the next word, and says whether there is one. */
  more(): boolean {
    const { bytes, commentMarks } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (isSpace(byte)) this.advance(this.at + 1);
      else if (commentMarks && commentMarks.includes(String.fromCharCode(byte))) this.at = this.lineEnd();
      else return true;
    }
    return false;
  }

  /** The text up to `end`, which must be on this line. */
  take(end: number): string {
    if (end - this.at > longestLine) {
      throw this.error(`a line or word passes the limit of ${longestLine} characters; check the format.`);
    }
    const start = this.at;
    this.at = end;
    const text = this.bytes.toString('latin1', start, end);
    if (!/[\x80-\xff]/.test(text)) return text;
    const part = this.bytes.subarray(start, end);
    return new TextDecoder(isUtf8(part) ? 'utf-8' : 'windows-1252').decode(part);
  }

  word(what: string): string {
    if (!this.more()) throw this.truncated(what);
    let end = this.at;
    while (end < this.bytes.length && !isSpace(this.bytes[end])) end++;
    return this.take(end);
  }

  /** Reads a keyword, in any letter case. */
  expect(keyword: string): void {
    const word = this.word(keyword);
    if (word.toLowerCase() !== keyword.toLowerCase()) throw this.unexpected(word, keyword);
  }

  restOfLine(): string {
    return this.take(this.lineEnd()).trim();
  }

  /** The words of the next line that has any, without a comment. */
  lineWords(what: string): string[] {
    if (!this.more()) throw this.truncated(what);
    const words = this.restOfLine().split(/\s+/);
    const comment = words.findIndex((word) => word !== '' && this.commentMarks.includes(word[0]));
    return comment < 0 ? words : words.slice(0, comment);
  }

  /** Moves past the end of this line, to where binary data start. */
  nextLine(): void {
    this.at = this.lineEnd();
    const pair = this.bytes[this.at] === carriageReturn && this.bytes[this.at + 1] === lineFeed;
    this.advance(Math.min(this.bytes.length, this.at + (pair ? 2 : 1)));
  }

  toNumber(word: string, what: string): number {
    return this.numbers.read(word, what, this.line);
  }

  toInteger(word: string, what: string): number {
    if (/^[+-]?\d{1,15}$/.test(word)) return Number(word);
    throw this.error(`${what} is ${show(word)}; it must be a whole number. Check the counts above it.`);
  }

  number(what: string): number {
    return this.toNumber(this.word(what), what);
  }

  integer(what: string): number {
    return this.toInteger(this.word(what), what);
  }

  /** A number in binary if `byteOrder` is set, or else in text. */
  value(type: BinaryType, what: string): number {
    if (!this.byteOrder) return type.startsWith('float') ? this.number(what) : this.integer(what);
    const [size, getter] = binaryTypes[type];
    if (this.at + size > this.bytes.length) throw this.truncated(what);
    this.at += size;
    return Number(this.view[getter](this.at - size, this.byteOrder === 'little'));
  }

  /** Checks a declared count before any time or memory is spent on it. Each item takes a byte at least. */
  plausible(count: number, what: string): number {
    if (count >= 0 && count <= this.bytes.length - this.at) return count;
    throw this.error(
      `${what} is ${count}, which the rest of the file cannot hold. It is truncated or damaged; copy or ` +
        'export it again.',
    );
  }

  count(what: string): number {
    return this.plausible(this.integer(what), what);
  }

  /** For formats that end with their last number. */
  expectEnd(): void {
    if (this.more()) {
      throw this.error(
        'there are more data than the header declares; correct its counts, or export it again.',
      );
    }
    if (!this.byteOrder && !isSpace(this.bytes[this.bytes.length - 1])) warnOfOpenEnd(this.file, this.line);
  }

  /** Call after the last number. */
  finish(): void {
    this.numbers.finish();
  }
}
