// The rounds of an exchange with a fluid on cells; see native/grid/immersion.hpp. Rank 0 holds the fluid's fields,
// and each rank gets the rows of the cells that its spheres touch.

import type { Arguments } from '../engine/addon.js';
import type { Subdomain } from '../engine/subdomain.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';

/** One rank's share of the cells. */
export interface Footprint {
  cells: Uint32Array;
  /** m3 of spheres in each. */
  volume: Float64Array;
  outside: Float64Array;
}

/** By name: the rows of one rank's cells. */
export type Rows = Record<string, Float64Array | undefined>;

/** A rank's fault is returned and not thrown, so that the simulation can go on once the script has mended it. */
async function attempt<Result>(
  { subdomain }: Rank,
  command: string,
  input: Arguments,
): Promise<Result | string> {
  return subdomain
    .command<Result>(command, input)
    .catch((error: unknown) => ((error as Error).cause as Error).message);
}

/** With `cells`, the ranks first take those on. */
export const mapSpheres: Operation<{ cells?: Arguments }, (Footprint | string)[]> = defineOperation(
  'mapSpheres',
  async (rank, { cells }) => {
    if (cells) await rank.subdomain.command('fluidCells', cells);
    return rank.communicator.gather(await attempt<Footprint>(rank, 'fluidMap', {}));
  },
);

const rooms = new WeakMap<Subdomain, Float64Array>();

/** There are `width` sums for each cell. Those of rank 0 are good until the next call. */
export const resistSpheres: Operation<
  { closure: Float64Array; elapsed: number; width: number },
  Record<'sums' | 'limits', Float64Array>[],
  Rows[]
> = defineOperation('resistSpheres', async ({ communicator, subdomain }, { width, ...input }, shares) => {
  const rows = await communicator.scatter(shares ?? []);
  const length = (width * (rows.velocity?.length ?? 0)) / 3;
  const kept = rooms.get(subdomain);
  const room = kept && kept.length >= length ? kept : new Float64Array(2 * length);
  rooms.set(subdomain, room);
  const sums = room.subarray(0, length);
  const { limits } = await subdomain.command<{ limits: Float64Array }>('fluidResist', {
    ...input,
    ...rows,
    sums,
  });
  return communicator.gather({ sums, limits });
});

export const pushSpheres: Operation<
  Record<'span' | 'planned' | 'overrun', number>,
  void,
  Rows[]
> = defineOperation('pushSpheres', async ({ communicator, subdomain }, input, shares) => {
  await subdomain.command('fluidPush', { ...input, ...(await communicator.scatter(shares ?? [])) });
});

/** The built-in solver shares rank 0's engine, and so its threads. */
export const firstSubdomain: Operation<undefined, Subdomain> = defineOperation(
  'firstSubdomain',
  ({ subdomain }) => Promise.resolve(subdomain),
);
