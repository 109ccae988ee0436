import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertNear } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { closure } from './cases.js';
import { acrossRanks, observe, scenes } from './scenes.js';

for (const [name, scene] of Object.entries(scenes)) {
  describe(`The heat of a ${name} scene`, () => {
    const path = scratchFolder();
    const open = [];
    afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));
    const start = (options = {}) => {
      const sim = scene.build(api, options);
      open.push(sim);
      const heat = scene.couple(api, sim);
      scene.setUp(heat);
      return [sim, heat];
    };

    it('has the same bits on 1 and 3 ranks and across a checkpoint, and its ledger closes', async () => {
      const { alone, together, migrated } = await acrossRanks(api, scene, path('warm.scree'));
      assert.deepEqual(together, alone);
      assert.ok(migrated > 20);
      for (const { ledger } of together.flat()) assertNear(closure(ledger), 0, 1e-9);
    });

    it('is not changed by queries, by how its run is cut up, or by going back to a snapshot', async () => {
      const expected = await observe(...start(), 130);
      const [sim, heat] = start();
      for (const steps of [0, 1, 32, 20]) await observe(sim, heat, steps);
      const snapshot = await sim.snapshot();
      heat.hold(1, 400);
      heat.setWall('z-', {});
      await observe(sim, heat, 30, 1);
      await sim.restore(snapshot);
      assert.deepEqual(await observe(sim, heat, 77), expected);
    });

    it('is resumed with its script', async () => {
      const crash = new Error('crash');
      async function attempt(file, crashAt) {
        const [sim, heat] = start({ checkpoint: { path: path(file), interval: 0, resume: true } });
        // A bound function hides its step from the check of variables.
        const tick = function () {
          if (sim.step === this.crashAt) throw crash;
        }.bind({ crashAt });
        sim.every({ steps: 7 }, tick);
        try {
          const first = await observe(sim, heat, 30, 0.5);
          heat.release(5);
          heat.setWall('z+', { temperature: { time: [0, 1], value: [300, 320] } });
          return [first, await observe(sim, heat, 30, 0.5)];
        } finally {
          await sim.close();
        }
      }
      const original = process.stderr.write;
      process.stderr.write = () => true;
      try {
        const expected = await attempt('whole.scree');
        for (const step of [28, 49]) await assert.rejects(attempt('broken.scree', step), crash);
        assert.deepEqual(await attempt('broken.scree'), expected);
      } finally {
        process.stderr.write = original;
      }
    });

    it('opens from the stored file of format 2', async () => {
      const stored = (file) => new URL(`../fixtures/checkpoint-2/${file}`, import.meta.url);
      const expected = JSON.parse(readFileSync(stored('heat.json'), 'utf8'))[name];
      const sim = await api.Simulation.load(stored(`heat-${name}.scree`), { threads: 1 });
      open.push(sim);
      const heat = scene.couple(api, sim);
      for (const [steps, { temperature, ledger, flows }] of [
        [0, expected[0]],
        [30, expected[1]],
      ]) {
        const seen = await observe(sim, heat, steps);
        assertNear([...seen.temperature.slice(0, 20), ...seen.flows], [...temperature, ...flows], 1e-7);
        assertNear(
          Object.keys(ledger).map((term) => seen.ledger[term]),
          Object.values(ledger),
          1e-7,
        );
      }
    });
  });
}
