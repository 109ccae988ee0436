import * as v from 'valibot';
import type { Ranks } from '../parallel/ranks.js';
import { check, flag, options, positive, text } from '../scene/check.js';
import type { Scene } from '../scene/scene.js';
import { joined } from '../scene/joined.js';
import { gatherInside } from './operations.js';
import type { OutletSetup, Progress } from './port-state.js';
import { requireExtent, requireFewCells } from './region-extent.js';
import { regionSchema, type Region } from './regions.js';

export interface OutletOptions {
  region: Region;
  /** Remove the spheres whose centres are outside the region instead. Default: false. */
  outside?: boolean;
  /** Between two looks (s). Default: a round time of 100 to 500 steps, and at most 0.01. */
  interval?: number;
  /** Shown in messages. Default: 'outlet 0' and so on. */
  name?: string;
}

const outletOptions = options({
  region: regionSchema,
  outside: v.optional(flag, false),
  interval: v.optional(positive('s')),
  name: v.optional(text),
});

export function checkOutlet(
  input: OutletOptions,
  { cell }: Scene,
  index: number,
  start: number,
): OutletSetup {
  const given = check('addOutlet', outletOptions, input);
  requireExtent('addOutlet', given.region, cell.period);
  requireFewCells('addOutlet', given.region, cell.period);
  return { kind: 'outlet', ...given, name: given.name ?? `outlet ${index}`, start };
}

/** The spheres that outlets take in one batch. Each goes to the first outlet that finds it. */
export class Catch {
  private readonly parts: Uint32Array[] = [];
  /** A bit for each id. */
  private readonly taken: Uint8Array;

  constructor(idsGiven: number) {
    this.taken = new Uint8Array(Math.ceil(idsGiven / 8));
  }

  get ids(): Uint32Array {
    return joined(Uint32Array, this.parts);
  }

  async drain(ranks: Ranks, { region, outside }: OutletSetup, before: Progress): Promise<Progress> {
    const found = await gatherInside(ranks, region, { outside });
    const isNew = (id: number): boolean => (this.taken[id >>> 3] & (1 << (id & 7))) === 0;
    // Sorted, so that the sum is the same on any number of ranks.
    const masses = found.mass.filter((_, row) => isNew(found.id[row])).sort();
    this.parts.push(found.id.filter(isNew));
    for (const id of found.id) this.taken[id >>> 3] |= 1 << (id & 7);
    return {
      ...before,
      count: before.count + masses.length,
      mass: before.mass + masses.reduce((sum, mass) => sum + mass, 0),
    };
  }
}
