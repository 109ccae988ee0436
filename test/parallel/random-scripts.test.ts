import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import { play, writeScript } from './random-scripts.js';

// For a longer search: SCREE_TEST_SEEDS=100-500 npx mocha test/parallel/random-scripts.test.ts
const [first, last] = (process.env.SCREE_TEST_SEEDS ?? '1-9').split('-').map(Number);

describe('A random script that is cut up, queried, saved and loaded', () => {
  const folder = scratchFolder();

  for (let seed = first; seed <= last; seed++) {
    const ranks = seed % 3 === 0 ? [2, 3] : [1];
    it(`gives the bits of a plain run, with seed ${seed} on ${ranks.join(' or ')}`, async () => {
      const script = writeScript(seed);
      let plain, meddled;
      await withWarnings(async () => {
        plain = await play(script);
        meddled = await play(script, { seed, ranks, file: folder(`${seed}.scree`) });
      });
      for (const [index, seen] of plain.entries()) {
        // A wall may push a sphere through a plane, and the next change is then refused.
        if (seen.error) assert.match(seen.error, /is behind the wall/);
        const [found, wanted] = [meddled[index]?.energy, seen.energy];
        if (found && wanted) {
          // A query between two changes splits this sum into two terms, each of which is rounded.
          const size = Math.max(...Object.values(wanted).map(Math.abs));
          assertNear(found.inserted, wanted.inserted, 1e-12 * size, 'the inserted energy');
          for (const energy of [found, wanted]) energy.inserted = energy.imbalance = 0;
        }
        assert.deepEqual(meddled[index], seen);
      }
    });
  }
});
