// Where the lines of a grid cross a closed surface.

import type { Vector } from '../scene/check.js';
import { byAxis, cross, minus, unit } from '../scene/vectors.js';
import type { Triangle } from './surfaces.js';

export interface Lattice {
  origin: Vector;
  spacing: number;
  counts: Vector;
}

export function boundsOf(points: Iterable<Vector>): [Vector, Vector] {
  const [lower, upper] = [byAxis(() => Infinity), byAxis(() => -Infinity)];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      lower[axis] = Math.min(lower[axis], point[axis]);
      upper[axis] = Math.max(upper[axis], point[axis]);
    }
  }
  return [lower, upper];
}

/** With `cells` along the longest side, and `spare` more at each end. It is a little off centre, so that no line meets an edge. */
export function latticeRound([lower, upper]: [Vector, Vector], cells: number, spare: number): Lattice {
  const sides = minus(upper, lower);
  const spacing = Math.max(...sides) / cells;
  const counts = byAxis((axis) => Math.ceil(sides[axis] / spacing - 1e-6) + 2 * spare);
  const askew = [Math.SQRT2, Math.E, Math.PI];
  return {
    origin: byAxis(
      (axis) => (lower[axis] + upper[axis] - (counts[axis] - 1 + 1e-4 * askew[axis]) * spacing) / 2,
    ),
    spacing,
    counts,
  };
}

/** `upright` is the part of the triangle's normal along the line. */
export interface Crossing {
  height: number;
  upright: number;
}

/** For the lines along `axis`, in order of height. The next axis runs fastest. */
export function crossingsOf(
  triangles: readonly Triangle[],
  { origin, spacing, counts }: Lattice,
  axis: number,
): Crossing[][] {
  const [u, w] = [(axis + 1) % 3, (axis + 2) % 3];
  const lines = Array.from({ length: counts[u] * counts[w] }, (): Crossing[] => []);
  for (const [a, b, c] of triangles) {
    const normal = cross(minus(b, a), minus(c, a));
    if (normal[axis] === 0) continue;
    const upright = unit(normal)[axis];
    const first = (along: number): number =>
      Math.max(0, Math.ceil((Math.min(a[along], b[along], c[along]) - origin[along]) / spacing));
    const last = (along: number): number =>
      Math.min(counts[along] - 1, (Math.max(a[along], b[along], c[along]) - origin[along]) / spacing);
    for (let row = first(w), rows = last(w), begin = first(u), end = last(u); row <= rows; row++) {
      for (let column = begin; column <= end; column++) {
        const [x, y] = [origin[u] + column * spacing, origin[w] + row * spacing];
        const share = (from: Vector, to: Vector): number =>
          ((from[u] - x) * (to[w] - y) - (from[w] - y) * (to[u] - x)) / normal[axis];
        const [ofA, ofB, ofC] = [share(b, c), share(c, a), share(a, b)];
        if (ofA >= 0 && ofB >= 0 && ofC >= 0)
          lines[column + row * counts[u]].push({
            height: (ofA * a[axis] + ofB * b[axis] + ofC * c[axis]) / (ofA + ofB + ofC),
            upright,
          });
      }
    }
  }
  for (const line of lines) line.sort((one, other) => one.height - other.height);
  return lines;
}
