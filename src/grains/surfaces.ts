// The surface of a piece as triangles: for its mass, and for drawing it.

import type { Vector } from '../scene/check.js';
import type { Geometry, GrainShape, Piece } from '../scene/grain-shapes.js';
import {
  apply,
  byAxis,
  cross,
  dot,
  meanOf,
  minus,
  planeOf,
  plus,
  times,
  unit,
  vectorAt,
} from '../scene/vectors.js';

/** Anticlockwise from outside. */
export type Triangle = [Vector, Vector, Vector];

/** Of a convex body about the origin. */
function facingOut(triangles: Triangle[]): Triangle[] {
  return triangles.map(([a, b, c]) => (dot(a, cross(b, c)) < 0 ? [a, c, b] : [a, b, c]));
}

/** A patch of `columns` by `rows` cells. */
function patch(columns: number, rows: number, at: (column: number, row: number) => Vector): Triangle[] {
  const triangles: Triangle[] = [];
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const [a, b, c, d] = [
        at(column, row),
        at(column + 1, row),
        at(column + 1, row + 1),
        at(column, row + 1),
      ];
      triangles.push([a, b, c], [a, c, d]);
    }
  }
  return triangles;
}

/** The sides of a cube, drawn in to the surface. */
function superquadric(
  { bound, half = [bound, bound, bound], exponents: [along, around] = [2, 2] }: Geometry,
  steps: number,
): Triangle[] {
  const spread = (step: number): number => Math.tan((Math.PI / 2) * (step / (2 * steps) - 0.5));
  return [0, 1, 2, 3, 4, 5].flatMap((side) =>
    patch(2 * steps, 2 * steps, (column, row) => {
      const [x, y, z] = byAxis((axis) => [side < 3 ? 1 : -1, spread(column), spread(row)][(axis + side) % 3]);
      const norm =
        ((Math.abs(x) ** around + Math.abs(y) ** around) ** (along / around) + Math.abs(z) ** along) **
        (1 / along);
      return [(half[0] * x) / norm, (half[1] * y) / norm, (half[2] * z) / norm];
    }),
  );
}

/** About z, from a profile of [radius, height]. */
function lathe(profile: number[][], steps: number): Triangle[] {
  return patch(8 * steps, profile.length - 1, (column, row) => {
    const [angle, [radius, height]] = [(Math.PI * (column % (8 * steps))) / (4 * steps), profile[row]];
    return [radius * Math.cos(angle), radius * Math.sin(angle), height];
  });
}

function capsule(radius: number, half: number, steps: number): Triangle[] {
  const cap = Array.from({ length: 2 * steps + 1 }, (_, step) => (Math.PI * step) / (4 * steps)).map(
    (angle) => [radius * Math.sin(angle), half + radius * Math.cos(angle)],
  );
  return lathe([...cap, ...cap.map(([across, height]) => [across, -height]).reverse()], steps);
}

/** Its faces, and if it is rounded a strip for each edge and a cap at each end of that. */
function hull({ vertices = [], faces = [], rounding = 0 }: Geometry, steps: number): Triangle[] {
  const normals = faces.map((face) => planeOf(face.map((corner) => vertices[corner])).normal);
  const at = (corner: number, normal: Vector): Vector => plus(vertices[corner], normal, rounding);
  const triangles = faces.flatMap((face, index) =>
    face
      .slice(2)
      .map(
        (last, before) =>
          [face[0], face[before + 1], last].map((corner) => at(corner, normals[index])) as Triangle,
      ),
  );
  if (rounding === 0) return triangles;
  const blend = (a: Vector, b: Vector, step: number): Vector => unit(plus(times(a, steps - step), b, step));
  const around = vertices.map((): Vector[] => []);
  const sideOf = new Map<string, Vector>();
  for (const [index, face] of faces.entries()) {
    for (const [slot, from] of face.entries()) {
      around[from].push(normals[index]);
      sideOf.set(`${from} ${face[(slot + 1) % face.length]}`, normals[index]);
    }
  }
  for (const [edge, normal] of sideOf) {
    const [from, to] = edge.split(' ').map(Number);
    const [other, middle] = [sideOf.get(`${to} ${from}`) ?? normal, unit(meanOf(around[from]))];
    if (from < to)
      triangles.push(...patch(steps, 1, (step, end) => at(end ? to : from, blend(normal, other, step))));
    triangles.push(
      ...patch(steps, steps, (step, out) => at(from, blend(middle, blend(normal, other, step), out))),
    );
  }
  return triangles;
}

/** About the origin, which is inside. The error of its volume falls as the square of `steps`. */
export function surfaceOf(geometry: Geometry, steps: number): Triangle[] {
  const { kind, field, half = [0, 0, 0], vertices = [], rounding = 0 } = geometry;
  if (field) {
    return Array.from({ length: field.triangles.length / 3 }, (_, index) =>
      byAxis((corner) => vectorAt(field.nodes, field.triangles[3 * index + corner])),
    );
  }
  if (kind === 'cylinder')
    return facingOut(
      lathe(
        [
          [0, half[2]],
          [half[0], half[2]],
          [half[0], -half[2]],
          [0, -half[2]],
        ],
        steps,
      ),
    );
  if (kind !== 'hull') return facingOut(superquadric(geometry, steps));
  return facingOut(
    vertices.length === 2 ? capsule(rounding, Math.abs(vertices[0][2]), steps) : hull(geometry, steps),
  );
}

export function placed({ centroid, axes }: Piece, triangles: Triangle[]): Triangle[] {
  return triangles.map((corners) => byAxis((corner) => plus(centroid, apply(axes, corners[corner]))));
}

/** Nine coordinates for each triangle that is worth drawing. */
export function outlineOf({ pieces }: GrainShape): Float64Array {
  const hasArea = ([a, b, c]: Triangle): boolean =>
    cross(minus(b, a), minus(c, a)).some((part) => part !== 0);
  return Float64Array.from(
    pieces
      .flatMap((piece) => placed(piece, surfaceOf(piece, piece.kind === 'sphere' ? 2 : 3).filter(hasArea)))
      .flat(2),
  );
}
