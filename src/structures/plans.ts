import * as v from 'valibot';
import {
  check,
  checkPoints,
  isList,
  nonNegative,
  numberThat,
  options,
  positive,
  show,
  vector,
  wholeNumber,
  type VectorLike,
} from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { meshSchema, type Mesh } from '../scene/mesh.js';
import type { StructurePlan } from '../scene/structures.js';
import { byAxis, plus } from '../scene/vectors.js';
import { layOut, mostNodes } from './lay-out.js';

export interface ElasticOptions {
  /** Pa. Default: that of the material, which the contacts use in any case. */
  young?: number;
  /** Likewise. */
  poisson?: number;
  /** Its viscosity over its stiffness (s). A vibration of the frequency f has the damping ratio pi f times this. Default: 0. */
  relaxationTime?: number;
  /** The most that an edge may stretch; beyond it the run stops. Less is faster. Default: 0.5. */
  maxStrain?: number;
}

export interface BreakableOptions extends ElasticOptions {
  /** A cell breaks when its greatest tension passes this (Pa). Default: infinite. */
  tensileStrength?: number;
}

const elastic = {
  young: v.optional(positive('Pa')),
  poisson: v.optional(numberThat((value) => value > -1 && value <= 0.5, 'above -1 and up to 0.5')),
  relaxationTime: v.optional(nonNegative('s'), 0),
  maxStrain: v.optional(
    numberThat((value) => value > 0 && value <= 3, 'above 0 and up to 3'),
    0.5,
  ),
};
const breakable = { ...elastic, tensileStrength: v.optional(positive('Pa')) };

function checkCells(where: string, name: string, input: unknown, size: number, count: number): Uint32Array {
  const rows = isList(input) && input.length > 0 ? Array.from(input) : [input];
  const isNode = (node: unknown): boolean =>
    Number.isInteger(node) && (node as number) >= 0 && (node as number) < count;
  const wrong = rows.findIndex(
    (row) => !isList(row) || row.length !== size || !Array.from(row).every(isNode),
  );
  if (wrong < 0) return Uint32Array.from(rows.flatMap((row) => Array.from(row as ArrayLike<number>)));
  throw new ScreeError(
    `${where}: row ${wrong} of ${name} is ${show(rows[wrong])}; it must be ${size} indices of nodes, from 0 to ${count - 1}.`,
  );
}

function requireFew(where: string, count: number): void {
  if (count > mostNodes)
    throw new ScreeError(`${where}: it has ${count} nodes, and the limit is ${mostNodes}. Use fewer.`);
}

export interface BeamsOptions extends BreakableOptions {
  /** m */
  nodes: readonly VectorLike[];
  /** Pairs of indices into `nodes`. Default: from each node to the next. */
  beams?: readonly ArrayLike<number>[];
  /** m */
  radius: number;
}

const beamsOptions = options({
  nodes: v.unknown(),
  beams: v.optional(v.unknown()),
  radius: positive('m'),
  ...breakable,
});

/** Round beams that are rigidly joined at their nodes: fibres, frames, nets. */
export function beams(input: BeamsOptions): StructurePlan {
  const where = 'structure.beams';
  const { nodes: points, beams: pairs, radius, ...rest } = check(where, beamsOptions, input);
  const nodes = checkPoints(where, points);
  const chain = Array.from({ length: nodes.length / 3 - 1 }, (_, node) => [node, node + 1]);
  return layOut(
    where,
    'beams',
    nodes,
    checkCells(where, 'beams', pairs ?? chain, 2, nodes.length / 3),
    2 * radius,
    rest,
  );
}

export interface GridOptions extends BreakableOptions {
  /** A corner (m). */
  origin: VectorLike;
  /** The two sides from there (m). */
  sides: readonly [VectorLike, VectorLike];
  /** The openings along each. The nodes run along the first side, row by row. */
  cells: readonly [number, number];
  /** Of its wires (m). */
  radius: number;
}

const gridOptions = options({
  origin: vector('m'),
  sides: v.strictTuple([vector('m'), vector('m')], 'two vectors (m)'),
  cells: v.strictTuple([wholeNumber(1), wholeNumber(1)], 'two whole numbers'),
  radius: positive('m'),
  ...breakable,
});

