import assert from 'node:assert/strict';
import { Simulation } from '../../src/index.js';
import { scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import { loadedScenes, observe } from './loaded.js';

describe('A loaded sample', () => {
  const path = scratchFolder();
  const open = [];
  const kept = (sim) => (open.push(sim), sim);
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));

  const after = async (sim, ...runs) => {
    for (const steps of runs) await withWarnings(() => sim.run({ steps }));
    return observe(sim);
  };

  for (const [name, build] of Object.entries(loadedScenes)) {
    it(`has the same bits on any ranks, threads and kernels, and across a checkpoint: ${name}`, async () => {
      const plain = kept(build({}));
      const [half, whole] = [await after(plain, 433), await after(plain, 367)];
      assert.ok(whole.measure.coordination > 2, 'the sample is loose');
      assert.ok(whole.energy.balanced, 'the ledger does not balance');
      const odd = kept(build({ threads: 3, instructionSet: 'baseline', listMargin: 0.004 }));
      assert.deepEqual(await after(odd, 1, 9, 423), half);
      const snapshot = await odd.snapshot();
      odd.deform({});
      await after(odd, 15);
      await odd.restore(snapshot);
      assert.deepEqual(await after(odd, 367), whole);

      const three = kept(build({ ranks: 3 }));
      assert.deepEqual(await after(three, 433), half);
      await three.save(path('loaded.scree'));
      await three.close();
      const two = kept(
        await Simulation.load(path('loaded.scree'), { ranks: 2, threads: 1, sharedMemory: false }),
      );
      assert.deepEqual(await observe(two), half);
      assert.deepEqual(await after(two, 367), whole);
    });
  }
});
