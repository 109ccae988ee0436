import * as v from 'valibot';
import { exactSums } from '../engine/exact-sum.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';
import { check, isList, options } from '../scene/check.js';

export interface SizeDistributionOptions {
  /** Of the sieves (m), rising; up to 10,000. Default: 50, evenly in the logarithm from the smallest sphere to the largest. */
  diameters?: ArrayLike<number>;
}

/** For each sieve, the fraction of the spheres whose diameter is at most the sieve's. */
export interface SizeDistribution {
  /** m */
  diameter: Float64Array;
  byMass: Float64Array;
  byNumber: Float64Array;
}

function areSieves(value: unknown): boolean {
  if (!isList(value) || value.length === 0 || value.length > 10_000) return false;
  const sizes = Array.from(value) as number[];
  return sizes.every((size, row) => Number.isFinite(size) && size > (row > 0 ? sizes[row - 1] : 0));
}

const distributionOptions = options({
  diameters: v.optional(
    v.custom<ArrayLike<number>>(areSieves, 'an array of 1 to 10000 rising numbers above 0 (m)'),
  ),
});

export function checkSieves(input: SizeDistributionOptions): Float64Array | undefined {
  const { diameters } = check('sizeDistribution', distributionOptions, input);
  return diameters && Float64Array.from(diameters);
}

async function defaultSieves({ communicator, subdomain }: Rank): Promise<Float64Array> {
  const [negated, largest] = await communicator.allReduce(
    (await subdomain.sizes(new Float64Array())).extremes,
    'max',
  );
  const count = largest === 0 ? 0 : largest === -negated ? 1 : 50;
  return communicator.broadcast(
    Float64Array.from({ length: count }, (_, row) =>
      row === count - 1 ? largest : -negated * (largest / -negated) ** (row / (count - 1)),
    ),
  );
}

/** The last entry is what no sieve lets pass. */
function passing(retained: ArrayLike<number>): Float64Array {
  let sum = 0;
  const sums = Float64Array.from(retained, (value) => (sum += value));
  return sums.slice(0, -1).map((value) => (sum > 0 ? value / sum : 0));
}

export const measureSizes: Operation<Float64Array | undefined, SizeDistribution> = defineOperation(
  'sizes',
  async (rank, given) => {
    const diameter = given ?? (await defaultSieves(rank));
    const { masses, counts } = await rank.subdomain.sizes(diameter);
    return {
      diameter,
      byMass: passing(exactSums(await rank.communicator.allReduce(masses, 'sum'))),
      byNumber: passing(await rank.communicator.allReduce(counts, 'sum')),
    };
  },
);
