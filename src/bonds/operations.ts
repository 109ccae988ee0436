// What the ranks do to make bonds; see native/bonds/bonding.hpp.

import { exchange } from '../parallel/exchange.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';

export interface Bonding {
  relaxed: boolean;
  weibullModulus: number;
  seed: number;
}

interface Pairs {
  pairs: Uint32Array;
  gaps: Float64Array;
}

async function shareOut(rank: Rank): Promise<void> {
  if (rank.communicator.size > 1) await exchange(rank);
}

async function bond(rank: Rank, command: string, parameters: Bonding & object): Promise<number> {
  const { made } = await rank.subdomain.command<{ made: Float64Array }>(command, { ...parameters });
  await shareOut(rank);
  return (await rank.communicator.allReduce(made, 'sum'))[0];
}

/** Gives the number of new bonds, or nothing if the periodic cell is too thin for the search. */
export const bondNear: Operation<Bonding & { within: number }, number | undefined> = defineOperation(
  'bondNear',
  async (rank, { within, ...how }) => {
    const { communicator, subdomain } = rank;
    await subdomain.command('setBondingReach', { reach: within });
    await shareOut(rank);
    const { thin, ...found } = await subdomain.command<Pairs & { thin: Float64Array }>('findBondable', {
      within,
    });
    await subdomain.command('setBondingReach', { reach: 1 });
    if ((await communicator.allReduce(thin, 'max'))[0] > 0) return undefined;
    return bond(rank, 'bondPairs', { ...how, ...found });
  },
);

export const bondNamed: Operation<Bonding & Pairs, number> = defineOperation('bondNamed', (rank, input) =>
  bond(rank, 'bondPairs', input),
);

export const bondToWalls: Operation<Bonding & { walls: Uint32Array; within: number }, number> =
  defineOperation('bondToWalls', (rank, input) => bond(rank, 'bondWalls', input));

/** For each pair of ids: their two materials, the distance of their centres and their gap (m). */
export const describePairs: Operation<Uint32Array, Float64Array> = defineOperation(
  'describePairs',
  async ({ communicator, subdomain }, ids) => {
    const own = await subdomain.command<{ rows: Float64Array }>('describeSpheres', { ids });
    const rows = await communicator.allReduce(own.rows, 'sum');
    return (await subdomain.command<{ pairs: Float64Array }>('measurePairs', { rows })).pairs;
  },
);
