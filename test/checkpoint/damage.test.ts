import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import * as v from 'valibot';
import { sealOf } from '../../src/checkpoint/layout.js';
import { CheckpointReader } from '../../src/checkpoint/read-file.js';
import { writeCheckpoint } from '../../src/checkpoint/write-file.js';
import { Simulation } from '../../src/index.js';
import { randomNumbers, times } from '../engine/scenes.js';
import { assertRefused, scratchFiles } from '../io/scratch-files.js';

describe('A damaged checkpoint', () => {
  const write = scratchFiles('damaged.scree');
  const good = readFileSync(new URL('../fixtures/checkpoint-1/lively.scree', import.meta.url));
  const refused = (bytes, message) => assertRefused(Simulation.load(write(bytes), { threads: 1 }), message);
  const random = randomNumbers(11);
  const somewhere = (count) => times(count, () => Math.floor(random(0, good.length)));

  /** With its checksums in order. */
  async function rewritten(change) {
    const reader = new CheckpointReader(write(good));
    const sections = ['physics', 'state', 'spheres'].map((name) => [
      name,
      reader.required(name, v.unknown()),
    ]);
    reader.finish();
    change(Object.fromEntries(sections), sections);
    await writeCheckpoint(write(''), async (add) => {
      for (const [name, value] of sections) await add(name, value);
    });
    return readFileSync(reader.path);
  }

  it('is refused wherever it is cut', async () => {
    for (const length of [...times(60, (index) => index), ...somewhere(100), good.length - 1])
      await refused(good.subarray(0, length), /damaged\.scree: it is cut short/);
  });

  it('is refused whichever bit is changed, and leaves no file open', async () => {
    const opened = readdirSync('/dev/fd').length;
    const ends = [...times(60, (index) => index), ...times(100, (index) => good.length - 1 - index)];
    for (const place of [...ends, ...somewhere(200)]) {
      const bytes = Buffer.from(good);
      bytes[place] ^= 1 << Math.floor(random(0, 8));
      await refused(bytes, place < 8 ? /not a scree checkpoint/ : /it is damaged/);
    }
    assert.ok(readdirSync('/dev/fd').length < opened + 10);
  });

  it('is refused with bytes added, or with a length of 4 GB', async () => {
    await refused(Buffer.concat([good, Buffer.alloc(1)]), /it is damaged/);
    const bytes = Buffer.from(good);
    bytes.writeUInt32LE(2 ** 32 - 1, 40);
    bytes.set(sealOf(bytes.subarray(24, 48)), 44);
    await refused(bytes, /runs past the end/);
  });

  it('is told from a foreign, missing or newer file', async () => {
    await refused('solid hopper\n'.repeat(9), /not a scree checkpoint/);
    await assertRefused(Simulation.load(`${write('')}.absent`), /cannot be opened \(ENOENT/);
    const bytes = Buffer.from(good);
    bytes.writeUInt32LE(3, 8);
    bytes.set(sealOf(bytes.subarray(0, 24)), 20);
    await refused(bytes, /has format 3, and this release reads up to 2\. Use a newer scree/);
    await refused(
      await rewritten((_, sections) => sections.push(['coupler', {}])),
      /section 'coupler'.*newer scree/,
    );
  });

  it('is refused if its checksums hold and its content does not', async () => {
    // The head has the number of the present format.
    assert.ok((await rewritten(() => undefined)).subarray(24).equals(good.subarray(24)));
    const cases = [
      [(_, sections) => sections.pop(), /holds 0 of 59 spheres/],
      [({ state }) => (state.scene.walls[2].shape.triangles[0] = 1e9), /scene\.walls\.2\.shape/],
      [({ state }) => (state.scene.walls[1].material = 7), /no such material/],
      [({ state }) => (state.engine.shared.wallMotions[0] = 1e15), /motion of a wall is faulty/],
      [({ spheres }) => (spheres.place = spheres.place.subarray(4)), /place .* is faulty/],
      [({ spheres }) => (spheres.wallContacts[1] = 99), /wallContacts .* is faulty/],
    ];
    for (const [change, message] of cases) await refused(await rewritten(change), message);
  });
});
