import * as v from 'valibot';
import { exactSums } from '../engine/exact-sum.js';
import { defineOperation, type Operation, type Ranks } from '../parallel/ranks.js';
import { check, finite, oneOf, options, positive, wholeNumber } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { measureTotals } from './totals.js';

export interface ProfileOptions {
  /** The slabs lie across it; in a skewed cell, parallel to the cell's faces. */
  axis: 'x' | 'y' | 'z';
  /** How many slabs, up to 2,000. Default: 20. */
  bins?: number;
  /** Where the first slab starts (m). Default: where the sample does. */
  from?: number;
  /** Where the last one ends (m). Default: where the sample does. */
  to?: number;
  /** Of a slab (m2). Default: that of the sample's `volume`, which is a box. */
  area?: number;
}

/** Flat arrays, with a row for each slab. A sphere counts in each slab by the part of its volume that is there. */
export interface Profile {
  count: number;
  /** Of the middle of the slab, along the axis (m). */
  position: Float64Array;
  porosity: Float64Array;
  /** Infinite in an empty slab. */
  voidRatio: Float64Array;
  /** kg */
  mass: Float64Array;
  /** The mean by mass (m/s); three entries a slab, and 0 in an empty one. */
  velocity: Float64Array;
  /** That contacts carry, tension positive (Pa); nine entries a slab, row by row. */
  stress: Float64Array;
}

const profileOptions = options({
  axis: oneOf(['x', 'y', 'z']),
  bins: v.optional(wholeNumber(1, 2000), 20),
  from: v.optional(finite('m')),
  to: v.optional(finite('m')),
  area: v.optional(positive('m2')),
});

type Request = v.InferOutput<typeof profileOptions>;

export function checkProfile(input: ProfileOptions): Request {
  return check('profile', profileOptions, input);
}

/** For each slab, as in native/measure/profile.cpp: solid volume, mass, momentum, and stress times volume. */
const sumsInSlab = 14;

const sumSlabs: Operation<{ axis: number; from: number; to: number; count: number }, number[]> =
  defineOperation('profile', async ({ communicator, subdomain }, slabs) =>
    exactSums(await communicator.allReduce(await subdomain.profile(slabs), 'sum')),
  );

export async function measureProfile(ranks: Ranks, given: Request): Promise<Profile> {
  const { measured, extent } = await ranks.run(measureTotals, undefined);
  const [axis, count] = ['xyz'.indexOf(given.axis), given.bins];
  const { lower, upper, periodic, tilted } = extent[axis];
  const [from, to] = [given.from ?? lower, given.to ?? upper];
  const area = given.area ?? measured.volume / (upper - lower);
  if (measured.spheres === 0 && !(Number.isFinite(to - from) && area > 0))
    throw new ScreeError(
      'profile: there are no spheres, so the sample has no size. Add some, or give from, to and area.',
    );
  if (!(to > from)) throw new ScreeError(`profile: from is ${from} and to is ${to}; to must be the greater.`);
  if (periodic && to - from > (upper - lower) * (1 + 1e-9))
    throw new ScreeError(
      `profile: from ${from} to ${to} is more than the period, ${upper - lower}. Keep within one.`,
    );
  if (tilted && given.area === undefined)
    throw new ScreeError(
      `profile: the faces across ${given.axis} are tilted, so the slabs differ in area. Use another axis.`,
    );

  const sums = await ranks.run(sumSlabs, { axis, from, to, count });
  const thickness = (to - from) / count;
  const column = (width: number, value: (slab: number[], entry: number) => number): Float64Array =>
    Float64Array.from({ length: width * count }, (_, index) => {
      const start = sumsInSlab * Math.floor(index / width);
      return value(sums.slice(start, start + sumsInSlab), index % width);
    });
  const volume = area * thickness;
  return {
    count,
    position: Float64Array.from({ length: count }, (_, slab) => from + (slab + 0.5) * thickness),
    porosity: column(1, ([solid]) => 1 - solid / volume),
    voidRatio: column(1, ([solid]) => volume / solid - 1),
    mass: column(1, (slab) => slab[1]),
    velocity: column(3, (slab, entry) => (slab[1] > 0 ? slab[2 + entry] / slab[1] : 0)),
    stress: column(9, (slab, entry) => slab[5 + entry] / volume),
  };
}