/** A flat net of beams. */
export function grid(input: GridOptions): StructurePlan {
  const where = 'structure.grid';
  const {
    origin,
    sides,
    cells: [across, down],
    radius,
    ...rest
  } = check(where, gridOptions, input);
  requireFew(where, (across + 1) * (down + 1));
  const places = Array.from({ length: (across + 1) * (down + 1) }, (_, node) => [
    node % (across + 1),
    Math.floor(node / (across + 1)),
  ]);
  const nodes = places.flatMap(([column, row]) =>
    plus(plus(origin, sides[0], column / across), sides[1], row / down),
  );
  const pairs = places.flatMap(([column, row], node) => [
    ...(column < across ? [node, node + 1] : []),
    ...(row < down ? [node, node + across + 1] : []),
  ]);
  return layOut(where, 'beams', Float64Array.from(nodes), Uint32Array.from(pairs), 2 * radius, rest);
}

export interface MembraneOptions extends BreakableOptions {
  /** Its middle surface. Its vertices are the nodes, in their order. */
  mesh: Mesh;
  /** m */
  thickness: number;
}

/** A sheet of rounded triangles that stretches, and bends freely. */
export function membrane(input: MembraneOptions): StructurePlan {
  const where = 'structure.membrane';
  const { mesh, thickness, ...rest } = check(
    where,
    options({ mesh: meshSchema, thickness: positive('m'), ...breakable }),
    input,
  );
  return layOut(where, 'membrane', mesh.vertices.slice(), mesh.triangles.slice(), thickness, rest);
}

export interface SolidOptions extends ElasticOptions {
  /** m */
  nodes: readonly VectorLike[];
  /** Four indices into `nodes` each. */
  tetrahedra: readonly ArrayLike<number>[];
  /** It is touched this far outside its faces, which must exceed any overlap (m). Default: a twentieth of its mean edge. */
  skin?: number;
}

const skin = v.optional(positive('m'));

/** An elastic body of linear tetrahedra. */
export function solid(input: SolidOptions): StructurePlan {
  const where = 'structure.solid';
  const given = check(
    where,
    options({ nodes: v.unknown(), tetrahedra: v.unknown(), skin, ...elastic }),
    input,
  );
  const nodes = checkPoints(where, given.nodes);
  return layOut(
    where,
    'solid',
    nodes,
    checkCells(where, 'tetrahedra', given.tetrahedra, 4, nodes.length / 3),
    given.skin && 2 * given.skin,
    given,
  );
}

export interface BlockOptions extends ElasticOptions, Pick<SolidOptions, 'skin'> {
  /** Its corners (m). */
  min: VectorLike;
  max: VectorLike;
  /** Along each axis. The nodes run along x, then y, then z. */
  cells: readonly [number, number, number];
}

const blockOptions = options({
  min: vector('m'),
  max: vector('m'),
  cells: v.strictTuple([wholeNumber(1), wholeNumber(1), wholeNumber(1)], 'three whole numbers'),
  skin,
  ...elastic,
});

/** A solid box, with five tetrahedra in each cell. */
export function block(input: BlockOptions): StructurePlan {
  const where = 'structure.block';
  const { min, max, cells, ...rest } = check(where, blockOptions, input);
  const strides = [1, cells[0] + 1, (cells[0] + 1) * (cells[1] + 1)];
  requireFew(where, strides[2] * (cells[2] + 1));
  const places = Array.from({ length: strides[2] * (cells[2] + 1) }, (_, node) =>
    byAxis((axis) => Math.floor(node / strides[axis]) % (cells[axis] + 1)),
  );
  const nodes = places.flatMap((place) =>
    byAxis((axis) => min[axis] + ((max[axis] - min[axis]) * place[axis]) / cells[axis]),
  );
  const tetrahedra = places.flatMap((place, node) => {
    if (place.some((along, axis) => along === cells[axis])) return [];
    // Neighbours are mirror images, so that their faces match.
    const mirror = (place[0] + place[1] + place[2]) % 2;
    return [0, 3, 5, 6, 1, 0, 3, 5, 2, 0, 3, 6, 4, 0, 5, 6, 7, 3, 5, 6].map((corner) =>
      strides.reduce((sum, stride, axis) => sum + stride * (((corner ^ mirror) >> axis) & 1), node),
    );
  });
  return layOut(
    where,
    'solid',
    Float64Array.from(nodes),
    Uint32Array.from(tetrahedra),
    rest.skin && 2 * rest.skin,
    rest,
  );
}
