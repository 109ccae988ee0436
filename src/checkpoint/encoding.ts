// Plain data as JSON followed by raw arrays, bit for bit. docs/checkpoints.md gives the layout.

import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

// prettier-ignore
const arrayTypes = new Map(Object.entries({
  Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array,
}));

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return [null, Object.prototype].includes(Object.getPrototypeOf(value) as object | null);
}

/** `name` stands for the value in a refusal of what is not plain data. */
export function encode(value: unknown, name: string = 'the value'): Buffer {
  const arrays: Uint8Array[] = [];
  const parents = new Set<unknown>();
  let offset = 0;

  const convert = (item: unknown, path: string): unknown => {
    if (item === null || typeof item === 'string' || typeof item === 'boolean') return item;
    if (item === undefined) return { $: 'undefined' };
    if (typeof item === 'number') {
      if (Object.is(item, -0)) return { $: 'number', text: '-0' };
      return Number.isFinite(item) ? item : { $: 'number', text: String(item) };
    }
    const type = ArrayBuffer.isView(item) && [...arrayTypes].find(([, kind]) => item instanceof kind)?.[0];
    if (type) {
      arrays.push(new Uint8Array(item.buffer, item.byteOffset, item.byteLength));
      offset += item.byteLength;
      return { $: type, offset: offset - item.byteLength, bytes: item.byteLength };
    }
    if (parents.has(item) || !(Array.isArray(item) || isPlainObject(item))) {
      throw new ScreeError(
        `${path} is ${parents.has(item) ? 'a part of itself' : show(item)}, which cannot be saved. Keep to ` +
          'numbers, strings, booleans, arrays, typed arrays and plain objects.',
      );
    }
    parents.add(item);
    const result = Array.isArray(item)
      ? Array.from(item, (entry, index) => convert(entry, `${path}[${index}]`))
      : convertObject(item, path);
    parents.delete(item);
    return result;
  };
  const convertObject = (item: object, path: string): unknown => {
    const entries = Object.entries(item).map(([key, entry]) => [key, convert(entry, `${path}.${key}`)]);
    return '$' in item ? { $: 'object', entries } : Object.fromEntries(entries);
  };

  const text = Buffer.from(JSON.stringify(convert(value, name)));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(text.length);
  return Buffer.concat([length, text, ...arrays]);
}

/** Throws if `encoded` is malformed. */
export function decode(encoded: Uint8Array): unknown {
  const buffer = Buffer.from(encoded.buffer, encoded.byteOffset, encoded.byteLength);
  const start = 4 + buffer.readUInt32LE(0);
  let used = 0;

  const convertEntries = (entries: [string, unknown][]): unknown =>
    Object.fromEntries(entries.map(([key, entry]) => [key, convert(entry)]));
  const convert = (item: unknown): unknown => {
    if (Array.isArray(item)) return item.map(convert);
    if (!isPlainObject(item)) return item;
    if (!('$' in item)) return convertEntries(Object.entries(item));
    if (item.$ === 'undefined') return undefined;
    if (item.$ === 'number') return Number(item.text);
    if (item.$ === 'object') return convertEntries(item.entries as [string, unknown][]);
    const Type = arrayTypes.get(item.$ as string);
    const [from, to] = [start + Number(item.offset), start + Number(item.offset) + Number(item.bytes)];
    used += to - from;
    if (!Type || !(start <= from && from <= to && to <= buffer.length && used <= buffer.length)) {
      throw new RangeError(`${show(item)} is no array of this section`);
    }
    // A copy is aligned.
    return new Type(new Uint8Array(buffer.subarray(from, to)).buffer);
  };
  return convert(JSON.parse(buffer.toString('utf8', 4, start)));
}
