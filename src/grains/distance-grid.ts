// The signed distance from a closed surface, at the points of a lattice.

import type { Vector } from '../scene/check.js';
import { byAxis } from '../scene/vectors.js';
import { boundsOf, crossingsOf, type Lattice } from './columns.js';
import type { Triangle } from './surfaces.js';

export function pointOf({ origin, spacing, counts }: Lattice, index: number): Vector {
  const place = [
    index % counts[0],
    Math.floor(index / counts[0]) % counts[1],
    Math.floor(index / (counts[0] * counts[1])),
  ];
  return byAxis((axis) => origin[axis] + place[axis] * spacing);
}

/** In plain numbers, as it runs millions of times. */
function squaredDistance([a, b, c]: Triangle, x: number, y: number, z: number): number {
  const [ux, uy, uz, wx, wy, wz] = [
    b[0] - a[0],
    b[1] - a[1],
    b[2] - a[2],
    c[0] - a[0],
    c[1] - a[1],
    c[2] - a[2],
  ];
  const [px, py, pz] = [x - a[0], y - a[1], z - a[2]];
  const [uu, uw, ww] = [
    ux * ux + uy * uy + uz * uz,
    ux * wx + uy * wy + uz * wz,
    wx * wx + wy * wy + wz * wz,
  ];
  const [pu, pw, pp] = [
    px * ux + py * uy + pz * uz,
    px * wx + py * wy + pz * wz,
    px * px + py * py + pz * pz,
  ];
  const at = (s: number, t: number): number =>
    pp - 2 * (s * pu + t * pw) + s * s * uu + 2 * s * t * uw + t * t * ww;
  const determinant = uu * ww - uw * uw;
  const [s, t] = [(pu * ww - pw * uw) / determinant, (pw * uu - pu * uw) / determinant];
  if (s >= 0 && t >= 0 && s + t <= 1) return at(s, t);
  const within = (share: number): number => (share > 0 ? Math.min(share, 1) : 0);
  const across = within((pw - pu + uu - uw) / (uu - 2 * uw + ww));
  return Math.min(at(within(pu / uu), 0), at(0, within(pw / ww)), at(1 - across, across));
}

/** Exact near the surface. Farther out, each point tries the triangles that are nearest to its neighbours. x runs fastest. */
export function signedDistances(triangles: readonly Triangle[], lattice: Lattice): Float64Array {
  const { origin, spacing, counts } = lattice;
  const strides = [1, counts[0], counts[0] * counts[1]];
  const squares = new Float64Array(strides[2] * counts[2]).fill(Infinity);
  const nearest = new Int32Array(squares.length).fill(-1);
  const offer = (triangle: number, i: number, j: number, k: number): void => {
    const index = i + j * strides[1] + k * strides[2];
    if (triangle < 0 || triangle === nearest[index]) return;
    const square = squaredDistance(
      triangles[triangle],
      origin[0] + i * spacing,
      origin[1] + j * spacing,
      origin[2] + k * spacing,
    );
    if (square < squares[index]) [squares[index], nearest[index]] = [square, triangle];
  };
  for (const [triangle, corners] of triangles.entries()) {
    const [lower, upper] = boundsOf(corners);
    const from = byAxis((axis) => Math.max(0, Math.ceil((lower[axis] - origin[axis]) / spacing - 1.5)));
    const to = byAxis((axis) => Math.min(counts[axis] - 1, (upper[axis] - origin[axis]) / spacing + 1.5));
    for (let k = from[2]; k <= to[2]; k++)
      for (let j = from[1]; j <= to[1]; j++) for (let i = from[0]; i <= to[0]; i++) offer(triangle, i, j, k);
  }
  for (let sweep = 0; sweep < 8; sweep++) {
    const [di, dj, dk] = byAxis((axis) => ((sweep >> axis) & 1 ? -1 : 1));
    const start = (step: number, axis: number): number => (step > 0 ? 1 : counts[axis] - 2);
    for (let k = start(dk, 2); k >= 0 && k < counts[2]; k += dk) {
      for (let j = start(dj, 1); j >= 0 && j < counts[1]; j += dj) {
        for (let i = start(di, 0); i >= 0 && i < counts[0]; i += di) {
          const index = i + j * strides[1] + k * strides[2];
          offer(nearest[index - di], i, j, k);
          offer(nearest[index - dj * strides[1]], i, j, k);
          offer(nearest[index - dk * strides[2]], i, j, k);
        }
      }
    }
  }
  const distances = squares.map((square) => Math.sqrt(Math.max(square, 0)));
  for (const [line, crossings] of crossingsOf(triangles, lattice, 2).entries()) {
    for (let k = 0, passed = 0; k < counts[2]; k++) {
      while (passed < crossings.length && crossings[passed].height < origin[2] + k * spacing) passed++;
      if (passed % 2 === 1 && passed < crossings.length) distances[line + k * strides[2]] *= -1;
    }
  }
  return distances;
}
