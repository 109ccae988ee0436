import { createRequire } from 'node:module';
import type * as Msgpackr from 'msgpackr';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

// msgpackr's main build compiles a reader from the keys of any record that it is sent. This one cannot.
const { Packr, addExtension } = createRequire(import.meta.url)('msgpackr/index-no-eval') as typeof Msgpackr;

const arrayTypes = [
  Float64Array,
  Float32Array,
  Uint32Array,
  Int32Array,
  Uint16Array,
  Int16Array,
  Uint8Array,
  Uint8ClampedArray,
  Int8Array,
  BigUint64Array,
  BigInt64Array,
] as const;

/**
 * Arrays of this many bytes or more get a frame of their own, and are used where they arrive. ZeroMQ
 * leaves a frame of up to 8 kB at any address in its read buffer, but allocates a longer one, aligned.
 */
const leastFrame = 16384;

/** Stands for a typed array: its type, and its bytes or the index of its frame. */
class ArrayMark {
  constructor(readonly fields: [type: number, content: Uint8Array | number]) {}
}

/** msgpackr writes -0 as the integer 0. */
class NegativeZero {
  readonly fields = null;
}

// msgpackr has one table of extensions, so the copy of this module that is loaded last reads for all.
const shared = globalThis as Record<symbol, { frames: readonly Buffer[] } | undefined>;
const reading = (shared[Symbol.for('scree.framesBeingRead')] ??= { frames: [] });

addExtension({
  Class: ArrayMark,
  type: 1,
  write: (mark: ArrayMark) => mark.fields,
  read: ([type, content]: ArrayMark['fields']) => {
    const bytes = typeof content === 'number' ? reading.frames[content] : content;
    const isWhole = typeof content === 'number' && bytes.byteLength === bytes.buffer.byteLength;
    return new arrayTypes[type]((isWhole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer);
  },
});
addExtension({ Class: NegativeZero, type: 2, write: (mark: NegativeZero) => mark.fields, read: () => -0 });

const packr = new Packr({
  useRecords: false,
  structuredClone: false,
  variableMapSize: true,
  useBigIntExtension: true,
});

function refuse(value: unknown): never {
  throw new ScreeError(
    `A message between ranks holds ${show(value)}, which is not plain data. ` +
      'Send only numbers, strings, booleans, null, undefined, arrays, typed arrays and plain objects.',
  );
}

const lent = new WeakSet<ArrayBufferView>();

/** Lets an array be sent without a copy. The sender must leave it alone until it knows that it has arrived. */
export function lend<View extends ArrayBufferView>(array: View): View {
  lent.add(array);
  return array;
}

function markArray(array: ArrayBufferView, frames: Buffer[]): ArrayMark {
  const type = arrayTypes.findIndex((candidate) => array instanceof candidate);
  if (type < 0) refuse(array);
  const bytes = Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  if (bytes.length < leastFrame) return new ArrayMark([type, bytes]);
  if (lent.has(array)) return new ArrayMark([type, frames.push(bytes) - 1]);
  // ZeroMQ reads a frame later, on its own thread, so it must have a copy.
  const frame = Buffer.allocUnsafeSlow(bytes.length);
  frame.set(bytes);
  return new ArrayMark([type, frames.push(frame) - 1]);
}

function mark(value: unknown, frames: Buffer[]): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') refuse(value);
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? new NegativeZero() : value;
  if (ArrayBuffer.isView(value)) return markArray(value, frames);
  if (Array.isArray(value)) return Array.from(value, (entry) => mark(entry, frames));
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && prototype !== null) refuse(value);
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, mark(entry, frames)]));
}

/** Plain data as frames that share no memory with it, unless it is lent: the large typed arrays, then all the rest. */
export function encode(value: unknown): Buffer[] {
  const frames: Buffer[] = [];
  frames.push(packr.pack(mark(value, frames)));
  return frames;
}

/** The result takes over the frames' memory. */
export function decode(frames: readonly Buffer[]): unknown {
  reading.frames = frames;
  try {
    return packr.unpack(frames[frames.length - 1]);
  } finally {
    reading.frames = [];
  }
}
