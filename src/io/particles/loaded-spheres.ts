import type { Vector } from '../../scene/check.js';
import { SphereTable, type SphereColumns } from '../../scene/sphere-table.js';

/** The box round the spheres of a file. */
export interface Box {
  /** The three edge vectors (m); zeros for one that is known not to be periodic. */
  readonly cell?: readonly [Vector, Vector, Vector];
  /** The corner from which they start (m). */
  readonly origin?: Vector;
  /** Whether each edge is periodic. Absent if the file does not say. */
  readonly periodicAxes?: [boolean, boolean, boolean];
}

export interface FileColumns extends SphereColumns {
  /** The atom type of LAMMPS, from 1, or a table's column `type`. */
  readonly type?: Float64Array;
  /** Yade's material id, from 0, or a table's column `material`. */
  readonly material?: Float64Array;
  /** kg/m³ */
  readonly density?: Float64Array;
  /** The atom id of LAMMPS. */
  readonly atomId?: Float64Array;
  /** The image flags of LAMMPS: how often a sphere has crossed the cell along each edge. */
  readonly image?: Float64Array;
}

export type ColumnName = Exclude<keyof FileColumns, 'count'>;

/** The entries for each sphere. */
export const columnWidths: Readonly<Record<ColumnName, number>> = {
  position: 3,
  radius: 1,
  velocity: 3,
  angularVelocity: 3,
  type: 1,
  material: 1,
  density: 1,
  atomId: 1,
  image: 3,
};

export const mostSpheres: number = 50_000_000;

/** What `readSpheres` gives. A field that the file does not have is absent. */
export type LoadedSpheres = SphereTable & FileColumns & Box;

export function loadedSpheres(columns: FileColumns, box: Box = {}): LoadedSpheres {
  const present = Object.entries<unknown>({ ...columns, ...box }).filter(([, value]) => value !== undefined);
  return Object.assign(new SphereTable(columns), Object.fromEntries(present));
}

/** The given rows of each column, in that order. */
export function pickRows(columns: FileColumns, rows: Uint32Array): FileColumns {
  const picked: Partial<Record<ColumnName, Float64Array>> = {};
  for (const [name, width] of Object.entries(columnWidths) as [ColumnName, number][]) {
    const column = columns[name];
    if (!column) continue;
    const values = (picked[name] = new Float64Array(width * rows.length));
    for (let at = 0; at < values.length; at++)
      values[at] = column[width * rows[Math.floor(at / width)] + (at % width)];
  }
  return { ...columns, ...picked, count: rows.length };
}

/** Rounded, so that a density that a mass was computed from comes back as it was typed. */
export function densityOf(mass: number, radius: number): number {
  return Number((mass / ((4 / 3) * Math.PI * radius ** 3)).toPrecision(14));
}
