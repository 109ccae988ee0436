import * as v from 'valibot';
import { check, isList, isNumberList, options, show, type Vector } from './check.js';
import { ScreeError, warn } from './errors.js';
import { weld } from './weld.js';

/** A surface of triangles. Spheres touch it from either side. */
export interface Mesh {
  readonly kind: 'mesh';
  /** x, y, z of each vertex (m). No two are equal. */
  readonly vertices: Float64Array;
  /** Three vertex indices for each triangle. Every triangle has an area. */
  readonly triangles: Uint32Array;
}

export interface MeshOptions {
  /** x, y, z of each vertex (m), flat or as rows. */
  vertices: ArrayLike<number> | readonly ArrayLike<number>[];
  /** Three vertex indices for each triangle, flat or as rows. */
  triangles: ArrayLike<number> | readonly ArrayLike<number>[];
}

const list = v.custom<ArrayLike<unknown>>(isList, 'an array of numbers, flat or as rows of three');
const meshOptions = options({ vertices: list, triangles: list });

/** Copies triples, given flat or as rows, into a flat array. */
function flatten(name: string, input: ArrayLike<unknown>): Float64Array {
  const inRows = isList(input[0]);
  if (!inRows && input.length % 3 !== 0) {
    throw new ScreeError(`mesh: ${name} has ${input.length} numbers; it must have three for each item.`);
  }
  const flat = new Float64Array(inRows ? 3 * input.length : input.length);
  for (let item = 0; item < flat.length / 3; item++) {
    const row = inRows ? input[item] : [input[3 * item], input[3 * item + 1], input[3 * item + 2]];
    if (!isNumberList(row, 3)) {
      throw new ScreeError(`mesh: item ${item} of ${name} is ${show(row)}; it must be three finite numbers.`);
    }
    flat.set(row, 3 * item);
  }
  return flat;
}

/** False when the corners lie on one line, to within the rounding of their coordinates. */
function hasArea(vertices: Float64Array, first: number, second: number, third: number): boolean {
  const u: Vector = [0, 0, 0];
  const w: Vector = [0, 0, 0];
  let edge = 0;
  let reach = 0;
  for (let axis = 0; axis < 3; axis++) {
    const origin = vertices[3 * first + axis];
    u[axis] = vertices[3 * second + axis] - origin;
    w[axis] = vertices[3 * third + axis] - origin;
    edge = Math.max(edge, Math.abs(u[axis]), Math.abs(w[axis]));
    reach = Math.max(reach, Math.abs(origin));
  }
  const cross = Math.hypot(u[1] * w[2] - u[2] * w[1], u[2] * w[0] - u[0] * w[2], u[0] * w[1] - u[1] * w[0]);
  return cross > 8 * Number.EPSILON * edge * (edge + reach);
}

/** The corners of the triangles that have an area. */
function dropFlatTriangles(where: string, vertices: Float64Array, corners: Uint32Array): Uint32Array {
  const total = corners.length / 3;
  if (total === 0) throw new ScreeError(`${where}: there are no triangles; a mesh needs at least one.`);
  const kept = new Uint32Array(corners.length);
  let length = 0;
  let firstDropped = -1;
  for (let at = 0; at < corners.length; at += 3) {
    if (hasArea(vertices, corners[at], corners[at + 1], corners[at + 2])) {
      for (let corner = 0; corner < 3; corner++) kept[length++] = corners[at + corner];
    } else if (firstDropped < 0) firstDropped = at / 3;
  }
  if (length === 0) {
    throw new ScreeError(`${where}: none of the ${total} triangles has an area; check their coordinates.`);
  }
  if (firstDropped < 0) return kept;
  warn(
    'SCREE_FLAT_TRIANGLES',
    `${where}: dropped ${total - length / 3} of ${total} triangles for having no area ` +
      `(the first is triangle ${firstDropped}, counting from 0).`,
  );
  return kept.slice(0, length);
}

/** `mesh` for finite vertices and indices in range. Messages start with `where`. */
export function assembleMesh(where: string, vertices: Float64Array, corners: Uint32Array): Mesh {
  return { kind: 'mesh', ...weld(vertices, dropFlatTriangles(where, vertices, corners)) };
}

/**
 * A wall of triangles. The input is copied. Equal vertices become one, unused vertices are removed, and
 * triangles without area are dropped with a warning. What remains keeps its order.
 */
export function mesh(input: MeshOptions): Mesh {
  const given = check('mesh', meshOptions, input);
  const vertices = flatten('vertices', given.vertices);
  const corners = flatten('triangles', given.triangles);
  const count = vertices.length / 3;
  const wrong = corners.findIndex((index) => !Number.isInteger(index) || index < 0 || index >= count);
  if (wrong >= 0) {
    throw new ScreeError(
      `mesh: triangle ${Math.floor(wrong / 3)} names vertex ${corners[wrong]}, but there are ${count} ` +
        'vertices; indices must be whole numbers that count from 0.',
    );
  }
  return assembleMesh('mesh', vertices, new Uint32Array(corners));
}

export const meshSchema: v.GenericSchema<Mesh> = v.custom<Mesh>(
  (value) =>
    v.is(
      v.object({
        kind: v.literal('mesh'),
        vertices: v.instance(Float64Array),
        triangles: v.instance(Uint32Array),
      }),
      value,
    ),
  'the result of mesh() or await readMesh()',
);
