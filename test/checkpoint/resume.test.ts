import assert from 'node:assert/strict';
import { copyFileSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Simulation, csvSeries, plane, vtkSeries } from '../../src/index.js';
import { floor, grain, laws, pile, randomNumbers } from '../engine/scenes.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';

describe('A resumed script', () => {
  const folder = scratchFolder();
  const crash = new Error('crash');
  // A class of Node's, which the check of variables does not look into.
  let printed;
  const messages = () => printed.getAll('').join('');
  const original = process.stderr.write;
  beforeEach(() => {
    rmSync(folder('run.scree'), { force: true });
    printed = new URLSearchParams();
    process.stderr.write = (text) => (printed.append('', text), true);
  });
  afterEach(() => (process.stderr.write = original));

  /** Runs `script` with a checkpoint before each batch, and ends it at the `crashAt`th tick of this attempt. */
  async function attempt(script, crashAt = Infinity, options = {}) {
    const checkpoint = { path: folder('run.scree'), interval: 0, resume: true, ...options };
    const sim = new Simulation({
      law: laws[0],
      gravity: [1, 0, -9.81],
      energyLedger: true,
      threads: 1,
      checkpoint,
    });
    const material = sim.addMaterial(grain);
    sim.addWall(floor, { material });
    sim.addSpheres(pile(), { material });
    // A bound function hides its count from the check of variables.
    const tick = function () {
      if (++this.ticks === crashAt) throw crash;
    }.bind({ ticks: 0 });
    sim.every({ steps: 40 }, tick);
    try {
      return await script(sim, material);
    } catch (error) {
      if (error !== crash) throw error;
      return crash;
    } finally {
      await sim.close();
    }
  }

  function outputs() {
    const names = readdirSync(folder('out'), { recursive: true }).sort();
    const files = names
      .map((name) => [name, join(folder('out'), name)])
      .filter(([, path]) => statSync(path).isFile());
    return Object.fromEntries(files.map(([name, path]) => [name, readFileSync(path, 'latin1')]));
  }

  async function stages(sim, material) {
    const seen = [];
    const log = (sim.memory.log = []);
    // The order of the contacts in a frame follows their storage, and differs between any two runs.
    sim.every({ time: 0.004 }, vtkSeries(folder('out/pile'), { contacts: false }));
    sim.every(
      { steps: 40 },
      csvSeries(folder('out/energy.csv'), () => sim.energy()),
    );
    const byHand = csvSeries(folder('out/stages.csv'));
    const fromCallback = csvSeries(folder('out/inlet.csv'), () => ({ added: log.length }));
    const inlet = sim.every({ steps: 60 }, async () => {
      const position = [0.1 + 0.03 * log.length, 0, 0.011];
      log.push(sim.addSpheres([{ position, radius: 0.008 }], { material })[0]);
      await sim.record(fromCallback);
      if (log.length === 2)
        sim.addWall(plane({ point: [0, 0, 1], normal: [0, 0, -1] }), { material, name: 'lid' });
      if (log.length === 4) inlet.cancel();
    });
    await sim.run({ time: 0.012 });
    await sim.record(byHand);
    const [{ id, position }, force] = await Promise.all([sim.particles(), sim.walls[0].force()]);
    seen.push(
      force,
      sim.time,
      [...log],
      sim.walls.map(({ name }) => name),
    );
    sim.removeSpheres(id.filter((_, row) => position[3 * row + 2] > 0.045));
    seen.push(sim.addSpheres([{ position: [-0.1, 0, 0.01], radius: 0.01 }], { material }));
    await sim.run({ until: async () => (await sim.measure()).step > 290, checkEvery: 70 });
    const snapshot = await sim.snapshot();
    seen.push(await sim.measure());
    sim.every({ steps: 25 }, () => void log.push(sim.step));
    await sim.run({ steps: 90 });
    await sim.record(byHand);
    return [seen, snapshot.step, log, await sim.stateHash(), await sim.energy()];
  }

  it('gives the same results and files, wherever it was stopped', async () => {
    const [expected, files] = [await attempt(stages, Infinity, { interval: 1e6, resume: false }), outputs()];
    assert.ok(Object.keys(files).length > 20);
    for (const crashAt of [2, 5, 8]) {
      rmSync(folder('run.scree'));
      rmSync(folder('out'), { recursive: true });
      let [result, attempts] = [crash, 0];
      for (; result === crash; attempts++) result = await attempt(stages, crashAt);
      assert.ok(attempts > 1);
      assert.deepEqual(result, expected);
      assert.deepEqual(outputs(), files);
    }
    assert.deepEqual(await attempt(stages, 1), expected, 'a finished script makes no step');
    assert.deepEqual(outputs(), files);
    assert.match(messages(), /no checkpoint of this run in .* so it starts from the beginning/);
    assert.match(
      messages(),
      /Resumed from .* at step \d+ .* spheres with contact history, 1 material, 2 walls\. In sim\.memory: log\. Series that go on: .*energy\.csv/,
    );
  });

  it('cuts its series back to an older checkpoint, and refuses one that has been edited', async () => {
    await attempt(stages, 3);
    copyFileSync(folder('run.scree'), folder('early.scree'));
    const [expected, files] = [await attempt(stages), outputs()];
    copyFileSync(folder('early.scree'), folder('run.scree'));
    await attempt(stages, 3);
    assert.ok(Object.keys(outputs()).length < Object.keys(files).length);
    assert.deepEqual([await attempt(stages), outputs()], [expected, files]);

    copyFileSync(folder('early.scree'), folder('run.scree'));
    writeFileSync(folder('out/energy.csv'), files['energy.csv'].replace('time', 'TIME'));
    await assertRefused(attempt(stages), /energy\.csv is missing, or no longer starts as it did/);
  });

  it('goes back to a snapshot from before the checkpoint', async () => {
    const branches = async (sim) => {
      await sim.run({ steps: 50 });
      const [snapshot, hashes] = [await sim.snapshot(), []];
      for (const tilt of [1, 2, 3]) {
        await sim.restore(snapshot);
        sim.removeSpheres(5);
        sim.setGravity([tilt, 0, -9.81]);
        await sim.run({ steps: 100 });
        hashes.push(await sim.stateHash());
      }
      return hashes;
    };
    assert.equal(await attempt(branches, 6), crash);
    assert.deepEqual(await attempt(branches), await attempt(branches, Infinity, { resume: false }));
  });

  it('may be given more stages after it has finished', async () => {
    const script = (count) => async (sim) => {
      for (let stage = 0; stage < count; stage++) {
        await sim.run({ steps: 50 });
        sim.memory.stages = (sim.memory.stages ?? 0) + 1;
      }
      return [sim.memory.stages, count === 3 && (await sim.stateHash())];
    };
    await attempt(script(2));
    const resumed = await attempt(script(3));
    assert.match(messages(), /at step 100 /);
    assert.deepEqual(resumed, await attempt(script(3), Infinity, { resume: false }));
  });

  it('is refused if it departs from the first attempt', async () => {
    const script =
      (change, steps = 100) =>
      async (sim, material) => {
        await sim.run({ steps: 10 });
        await change(sim, material);
        await sim.run({ steps });
      };
    await attempt(
      script(() => undefined),
      3,
    );
    const changes = [
      (sim) => sim.setDamping(0.1),
      (sim) => sim.setTimeStep(1e-6),
      (sim) => sim.removeSpheres(0),
      (sim) => (sim.memory.gain = 2),
      (sim) => sim.every({ steps: 7 }, () => undefined),
      (sim, material) => sim.setPair(material, material, { friction: 0 }),
    ];
    for (const changed of [...changes.map((change) => script(change)), script(() => undefined, 101)])
      await assertRefused(
        attempt(changed),
        /departs .* call number 2, run, has other arguments or follows other set-up/,
      );
    await assertRefused(attempt(script((sim) => sim.measure())), /call number 2, run, is now measure/);
    await attempt(script(() => undefined));
  });

  it('is refused, after a warning, if a callback changes a variable outside the memory', async () => {
    const script = async (sim) => {
      let calls = 0;
      const [peaks, unchanged] = [{ energy: [] }, [1, 2]];
      const note = (energy) => peaks.energy.push(energy * unchanged[0]);
      const random = randomNumbers(1);
      sim.every({ steps: 10 }, () => [calls++, random()]);
      sim.every(
        { steps: 10 },
        csvSeries(folder('peaks.csv'), (m) => ({ rows: note(m.kineticEnergy) })),
      );
      await sim.run({ steps: 100 });
      return calls;
    };
    const { warnings } = await withWarnings(() => attempt(script, 3));
    assert.match(warnings.join(), /cannot be resumed .* variables \(calls, peaks, state\).* sim\.memory/);
    await assertRefused(attempt(script), /variables \(calls, peaks, state\)/);
    assert.equal(await attempt(script, Infinity, { ignoreVariables: true }), 3);
    assert.match(messages(), /Variables NOT restored: calls, peaks, state/);
  });

  it('is refused if a callback has scheduled another, or if save() wrote the file', async () => {
    const script = async (sim) => {
      sim.every({ steps: 1000 }, () => sim.every({ steps: 5 }, () => undefined));
      await sim.save(folder('plain.scree'));
      await sim.run({ steps: 100 });
    };
    assert.match(
      (await withWarnings(() => attempt(script, 3))).warnings.join(),
      /a callback has called every/,
    );
    await assertRefused(attempt(script), /a callback has called every\(\)/);
    await assertRefused(attempt(script, 3, { path: folder('plain.scree') }), /save\(\) wrote it/);
  });

  it('is refused, after a warning, if its answers were too large to keep; the state still loads', async () => {
    const script = async (sim, material) => {
      const ids = sim.addSpheres(
        pile(25).map(({ position }) => ({ position: position.map((x) => x + 1), radius: 0.005 })),
        { material },
      );
      for (let query = 0; query < 50; query++) await sim.particles();
      sim.removeSpheres(ids);
      await sim.run({ steps: 100 });
    };
    const { warnings } = await withWarnings(() => attempt(script, 3));
    assert.match(warnings.join(), /cannot be resumed .* particles, take over the 128 MiB/);
    await assertRefused(attempt(script), /take over the 128 MiB/);
    const sim = await Simulation.load(folder('run.scree'));
    assert.equal(sim.step, 40);
    await sim.close();
  });
});
