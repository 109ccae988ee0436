// From the geometry of pieces to a shape.

import { createHash } from 'node:crypto';
import { shapeNumbers } from '../engine/shape-numbers.js';
import type { Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Geometry, GrainShape, MassProperties, Piece } from '../scene/grain-shapes.js';
import { apply, identity, length, meanOf, minus, plus, principal, vectorAt, zero } from '../scene/vectors.js';
import { massOfConvex, massOfPieces } from './mass.js';

/** Convex pieces are this much within their bound, so that round-off never takes them out of it. */
const slack = 1 + 1e-12;

function farthest({ centroid, axes, vertices, field, rounding = 0, bound }: Piece): number {
  const points = field ? Array.from(field.weights, (_, node) => vectorAt(field.nodes, node)) : vertices;
  if (!points) return length(centroid) + bound;
  const padding = bound - points.reduce((most, point) => Math.max(most, length(point)), 0);
  return (
    points.reduce((most, point) => Math.max(most, length(plus(centroid, apply(axes, point)))), 0) +
    Math.max(padding, rounding)
  );
}

/** The pieces are where the user gave them. The shape has no digest, as for a fragment. */
export function assemble(where: string, given: readonly Piece[]): GrainShape {
  const { volume, area, centroid, inertia } = massOfPieces(given);
  const pieces = given.map((piece) => ({
    ...piece,
    centroid: given.length > 1 ? minus(piece.centroid, centroid) : zero(),
  }));
  const radius = pieces.length > 1 ? Math.max(...pieces.map(farthest)) : pieces[0].bound;
  const leastInertia = principal(inertia).values[2];
  if (!(radius >= 1e-12 && radius <= 1e12 && leastInertia > 0))
    throw new ScreeError(
      `${where}: its radius is ${radius} m; it must be from 1e-12 to 1e12, round some volume. Check the sizes.`,
    );
  return { kind: 'grain', radius, volume, area, centroid, inertia, pieces, leastInertia };
}

/** With a digest, so that any number of grains can share it. */
export function shared(shape: GrainShape): GrainShape {
  if (shape.digest !== undefined) return shape;
  return Object.freeze({
    ...shape,
    digest: createHash('sha256').update(shapeNumbers(shape)).digest('base64').slice(0, 22),
  });
}

/** Of a geometry that is about its centre of mass. `centroid` is where that goes. */
export function pieceOf(
  geometry: Geometry,
  mass: MassProperties = massOfConvex(geometry),
  centroid: Vector = zero(),
): Piece {
  const { volume, area, inertia } = mass;
  return { ...geometry, volume, area, inertia, centroid, axes: identity(), springs: 1 };
}

export function hullPiece(
  vertices: readonly Vector[],
  faces: number[][],
  rounding: number,
  byVolume: boolean,
): Piece {
  const about = (origin: Vector): Geometry => {
    const own = vertices.map((vertex) => minus(vertex, origin));
    return {
      kind: 'hull',
      bound: (Math.max(...own.map(length)) + rounding) * slack,
      vertices: own,
      faces,
      rounding,
      byVolume,
    };
  };
  const inside = meanOf(vertices);
  const mass = massOfConvex(about(inside));
  const centroid = plus(inside, mass.centroid);
  const piece = pieceOf(about(centroid), mass, centroid);
  // Under a bed of springs, a side is as stiff as it is large; and none is over half the surface.
  return byVolume
    ? { ...piece, springs: Math.max(1, piece.area / (4 * Math.cbrt((9 * Math.PI * piece.volume ** 2) / 16))) }
    : piece;
}
