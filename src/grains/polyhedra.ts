import { createRequire } from 'node:module';
import * as v from 'valibot';
import { seedSchema, uniform } from '../pack/random.js';
import {
  check,
  checkPoints,
  direction,
  nonNegative,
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
import { grainShapeSchema, type GrainShape } from '../scene/grain-shapes.js';
import { meshSchema, type Mesh } from '../scene/mesh.js';
import {
  apply,
  byAxis,
  cross,
  dot,
  length,
  meanOf,
  minus,
  planeOf,
  plus,
  times,
  vectorAt,
} from '../scene/vectors.js';
import { assemble, hullPiece, shared } from './assemble.js';
import { boundsOf } from './columns.js';
import {
  cuboid,
  cut,
  cutAll,
  inOrder,
  planesOf,
  withoutSpareVertices,
  type Plane,
  type Polytope,
} from './polytope.js';

export interface FinishOptions {
  /** The radius of its edges and corners (m). Its faces stay where they are. Default: 0. */
  rounding?: number;
  /** By 'volume', the force is in proportion to the volume of the overlap. Default: 'points'. */
  contact?: 'points' | 'volume';
}

export const finishEntries = {
  rounding: v.optional(nonNegative('m'), 0),
  contact: v.optional(oneOf(['points', 'volume']), 'points'),
};

export const sizesSchema: v.GenericSchema<VectorLike, Vector> = v.pipe(
  vector('m'),
  v.check(
    (sizes) => Math.min(...sizes) > 1e-4 * Math.max(...sizes),
    'three numbers above 0, within a ratio of 10,000 (m)',
  ),
);

const [mostVertices, mostBlocks] = [1000, 100_000];

export function finished(
  where: string,
  polytope: Polytope,
  { rounding, contact }: Required<FinishOptions>,
): GrainShape {
  if (rounding > 0 && contact === 'volume')
    throw new ScreeError(`${where}: contact by volume needs sharp edges. Leave out rounding.`);
  const inset = ({ point, normal }: Plane): Plane => ({ point: plus(point, normal, -rounding), normal });
  const core = rounding > 0 ? cutAll(polytope, planesOf(polytope).map(inset)) : polytope;
  if (!core)
    throw new ScreeError(`${where}: rounding is ${rounding}; it must be less than half the thickness.`);
  return shared(assemble(where, [hullPiece(core.vertices, core.faces, rounding, contact === 'volume')]));
}

/** Faces that lie in one plane to the precision of a mesh file become one. */
function hullOf(where: string, coordinates: Float64Array): Polytope {
  const given = Array.from({ length: coordinates.length / 3 }, (_, row) => vectorAt(coordinates, row));
  const bounds = boundsOf(given);
  const [middle, size] = [meanOf(bounds), length(minus(bounds[1], bounds[0]))];
  const points = given.map((point) => times(minus(point, middle), 1 / size));
  const farthest = (distance: (point: Vector) => number): Vector =>
    points.reduce((a, b) => (distance(b) > distance(a) ? b : a), points[0]);
  const offset = (point: Vector): Vector => minus(point, points[0]);
  const along = given.length > 3 && size > 0 && offset(farthest((point) => length(offset(point))));
  const across = along && cross(along, offset(farthest((point) => length(cross(along, offset(point))))));
  if (!across || !points.some((point) => Math.abs(dot(across, offset(point))) > 1e-5 * length(across)))
    throw new ScreeError(
      `${where}: the ${given.length} points lie in one plane, and so hold no volume. Give at least four that do not.`,
    );

  const { default: quickhull } = createRequire(import.meta.url)('quickhull3d') as {
    default: (points: Vector[], options: object) => number[][];
  };
  const faces = quickhull(points, { skipTriangulation: true });
  const count = new Set(faces.flat()).size;
  if (count > mostVertices)
    throw new ScreeError(
      `${where}: the hull has ${count} vertices, and the limit is ${mostVertices}. Use fewer, or shape.levelSet.`,
    );
  const groups: (Plane & { corners: Set<number> })[] = [];
  for (const face of faces) {
    const plane = planeOf(face.map((corner) => points[corner]));
    const isIn = ({ point, normal }: Plane): boolean =>
      dot(normal, plane.normal) > 0.999 &&
      face.every((corner) => Math.abs(dot(minus(points[corner], point), normal)) < 1e-6);
    const group = groups.find(isIn) ?? groups[groups.push({ ...plane, corners: new Set() }) - 1];
    for (const corner of face) group.corners.add(corner);
  }
  // A vertex within a face or along an edge is no corner.
  const faceCount = new Map<number, number>();
  for (const { corners } of groups)
    for (const corner of corners) faceCount.set(corner, (faceCount.get(corner) ?? 0) + 1);
  const outlines = groups.map(({ corners, normal }) => ({
    normal,
    corners: [...corners].filter((corner) => (faceCount.get(corner) ?? 0) > 2),
  }));
  return withoutSpareVertices({
    vertices: given,
    faces: outlines
      .filter(({ corners }) => corners.length > 2)
      .map(({ corners, normal }) => inOrder(points, corners, normal)),
  });
}

function within(where: string, planes: Plane[]): Polytope {
  const bounds = boundsOf(planes.map(({ point }) => point));
  const [middle, far] = [meanOf(bounds), 1e3 * length(minus(bounds[1], bounds[0]))];
  const rough =
    far > 0
      ? cutAll(cuboid(plus(middle, [far, far, far], -1), plus(middle, [far, far, far])), planes)
      : undefined;
  if (!rough || rough.vertices.some((vertex) => length(minus(vertex, middle)) > 0.99 * far))
    throw new ScreeError(
      `${where}: the planes hold ${rough ? 'an endless' : 'no'} volume. Close it, with all normals pointing outwards.`,
    );
  // Again from nearby, for the last digits.
  const [lower, upper] = boundsOf(rough.vertices);
  return (
    cutAll(cuboid(plus(lower, minus(upper, lower), -1), plus(upper, minus(upper, lower))), planes) ?? rough
  );
}

/** Give one of `points`, `mesh` and `planes`. */
export interface PolyhedronOptions extends FinishOptions {
  /** It is their convex hull (m). */
  points?: readonly VectorLike[];
  /** Likewise. */
  mesh?: Mesh;
  /** It is what lies behind them all. */
  planes?: readonly { point: VectorLike; normal: VectorLike }[];
}

const planeEntries = { point: vector('m'), normal: direction };
const polyhedronOptions = options({
  points: v.optional(v.unknown()),
  mesh: v.optional(meshSchema),
  planes: v.optional(
    v.pipe(
      v.array(options(planeEntries), 'an array of { point, normal }'),
      v.maxLength(mostVertices / 2, `at most ${mostVertices / 2} planes`),
    ),
  ),
  ...finishEntries,
});

/** A convex polyhedron. */
export function polyhedron(input: PolyhedronOptions): GrainShape {
  const where = 'shape.polyhedron';
  const { points, mesh, planes, ...finish } = check(where, polyhedronOptions, input);
  if ([points, mesh, planes].filter((source) => source !== undefined).length !== 1)
    throw new ScreeError(`${where}: give one of points, mesh and planes.`);
  return finished(
    where,
    planes ? within(where, planes) : hullOf(where, mesh?.vertices ?? checkPoints(where, points)),
    finish,
  );
}

export interface RandomPolyhedronOptions extends FinishOptions {
  /** Its vertices lie on this ellipsoid (m). */
  halfAxes: VectorLike;
  /** Default: 16. */
  vertices?: number;
  /** A whole number. Default: 0. */
  seed?: number;
}

const randomOptions = options({
  halfAxes: sizesSchema,
  vertices: v.optional(wholeNumber(4, mostVertices), 16),
  seed: seedSchema,
  ...finishEntries,
});

/** Each vertex is the best spaced of three random ones, which avoids slivers. */
export function randomPolyhedron(input: RandomPolyhedronOptions): GrainShape {
  const where = 'shape.randomPolyhedron';
  const { halfAxes, vertices, seed, ...finish } = check(where, randomOptions, input);
  const points: Vector[] = [];
  const roomOf = (point: Vector): number => Math.min(...points.map((other) => length(minus(other, point))));
  while (points.length < vertices) {
    const trials = byAxis((trial): Vector => {
      const [height, turn] = [0, 1].map((stream) => uniform(seed, stream, 3 * points.length + trial));
      const ring = 2 * Math.sqrt(height * (1 - height));
      return [ring * Math.cos(2 * Math.PI * turn), ring * Math.sin(2 * Math.PI * turn), 2 * height - 1];
    });
    points.push(trials.reduce((a, b) => (roomOf(b) > roomOf(a) ? b : a)));
  }
  return finished(
    where,
    hullOf(
      where,
      Float64Array.from(points.flat(), (value, at) => value * halfAxes[at % 3]),
    ),
    finish,
  );
}

export interface BlocksOptions extends FinishOptions {
  /** A sharp polyhedron or box, or a clump of them, where it was given. */
  solid: GrainShape;
  /** Each is one endless plane, or with `spacing` (m) a set of parallel ones. */
  joints: readonly { point: VectorLike; normal: VectorLike; spacing?: number }[];
}

const blocksOptions = options({
  solid: grainShapeSchema,
  joints: v.array(
    options({ ...planeEntries, spacing: v.optional(positive('m')) }),
    'an array of { point, normal, spacing }',
  ),
  ...finishEntries,
});

/** Cuts a solid into blocks, as rows for `addGrains`. */
export function cutBlocks(input: BlocksOptions): { shape: GrainShape; position: Vector }[] {
  const { solid, joints, ...finish } = check('cutBlocks', blocksOptions, input);
  let blocks = solid.pieces.map(({ kind, vertices, faces, rounding, centroid, axes }): Polytope => {
    if (!vertices || !faces || rounding !== 0)
      throw new ScreeError(
        `cutBlocks: the solid has a ${show(kind)} that is no sharp polyhedron. Use shape.box or shape.polyhedron.`,
      );
    return {
      vertices: vertices.map((vertex) => plus(plus(solid.centroid, centroid), apply(axes, vertex))),
      faces,
    };
  });
  for (const { point, normal, spacing } of joints) {
    let count = 0;
    blocks = blocks.flatMap((block) => {
      const heights = block.vertices.map(
        (vertex) => dot(minus(vertex, point), normal) / (spacing ?? Infinity),
      );
      const [first, last] = [Math.ceil(Math.min(...heights)), Math.floor(Math.max(...heights))];
      if ((count += last - first + 2) > 2 * mostBlocks)
        throw new ScreeError(
          `cutBlocks: the joints make over ${mostBlocks} blocks. Check that spacing is in metres.`,
        );
      const parts: (Polytope | undefined)[] = [block];
      for (let index = first; index <= last; index++) {
        const [left, plane] = [parts.pop(), { point: plus(point, normal, index * (spacing ?? 0)), normal }];
        parts.push(left && cut(left, plane), left && cut(left, { ...plane, normal: times(normal, -1) }));
      }
      return parts.filter((part) => part !== undefined);
    });
  }
  return blocks
    .map((block) => finished('cutBlocks', block, finish))
    .map((shape) => ({ shape, position: shape.centroid }));
}
