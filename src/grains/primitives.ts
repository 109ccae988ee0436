// Shapes that a few sizes describe. Each is about the origin, and one with an axis has it along z.

import * as v from 'valibot';
import { check, numberThat, options, positive, type Vector, type VectorLike } from '../scene/check.js';
import type { Geometry, GrainShape } from '../scene/grain-shapes.js';
import { length, times } from '../scene/vectors.js';
import { assemble, pieceOf, shared } from './assemble.js';
import { finished, finishEntries, sizesSchema, type FinishOptions } from './polyhedra.js';
import { cuboid } from './polytope.js';

function shapeOf(where: string, geometry: Geometry): GrainShape {
  return shared(assemble(where, [pieceOf(geometry)]));
}

/** As a piece of a clump. Spheres that `addSpheres` adds are faster. */
export function sphere(input: { radius: number }): GrainShape {
  return shapeOf('shape.sphere', {
    kind: 'sphere',
    bound: check('shape.sphere', options({ radius: positive('m') }), input).radius,
  });
}

/** `size` is its three sides (m). */
export function box(input: { size: VectorLike } & FinishOptions): GrainShape {
  const { size, ...finish } = check('shape.box', options({ size: sizesSchema, ...finishEntries }), input);
  return finished('shape.box', cuboid(times(size, -0.5), times(size, 0.5)), finish);
}

const rodOptions = options({ radius: positive('m'), length: positive('m') });

/** `length` is that of its straight part (m). */
export function capsule(input: { radius: number; length: number }): GrainShape {
  const { radius, length: straight } = check('shape.capsule', rodOptions, input);
  const vertices: Vector[] = [
    [0, 0, -straight / 2],
    [0, 0, straight / 2],
  ];
  return shapeOf('shape.capsule', { kind: 'hull', bound: straight / 2 + radius, vertices, rounding: radius });
}

export function cylinder(input: { radius: number; length: number }): GrainShape {
  const { radius, length: whole } = check('shape.cylinder', rodOptions, input);
  return shapeOf('shape.cylinder', {
    kind: 'cylinder',
    bound: length([radius, 0, whole / 2]),
    half: [radius, radius, whole / 2],
  });
}

export function ellipsoid(input: { halfAxes: VectorLike }): GrainShape {
  const { halfAxes } = check('shape.ellipsoid', options({ halfAxes: sizesSchema }), input);
  return shapeOf('shape.ellipsoid', {
    kind: 'superquadric',
    bound: Math.max(...halfAxes),
    half: halfAxes,
    exponents: [2, 2],
  });
}

/** The solid (|x/a|^n2 + |y/b|^n2)^(n1/n2) + |z/c|^n1 <= 1. */
export interface SuperquadricOptions {
  /** a, b, c (m). */
  halfAxes: VectorLike;
  /** n1 and n2, from 2 for an ellipsoid to 12 for nearly a box. */
  exponents: readonly [number, number];
}

const exponent = numberThat((value) => value >= 2 && value <= 12, 'a number from 2 to 12');
const superquadricOptions = options({
  halfAxes: sizesSchema,
  exponents: v.strictTuple([exponent, exponent], 'two numbers from 2 to 12'),
});

export function superquadric(input: SuperquadricOptions): GrainShape {
  const { halfAxes: half, exponents } = check('shape.superquadric', superquadricOptions, input);
  // The farthest point of a superellipse, by Hoelder's inequality.
  const reach = (a: number, b: number, power: number): number => {
    const [larger, dual] = [Math.max(a, b), (2 * power) / (power - 2)];
    return power === 2 ? larger : larger * (1 + (Math.min(a, b) / larger) ** dual) ** (1 / dual);
  };
  const bound = reach(reach(half[0], half[1], exponents[1]), half[2], exponents[0]);
  return shapeOf('shape.superquadric', { kind: 'superquadric', bound, half, exponents });
}
