import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describeBuild } from '../../src/engine/addon.js';
import { assertNear } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { acrossRanks } from '../laws/scenes.js';
import { api } from './api.js';
import { everything, observe } from './scenes.js';

describe('A scene with every shape, breakage and structures', () => {
  const path = scratchFolder();
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));
  const keep = async (making) => open[open.push(await making) - 1];

  it('has the same bits on 1 and 3 ranks and across a checkpoint, and on any threads, instruction set and margin', async () => {
    const { expected, found, migrated } = await acrossRanks(
      api,
      everything,
      path('all.scree'),
      1500,
      observe,
    );
    assert.deepEqual(
      found.map(({ exact }) => exact),
      expected.map(({ exact }) => exact),
    );
    assert.ok(migrated > 5 && found.every(({ exact }) => exact.broken > 0) && found[1].exact.torn > 0);
    for (const { imbalance, inserted } of found) assertNear(imbalance / inserted, 0, 0.02);
    const instructionSet = (await describeBuild()).instructionSets[0];
    const other = await keep(everything(api, { instructionSet, threads: 2, listMargin: 2e-4 }));
    assert.deepEqual((await observe(other, 1500)).exact, expected[0].exact);
  });

  it('goes back to a snapshot from before a breakage', async () => {
    const sim = await keep(everything(api, {}));
    await observe(sim, 500);
    const snapshot = await sim.snapshot();
    const expected = await observe(sim, 1000);
    await sim.restore(snapshot);
    assert.ok(expected.exact.broken > 0);
    assert.deepEqual((await observe(sim, 1000)).exact, expected.exact);
  });

  it('opens from the stored file of format 2', async () => {
    const stored = (file) => new URL(`../fixtures/checkpoint-2/${file}`, import.meta.url);
    const sim = await keep(api.Simulation.load(stored('shapes.scree'), { threads: 1 }));
    for (const { steps, contacts, torn, energy } of JSON.parse(readFileSync(stored('shapes.json'), 'utf8'))) {
      const seen = (await observe(sim, steps)).exact;
      assert.deepEqual([seen.contacts, seen.torn], [contacts, torn]);
      assertNear(
        Object.keys(energy).map((term) => seen.energy[term]),
        Object.values(energy),
        1e-9,
      );
    }
  });
});
