import * as v from 'valibot';
import {
  check,
  numberThat,
  oneOf,
  options,
  positive,
  vector,
  wholeNumber,
  type Vector,
  type VectorLike,
} from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { grainShapeSchema, mostPieces, type GrainShape, type Piece } from '../scene/grain-shapes.js';
import { meshSchema, type Mesh } from '../scene/mesh.js';
import { quaternionSchema } from '../scene/spheres.js';
import { apply, axesOf, plus, product, times } from '../scene/vectors.js';
import { assemble, pieceOf, shared } from './assemble.js';
import { boundsOf, latticeRound } from './columns.js';
import { pointOf, signedDistances } from './distance-grid.js';
import { trianglesOfMesh } from './level-sets.js';

/** Give `radius` for a sphere, or else `shape`. */
export interface Member {
  /** Of its centre of mass (m). */
  position: VectorLike;
  /** m */
  radius?: number;
  shape?: GrainShape;
  /** A quaternion [x, y, z, w]. Default: [0, 0, 0, 1]. */
  orientation?: ArrayLike<number>;
}

const memberOptions = options({
  position: vector('m'),
  radius: v.optional(positive('m')),
  shape: v.optional(grainShapeSchema),
  orientation: v.optional(quaternionSchema, [0, 0, 0, 1]),
});

const membersSchema = v.custom<Iterable<unknown>>(
  (value) => typeof value === 'object' && value !== null && Symbol.iterator in value,
  'an array of { position, radius } or { position, shape }',
);

/** A rigid union of any shapes, which may overlap. */
export function clump(members: Iterable<Member>): GrainShape {
  const pieces: Piece[] = [];
  let row = 0;
  for (const member of check('shape.clump', membersSchema, members)) {
    const where = `shape.clump (member ${row++})`;
    const { position, radius, shape, orientation } = check(where, memberOptions, member);
    if ((radius === undefined) === (shape === undefined))
      throw new ScreeError(`${where}: give either radius or shape.`);
    const axes = axesOf(orientation);
    for (const piece of shape?.pieces ?? [pieceOf({ kind: 'sphere', bound: radius ?? 0 })])
      pieces.push({
        ...piece,
        centroid: plus(position, apply(axes, piece.centroid)),
        axes: product(axes, piece.axes),
      });
    if (pieces.length > mostPieces) break;
  }
  if (pieces.length === 0 || pieces.length > mostPieces)
    throw new ScreeError(`shape.clump: it must have from 1 to ${mostPieces} pieces.`);
  return shared(assemble('shape.clump', pieces));
}

export interface TemplateOptions {
  /** Equal spheres along z, at the corners of a polygon round z, or at those of a tetrahedron. */
  layout: 'rod' | 'ring' | 'tetrahedron';
  /** Of each sphere (m). */
  radius: number;
  /** For a rod or a ring. Default: 3. */
  count?: number;
  /** Between neighbouring centres, in radii, up to 2. Default: 1. */
  spacing?: number;
}

const templateOptions = options({
  layout: oneOf(['rod', 'ring', 'tetrahedron']),
  radius: positive('m'),
  count: v.optional(wholeNumber(2, mostPieces), 3),
  spacing: v.optional(
    numberThat((value) => value > 0 && value <= 2, 'above 0 and up to 2 (radii)'),
    1,
  ),
});

/** A regular clump of equal spheres. */
export function clumpTemplate(input: TemplateOptions): GrainShape {
  const { layout, radius, count, spacing } = check('shape.clumpTemplate', templateOptions, input);
  const angle = (2 * Math.PI) / count;
  const places = {
    rod: Array.from({ length: count }, (_, index): Vector => [0, 0, index - (count - 1) / 2]),
    ring: Array.from({ length: count }, (_, index) =>
      times([Math.cos(index * angle), Math.sin(index * angle), 0], 0.5 / Math.sin(angle / 2)),
    ),
    tetrahedron: (
      [
        [1, 1, 1],
        [1, -1, -1],
        [-1, 1, -1],
        [-1, -1, 1],
      ] as Vector[]
    ).map((corner) => times(corner, Math.SQRT1_2 / 2)),
  };
  return clump(places[layout].map((place) => ({ position: times(place, spacing * radius), radius })));
}

export interface FitOptions {
  /** A closed surface. */
  mesh: Mesh;
  /** The most spheres to use, up to 500. */
  count: number;
}

const fitOptions = options({ mesh: meshSchema, count: wholeNumber(1, 500) });

/** Takes in turn the inscribed sphere that covers most of what is left, and then swells all alike to the mesh's volume. */
export function fitSpheres(input: FitOptions): GrainShape {
  const { mesh, count } = check('shape.fitSpheres', fitOptions, input);
  const surface = trianglesOfMesh('shape.fitSpheres', mesh);
  const lattice = latticeRound(boundsOf(surface.flat()), 36, 5);
  const distances = signedDistances(surface, lattice);
  const points = Array.from(distances, (_, index) => pointOf(lattice, index));
  const gapOf = (centre: number, point: number): number => {
    const [a, b] = [points[centre], points[point]];
    return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2) + distances[centre];
  };
  const inside = [...distances.keys()].filter((index) => distances[index] < 0);
  if (inside.length === 0)
    throw new ScreeError(
      'shape.fitSpheres: the mesh is thinner than a 36th of its length. Give the spheres to shape.clump.',
    );
  // A sphere that a neighbour's nearly holds is of no use. What a sphere covers can only fall, so few are counted again.
  const strides = [1, lattice.counts[0], lattice.counts[0] * lattice.counts[1]].flatMap((stride) => [
    stride,
    -stride,
  ]);
  const queue = inside
    .filter((index) =>
      strides.every((stride) => distances[index + stride] > distances[index] - 0.6 * lattice.spacing),
    )
    .map((centre) => ({ centre, covers: 1 + 6 * (1 - distances[centre] / lattice.spacing) ** 3 }));
  const chosen: number[] = [];
  for (let left = inside; chosen.length < count && left.length > 0;) {
    queue.sort((a, b) => b.covers - a.covers);
    let best = { centre: 0, covers: 0 };
    for (const candidate of queue) {
      if (candidate.covers <= best.covers) break;
      candidate.covers = left.reduce((sum, point) => sum + Number(gapOf(candidate.centre, point) <= 0), 0);
      if (candidate.covers > best.covers) best = candidate;
    }
    if (best.covers === 0) break;
    chosen.push(best.centre);
    left = left.filter((point) => gapOf(best.centre, point) > 0);
  }
  const swelling = Math.max(
    0,
    distances.map((_, point) => Math.min(...chosen.map((centre) => gapOf(centre, point)))).sort()[
      inside.length
    ],
  );
  return clump(chosen.map((centre) => ({ position: points[centre], radius: swelling - distances[centre] })));
}
