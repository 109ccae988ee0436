import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describeBuild } from '../../src/engine/addon.js';
import { assertNear } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { acrossRanks, observe, scenes } from './scenes.js';

const exact = (seen) => seen.map((each) => each.exact);

for (const [name, build] of Object.entries(scenes)) {
  describe(`A ${name} scene of many laws`, () => {
    const path = scratchFolder();
    const open = [];
    afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));
    const keep = async (making) => open[open.push(await making) - 1];

    it('has the same bits and cracks on 1 and 3 ranks and across a checkpoint, and its ledger closes', async () => {
      const { expected, found, migrated } = await acrossRanks(api, build, path('laws.scree'), 400);
      assert.deepEqual(exact(found), exact(expected));
      assert.ok(migrated > 10);
      const [first, last] = exact(found);
      if (name === 'rock') assert.ok(first.cracks.count > 100 && last.cracks.count > first.cracks.count);
      for (const { imbalance, inserted } of found) assertNear(imbalance / inserted, 0, 0.02);
    });

    it('has the same bits on any threads, instruction set and margin', async () => {
      const expected = await observe(await keep(build(api, {})), 300);
      const others = (await describeBuild()).instructionSets.map((instructionSet, index) => ({
        instructionSet,
        threads: 3 - index,
        listMargin: [2e-4, 0.01][index % 2],
      }));
      for (const options of others)
        assert.deepEqual((await observe(await keep(build(api, options)), 300)).exact, expected.exact);
    });

    it('is not changed by queries, or by going back to a snapshot', async () => {
      const expected = await observe(await keep(build(api, {})), 200);
      const sim = await keep(build(api, {}));
      for (const steps of [0, 1, 32, 20]) await observe(sim, steps);
      const snapshot = await sim.snapshot();
      sim.setLaw(api.compose(api.springDashpot(), api.adhesion.dmt({ surfaceEnergy: 1 })));
      await observe(sim, 100);
      await sim.restore(snapshot);
      assert.deepEqual((await observe(sim, 147)).exact, expected.exact);
    });

    it('opens from the stored file of format 2', async () => {
      const stored = (file) => new URL(`../fixtures/checkpoint-2/${file}`, import.meta.url);
      const sim = await keep(api.Simulation.load(stored(`laws-${name}.scree`), { threads: 1 }));
      for (const { steps, contacts, cracks, energy } of JSON.parse(readFileSync(stored('laws.json'), 'utf8'))[
        name
      ]) {
        const seen = (await observe(sim, steps)).exact;
        assert.deepEqual([seen.contacts, seen.cracks.count], [contacts, cracks]);
        assertNear(
          Object.keys(energy).map((term) => seen.energy[term]),
          Object.values(energy),
          1e-9,
        );
      }
    });
  });
}
