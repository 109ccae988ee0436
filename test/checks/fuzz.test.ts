import assert from 'node:assert/strict';
import { fuzz, quickCounts } from './fuzz.js';

describe('Damaged input gives a result or a clear error', function () {
  this.timeout(600_000);
  for (const [target, count] of Object.entries(quickCounts))
    it(`in ${count} seeded cases of ${target}`, async () =>
      assert.deepEqual(await fuzz(target, 0, count), []));
});
