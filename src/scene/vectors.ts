// gl-matrix for plain arrays of doubles, with the results returned. A matrix here is its three columns.

import { mat3, quat, vec3 } from 'gl-matrix';
import type { Matrix, Vector } from './check.js';

export const zero = (): Vector => [0, 0, 0];
export const identity = (): Matrix => [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

// These three are written out, which is several times faster than gl-matrix on arrays of several kinds.
export const plus = (a: Vector, b: Vector, factor: number = 1): Vector => [
  a[0] + b[0] * factor,
  a[1] + b[1] * factor,
  a[2] + b[2] * factor,
];
export const minus = (a: Vector, b: Vector): Vector => plus(a, b, -1);
export const times = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const cross = (a: Vector, b: Vector): Vector => vec3.cross(zero(), a, b) as Vector;
export const unit = (a: Vector): Vector => vec3.normalize(zero(), a) as Vector;
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vector): number => Math.sqrt(dot(a, a));
export const byAxis = <Item>(make: (axis: number) => Item): [Item, Item, Item] => [make(0), make(1), make(2)];

export function vectorAt(values: ArrayLike<number>, row: number): Vector {
  return [values[3 * row], values[3 * row + 1], values[3 * row + 2]];
}

export function meanOf(points: readonly Vector[]): Vector {
  return points.reduce((sum, point) => plus(sum, point, 1 / points.length), zero());
}

export const apply = ([x, y, z]: Matrix, a: Vector): Vector => plus(plus(times(x, a[0]), y, a[1]), z, a[2]);
export const transposed = (a: Matrix): Matrix => byAxis((column) => byAxis((row) => a[row][column]));
export const product = (a: Matrix, b: Matrix): Matrix => byAxis((column) => apply(a, b[column]));

/** A tensor in the frame whose axes these are, as seen from outside. */
export const turned = (tensor: Matrix, axes: Matrix): Matrix =>
  product(product(axes, tensor), transposed(axes));

export function inverse(a: Matrix): Matrix {
  const flat = mat3.invert([], a.flat()) ?? [];
  return byAxis((column) => vectorAt(flat, column));
}

export function axesOf(quaternion: ArrayLike<number>): Matrix {
  const flat = mat3.fromQuat([], quat.normalize([], Array.from(quaternion)));
  return byAxis((column) => vectorAt(flat, column));
}

export function quaternionOf(axes: Matrix): number[] {
  return quat.normalize([], quat.fromMat3([], axes.flat())) as number[];
}

/** Of a polygon that runs anticlockwise about its normal. */
export function planeOf(corners: readonly Vector[]): { point: Vector; normal: Vector } {
  const point = meanOf(corners);
  const turns = corners.map((corner, at) =>
    cross(minus(corner, point), minus(corners[(at + 1) % corners.length], point)),
  );
  return { point, normal: unit(meanOf(turns)) };
}

/** Of a symmetric tensor, from the greatest value to the least, by Jacobi's rotations. The axes are right-handed. */
export function principal(tensor: Matrix): { values: Vector; axes: Matrix } {
  let axes = identity();
  for (let round = 0; round < 18; round++) {
    const [a, b] = [round % 3, (round + 1) % 3];
    const [first, second] = [apply(tensor, axes[a]), apply(tensor, axes[b])];
    const angle =
      Math.atan((2 * dot(first, axes[b])) / (dot(first, axes[a]) - dot(second, axes[b]))) / 2 || 0;
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    [axes[a], axes[b]] = [
      plus(times(axes[a], cosine), axes[b], sine),
      plus(times(axes[b], cosine), axes[a], -sine),
    ];
  }
  const along = (axis: Vector): number => dot(axis, apply(tensor, axis));
  axes.sort((a, b) => along(b) - along(a));
  axes = [axes[0], axes[1], cross(axes[0], axes[1])];
  return { values: byAxis((axis) => along(axes[axis])), axes };
}
