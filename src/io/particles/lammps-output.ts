import type { Vector } from '../../scene/check.js';
import type { Box } from './loaded-spheres.js';
import { enclosingBox } from './output-box.js';
import {
  densityField,
  namesOf,
  refusal,
  rowsAsText,
  vectorFields,
  type Field,
  type WritableSpheres,
} from './sphere-output.js';

/** LAMMPS counts ids and types from 1. Returns their fields, and the highest type. */
function identify({ count, atomId, id, type, material }: WritableSpheres): {
  fields: Field[];
  types: number;
} {
  const fields: Field[] = [
    ['id', (row) => atomId?.[row] || (id?.[row] ?? row) + 1],
    ['type', (row) => type?.[row] ?? (material?.[row] ?? 0) + 1],
  ];
  let types = 1;
  for (let row = 0; row < count; row++) {
    for (const [name, value] of fields) {
      if (value(row) < 1)
        throw refusal(`row ${row} would have the ${name} ${value(row)}; LAMMPS counts from 1.`);
    }
    types = Math.max(types, fields[1][1](row));
  }
  return { fields, types };
}

/** The usual form of a box has its first edge along x and its second in the xy plane. Otherwise undefined. */
function restricted({ cell: [a, b, c], origin }: Required<Box>): { high: Vector; tilts: Vector } | undefined {
  if (a[1] !== 0 || a[2] !== 0 || b[2] !== 0 || a[0] < 0 || b[1] < 0) return undefined;
  return { high: [origin[0] + a[0], origin[1] + b[1], origin[2] + c[2]], tilts: [b[0], c[0], c[1]] };
}

function dataBox(box: Required<Box>): string[] {
  const { cell, origin } = box;
  const form = restricted(box);
  if (!form)
    return [...cell.map((edge, at) => `${edge.join(' ')} ${'abc'[at]}vec`), `${origin.join(' ')} abc origin`];
  const lines = ['x', 'y', 'z'].map((axis, at) => `${origin[at]} ${form.high[at]} ${axis}lo ${axis}hi`);
  return form.tilts.some(Boolean) ? [...lines, `${form.tilts.join(' ')} xy xz yz`] : lines;
}

function dumpBox(box: Required<Box>): string[] {
  const { cell, origin } = box;
  const flags = box.periodicAxes.map((periodic) => (periodic ? 'pp' : 'ff')).join(' ');
  const form = restricted(box);
  if (!form)
    return [
      `ITEM: BOX BOUNDS abc origin ${flags}`,
      ...cell.map((edge, at) => [...edge, origin[at]].join(' ')),
    ];
  const { high, tilts } = form;
  if (!tilts.some(Boolean))
    return [`ITEM: BOX BOUNDS ${flags}`, ...origin.map((low, at) => `${low} ${high[at]}`)];
  const [xy, xz, yz] = tilts;
  const shifts = [[0, xy, xz, xy + xz], [0, yz], [0]];
  return [
    `ITEM: BOX BOUNDS xy xz yz ${flags}`,
    ...shifts.map(
      (shift, at) => `${origin[at] + Math.min(...shift)} ${high[at] + Math.max(...shift)} ${tilts[at]}`,
    ),
  ];
}

/** A data file for atom_style sphere (or granular) and units si. */
export function* lammpsDataText(spheres: WritableSpheres, given: Box, density?: number): Generator<string> {
  const { count, radius, velocity, angularVelocity } = spheres;
  const densities = densityField(spheres, density);
  if (densities.length === 0)
    throw refusal('a LAMMPS data file needs densities; pass the option density (kg/m³).');
  const { fields, types } = identify(spheres);
  const box = enclosingBox(given, spheres);
  const boundary = box.periodicAxes.map((periodic) => (periodic ? 'p' : 'f')).join(' ');
  const title = `LAMMPS data file from scree, atom_style = sphere, units = si, boundary = ${boundary}`;
  // LIGGGHTS does not allow the remark "# sphere" after Atoms.
  yield [title, '', `${count} atoms`, `${types} atom types`, '', ...dataBox(box), '', 'Atoms', '', ''].join(
    '\n',
  );
  yield* rowsAsText(count, [
    ...fields,
    ['diameter', (row) => 2 * radius[row]],
    ...densities,
    ...vectorFields('', spheres.position),
    ...vectorFields('i', spheres.image),
  ]);
  if (!velocity && !angularVelocity) return;
  yield '\nVelocities\n\n';
  const motion = [velocity, angularVelocity].flatMap((column) =>
    vectorFields('', column ?? new Uint8Array(3 * count)),
  );
  yield* rowsAsText(count, [fields[0], ...motion]);
}

/** One frame, at step 0. */
export function* lammpsDumpText(spheres: WritableSpheres, given: Box, density?: number): Generator<string> {
  const { count, radius } = spheres;
  const fields: Field[] = [
    ...identify(spheres).fields,
    ...vectorFields('', spheres.position),
    ['radius', (row) => radius[row]],
    ...vectorFields('v', spheres.velocity),
    ...vectorFields('omega', spheres.angularVelocity),
    ...densityField(spheres, density),
    ...vectorFields('i', spheres.image),
  ];
  const box = dumpBox(enclosingBox(given, spheres));
  yield [
    'ITEM: TIMESTEP',
    0,
    'ITEM: NUMBER OF ATOMS',
    count,
    ...box,
    `ITEM: ATOMS ${namesOf(fields)}`,
    '',
  ].join('\n');
  yield* rowsAsText(count, fields);
}
