// What a grain breaks into. The fragments together have its mass, momentum and angular momentum.

import type { Matrix, Vector } from '../scene/check.js';
import { equivalentRadius, type GrainShape, type Piece } from '../scene/grain-shapes.js';
import type { Sphere } from '../scene/spheres.js';
import {
  apply,
  axesOf,
  cross,
  dot,
  identity,
  inverse,
  length,
  minus,
  plus,
  product,
  quaternionOf,
  times,
  transposed,
  zero,
} from '../scene/vectors.js';
import { assemble, hullPiece, pieceOf } from './assemble.js';
import { Moments } from './mass.js';
import { cut } from './polytope.js';

export interface Parent {
  shape: GrainShape | undefined;
  radius: number;
  mass: number;
  position: Vector;
  velocity: Vector;
  angularMomentum: Vector;
  orientation: number[];
  /** The principal axes of its stress, from the greatest tension on. */
  stressAxes: Matrix;
}

export interface Fragment {
  row: Sphere;
  /** None for a sphere. */
  shape: GrainShape | undefined;
  mass: number;
  /** What its radius is to grow to. */
  fullRadius: number;
}

/** In the parent's frame and scale. It starts at `size` times its own, so as to overlap nothing. */
interface Part {
  piece: Piece;
  size: number;
}

export function isBreakable(shape: GrainShape | undefined): boolean {
  return (
    !shape || shape.pieces.length > 1 || shape.pieces[0].kind === 'sphere' || isPolyhedron(shape.pieces[0])
  );
}

function isPolyhedron({ faces, rounding }: Piece): boolean {
  return faces !== undefined && rounding === 0;
}

/** Six that touch one another and its surface, along the axes of its stress. */
function partsOfSphere(radius: number, axes: Matrix): Part[] {
  const small = radius * (Math.SQRT2 - 1);
  return [0, 1, 2, 3, 4, 5].map((side) => ({
    piece: {
      ...pieceOf({ kind: 'sphere', bound: small }),
      centroid: times(axes[side % 3], (side < 3 ? 1 : -1) * (radius - small)),
    },
    size: 1,
  }));
}

/** Its halves across the greatest tension; or across the next, where that would leave slivers. */
function partsOfPolyhedron(
  { vertices = [], faces = [], axes, byVolume = false }: Piece,
  [greatest, next]: Matrix,
): Part[] {
  const whole = { vertices: vertices.map((vertex) => apply(axes, vertex)), faces };
  const widthAlong = (way: Vector): number => {
    const heights = whole.vertices.map((vertex) => dot(vertex, way));
    return Math.max(...heights) - Math.min(...heights);
  };
  const normal = widthAlong(next) > 1.4 * widthAlong(greatest) ? next : greatest;
  return [normal, times(normal, -1)]
    .flatMap((side) => cut(whole, { point: zero(), normal: side }) ?? [])
    .map((half) => ({ piece: hullPiece(half.vertices, half.faces, 0, byVolume), size: 1 }));
}

/** Its members, but for those whose centres are deep in a larger one. */
function partsOfClump({ pieces, volume }: GrainShape): Part[] {
  if (pieces.reduce((sum, piece) => sum + piece.volume, 0) < 1.0001 * volume)
    return pieces.map((piece) => ({ piece, size: 1 }));
  const roomOf = (a: Piece, b: Piece): number => length(minus(a.centroid, b.centroid)) / (a.bound + b.bound);
  const kept: Piece[] = [];
  for (const piece of [...pieces].sort((a, b) => b.volume - a.volume))
    if (kept.every((other) => roomOf(piece, other) > 0.15)) kept.push(piece);
  return kept.map((piece) => ({
    piece,
    size: Math.min(1, ...kept.flatMap((other) => (other === piece ? [] : roomOf(piece, other)))),
  }));
}

export function fragmentsOf(parent: Parent): Fragment[] {
  const { shape, mass } = parent;
  const [turn, scale] = [axesOf(parent.orientation), shape ? parent.radius / shape.radius : 1];
  const stressAxes = product(transposed(turn), parent.stressAxes);
  const [piece, volume] = [shape?.pieces[0], shape?.volume ?? (4 / 3) * Math.PI * parent.radius ** 3];
  let parts = partsOfSphere(equivalentRadius(volume), stressAxes);
  if (shape && shape.pieces.length > 1) parts = partsOfClump(shape);
  else if (piece && isPolyhedron(piece)) parts = partsOfPolyhedron(piece, stressAxes);

  const total = parts.reduce((sum, part) => sum + part.piece.volume, 0);
  const swelling = Math.abs(volume / total - 1) < 1e-9 ? 1 : Math.cbrt(volume / total);
  const moments = new Moments();
  const bodies = parts.map(({ piece: own, size }) => {
    const [factor, share, axes] = [
      scale * Math.min(size, swelling),
      own.volume / total,
      product(turn, own.axes),
    ];
    const centroid = times(apply(turn, own.centroid), scale);
    moments.addBody(
      { centroid, area: 0, inertia: own.inertia.map((column) => times(column, factor ** 2)) as Matrix },
      axes,
      share * mass,
    );
    return { own, factor, share, axes, centroid };
  });
  const whole = moments.properties();
  const spin = times(apply(inverse(whole.inertia), parent.angularMomentum), 1 / mass);
  return bodies.map(({ own, factor, share, axes, centroid }) => {
    const arm = minus(centroid, whole.centroid);
    return {
      row: {
        position: plus(parent.position, arm),
        radius: own.bound * factor,
        velocity: plus(parent.velocity, cross(spin, arm)),
        angularVelocity: spin,
        orientation: quaternionOf(axes),
      },
      shape: own.kind === 'sphere' ? undefined : assemble('breakGrains', [{ ...own, axes: identity() }]),
      mass: share * mass,
      fullRadius: own.bound * scale * swelling,
    };
  });
}
