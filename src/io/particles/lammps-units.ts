import { show, type Vector } from '../../scene/check.js';
import { warn } from '../../scene/errors.js';
import type { InputFile } from '../input-file.js';
import type { Box, FileColumns } from './loaded-spheres.js';

/** The units of length (m), time (s) and density (kg/m³) of the LAMMPS styles that suit grains. */
const styles = {
  si: { length: 1, time: 1, density: 1 },
  cgs: { length: 1e-2, time: 1, density: 1e3 },
  micro: { length: 1e-6, time: 1e-6, density: 1e3 },
  nano: { length: 1e-9, time: 1e-9, density: 1e6 },
};

export type LammpsUnits = keyof typeof styles;

export const lammpsUnits = Object.keys(styles) as LammpsUnits[];

/** Spheres in the units of their file. */
export interface LammpsContent {
  readonly columns: FileColumns;
  readonly box: Box;
  /** The style of units, if the file names it. */
  readonly units?: string;
}

interface UnitOptions {
  units?: LammpsUnits;
  scale?: number;
}

function styleOf(
  file: InputFile,
  stated: string | undefined,
  { units, scale }: UnitOptions,
): LammpsUnits | undefined {
  // "lj" has no dimensions, and is what a script without a units command states.
  const name = stated === undefined || stated === 'lj' ? units : stated;
  if (name === undefined) return undefined;
  const style = lammpsUnits.find((known) => known === name);
  if (!style) throw file.error(`the units ${show(name)} are not read; use ${lammpsUnits.join(', ')} or lj.`);
  if ((units ?? style) !== style) {
    throw file.error(
      `the file states the units ${show(style)}, not ${show(units)}; leave the option units out.`,
    );
  }
  if ((scale ?? styles[style].length) !== styles[style].length) {
    throw file.error(`the units ${show(style)} disagree with the option scale, ${scale} m; leave scale out.`);
  }
  return style;
}

/** Converts to SI units, in place. */
export function toSiUnits(file: InputFile, content: LammpsContent, options: UnitOptions): LammpsContent {
  const style = styleOf(file, content.units, options);
  const { length, time, density } = style ? styles[style] : { ...styles.si, length: options.scale ?? 1 };
  let { columns } = content;
  if (!style && length !== 1 && columns.density) {
    warn(
      'SCREE_UNKNOWN_DENSITY_UNIT',
      `${file.name}: left out the densities, because scale does not give their unit. If the file has one of ` +
        `the styles ${lammpsUnits.join(', ')}, pass the option units instead.`,
    );
    columns = { ...columns, density: undefined };
  }
  const factors = {
    position: length,
    radius: length,
    velocity: length / time,
    angularVelocity: 1 / time,
    density,
  };
  for (const [name, factor] of Object.entries(factors)) {
    const column = columns[name as keyof typeof factors] ?? [];
    for (let at = 0; at < column.length; at++) {
      if (!Number.isFinite((column[at] *= factor))) throw file.error(`a ${name} overflows; check the file.`);
    }
  }
  const { cell, origin, periodicAxes } = content.box;
  const scaled = (vector: Vector): Vector => vector.map((value) => length * value) as Vector;
  // As for a simulation, an edge that is not periodic is all zeros.
  const edges = cell?.map((edge, axis) => scaled(periodicAxes?.[axis] === false ? [0, 0, 0] : edge));
  const box = { cell: edges as Box['cell'], origin: origin && scaled(origin), periodicAxes };
  // A box that is periodic nowhere is no cell.
  return { columns, box: periodicAxes?.includes(true) === false ? {} : box };
}
