// The surface of a sample, through the centres of its outer grains, and each one's part of it.

import type { Matrix, Vector } from '../../src/scene/check.js';
import {
  apply,
  byAxis,
  cross,
  dot,
  identity,
  inverse,
  length,
  minus,
  planeOf,
  plus,
  product,
  times,
  vectorAt,
  zero,
} from '../../src/scene/vectors.js';

export interface Grains {
  position: Float64Array;
  radius: Float64Array;
}

/** The corners of a tetrahedron's faces, anticlockwise from outside, opposite corners 0 to 3. */
const faces = [
  [1, 2, 3],
  [0, 3, 2],
  [0, 1, 3],
  [0, 2, 1],
];

/** The point that has the same power to four spheres, and that power (m2). */
function orthocentre({ position, radius }: Grains, rows: Uint32Array): { centre: Vector; power: number } {
  const first = vectorAt(position, rows[0]);
  const [a, b, c] = byAxis((corner) => minus(vectorAt(position, rows[corner + 1]), first));
  const [p, q, r] = [a, b, c].map(
    (edge, corner) => (dot(edge, edge) + radius[rows[0]] ** 2 - radius[rows[corner + 1]] ** 2) / 2,
  );
  const offset = times(
    plus(plus(times(cross(b, c), p), cross(c, a), q), cross(a, b), r),
    1 / dot(a, cross(b, c)),
  );
  return { centre: plus(first, offset), power: dot(offset, offset) - radius[rows[0]] ** 2 };
}

/**
 * Three rows for each triangle of the outer boundary of the weighted alpha shape (Edelsbrunner 1992): from the regular
 * triangulation, a ball of radius `probe` carves all that it can reach from outside.
 */
export function alphaSurface(grains: Grains, corners: Uint32Array, probe: number): Uint32Array {
  const count = corners.length / 4;
  const cornerOf = (face: number, place: number): number => corners[(face & ~3) + faces[face & 3][place]];
  // For each face, the face of the neighbour that it meets.
  const twins = new Int32Array(4 * count).fill(-1);
  const waiting = Array.from(grains.radius, () => new Map<number, number>());
  for (let face = 0; face < twins.length; face++) {
    const [a, b, c] = [cornerOf(face, 0), cornerOf(face, 1), cornerOf(face, 2)];
    const [low, high] = [Math.min(a, b, c), Math.max(a, b, c)];
    const key = (a + b + c - low - high) * waiting.length + high;
    const twin = waiting[low].get(key);
    if (twin === undefined) waiting[low].set(key, face);
    else [twins[face], twins[twin]] = [twin, face];
  }
  const centreOf = (face: number): ReturnType<typeof orthocentre> =>
    orthocentre(grains, corners.subarray(face & ~3, (face & ~3) + 4));
  // The ball goes from one orthocentre to the next. If it crosses the face between them, it is tightest there.
  const letsIn = (face: number): boolean => {
    const { centre, power } = centreOf(face);
    if (power <= probe ** 2) return false;
    const { point, normal } = planeOf(
      [0, 1, 2].map((place) => vectorAt(grains.position, cornerOf(face, place))),
    );
    const height = dot(minus(centre, point), normal);
    const crosses =
      height < 0 && (twins[face] < 0 || dot(minus(centreOf(twins[face]).centre, point), normal) >= 0);
    return !crosses || power - height ** 2 > probe ** 2;
  };
  const isCarved = new Uint8Array(count);
  const reached = [...twins.keys()].filter((face) => twins[face] < 0);
  for (const face of reached) {
    const cell = face >> 2;
    if (isCarved[cell] || !letsIn(face)) continue;
    isCarved[cell] = 1;
    for (const twin of twins.subarray(4 * cell, 4 * cell + 4)) if (twin >= 0) reached.push(twin);
  }
  // In an order that follows from the grains alone.
  const triangles = reached
    .filter((face) => !isCarved[face >> 2])
    .map((face) => {
      const rows = [0, 1, 2].map((place) => cornerOf(face, place));
      const first = rows.indexOf(Math.min(...rows));
      return [0, 1, 2].map((place) => rows[(first + place) % 3]);
    });
  return Uint32Array.from(triangles.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]).flat());
}

