// The messages of docs/external.md, as MessagePack. An array of numbers is a string of bytes: little-endian doubles.

import { createRequire } from 'node:module';
import type * as Msgpackr from 'msgpackr';
import { ScreeError } from '../../src/scene/errors.js';

export const protocol = 1;

const { Packr } = createRequire(import.meta.url)('msgpackr/index-no-eval') as typeof Msgpackr;
const packr = new Packr({
  useRecords: false,
  structuredClone: false,
  variableMapSize: true,
  int64AsType: 'number',
});

export type Message = Record<string, unknown>;

export function pack(message: Message): Buffer {
  const plain = (value: unknown): unknown => {
    if (!ArrayBuffer.isView(value)) return value;
    const array = value instanceof Uint32Array ? Float64Array.from(value) : value;
    return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  };
  const entries = Object.entries(message).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, plain(value)]],
  );
  // The packer uses its memory again, while ZeroMQ may still be sending.
  return Buffer.from(packr.pack(Object.fromEntries(entries)));
}

export function unpack(where: string, bytes: Buffer): Message {
  let message: unknown;
  try {
    message = packr.unpack(bytes);
  } catch {
    message = undefined;
  }
  if (typeof message === 'object' && message !== null && 'type' in message) return message;
  throw new ScreeError(
    `${where}: the solver has sent something that is not a MessagePack map with a type. See docs/external.md.`,
  );
}

/** With `width` finite numbers for each of `rows`, which may be any if it is left out. */
export function arrayIn(
  where: string,
  message: Message,
  name: string,
  width: number,
  rows?: number,
): Float64Array {
  const bytes = message[name];
  const length = bytes instanceof Uint8Array ? bytes.length / 8 : NaN;
  if (
    !(bytes instanceof Uint8Array) ||
    (rows === undefined ? length % width !== 0 || length === 0 : length !== width * rows)
  ) {
    throw new ScreeError(
      `${where}: ${name} in the solver's message has ${length >= 0 ? length : 'no'} doubles; it must have ${width} for each of ${rows ?? 'its'} rows.`,
    );
  }
  const values = new Float64Array(new Uint8Array(bytes).buffer);
  const fault = values.findIndex((value) => !Number.isFinite(value));
  if (fault < 0) return values;
  throw new ScreeError(
    `${where}: the solver's ${name} is ${values[fault]} in row ${Math.floor(fault / width)}. It may have diverged.`,
  );
}
