// The ranks keep the regions that were last used, so that a large mesh is sent and prepared only once.

import type { Subdomain } from '../engine/subdomain.js';
import type { Rank } from '../parallel/ranks.js';
import { regionArguments } from './region-arguments.js';
import type { Region } from './regions.js';

const slotCount = 64;

const keys = new WeakMap<Region, number>();
let nextKey = 0;

/** On rank 0: a number that stands for the region in the input of an operation. */
export function keyOf(region: Region): number {
  const key = keys.get(region) ?? nextKey++;
  keys.set(region, key);
  return key;
}

/** Slots by key, in order of last use. They are the same on all ranks. */
const slots = new WeakMap<Subdomain, Map<number, number>>();

/** Collective. Only rank 0 is given the region. */
export async function slotOf(
  { communicator, subdomain }: Rank,
  key: number,
  region?: Region,
): Promise<number> {
  const held = slots.get(subdomain) ?? new Map<number, number>();
  slots.set(subdomain, held);
  let slot = held.get(key);
  if (slot === undefined) {
    const oldest = held.size === slotCount ? [...held][0] : undefined;
    slot = oldest?.[1] ?? held.size;
    await subdomain.command('keepRegion', {
      slot,
      ...(await communicator.broadcast(region && regionArguments(region))),
    });
    if (oldest) held.delete(oldest[0]);
  }
  held.delete(key);
  held.set(key, slot);
  return slot;
}