/** The share of a triangle in which the first of its spheres has the least power. */
function powerShare(points: Vector[], radii: number[]): number {
  let outline = points;
  for (const other of [1, 2]) {
    const way = minus(points[other], points[0]);
    const limit = (dot(way, way) + radii[0] ** 2 - radii[other] ** 2) / 2;
    const heights = outline.map((point) => dot(minus(point, points[0]), way) - limit);
    outline = outline.flatMap((point, at, all) => {
      const next = (at + 1) % all.length;
      const crossing =
        heights[at] <= 0 !== heights[next] <= 0
          ? [plus(point, minus(all[next], point), heights[at] / (heights[at] - heights[next]))]
          : [];
      return heights[at] <= 0 ? [point, ...crossing] : crossing;
    });
  }
  const areaOf = (all: Vector[]): number =>
    all
      .slice(2)
      .reduce((sum, point, at) => sum + length(cross(minus(all[at + 1], all[0]), minus(point, all[0]))), 0);
  return areaOf(outline) / areaOf(points);
}

/** For each corner of each triangle, its share by the power diagram. */
export function sharesOf({ position, radius }: Grains, triangles: Uint32Array): Float64Array {
  return Float64Array.from(triangles, (_, at) => {
    const rows = [0, 1, 2].map((step) => triangles[at - (at % 3) + ((at + step) % 3)]);
    return powerShare(
      rows.map((row) => vectorAt(position, row)),
      rows.map((row) => radius[row]),
    );
  });
}

export interface Patches {
  /** Of the grains on the surface, rising. */
  rows: number[];
  /** Each one's area times its outward normal (m2). */
  areas: Vector[];
  /** Of the surface: its middle (m), its area (m2), and what it encloses (m3). */
  centre: Vector;
  area: number;
  volume: number;
}

/**
 * Divides each triangle by its shares. The least change then makes the areas a_i meet the divergence theorem,
 * sum a_i = 0 and sum a_i x_i = V 1, so that a uniform stress neither pushes nor turns the sample.
 */
export function patchesOf(position: Float64Array, triangles: Uint32Array, shares: Float64Array): Patches {
  const rows = [...new Set(triangles)].sort((a, b) => a - b);
  const places = new Map(rows.map((row, place) => [row, place]));
  const [areas, weights] = [rows.map(zero), rows.map(() => 0)];
  const origin = vectorAt(position, rows[0]);
  let [volume, area, centre] = [0, 0, zero()];
  for (let first = 0; first < triangles.length; first += 3) {
    const points = byAxis((corner) => minus(vectorAt(position, triangles[first + corner]), origin));
    const whole = times(cross(minus(points[1], points[0]), minus(points[2], points[0])), 0.5);
    const size = length(whole);
    volume += dot(whole, points[0]) / 3;
    area += size;
    for (let corner = 0; corner < 3; corner++) {
      const place = places.get(triangles[first + corner]) ?? 0;
      const share = shares[first + corner];
      areas[place] = plus(areas[place], whole, share);
      weights[place] += share * size;
      centre = plus(centre, points[corner], share * size);
    }
  }
  centre = plus(origin, centre, 1 / area);
  const arms = rows.map((row) => minus(vectorAt(position, row), centre));
  const sumOf = (vectors: Vector[], start: Matrix, sign: number): Matrix =>
    vectors.reduce<Matrix>(
      (sum, vector, at) => byAxis((axis) => plus(sum[axis], vector, sign * arms[at][axis])),
      start,
    );
  const lack = sumOf(
    areas,
    byAxis((axis) => times(identity()[axis], volume)),
    -1,
  );
  const spread = sumOf(
    arms.map((arm, at) => times(arm, weights[at])),
    byAxis(zero),
    1,
  );
  const mending = product(lack, inverse(spread));
  return {
    rows,
    areas: areas.map((own, at) => plus(own, apply(mending, arms[at]), weights[at])),
    centre,
    area,
    volume,
  };
}
