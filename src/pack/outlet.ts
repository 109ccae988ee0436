import * as v from 'valibot';
import type { Ranks } from '../parallel/ranks.js';
import { check, flag, options, positive, text } from '../scene/check.js';
import type { Scene } from '../scene/scene.js';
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

/** Counts the spheres that the outlet takes, and adds their ids to `taken`. Those already there do not count. */
export async function drain(
  ranks: Ranks,
  { region, outside }: OutletSetup,
  before: Progress,
  taken: Set<number>,
): Promise<Progress> {
  const found = await gatherInside(ranks, region, { outside });
  // Sorted, so that the sum is the same on any number of ranks.
  const masses = found.mass.filter((_, row) => !taken.has(found.id[row])).sort();
  for (const id of found.id) taken.add(id);
  return {
    ...before,
    count: before.count + masses.length,
    mass: before.mass + masses.reduce((sum, mass) => sum + mass, 0),
  };
}
