import assert from 'node:assert/strict';
import { Simulation, box, region, sizes } from '../../src/index.js';
import { floor, grain, laws } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';

const mixed = sizes.logNormal({
  medianRadius: 0.005,
  geometricDeviation: 1.4,
  minRadius: 0.003,
  maxRadius: 0.009,
});
const probe = region.sphere({ center: [0, 0.03, 0.03], radius: 0.04 });

/** A chute with a choked inlet and a free one. */
function chute(options) {
  const sim = new Simulation({
    law: laws[0],
    gravity: [30, 0, -30],
    periodic: { y: 0.06 },
    energyLedger: true,
    threads: 1,
    ...options,
  });
  const material = sim.addMaterial(grain);
  sim.addWall(floor, { material });
  const given = { sizes: mixed, material, velocity: [1, 0.2, -0.3] };
  sim.addInlet({
    ...given,
    region: region.inside(box({ min: [0, 0, 0], max: [0.03, 0.06, 0.04] })),
    massRate: 4,
    seed: 3,
  });
  sim.addInlet({
    ...given,
    region: region.cylinder({ from: [0.03, 0, 0.03], to: [0.04, 0.05, 0.04], radius: 0.02 }),
    numberRate: 300,
  });
  sim.addOutlet({ region: region.box({ min: [0.06, -Infinity, -1], max: [1, Infinity, 1] }), name: 'end' });
  return sim;
}

const counts = (sim) =>
  [...sim.inlets, ...sim.outlets].map(({ name, count, mass, backlog, stopped }) => ({
    name,
    count,
    mass,
    backlog,
    stopped,
  }));

async function outcome(sim) {
  return [
    counts(sim),
    await sim.stateHash(),
    await sim.measureRegion(probe),
    await sim.spheresIn(probe),
    await sim.energy(),
  ];
}

describe('The state of inlets and outlets', () => {
  const folder = scratchFolder();
  const quietly = (test) => () => withWarnings(test);

  it(
    'is the same on any number of ranks and threads, and across a file and a snapshot',
    quietly(async () => {
      const [one, three] = [chute(), chute({ ranks: 3 })];
      let loaded;
      try {
        for (const sim of [one, three]) await sim.run({ time: 0.0543 });
        const midway = counts(one);
        assert.ok(midway[0].backlog > 0 && midway[2].count > 0);
        await three.save(folder('chute.scree'));
        loaded = await Simulation.load(folder('chute.scree'), { ranks: 2, threads: 2 });
        assert.deepEqual(counts(loaded), midway);
        const snapshot = await three.snapshot();
        const [inlet] = three.inlets;
        inlet.stop();
        const later = three.addOutlet({ region: probe });
        await three.run({ time: 0.01 });
        await three.restore(snapshot);
        assert.deepEqual([inlet.stopped, inlet.count], [false, midway[0].count]);
        assert.throws(() => later.count, /added after the restored snapshot/);
        for (const sim of [one, three, loaded]) await sim.run({ time: 0.03 });
        const expected = await outcome(one);
        assert.deepEqual([await outcome(three), await outcome(loaded)], [expected, expected]);
      } finally {
        await Promise.all([one, three, loaded].map((sim) => sim?.close()));
      }
    }),
  );

  it('is the same on two ranks in a cell that shears', async () => {
    const results = [];
    for (const ranks of [1, 2]) {
      const sim = new Simulation({
        law: laws[0],
        periodic: { x: 0.1, y: 0.1, z: 0.1 },
        energyLedger: true,
        threads: 1,
        ranks,
      });
      const layer = (from, to) =>
        region.box({ min: [-Infinity, from, -Infinity], max: [Infinity, to, Infinity] });
      sim.addInlet({
        region: layer(-0.02, 0.02),
        sizes: mixed,
        material: sim.addMaterial(grain),
        numberRate: 2000,
        velocity: [0, 1, 0],
      });
      sim.addOutlet({ region: layer(0.05, 0.07) });
      sim.deform({ xy: { strainRate: 10 } });
      await sim.run({ time: 0.08 });
      results.push(await outcome(sim));
      await sim.close();
    }
    assert.deepEqual(results[1], results[0]);
    const [[inlet, outlet]] = results[0];
    assert.ok(inlet.count === 160 && outlet.count > 20);
  });

  it('is what a resumed script sees, wherever it was stopped', async () => {
    const crash = new Error('crash');
    async function attempt(path, crashAt, ranks = 1) {
      const sim = chute({ ranks, checkpoint: { path: folder(path), interval: 0, resume: true } });
      const [inlet] = sim.inlets;
      // A bound function hides its count from the check of variables.
      const tick = function () {
        if (++this.ticks === crashAt) throw crash;
        if (sim.step === 200)
          sim.addOutlet({ region: region.sphere({ center: [0.03, 0, 0], radius: 0.02 }) });
        sim.memory.seen = inlet.count;
      }.bind({ ticks: 0 });
      sim.every({ steps: 100 }, tick);
      try {
        await sim.run({ time: 0.03 });
        const first = await outcome(sim);
        inlet.stop();
        sim.addInlet({ region: probe, sizes: mixed, material: sim.materials[0], numberRate: 1000 });
        await sim.run({ time: 0.03 });
        return [first, await outcome(sim)];
      } catch (error) {
        if (error !== crash) throw error;
        return crash;
      } finally {
        await sim.close();
      }
    }
    const original = process.stderr.write;
    process.stderr.write = () => true;
    try {
      const { warnings } = await withWarnings(async () => {
        const expected = await attempt('whole.scree', Infinity);
        let [result, attempts] = [crash, 0];
        for (; result === crash; attempts++)
          result = await attempt('broken.scree', 4, attempts === 1 ? 2 : 1);
        assert.ok(attempts > 2);
        assert.deepEqual(result, expected);
        assert.deepEqual(await attempt('broken.scree', 1), expected);
      });
      assert.ok(warnings.every((warning) => warning.includes('has no room')));
    } finally {
      process.stderr.write = original;
    }
  });
});
