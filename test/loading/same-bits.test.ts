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

describe('A laboratory test that is resumed', () => {
  const path = scratchFolder();
  const crash = new Error('crash');

  async function attempt(name, crashAt) {
    const checkpoint = { path: path(name), interval: 0, resume: true };
    const sim = loadedScenes['faces that tilt round growing spheres']({ checkpoint });
    // A bound function hides its step from the check of variables.
    const tick = function () {
      if (sim.step === this.crashAt) throw crash;
    }.bind({ crashAt });
    sim.every({ steps: 37 }, tick);
    try {
      await sim.run({ steps: 150 });
      sim.updateMaterial(sim.materials[0], { friction: 0.2 });
      sim.resetStrain();
      sim.deform({ yy: { strainRate: -3 }, constantVolume: true });
      await sim.run({ steps: 150 });
      sim.deform({});
      sim.walls[0].remove();
      await sim.run({ steps: 50 });
      return await observe(sim);
    } finally {
      await sim.close();
    }
  }

  it('ends as an unbroken one does, in whichever stage it stopped', async () => {
    const original = process.stderr.write;
    process.stderr.write = () => true;
    try {
      const expected = await attempt('whole.scree');
      for (const step of [111, 222, 333]) await assert.rejects(attempt('broken.scree', step), crash);
      assert.deepEqual(await attempt('broken.scree'), expected);
    } finally {
      process.stderr.write = original;
    }
  });
});
