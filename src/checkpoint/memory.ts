import { decode, encode, isPlainObject } from './encoding.js';

/** Plain data of the script's own, which is saved with the simulation. */
export type Memory = Record<string, unknown>;

export function copyMemory(memory: Memory): Memory {
  return decode(encode(memory, 'sim.memory')) as Memory;
}

/** Returns `wanted`'s content, in `present` where it fits, so that the script's references stay good. */
function pour(present: unknown, wanted: unknown): unknown {
  if (Array.isArray(present) && Array.isArray(wanted)) {
    present.length = wanted.length;
    wanted.forEach((entry, index) => (present[index] = pour(present[index], entry)));
  } else if (isPlainObject(present) && isPlainObject(wanted)) {
    const before = new Map(Object.entries(present));
    for (const key of before.keys()) Reflect.deleteProperty(present, key);
    for (const [key, entry] of Object.entries(wanted)) {
      const value = pour(before.get(key), entry);
      Object.defineProperty(present, key, { value, writable: true, enumerable: true, configurable: true });
    }
  } else if (
    ArrayBuffer.isView(present) &&
    ArrayBuffer.isView(wanted) &&
    present.constructor === wanted.constructor &&
    present.byteLength === wanted.byteLength
  ) {
    (present as Float64Array).set(wanted as Float64Array);
  } else return wanted;
  return present;
}

export function restoreMemory(memory: Memory, saved: Memory): void {
  const seen = new Set<unknown>();
  // An object that is frozen, or held in two places, cannot take new content.
  const release = (holder: object): void => {
    for (const [key, entry] of Object.entries(holder) as [string, unknown][]) {
      if (typeof entry !== 'object' || entry === null) continue;
      const isView = ArrayBuffer.isView(entry);
      if (seen.has(entry) || (!isView && !Object.isExtensible(entry))) Reflect.set(holder, key, undefined);
      else {
        seen.add(entry);
        if (!isView) release(entry);
      }
    }
  };
  release(memory);
  pour(memory, copyMemory(saved));
}
