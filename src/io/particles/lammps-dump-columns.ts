import { show } from '../../scene/check.js';
import { warn } from '../../scene/errors.js';
import type { InputFile } from '../input-file.js';
import type { Line } from '../text-lines.js';
import { ColumnLists } from './column-lists.js';
import type { LammpsValues } from './lammps-text.js';
import { densityOf, type Box, type ColumnName, type FileColumns } from './loaded-spheres.js';

/** In order of preference: plain, scaled to the box, unwrapped, and both. */
const coordinateSuffixes = ['', 's', 'u', 'su'];

/** Other spellings are those of tables, for the option `columns`. */
const aliases = new Map(
  Object.entries({ r: 'radius', d: 'diameter', wx: 'omegax', wy: 'omegay', wz: 'omegaz' }),
);

/** Columns that are skipped without a warning: they repeat others, or follow from the state. */
const redundant = /^(-|[xyz]s?u?|(i|f|tq)[xyz]|radius|diameter|mass|id|type|proc|procp1|element)$/;

type ReadValue = (words: string[], line: number) => number;

/** Turns the rows of one frame into columns. */
export class DumpColumns {
  private readonly names: string[];
  private readonly used: Set<string> = new Set();
  private readonly readers: ReadValue[];
  private readonly lists: ColumnLists;
  private readonly row: Float64Array;

  constructor(
    private readonly file: InputFile,
    private readonly values: LammpsValues,
    labels: readonly string[],
    private readonly line: number,
    box: Box,
  ) {
    this.names = labels.map((label) => aliases.get(label.toLowerCase()) ?? label.toLowerCase());
    const suffix = coordinateSuffixes.find((end) =>
      ['x', 'y', 'z'].every((axis) => this.names.includes(axis + end)),
    );
    if (suffix === undefined) throw this.missing('x y z, xs ys zs, xu yu zu or xsu ysu zsu');
    const radius = this.radius();
    const mass = this.has('density') ? undefined : this.single('mass', 'positive');
    const density: ReadValue | undefined = mass
      ? (words, at) => densityOf(mass(words, at), radius(words, at))
      : this.single('density', 'positive');
    const columns: [ColumnName, (ReadValue | undefined)[]][] = [
      ['position', this.position(suffix, box)],
      ['radius', [radius]],
      ['velocity', this.vector('v', '')],
      ['angularVelocity', this.vector('omega', '')],
      ['type', [this.single('type', 'integer')]],
      ['atomId', [this.single('id', 'integer')]],
      ['density', [density]],
      // Unwrapped coordinates have the image flags in them already.
      ['image', suffix.includes('u') ? [] : ['ix', 'iy', 'iz'].map((name) => this.single(name, 'integer'))],
    ];
    const given = columns.filter(([, readers]) => readers.some(Boolean));
    this.lists = new ColumnLists(given.map(([name]) => name));
    this.readers = given.flatMap(([, readers]) => readers.map((read) => read ?? (() => 0)));
    this.row = new Float64Array(this.readers.length);
    const ignored = labels.filter(
      (_, at) => !this.used.has(this.names[at]) && !redundant.test(this.names[at]),
    );
    if (ignored.length === 0) return;
    warn(
      'SCREE_IGNORED_COLUMNS',
      `${file.name}, line ${line}: ignored the columns ${ignored.map(show).join(', ')}. ` +
        "Name them, or mark them '-', with the option columns.",
    );
  }

  private has(name: string): boolean {
    return this.names.includes(name);
  }

  private missing(what: string): Error {
    return this.file.error(
      `the columns ${this.names.join(' ')} lack ${what}. Dump them too, or rename the columns with the option columns.`,
      this.line,
    );
  }

  private single(name: string, kind: 'read' | 'integer' | 'positive'): ReadValue | undefined {
    const index = this.names.indexOf(name);
    this.used.add(name);
    return index < 0 ? undefined : (words, line) => this.values[kind](words[index], name, line);
  }

  /** All three components, or none. */
  private vector(prefix: string, suffix: string): ReadValue[] {
    const names = ['x', 'y', 'z'].map((axis) => prefix + axis + suffix);
    const readers = names.map((name) => this.single(name, 'read')).filter((read) => read !== undefined);
    if (readers.length % 3 === 0) return readers;
    throw this.missing(names.filter((name) => !this.has(name)).join(' and '));
  }

  private radius(): ReadValue {
    const radius = this.single('radius', 'positive');
    const diameter = this.single('diameter', 'positive');
    if (radius) return radius;
    if (diameter) return (words, line) => diameter(words, line) / 2;
    throw this.missing('radius or diameter');
  }

  private position(suffix: string, { cell, origin }: Box): ReadValue[] {
    const readers = this.vector('', suffix);
    if (!suffix.includes('s')) return readers;
    if (!cell || !origin)
      throw this.file.error('scaled coordinates need ITEM: BOX BOUNDS above them.', this.line);
    return origin.map(
      (start, axis) => (words, line) =>
        readers.reduce((sum, read, edge) => sum + read(words, line) * cell[edge][axis], start),
    );
  }

  add({ text, number }: Line): void {
    const words = text.trim().split(/\s+/);
    if (words.length !== this.names.length) {
      throw this.file.error(
        `the row has ${words.length} columns where ${this.names.length} are named; the file is truncated or damaged.`,
        number,
      );
    }
    for (let at = 0; at < this.row.length; at++) this.row[at] = this.readers[at](words, number);
    this.lists.add(this.row);
  }

  take(): FileColumns {
    return this.lists.take();
  }
}
