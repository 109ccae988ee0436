import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Packr } from 'msgpackr';
import { decode, encode } from '../../src/parallel/codec.js';
import { meet } from './worlds.js';

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

function awkwardNumbers(length) {
  const numbers = Float64Array.from({ length }, (_, index) => [-0, Infinity, 1 / (index + 1)][index % 3]);
  // A signalling NaN with a payload.
  new BigUint64Array(numbers.buffer)[2] = 0x7ff0_dead_beef_0001n;
  return numbers;
}

describe('Messages between ranks', () => {
  it('keep any plain data', () => {
    const leaf = fc.oneof(
      fc.double(),
      fc.string(),
      fc.boolean(),
      fc.bigInt(),
      fc.constantFrom(undefined, null, -0),
      fc.float64Array(),
      fc.uint8Array(),
      fc.int16Array(),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie('value')),
        fc.dictionary(fc.stringMatching(/^[a-z]+$/), tie('value'), { noNullPrototype: true }),
      ),
    }));
    fc.assert(fc.property(value, (sent) => assert.deepEqual(decode(encode(sent)), sent)));
  });

  it('give a large array a frame of its own', () => {
    const frames = encode({ small: new Float64Array(10), large: new Float64Array(50_000) });
    assert.equal(frames[0].length, 400_000);
    assert.ok(frames.length === 2 && frames[1].length < 200);
  });

  for (const network of [false, true]) {
    it(`keep every bit of a sub-array behind a header of any length, ${network ? 'encrypted' : 'on one machine'}`, async () => {
      const { communicators, close } = await meet(2, { network });
      try {
        for (const length of [5, 100, 2047, 2048, 60_000]) {
          const resizable = new ArrayBuffer(8 * (length + 3), { maxByteLength: 1e6 });
          new Uint8Array(resizable).set(bytesOf(awkwardNumbers(length + 3)));
          for (const array of [awkwardNumbers(length + 3).subarray(1, -2), new Float64Array(resizable, 8)]) {
            for (let header = 0; header < 8; header++) {
              communicators[0].send(1, 'bits', { header: 'x'.repeat(header), array });
              const received = (await communicators[1].receive(0, 'bits')).array;
              assert.ok(received instanceof Float64Array && received.byteOffset === 0);
              assert.ok(bytesOf(received).equals(bytesOf(array)));
            }
          }
        }
      } finally {
        close();
      }
    });
  }

  it('are read by each of two copies of the package in one process', async () => {
    const other = await import('scree');
    assert.ok(other.Simulation);
    const array = awkwardNumbers(5000);
    assert.ok(bytesOf(decode(encode(array))).equals(bytesOf(array)));
  });

  it('refuse what is not plain data', () => {
    for (const value of [() => 1, new Map(), new Date(), Symbol(), new DataView(new ArrayBuffer(1))]) {
      assert.throws(() => encode({ inside: [value] }), /which is not plain data/);
    }
  });

  it('compile nothing from the records that a peer sends', () => {
    const records = Array.from({ length: 20 }, (_, index) => ({ index }));
    const packr = new Packr({ useRecords: true });
    const frame = packr.pack(records);
    const original = globalThis.Function;
    let compiled = 0;
    globalThis.Function = new Proxy(original, {
      construct: (target, parts) => (compiled++, new target(...parts)),
    });
    try {
      decode([frame]);
      assert.equal(compiled, 0);
      packr.unpack(frame);
      assert.ok(compiled > 0, "msgpackr's main build would have");
    } finally {
      globalThis.Function = original;
    }
  });
});
