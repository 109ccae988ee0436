// The shapes of grains, as checked plain data. src/grains/ makes them, and native/grains/shape.hpp reads them.

import * as v from 'valibot';
import { numberThat, wholeNumber, type Matrix, type Vector } from './check.js';

/** Of a solid of density 1. */
export interface MassProperties {
  /** m3 */
  readonly volume: number;
  /** m2 */
  readonly area: number;
  /** Where its centre of mass was, in the coordinates that it was given in (m). */
  readonly centroid: Vector;
  /** The tensor of inertia about that centre, over the mass (m2). */
  readonly inertia: Matrix;
}

export interface LevelSetField {
  origin: Vector;
  spacing: number;
  counts: Vector;
  /** The coefficients of its splines; x runs fastest. */
  values: Float64Array;
  nodes: Float64Array;
  weights: Float64Array;
  triangles: Uint32Array;
}

export const pieceKinds = ['sphere', 'hull', 'cylinder', 'superquadric', 'levelSet'] as const;

/** The geometry of a piece, about its own centre of mass. */
export interface Geometry {
  kind: (typeof pieceKinds)[number];
  /** The radius that holds it. */
  bound: number;
  byVolume?: boolean;
  rounding?: number;
  half?: Vector;
  exponents?: [number, number];
  vertices?: Vector[];
  /** Anticlockwise from outside. */
  faces?: number[][];
  field?: LevelSetField;
}

/** `centroid` and `axes` place it in its grain. */
export interface Piece extends Geometry, MassProperties {
  axes: Matrix;
  /** As many contacts as a flat side of it is stiff. */
  springs: number;
}

/** The shape of a rigid grain, from `scree/shapes`. A grain's position is that of its centre of mass. */
export interface GrainShape extends MassProperties {
  readonly kind: 'grain';
  /** Of the sphere about its centre of mass that holds it (m). */
  readonly radius: number;
  /** @internal */
  readonly pieces: readonly Piece[];
  /** @internal The least principal value of `inertia`. */
  readonly leastInertia: number;
  /** @internal Of its content. A fragment has none, as no other grain shares its shape. */
  readonly digest?: string;
}

export const mostPieces = 4096;

export function equivalentRadius(volume: number): number {
  return Math.cbrt((3 * volume) / (4 * Math.PI));
}

const finite = numberThat(() => true, 'finite');
const size = numberThat((value) => value > 0, 'above 0');
const vector = v.strictTuple([finite, finite, finite]);
const matrix = v.strictTuple([vector, vector, vector]);
const reals = v.instance(Float64Array);
const mass = { volume: size, area: size, centroid: vector, inertia: matrix };

const pieceSchema = v.strictObject({
  ...mass,
  kind: v.picklist(pieceKinds),
  bound: size,
  axes: matrix,
  springs: size,
  byVolume: v.optional(v.boolean()),
  rounding: v.optional(finite),
  half: v.optional(vector),
  exponents: v.optional(v.strictTuple([size, size])),
  vertices: v.optional(v.array(vector)),
  faces: v.optional(v.array(v.array(wholeNumber(0)))),
  field: v.optional(
    v.strictObject({
      origin: vector,
      spacing: size,
      counts: vector,
      values: reals,
      nodes: reals,
      weights: reals,
      triangles: v.instance(Uint32Array),
    }),
  ),
});

export const savedShapeSchema: v.GenericSchema<unknown, GrainShape> = v.strictObject({
  ...mass,
  kind: v.literal('grain'),
  radius: size,
  pieces: v.pipe(v.array(pieceSchema), v.nonEmpty()),
  leastInertia: size,
  digest: v.optional(v.string()),
});

const checked = new WeakSet<object>();

export function isGrainShape(value: unknown): value is GrainShape {
  if (checked.has(value as object)) return true;
  return v.is(savedShapeSchema, value) && Boolean(checked.add(value as object));
}

export const grainShapeSchema: v.GenericSchema<GrainShape> = v.custom<GrainShape>(
  isGrainShape,
  'a shape from scree/shapes, such as shape.box({ size })',
);

/** One shape, or several to draw from. */
export const grainShapesSchema: v.GenericSchema<GrainShape | readonly GrainShape[], GrainShape[]> = v.pipe(
  v.custom<GrainShape | readonly GrainShape[]>(
    (value) => (Array.isArray(value) ? value.length > 0 && value.every(isGrainShape) : isGrainShape(value)),
    'a shape from scree/shapes, such as shape.box({ size }), or an array of them',
  ),
  v.transform((value) => [value].flat()),
);
