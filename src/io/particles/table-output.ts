import { show } from '../../scene/check.js';
import { warn } from '../../scene/errors.js';
import { extensionOf } from '../input-file.js';
import type { Box } from './loaded-spheres.js';
import { periodicAxesOf } from './output-box.js';
import {
  densityField,
  namesOf,
  refusal,
  rowsAsText,
  scalarField,
  vectorFields,
  type Field,
  type WritableSpheres,
} from './sphere-output.js';

function geometry({ position, radius }: WritableSpheres): Field[] {
  return [...vectorFields('', position), ...scalarField('r', radius)];
}

/** CSV or TSV under a header; for any other name, spaces under a comment. */
export function* tableText(
  path: string,
  spheres: WritableSpheres,
  box: Box,
  density?: number,
): Generator<string> {
  if (periodicAxesOf(box).includes(true)) {
    warn('SCREE_NOT_WRITTEN', `${path}: a table has no place for the cell. A LAMMPS dump (.dump) keeps it.`);
  }
  const fields = [
    ...geometry(spheres),
    ...vectorFields('v', spheres.velocity),
    ...vectorFields('w', spheres.angularVelocity),
    ...scalarField('type', spheres.type),
    ...scalarField('material', spheres.material),
    ...densityField(spheres, density),
  ];
  const separator = { '.csv': ',', '.tsv': '\t' }[extensionOf(path)];
  yield `${separator ? '' : '# '}${namesOf(fields, separator)}\n`;
  yield* rowsAsText(spheres.count, fields, separator);
}

/**
 * Yade has two readers. SpherePack.load takes a cell, but no other line with #, and a fifth column as a clump id.
 * ymport.textExt takes material ids under a #format line, but no cell. Both take plain x y z r.
 */
export function* yadeText(path: string, spheres: WritableSpheres, box: Box): Generator<string> {
  const materials = spheres.material ?? (spheres.type && Float64Array.from(spheres.type, (type) => type - 1));
  const mixed = materials !== undefined && Float64Array.from(materials).some((id) => id !== materials[0]);
  const periodic = periodicAxesOf(box);
  const { cell } = box;
  if (cell && periodic.includes(true)) {
    const upright = cell.every((edge, axis) =>
      edge.every((value, at) => (at === axis ? value > 0 : value === 0)),
    );
    if (!upright || periodic.includes(false)) {
      throw refusal(
        `Yade's text holds only an upright cell that is periodic on all axes, not ${show(cell)} with ` +
          `${show(periodic)}. Write a LAMMPS format, or leave the cell out with periodicAxes: [false, false, false].`,
      );
    }
    if (mixed) warn('SCREE_NOT_WRITTEN', `${path}: Yade's periodic packing has no place for the materials.`);
    yield `##PERIODIC:: ${cell.map((edge, axis) => edge[axis]).join(' ')}\n`;
    yield* rowsAsText(spheres.count, geometry(spheres));
    return;
  }
  if (mixed) yield '#format x_y_z_r_matId\n';
  yield* rowsAsText(spheres.count, [
    ...geometry(spheres),
    ...scalarField('matId', mixed ? materials : undefined),
  ]);
}
