// Convex polyhedra, and cutting them.

import type { Vector } from '../scene/check.js';
import { byAxis, cross, dot, length, meanOf, minus, planeOf, plus } from '../scene/vectors.js';

export interface Polytope {
  vertices: Vector[];
  /** Anticlockwise from outside. */
  faces: number[][];
}

export interface Plane {
  point: Vector;
  /** A unit vector. */
  normal: Vector;
}

export function cuboid(lower: Vector, upper: Vector): Polytope {
  return {
    vertices: Array.from({ length: 8 }, (_, corner) =>
      byAxis((axis) => ((corner >> axis) & 1 ? upper : lower)[axis]),
    ),
    faces: [
      [0, 4, 6, 2],
      [1, 3, 7, 5],
      [0, 1, 5, 4],
      [2, 6, 7, 3],
      [0, 2, 3, 1],
      [4, 5, 7, 6],
    ],
  };
}

export function planesOf({ vertices, faces }: Polytope): Plane[] {
  return faces.map((face) => planeOf(face.map((corner) => vertices[corner])));
}

/** The corners of a convex polygon, anticlockwise about its normal. */
export function inOrder(vertices: readonly Vector[], corners: readonly number[], normal: Vector): number[] {
  const middle = meanOf(corners.map((corner) => vertices[corner]));
  const first = minus(vertices[corners[0]], middle);
  const angleOf = (corner: number): number => {
    const own = minus(vertices[corner], middle);
    return Math.atan2(dot(cross(first, own), normal), dot(first, own));
  };
  return [...corners].sort((a, b) => angleOf(a) - angleOf(b));
}

export function withoutSpareVertices({ vertices, faces }: Polytope): Polytope {
  const used = new Map([...new Set(faces.flat())].map((corner, index) => [corner, index]));
  return {
    vertices: [...used.keys()].map((corner) => vertices[corner]),
    faces: faces.map((face) => face.map((corner) => used.get(corner) ?? 0)),
  };
}

/** The part behind a plane, if there is any. A vertex within a billionth of its size is on the plane. */
export function cut(polytope: Polytope, { point, normal }: Plane): Polytope | undefined {
  const vertices = [...polytope.vertices];
  const near = 1e-9 * Math.max(...vertices.map((vertex) => length(minus(vertex, vertices[0]))));
  const heights = vertices
    .map((vertex) => dot(minus(vertex, point), normal))
    .map((height) => (Math.abs(height) < near ? 0 : height));
  if (heights.every((height) => height <= 0)) return polytope;
  if (heights.every((height) => height >= 0)) return undefined;
  const crossings = new Map<string, number>();
  const crossing = (from: number, to: number): number => {
    const key = `${Math.min(from, to)} ${Math.max(from, to)}`;
    const share = heights[from] / (heights[from] - heights[to]);
    if (!crossings.has(key))
      crossings.set(key, vertices.push(plus(vertices[from], minus(vertices[to], vertices[from]), share)) - 1);
    return crossings.get(key) ?? 0;
  };
  const faces = polytope.faces
    .map((face) =>
      face.flatMap((from, slot) => {
        const to = face[(slot + 1) % face.length];
        return [
          ...(heights[from] <= 0 ? [from] : []),
          ...(heights[from] * heights[to] < 0 ? [crossing(from, to)] : []),
        ];
      }),
    )
    .filter((face) => face.length > 2 && face.some((corner) => heights[corner] < 0));
  const rim = [...new Set(faces.flat())].filter((corner) => !(heights[corner] < 0));
  return withoutSpareVertices({ vertices, faces: [...faces, inOrder(vertices, rim, normal)] });
}

export function cutAll(polytope: Polytope, planes: readonly Plane[]): Polytope | undefined {
  return planes.reduce<Polytope | undefined>((left, plane) => left && cut(left, plane), polytope);
}
