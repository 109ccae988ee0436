import { show } from '../scene/check.js';
import type { InputFile } from './input-file.js';

export type DecimalMark = '.' | ',';

const plainNumber = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Such as 1,234, where the mark may separate thousands. */
const maybeGrouped = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** The value of a number in any accepted spelling, or NaN. */
export function parseNumber(text: string): number {
  if (plainNumber.test(text)) return Number(text);
  // Fortran writes 1.5D-03, and leaves the letter out of a three-digit exponent: 1.5-103.
  const plain = text
    .replace(',', '.')
    .replaceAll('\u2212', '-')
    .replace(/d/i, 'e')
    .replace(/(\.\d+)([+-]\d{3})$/, '$1e$2');
  return plainNumber.test(plain) ? Number(plain) : NaN;
}

interface Sighting {
  readonly text: string;
  readonly line: number;
}

/** Reads the numbers of one file, and holds them to one decimal mark. */
export class NumberReader {
  private first?: Sighting;
  /** Whether `mark` is known not to separate thousands. */
  private certain: boolean;

  constructor(
    private readonly file: InputFile,
    private mark: DecimalMark | undefined,
    /** True for files from places where a point may separate thousands. */
    private readonly doubtPoints: boolean = false,
  ) {
    this.certain = mark !== undefined;
  }

  /** `name` says what the number stands for. */
  read(text: string, name: string, line: number): number {
    const value = parseNumber(text);
    if (!Number.isFinite(value)) {
      throw this.file.error(
        `${name} is ${text === '' ? 'empty' : show(text)}; it must be a finite number such as 0.25 or ` +
          '2.5e-1, without a unit or thousands separators.',
        line,
      );
    }
    const mark = text.includes('.') ? '.' : text.includes(',') ? ',' : undefined;
    if (mark === undefined || (this.certain && mark === this.mark)) return value;
    if (this.mark !== undefined && mark !== this.mark) {
      const other = this.first
        ? `line ${this.first.line} has ${show(this.first.text)}`
        : `the option decimalMark is ${show(this.mark)}`;
      throw this.file.error(
        `${name} is ${show(text)}, but ${other}; use one decimal mark and no thousands separators.`,
        line,
      );
    }
    this.mark = mark;
    this.first ??= { text, line };
    this.certain = (mark === '.' && !this.doubtPoints) || !maybeGrouped.test(text);
    return value;
  }

  /** Call after the last number. */
  finish(): void {
    if (this.certain || !this.first) return;
    throw this.file.error(
      `${show(this.mark)} in ${show(this.first.text)} may mark decimals or thousands. For decimals, pass ` +
        `{ decimalMark: ${show(this.mark)} }; otherwise save the file without thousands separators.`,
      this.first.line,
    );
  }
}
