// The zero level of a function as triangles, with a vertex in each cell of a lattice that it passes (Gibson 1998).

import type { Vector } from '../scene/check.js';
import { byAxis, dot, length, meanOf, minus, plus } from '../scene/vectors.js';
import type { Lattice } from './columns.js';
import { pointOf } from './distance-grid.js';

export interface Net {
  vertices: Vector[];
  /** Anticlockwise from outside. */
  triangles: Vector[];
}

/** Newton's steps along the gradient, unless they lead out of the cell. */
function onSurface(level: (point: Vector) => number, start: Vector, spacing: number): Vector {
  let point = start;
  for (let round = 0; round < 3; round++) {
    const [from, value, step] = [point, level(point), 1e-4 * spacing];
    const gradient = byAxis(
      (axis) =>
        (level(
          plus(
            from,
            byAxis((along) => Number(along === axis)),
            step,
          ),
        ) -
          value) /
        step,
    );
    point = plus(from, gradient, -value / dot(gradient, gradient));
    if (!(length(minus(point, start)) < 0.5 * spacing)) return from;
  }
  return point;
}

/** The lattice's outermost points count as outside, so the surface is closed. */
export function surfaceNet(level: (point: Vector) => number, lattice: Lattice): Net {
  const { counts, spacing } = lattice;
  const strides = [1, counts[0], counts[0] * counts[1]];
  const placeOf = (index: number, axis: number): number => Math.floor(index / strides[axis]) % counts[axis];
  const values = new Float64Array(strides[2] * counts[2]).map((_, index) => {
    const value = level(pointOf(lattice, index));
    return value < 0 && [0, 1, 2].some((axis) => placeOf(index, axis) % (counts[axis] - 1) === 0)
      ? -value
      : value;
  });
  const crossings = new Map<number, Vector[]>();
  const quads: number[][] = [];
  for (let index = 0; index < values.length; index++) {
    for (let axis = 0; axis < 3; axis++) {
      const next = index + strides[axis];
      if (next >= values.length || values[index] < 0 === values[next] < 0) continue;
      const point = pointOf(lattice, index);
      point[axis] += (spacing * values[index]) / (values[index] - values[next]);
      const [u, w] = [strides[(axis + 1) % 3], strides[(axis + 2) % 3]];
      const cells = [index - u - w, index - w, index, index - u];
      for (const cell of cells) crossings.set(cell, [...(crossings.get(cell) ?? []), point]);
      quads.push(values[index] < 0 ? cells : cells.reverse());
    }
  }
  const vertexOf = new Map([...crossings.keys()].map((cell, vertex) => [cell, vertex]));
  return {
    vertices: [...crossings.values()].map((points) => onSurface(level, meanOf(points), spacing)),
    triangles: quads.flatMap((cells): Vector[] => {
      const [a, b, c, d] = cells.map((cell) => vertexOf.get(cell) ?? 0);
      return [
        [a, b, c],
        [a, c, d],
      ];
    }),
  };
}
