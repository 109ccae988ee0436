import * as v from 'valibot';
import { requireClosed } from '../pack/closed-mesh.js';
import {
  callable,
  check,
  finite,
  isList,
  oneOf,
  options,
  positive,
  show,
  vector,
  wholeNumber,
  type Vector,
  type VectorLike,
} from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { GrainShape } from '../scene/grain-shapes.js';
import { meshSchema, type Mesh } from '../scene/mesh.js';
import { byAxis, cross, dot, length, minus, plus, unit, vectorAt, zero } from '../scene/vectors.js';
import { assemble, pieceOf, shared } from './assemble.js';
import { boundsOf, latticeRound, type Lattice } from './columns.js';
import { signedDistances } from './distance-grid.js';
import { massWithin } from './mass.js';
import { surfaceNet, type Net } from './surface-net.js';
import type { Triangle } from './surfaces.js';

/** Give one of `mesh`, `level` with `box`, and `voxels`. */
export interface LevelSetOptions {
  /** A closed surface. */
  mesh?: Mesh;
  /** Any function of a point (m) that is negative inside. */
  level?: (point: Vector) => number;
  /** Holds all of that (m). */
  box?: { min: VectorLike; max: VectorLike };
  /** A scan, whose x runs fastest. Inside is above `threshold`, by default 0.5. The first voxel is about the origin. */
  voxels?: { values: ArrayLike<number>; counts: VectorLike; spacing: number; threshold?: number };
  /** Cells along its longest side, from 8 to 128. It has about one node for each cell of its surface. Default: 24. */
  resolution?: number;
  /** By its 'nodes', or by the 'volume' of the overlap. Default: 'nodes'. */
  contact?: 'nodes' | 'volume';
}

const where = 'shape.levelSet';

/** A node's contact is as stiff as the law's if it stands for this part of the surface. */
const partOfOneContact = 1 / 200;

const side = wholeNumber(1, 4096);
const levelSetOptions = options({
  mesh: v.optional(meshSchema),
  level: v.optional(callable<(point: Vector) => number>('a function of a point')),
  box: v.optional(options({ min: vector('m'), max: vector('m') })),
  voxels: v.optional(
    options({
      values: v.custom<ArrayLike<number>>(isList, 'an array of numbers'),
      counts: v.pipe(vector('counts'), v.strictTuple([side, side, side])),
      spacing: positive('m'),
      threshold: v.optional(finite('a value'), 0.5),
    }),
  ),
  resolution: v.optional(wholeNumber(8, 128), 24),
  contact: v.optional(oneOf(['nodes', 'volume']), 'nodes'),
});
type Checked = v.InferOutput<typeof levelSetOptions>;

export function trianglesOfMesh(name: string, mesh: Mesh): Triangle[] {
  requireClosed(name, mesh);
  return Array.from({ length: mesh.triangles.length / 3 }, (_, index) =>
    byAxis((corner) => vectorAt(mesh.vertices, mesh.triangles[3 * index + corner])),
  );
}

function trianglesOfNet({ vertices, triangles }: Net): Triangle[] {
  return triangles.map((corners) => byAxis((corner) => vertices[corners[corner]]));
}

/** By quadratic B-splines, as in native/grains/level_set.cpp. */
function spline(
  { origin, spacing, counts }: Lattice,
  valueAt: (i: number, j: number, k: number) => number,
): (point: Vector) => number {
  return (point) => {
    const places = byAxis((axis) =>
      Math.min(Math.max((point[axis] - origin[axis]) / spacing - 0.5, 0.01), counts[axis] - 2.01),
    );
    const [i, j, k] = places.map(Math.floor);
    const [x, y, z] = places
      .map((place) => place % 1)
      .map((past) => [(1 - past) ** 2 / 2, 0.5 + past * (1 - past), past ** 2 / 2]);
    let sum = 0;
    for (let c = 0; c < 3; c++)
      for (let b = 0; b < 3; b++)
        for (let a = 0; a < 3; a++) sum += x[a] * y[b] * z[c] * valueAt(i + a, j + b, k + c);
    return sum;
  };
}

function levelOfScan({
  values,
  counts,
  spacing,
  threshold,
}: NonNullable<Checked['voxels']>): [(point: Vector) => number, [Vector, Vector]] {
  if (values.length !== counts[0] * counts[1] * counts[2])
    throw new ScreeError(
      `${where}: voxels.values has ${values.length} entries; it must have ${counts.join(' x ')}.`,
    );
  const [lower, upper] = boundsOf([]);
  let least = threshold;
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index]))
      throw new ScreeError(`${where}: voxel ${index} is ${show(values[index])}; it must be a finite number.`);
    least = Math.min(least, values[index]);
    for (
      let axis = 0, rest = index;
      axis < 3 && values[index] > threshold;
      rest = Math.floor(rest / counts[axis++])
    ) {
      lower[axis] = Math.min(lower[axis], ((rest % counts[axis]) - 1) * spacing);
      upper[axis] = Math.max(upper[axis], ((rest % counts[axis]) + 1) * spacing);
    }
  }
  if (lower[0] === Infinity)
    throw new ScreeError(`${where}: no voxel is above the threshold, ${threshold}. Lower that.`);
  const empty = least < threshold ? least : threshold - Math.abs(threshold || 1);
  const padded = { origin: byAxis(() => -3 * spacing), spacing, counts: byAxis((axis) => counts[axis] + 6) };
  const isIn = (place: number, axis: number): boolean => place >= 3 && place < counts[axis] + 3;
  const valueAt = (i: number, j: number, k: number): number =>
    threshold -
    (isIn(i, 0) && isIn(j, 1) && isIn(k, 2)
      ? values[i - 3 + counts[0] * (j - 3 + counts[1] * (k - 3))]
      : empty);
  return [spline(padded, valueAt), [lower, upper]];
}

