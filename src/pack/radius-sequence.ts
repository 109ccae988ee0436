// The radii of an inlet's spheres (m), in an order of which every stretch follows the distribution closely.

import { streams, uniform } from './random.js';
import { curveOf, type Sizes } from './sizes.js';

/** Past this many strata their volumes lose digits, and are of no more use. */
const mostStrata = 1e8;

/** A permutation of 0 to `count` that takes the lower and upper halves by turns, and so on within each. */
function spread(row: number, count: number): number {
  let first = 0;
  for (; count > 1; row >>>= 1) {
    const lower = (count + 1) >>> 1;
    if (row & 1) first += lower;
    count = row & 1 ? count - lower : lower;
  }
  return first;
}

/**
 * With a `total`, that many are the strata of a cloud. Without, their quantiles step round the unit interval by
 * the golden ratio. `stream` sets the sequences of one seed apart.
 */
export function radiusSequence(
  sizes: Sizes,
  seed: number,
  stream: number,
  total: number,
): (row: number) => number {
  const [curve, start] = [curveOf(sizes), uniform(seed, streams.inletSizes, stream)];
  if (total <= mostStrata)
    return (row) => curve.stratum((Math.floor(start * total) + spread(row % total, total)) % total, total);
  return (row) =>
    curve.quantile((((start * 2 ** 32 + (Math.imul(row, 0x9e3779b9) >>> 0)) >>> 0) + 0.5) / 2 ** 32);
}
