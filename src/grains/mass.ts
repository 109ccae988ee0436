// Volume, area, centroid and inertia.

import type { Matrix, Vector } from '../scene/check.js';
import type { Geometry, MassProperties, Piece } from '../scene/grain-shapes.js';
import {
  apply,
  axesOf,
  byAxis,
  cross,
  dot,
  length,
  meanOf,
  minus,
  plus,
  times,
  transposed,
  turned,
  zero,
} from '../scene/vectors.js';
import { boundsOf, crossingsOf, latticeRound } from './columns.js';
import { placed, surfaceOf, type Triangle } from './surfaces.js';

/** Integrals of 1, x and x x over a solid, and its area. */
export class Moments {
  volume = 0;
  area = 0;
  first: Vector = zero();
  readonly second: Matrix = byAxis(zero);

  addPoint(point: Vector, volume: number): void {
    this.volume += volume;
    this.first = plus(this.first, point, volume);
    this.addSquare(point, volume);
  }

  addSquare(point: Vector, weight: number): void {
    for (let entry = 0; entry < 9; entry++) {
      const [column, row] = [entry % 3, Math.floor(entry / 3)];
      this.second[column][row] += weight * point[column] * point[row];
    }
  }

  /** The tetrahedron from the origin. */
  addTriangle([a, b, c]: Triangle, weight: number = 1): void {
    const [volume, sum] = [(weight * dot(a, cross(b, c))) / 6, plus(plus(a, b), c)];
    this.volume += volume;
    this.area += (weight * length(cross(minus(b, a), minus(c, a)))) / 2;
    this.first = plus(this.first, sum, volume / 4);
    for (const point of [a, b, c, sum]) this.addSquare(point, volume / 20);
  }

  /** `amount` may be its mass in place of its volume. */
  addBody({ centroid, inertia, area }: Omit<MassProperties, 'volume'>, axes: Matrix, amount: number): void {
    const tensor = turned(inertia, axes);
    const half = (tensor[0][0] + tensor[1][1] + tensor[2][2]) / 2;
    this.addPoint(centroid, amount);
    this.area += area;
    for (let column = 0; column < 3; column++) {
      this.second[column] = plus(this.second[column], tensor[column], -amount);
      this.second[column][column] += amount * half;
    }
  }

  properties(): MassProperties {
    const { volume, area } = this;
    const centroid = times(this.first, 1 / volume);
    const spread = byAxis((column) =>
      plus(times(this.second[column], 1 / volume), centroid, -centroid[column]),
    );
    const trace = spread[0][0] + spread[1][1] + spread[2][2];
    return {
      volume,
      area,
      centroid,
      inertia: byAxis((column) => byAxis((row) => (row === column ? trace : 0) - spread[column][row])),
    };
  }
}

/** Exact for a sphere and a sharp hull, and otherwise extrapolated from two surfaces. */
export function massOfConvex(geometry: Geometry): MassProperties {
  const { kind, bound, rounding = 0 } = geometry;
  if (kind === 'sphere') {
    const inertia = byAxis((column) => byAxis((row) => (row === column ? 0.4 * bound ** 2 : 0)));
    return {
      volume: (4 / 3) * Math.PI * bound ** 3,
      area: 4 * Math.PI * bound ** 2,
      centroid: zero(),
      inertia,
    };
  }
  const moments = new Moments();
  const coarse = geometry.faces ? 3 : 8;
  const levels =
    kind === 'hull' && rounding === 0
      ? [[1, 1]]
      : [
          [coarse, -1 / 3],
          [2 * coarse, 4 / 3],
        ];
  for (const [steps, weight] of levels)
    for (const triangle of surfaceOf(geometry, steps)) moments.addTriangle(triangle, weight);
  return moments.properties();
}

/** No face of a usual shape lies along these. */
const askew = axesOf([0.21, 0.37, 0.13, 0.89]);

/**
 * By lines along three axes. Inside is where an odd number of triangles has been crossed, or with `byWinding` where more
 * have been entered than left. `overlaps` says whether some line was inside twice.
 */
export function massWithin(
  triangles: readonly Triangle[],
  byWinding: boolean,
): MassProperties & { overlaps: boolean } {
  const [middle, back] = [meanOf(boundsOf(triangles.flat())), transposed(askew)];
  const tilted = triangles.map((corners) => byAxis((corner) => apply(back, minus(corners[corner], middle))));
  const bounds = boundsOf(tilted.flat());
  // A slender body gets as many lines through it as a round one.
  const shadow = tilted.reduce((sum, [a, b, c]) => sum + length(cross(minus(b, a), minus(c, a))), 0) / 8;
  const cells = Math.min(
    600,
    Math.max(96, Math.round((80 * Math.max(...minus(bounds[1], bounds[0]))) / Math.sqrt(shadow))),
  );
  const lattice = latticeRound(bounds, cells, 1);
  const { origin, spacing, counts } = lattice;
  const moments = new Moments();
  let twice = 0;
  for (let axis = 0; axis < 3; axis++) {
    const [u, w] = [(axis + 1) % 3, (axis + 2) % 3];
    for (const [index, line] of crossingsOf(tilted, lattice, axis).entries()) {
      const point = zero();
      [point[u], point[w]] = [
        origin[u] + (index % counts[u]) * spacing,
        origin[w] + Math.floor(index / counts[u]) * spacing,
      ];
      let [depth, last, entered] = [0, 0, 0];
      for (const { height, upright } of line) {
        if (depth > 1) twice += (height - last) * spacing ** 2;
        const before = depth;
        [depth, last] = [byWinding ? depth - Math.sign(upright) : 1 - depth, height];
        if (before > 0 === depth > 0) continue;
        moments.area += Math.abs(upright) * spacing ** 2;
        if (depth > 0) entered = height;
        if (depth > 0) continue;
        const volume = ((height - entered) * spacing ** 2) / 3;
        point[axis] = (height + entered) / 2;
        moments.addPoint(point, volume);
        moments.second[axis][axis] += (volume * (height - entered) ** 2) / 12;
      }
    }
  }
  const { centroid, inertia, volume, area } = moments.properties();
  return {
    volume,
    area,
    centroid: plus(middle, apply(askew, centroid)),
    inertia: turned(inertia, askew),
    overlaps: twice > 3e-4 * volume,
  };
}

/** Of the union. Where no pieces overlap it is their exact sum. */
export function massOfPieces(pieces: readonly Piece[]): MassProperties {
  const sum = new Moments();
  for (const piece of pieces) sum.addBody(piece, piece.axes, piece.volume);
  const areApart = (a: Piece, index: number): boolean =>
    pieces.every(
      (b, other) =>
        other <= index || length(minus(a.centroid, b.centroid)) >= (a.bound + b.bound) * (1 - 1e-9),
    );
  if (pieces.every(areApart)) return sum.properties();
  const surfaces = pieces.flatMap((piece) => {
    const [surface, own] = [
      surfaceOf(piece, pieces.length > 200 ? 2 : pieces.length > 20 ? 4 : 8),
      new Moments(),
    ];
    for (const triangle of surface) own.addTriangle(triangle);
    const swell = Math.cbrt(piece.volume / own.volume);
    return placed(
      piece,
      surface.map((corners) => byAxis((corner) => times(corners[corner], swell))),
    );
  });
  const { overlaps, ...union } = massWithin(surfaces, true);
  return overlaps ? union : { ...sum.properties(), area: union.area };
}