function surfaceFrom({ mesh, level, box, voxels, resolution }: Checked): Triangle[] {
  if ([mesh, level, voxels].filter(Boolean).length !== 1 || !level !== !box)
    throw new ScreeError(`${where}: give one of mesh, level with box, and voxels.`);
  if (mesh) return trianglesOfMesh(where, mesh);
  const finiteLevel = (point: Vector): number => {
    const value = level?.([...point]);
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new ScreeError(
      `${where}: level gives ${show(value)} at ${show(point)}; it must give a finite number.`,
    );
  };
  const [own, bounds] = voxels
    ? levelOfScan(voxels)
    : [finiteLevel, [box?.min ?? zero(), box?.max ?? zero()] as [Vector, Vector]];
  if (!minus(bounds[1], bounds[0]).every((extent) => extent > 0))
    throw new ScreeError(`${where}: box.max must be above box.min along each axis.`);
  const surface = trianglesOfNet(
    surfaceNet(own, latticeRound(bounds, Math.min(Math.max(2 * resolution, 48), 160), 2)),
  );
  if (surface.length === 0)
    throw new ScreeError(
      `${where}: no point of the box is inside. Make level negative there, or the box tighter.`,
    );
  return surface;
}

/** The most weight that nodes in one plane have. */
function flattest({ vertices }: Net, normals: Vector[], weights: Float64Array, spacing: number): number {
  const tried = normals.filter((_, node) => node % Math.ceil(normals.length / 150) === 0).map(unit);
  return Math.max(
    ...tried.map((normal) => {
      const heights = vertices.map((vertex) => dot(vertex, normal));
      const top = heights.reduce((a, b) => Math.max(a, b));
      return heights.reduce(
        (sum, height, node) => sum + (height > top - 0.15 * spacing ? weights[node] : 0),
        0,
      );
    }),
  );
}

/** A grain of any shape, concave too. Its edges are rounded by about a cell. */
export function levelSet(input: LevelSetOptions): GrainShape {
  const given = check(where, levelSetOptions, input);
  const source = surfaceFrom(given);
  const mass = massWithin(source, false);
  const surface = source.map((corners) => byAxis((corner) => minus(corners[corner], mass.centroid)));
  const lattice = latticeRound(boundsOf(surface.flat()), given.resolution, 4);
  const { counts, spacing } = lattice;
  const distances = signedDistances(surface, lattice);
  // Splines smooth their coefficients by an eighth of the second difference, which this takes out again.
  const values = distances.map((distance, index) =>
    [1, counts[0], counts[0] * counts[1]].reduce(
      (value, stride) =>
        Math.abs(distance) < 2.5 * spacing
          ? value - (distances[index - stride] + distances[index + stride] - 2 * distance) / 8
          : value,
      distance,
    ),
  );
  const net = surfaceNet(
    spline(lattice, (i, j, k) => values[i + counts[0] * (j + counts[1] * k)]),
    lattice,
  );
  const [areas, normals] = [new Float64Array(net.vertices.length), net.vertices.map(zero)];
  let volume = 0;
  for (const [index, [a, b, c]] of trianglesOfNet(net).entries()) {
    const normal = cross(minus(b, a), minus(c, a));
    volume += dot(a, normal) / 6;
    for (const node of net.triangles[index])
      [areas[node], normals[node]] = [areas[node] + length(normal) / 6, plus(normals[node], normal)];
  }
  if (!(Math.abs(volume / mass.volume - 1) < 0.15)) {
    throw new ScreeError(
      `${where}: at the resolution ${given.resolution}, the grid holds ${Math.round((100 * volume) / mass.volume) || 0}% of its volume. ` +
        'Raise that until its thin parts are two cells thick.',
    );
  }
  const weights = areas.map((area) => area / (partOfOneContact * mass.area));
  const field = {
    ...lattice,
    values,
    nodes: Float64Array.from(net.vertices.flat()),
    weights,
    triangles: Uint32Array.from(net.triangles.flat()),
  };
  // Between its nodes, the zero level bulges a little.
  const bound = net.vertices.reduce((most, vertex) => Math.max(most, length(vertex)), 0) + 0.25 * spacing;
  const byVolume = given.contact === 'volume';
  const piece = pieceOf({ kind: 'levelSet', bound, field, byVolume }, mass, mass.centroid);
  const springs = Math.max(
    1,
    flattest(net, normals, weights, spacing) * (byVolume ? 8 * partOfOneContact : 1),
  );
  return shared(assemble(where, [{ ...piece, springs }]));
}
