import { show, type Vector } from '../../scene/check.js';
import type { InputFile } from '../input-file.js';
import { NumberReader, type DecimalMark } from '../number-reader.js';
import { mostSpheres, pickRows, type Box, type FileColumns } from './loaded-spheres.js';

/** Reads and checks the values that data files and dumps share. */
export class LammpsValues extends NumberReader {
  constructor(
    private readonly source: InputFile,
    decimalMark: DecimalMark | undefined,
  ) {
    super(source, decimalMark);
  }

  integer(text: string, name: string, line: number): number {
    const value = this.read(text, name, line);
    if (Number.isSafeInteger(value)) return value;
    throw this.source.error(`${name} is ${show(text)}; it must be a whole number. Check the columns.`, line);
  }

  positive(text: string, name: string, line: number): number {
    const value = this.read(text, name, line);
    if (value > 0) return value;
    throw this.source.error(`${name} is ${show(text)}; it must be above 0. Check the columns.`, line);
  }

  atomCount(text: string, line: number): number {
    const count = this.integer(text, 'the count of atoms', line);
    if (count >= 0 && count <= mostSpheres) return count;
    throw this.source.error(`the count of atoms is ${count}; the limit is ${mostSpheres} spheres.`, line);
  }
}

/** The box from the low and high ends of its axes, and its tilts xy, xz and yz. */
export function tiltedBox(
  low: Vector,
  high: Vector,
  [xy, xz, yz]: Vector,
): Required<Pick<Box, 'cell' | 'origin'>> {
  return {
    cell: [
      [high[0] - low[0], 0, 0],
      [xy, high[1] - low[1], 0],
      [xz, yz, high[2] - low[2]],
    ],
    origin: low,
  };
}

/** Positive if the edges are right-handed. */
export function volumeOf([a, b, c]: readonly Vector[]): number {
  return (
    a[0] * (b[1] * c[2] - b[2] * c[1]) +
    a[1] * (b[2] * c[0] - b[0] * c[2]) +
    a[2] * (b[0] * c[1] - b[1] * c[0])
  );
}

export function checkVolume(file: InputFile, { cell }: Box, line?: number): void {
  if (!cell || (volumeOf(cell) > 0 && volumeOf(cell) < Infinity)) return;
  throw file.error(`the box has the edges ${show(cell)}; each upper bound must be above the lower.`, line);
}

/** LAMMPS writes atoms in the order in which its ranks hold them, which changes from frame to frame. */
export function inOrderOfId(file: InputFile, columns: FileColumns): FileColumns {
  const ids = columns.atomId;
  // Ids that are all 0 stand for none.
  if (!ids || ids.every((id, row) => row === 0 || id > ids[row - 1]) || ids.every((id) => id === 0))
    return columns;
  const rows = new Uint32Array(ids.length).map((_, row) => row).sort((a, b) => ids[a] - ids[b]);
  const twin = rows.find((row, at) => at > 0 && ids[row] === ids[rows[at - 1]]);
  if (twin !== undefined) throw file.error(`two atoms have the id ${ids[twin]}; give each its own.`);
  return pickRows(columns, rows);
}
