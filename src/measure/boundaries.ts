import { describeScene } from '../coupling/operations.js';
import type { Ranks } from '../parallel/ranks.js';
import type { Matrix, Vector } from '../scene/check.js';
import { faceNames } from '../scene/shapes.js';
import { byAxis } from '../scene/vectors.js';
import { measureTotals } from './totals.js';

export interface Plane {
  point: Vector;
  /** Of unit length, into the sample. */
  normal: Vector;
}

export interface Boundaries {
  /** The edges of the periodic cell (m); zeros for an axis that is not periodic. */
  cell: Matrix;
  /** Of the sample along the axes that are not periodic (m). */
  lower: Vector;
  upper: Vector;
  /** 'x-' to 'z+', if walls close the sample. These may be tilted. */
  faces: (Plane | undefined)[];
}

export async function measureBoundaries(ranks: Ranks): Promise<Boundaries & { velocityGradient: Matrix }> {
  const { extent } = await ranks.run(measureTotals, undefined);
  const { cell, faces, velocityGradient } = (await ranks.run(describeScene, undefined)).conditions;
  const [lower, upper] = [byAxis((axis) => extent[axis].lower), byAxis((axis) => extent[axis].upper)];
  const isClosed = faceNames.every((name, face) => faces[name] ?? extent[face >> 1].periodic);
  return {
    cell,
    lower,
    upper,
    faces: isClosed ? faceNames.map((name) => faces[name]) : [],
    velocityGradient,
  };
}
