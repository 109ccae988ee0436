// Counter-based random numbers: each follows from its seed, stream and index alone.

import * as v from 'valibot';
import { wholeNumber } from '../scene/check.js';

export const seedSchema: v.GenericSchema<number | undefined, number> = v.optional(
  wholeNumber(0, 2 ** 32 - 1),
  0,
);

/** The finaliser of MurmurHash3. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** From 0 to below 1. `seed` and `stream` are whole numbers below 2^32, and `index` is one below 2^53. */
export function uniform(seed: number, stream: number, index: number): number {
  const word = (salt: number): number =>
    mix(mix(mix(mix(seed + salt) ^ stream) + Math.floor(index / 2 ** 32)) ^ mix(index + salt)) >>> 0;
  return (word(0x9e3779b9) * 2 ** 21 + (word(0x3c6ef372) >>> 11)) / 2 ** 53;
}

/** The streams of one seed that are taken. */
export const streams = { shuffle: 2 ** 32 - 1, inletSizes: 2 ** 32 - 2 } as const;
