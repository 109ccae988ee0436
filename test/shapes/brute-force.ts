// Depths of overlap from the definitions of the shapes, by search.

import { add, dot, randomNumbers, scale, subtract, times, unit } from '../engine/scenes.js';
import { rotate } from './catalogue.js';

export const unturn = ([x, y, z, w], vector) => rotate([-x, -y, -z, w], vector);

const reachOf = (points) => (way) =>
  points.reduce((most, point) => Math.max(most, dot(point, way)), -Infinity);
const norm = (power, a, b) => (Math.abs(a) ** power + Math.abs(b) ** power) ** (1 / power);
const ofBox = (half, rounding) => (way) =>
  rounding +
  dot(
    way.map(Math.abs),
    half.map((part) => part - rounding),
  );

/** Each is [its shape, how far it reaches along a unit vector]. They are about a metre in radius. */
export function convexShapes({ shape }) {
  const half = [1.3, 1, 0.7];
  const random = randomNumbers(5);
  const points = times(12, () => unit(times(3, () => random(-1, 1))).map((part, axis) => part * half[axis]));
  const hull = shape.polyhedron({ points });
  return {
    sphere: [shape.sphere({ radius: 1 }), () => 1],
    cube: [shape.box({ size: [2, 2, 2] }), ofBox([1, 1, 1], 0)],
    slab: [shape.box({ size: [3, 2, 0.6] }), ofBox([1.5, 1, 0.3], 0)],
    rounded: [shape.box({ size: scale(half, 2), rounding: 0.2 }), ofBox(half, 0.2)],
    polyhedron: [hull, reachOf(points.map((point) => subtract(point, hull.centroid)))],
    capsule: [shape.capsule({ radius: 0.6, length: 1.6 }), (way) => 0.6 + 0.8 * Math.abs(way[2])],
    cylinder: [
      shape.cylinder({ radius: 0.8, length: 2 }),
      ([x, y, z]) => 0.8 * Math.hypot(x, y) + Math.abs(z),
    ],
    ellipsoid: [
      shape.ellipsoid({ halfAxes: half }),
      (way) => Math.hypot(...way.map((part, axis) => part * half[axis])),
    ],
    superquadric: [
      shape.superquadric({ halfAxes: half, exponents: [4, 6] }),
      ([x, y, z]) => norm(4 / 3, norm(6 / 5, 1.3 * x, y), 0.7 * z),
    ],
  };
}

/** The least value over all directions. Random steps shrink slowly, since the function has creases. */
export function leastOverDirections(valueAt, start) {
  const random = randomNumbers(1);
  let [best, least] = [start, valueAt(start)];
  for (let trial = 0; trial < 2500; trial++) {
    const way = unit(
      add(
        best,
        scale(
          times(3, () => random(-1, 1)),
          2 * 0.996 ** trial,
        ),
      ),
    );
    const value = valueAt(way);
    if (value < least) [best, least] = [way, value];
  }
  return least;
}

/** The part of a convex solid in a box, by counting points. */
export function volumeWhere(isInside, [lower, upper], count) {
  const sides = subtract(upper, lower);
  let inside = 0;
  for (let index = 1; index <= count; index++) {
    const shares = [0.8191725134, 0.6710436067, 0.5497004779].map((step) => (index * step) % 1);
    inside += Number(isInside(shares.map((share, axis) => lower[axis] + share * sides[axis])));
  }
  return (sides[0] * sides[1] * sides[2] * inside) / count;
}
