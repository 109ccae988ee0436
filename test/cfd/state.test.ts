import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertNear } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { difference } from '../pore-flow/scenes.js';
import { api } from './api.js';
import { acrossRanks, build, couple, fluids, observe } from './scenes.js';

describe('The state of a fluid on cells', () => {
  const path = scratchFolder();
  const open = [];
  const kept = (sim) => (open.push(sim), sim);
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));

  for (const [name, make] of Object.entries(fluids)) {
    it(`agrees on 1 and 3 ranks and across a checkpoint: ${name}`, async () => {
      assertNear(await acrossRanks(api, () => make(api, path('')), path('fluid.scree')), [0, 0, 0], 1e-6);
    });

    it(`opens from the stored file of format 2: ${name}`, async () => {
      const stored = (file) => new URL(`../fixtures/checkpoint-2/${file}`, import.meta.url);
      const sim = kept(await api.Simulation.load(stored(`fluid-${name}.scree`), { threads: 1 }));
      const { velocity, flow } = await observe(sim, await couple(api, sim, make(api, path(''))), 100);
      const expected = JSON.parse(readFileSync(stored('fluids.json'), 'utf8'))[name];
      assertNear(difference({ velocity: velocity.slice(0, 30), flow }, expected), 0, 1e-5);
    });
  }

  it('goes back to a snapshot, and is resumed with its script', async () => {
    const crash = new Error('crash');
    async function attempt(name, crashAt) {
      const sim = kept(build(api, { checkpoint: { path: path(name), interval: 0, resume: true } }));
      // A bound function hides its step from the check of variables.
      const tick = function () {
        if (sim.step === this.crashAt) throw crash;
      }.bind({ crashAt });
      sim.every({ steps: 30 }, tick);
      const fluid = await couple(api, sim, fluids.navierStokes(api));
      await sim.run({ steps: 130 });
      const snapshot = await sim.snapshot();
      const first = await observe(sim, fluid, 100);
      fluid.update({ flux: { 'z-': 1e-5 } });
      const second = await observe(sim, fluid, 200);
      await sim.restore(snapshot);
      return [first, second, await observe(sim, fluid, 100)];
    }
    const original = process.stderr.write;
    process.stderr.write = () => true;
    try {
      const expected = await attempt('whole.scree');
      assertNear(difference(expected[2], expected[0]), 0, 1e-6);
      for (const step of [90, 330])
        await assert.rejects(
          attempt('broken.scree', step).finally(() => open.pop().close()),
          crash,
        );
      assertNear(
        (await attempt('broken.scree')).map((seen, stage) => difference(seen, expected[stage])),
        [0, 0, 0],
        1e-6,
      );
    } finally {
      process.stderr.write = original;
    }
  });
});
