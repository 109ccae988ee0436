// A pool in the container of checkpoints: a section 'pool', and then the sections of each sample.

import * as v from 'valibot';
import { CheckpointReader } from '../../src/checkpoint/read-file.js';
import { readWhole, writeWhole, type Whole } from '../../src/checkpoint/store.js';
import { writeCheckpoint } from '../../src/checkpoint/write-file.js';
import { positive, wholeNumber } from '../../src/scene/check.js';
import type { Pacing } from '../../src/solids/sample-cell.js';

export interface PoolState {
  pacing: Pacing;
  origin: string;
  count: number;
  /** What a solver has reported at each commit, and its own state at the last. */
  history: Record<string, number>[];
  solver?: Uint8Array;
}

const stateSchema: v.GenericSchema<unknown, PoolState> = v.strictObject({
  pacing: v.strictObject({
    strainRate: positive('1/s'),
    unbalancedForce: positive('a ratio'),
    settlingSteps: wholeNumber(0),
  }),
  origin: v.string(),
  count: wholeNumber(1),
  history: v.array(v.record(v.string(), v.number())),
  solver: v.optional(v.instance(Uint8Array)),
});

export function writePool(
  path: string,
  state: PoolState,
  fetch: (index: number) => Promise<Whole>,
): Promise<void> {
  return writeCheckpoint(path, async (add) => {
    await add('pool', state);
    for (let index = 0; index < state.count; index++) await writeWhole(await fetch(index), add);
  });
}

/** Read all of `samples`, or close it. */
export function openPool(path: string): { state: PoolState; samples: Iterable<Whole>; close(): void } {
  const reader = new CheckpointReader(path);
  const state = reader.required('pool', stateSchema);
  function* samples(): Iterable<Whole> {
    for (let index = 0; index < state.count; index++) yield readWhole(reader);
    reader.finish();
  }
  return { state, samples: samples(), close: () => reader.close() };
}
