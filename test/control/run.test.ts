import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { conveyor } from '../../src/index.js';
import { assertNear, floor, g, pile, radius, simulations, times } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';

describe('Running a simulation', () => {
  const make = simulations();

  /** One sphere that moves at 1 m/s, so that its x is the time. */
  function clock(timeStep = 1e-5) {
    const { sim, material } = make({ timeStep });
    sim.addSpheres([{ position: [0, 0, 0], radius, velocity: [1, 0, 0] }], { material });
    return { sim, material };
  }

  function stepsOfCalls(sim, interval) {
    const steps = [];
    const handle = sim.every(interval, () => steps.push(sim.step));
    return { steps, handle };
  }

  describe('run', () => {
    it('makes the steps asked for, counted from now', async () => {
      const { sim } = clock();
      for (const [steps, total] of [
        [0, 0],
        [1, 1],
        [2500, 2501],
        [0, 2501],
      ]) {
        await sim.run({ steps });
        assert.equal(sim.step, total);
        assertNear([sim.time, (await sim.particles()).position[0]], [total * 1e-5, total * 1e-5], 1e-14);
      }
    });

    it('ends on the first step at or past the time, with no extra step for round-off', async () => {
      const { sim } = clock();
      for (let run = 1; run <= 50; run++) {
        await sim.run({ time: 7e-5 });
        assert.equal(sim.step, 7 * run);
      }
      await sim.run({ time: 0 });
      await sim.run({ time: 2.01e-5 });
      assert.equal(sim.step, 353);
    });

    it('asks until after every checkEvery steps, and not before the first', async () => {
      const { sim } = clock();
      const asked = [];
      await sim.run({ until: () => asked.push(sim.step) === 2 });
      await sim.run({ until: async () => asked.push(sim.step) === 5, checkEvery: 700 });
      assert.deepEqual(asked, [100, 200, 900, 1600, 2300]);
      assert.equal(sim.step, 2300);
    });

    it('ends at whichever limit comes first', async () => {
      for (const [limits, step] of [
        [{ steps: 30, time: 1 }, 30],
        [{ steps: 30, time: 2e-4 }, 20],
        [{ steps: 250, until: () => false }, 250],
        [{ time: 1, until: () => true }, 100],
      ]) {
        const { sim } = clock();
        await sim.run(limits);
        assert.equal(sim.step, step);
      }
    });

    it('keeps to the time when a callback changes the time step', async () => {
      const { sim } = clock();
      sim.every({ steps: 10 }, () => sim.step === 10 && sim.setTimeStep(2e-6));
      await sim.run({ time: 2e-4 });
      assert.equal(sim.step, 60);
      assertNear([sim.time, (await sim.particles()).position[0]], [2e-4, 2e-4], 1e-16);
    });

    it('refuses a second run, from outside or from a callback, and lets the first finish', async () => {
      const { sim } = clock();
      let refusals = 0;
      const again = () =>
        assertRefused(sim.run({ steps: 1 }), /^run: .*already running/).then(() => refusals++);
      sim.every({ steps: 100 }, again);
      await Promise.all([sim.run({ steps: 50 }), again()]);
      assert.deepEqual([sim.step, refusals], [50, 2]);
    });
  });

  describe('every', () => {
    it('calls at the start and after each interval, once only where two runs meet', async () => {
      const { sim } = clock();
      await sim.run({ steps: 3 });
      const { steps } = stepsOfCalls(sim, { steps: 10 });
      for (const count of [20, 0, 5, 15]) await sim.run({ steps: count });
      assert.deepEqual(steps, [3, 13, 23, 33, 43]);
    });

    it('calls on the first step at or past each multiple of a time, without drift', async () => {
      const { sim } = clock();
      const [uneven, even, short] = [2.5e-5, 3e-5, 1e-7].map((time) => stepsOfCalls(sim, { time }).steps);
      await sim.run({ steps: 300 });
      assert.deepEqual(
        uneven,
        times(121, (call) => Math.ceil(2.5 * call)),
      );
      assert.deepEqual(
        even,
        times(101, (call) => 3 * call),
      );
      assert.deepEqual(
        short,
        times(301, (call) => call),
      );
    });

    it('awaits each callback in the order of adding, and passes it the simulation', async () => {
      const { sim } = clock();
      const calls = [];
      sim.every({ steps: 2 }, async (given) => calls.push(await setTimeout(5, 'slow'), given.step));
      sim.every({ steps: 1 }, (given) => calls.push('quick', given.step));
      await sim.run({ steps: 2 });
      assert.deepEqual(calls, ['slow', 0, 'quick', 0, 'quick', 1, 'slow', 2, 'quick', 2]);
    });

    it('can be cancelled and added from a callback', async () => {
      const { sim } = clock();
      let late;
      const once = sim.every({ steps: 4 }, () => {
        if (sim.step < 8) return;
        once.cancel();
        early.handle.cancel();
        late = stepsOfCalls(sim, { steps: 5 });
      });
      const early = stepsOfCalls(sim, { steps: 2 });
      await sim.run({ steps: 20 });
      assert.deepEqual(
        [early.steps, late.steps],
        [
          [0, 2, 4, 6],
          [8, 13, 18],
        ],
      );
    });

    it('adds what until schedules before the next step', async () => {
      const { sim } = clock();
      let late;
      const until = () => !(late ??= stepsOfCalls(sim, { steps: 5 }));
      await sim.run({ steps: 22, until, checkEvery: 10 });
      assert.deepEqual(late.steps, [10, 15, 20]);
    });

    it('applies a callback’s changes before the next step', async () => {
      const { sim } = clock();
      sim.every({ steps: 10 }, () => sim.updateSpheres(0, { velocity: [sim.step, 0, 0] }));
      await sim.run({ steps: 30 });
      assertNear((await sim.particles()).position[0], 10 * (10 + 20) * 1e-5, 1e-16);
    });
  });

  describe('an error in a callback', () => {
    const fault = new Error('mine');
    const throwers = { thrown: () => assert.fail(fault), rejected: () => Promise.reject(fault) };
    for (const [name, fail] of Object.entries(throwers)) {
      it(`ends the run when ${name}, and the next run goes on from there`, async () => {
        const { sim } = clock();
        const listeners = process.listenerCount('SIGINT');
        sim.every({ steps: 10 }, () => sim.step === 20 && fail());
        const { steps } = stepsOfCalls(sim, { steps: 10 });
        await assert.rejects(sim.run({ steps: 100 }), (error) => error === fault);
        assert.equal(sim.step, 20);
        await assert.rejects(sim.run({ until: fail, checkEvery: 15 }), (error) => error === fault);
        await sim.run({ steps: 5 });
        assert.deepEqual(steps, [0, 10, 20, 30, 40]);
        assert.equal(process.listenerCount('SIGINT'), listeners);
      });
    }

    it('includes an until that answers neither true nor false', () =>
      assertRefused(
        clock().sim.run({ until: () => 0.3 }),
        /^run: until returned 0\.3; it must return true or false/,
      ));
  });

  describe('requests that overlap', () => {
    it('see the scene as it was when each was made', async () => {
      const { sim, material } = clock();
      const wall = sim.addWall(floor, { material });
      sim.updateSpheres(0, { fixed: true });
      const [one, pressed] = [sim.particles(), wall.force()];
      sim.addSpheres(pile(2), { material });
      const nine = sim.measure();
      sim.removeSpheres([0, 1]);
      wall.remove();
      const seven = sim.particles();
      assert.deepEqual([(await one).count, (await nine).spheres, (await seven).count], [1, 9, 7]);
      assert.ok((await pressed)[2] < 0, 'the wall was removed first');
    });

    it('see the time step as it was when each was made', async () => {
      const { sim } = clock();
      const [before, snapshot] = [sim.measure(), sim.snapshot()];
      sim.setTimeStep(1e-6);
      const after = sim.measure();
      assert.deepEqual([(await before).timeStep, (await after).timeStep], [1e-5, 1e-6]);
      await sim.restore(await snapshot);
      assert.equal((await sim.measure()).timeStep, 1e-5);
    });

    it('are answered during a run, from whole steps, without changing it', async () => {
      const [watched, alone] = times(2, () => {
        const { sim, material } = make({ gravity: [0, 0, -g], timeStep: 2e-5 });
        sim.addWall(floor, { material });
        sim.addSpheres(pile(), { material });
        return sim;
      });
      let running = true;
      const run = watched.run({ steps: 5000 }).finally(() => (running = false));
      const seen = new Set();
      while (running) {
        const [{ step, time }] = await Promise.all([
          watched.measure(),
          watched.contacts(),
          watched.particles(),
        ]);
        assertNear(time, step * 2e-5, 1e-15);
        seen.add(step);
      }
      await Promise.all([run, alone.run({ steps: 5000 })]);
      assert.ok(seen.size >= 3, `only the steps ${[...seen]}`);
      assert.equal(await watched.stateHash(), await alone.stateHash());
    });

    it('do not mix up simulations that run at once', async () => {
      const clocks = times(15, (index) => clock(1e-6 * (index + 1)).sim);
      await Promise.all(clocks.map((sim) => sim.run({ steps: 2000 })));
      const ends = await Promise.all(clocks.map(async (sim) => (await sim.particles()).position[0]));
      assertNear(
        ends,
        times(15, (index) => 2e-3 * (index + 1)),
        1e-13,
      );
    });

    it('return arrays that are the caller’s own, and outlive the simulation', async () => {
      const { sim, material } = make({ timeStep: 1e-5 });
      sim.addSpheres(
        times(30000, (index) => ({ position: [index, 2, 3], radius })),
        { material },
      );
      (await sim.particles()).position.fill(9);
      const { position } = await sim.particles();
      await sim.close();
      assert.deepEqual([...position.slice(-3)], [29999, 2, 3]);
    });
  });

  it('counts the same inserted energy whether or not it is read between changes', async () => {
    const inserted = [];
    for (const isRead of [false, true]) {
      const { sim, material } = make({ energyLedger: true, timeStep: 2e-5 });
      const wall = sim.addWall(floor, { material });
      sim.addSpheres(pile(), { material });
      if (isRead) await sim.measure();
      sim.setTimeStep(1e-5);
      await sim.run({ steps: 5 });
      wall.setMotion(conveyor({ velocity: [0.1, 0, 0] }));
      if (isRead) await sim.measure();
      sim.removeSpheres(26);
      inserted.push((await sim.energy()).inserted);
    }
    assertNear(inserted[1], inserted[0], 1e-14 * inserted[0]);
  });

  describe('an empty scene', () => {
    it('measures as zeros and empty tables', async () => {
      const { sim, material } = make({ energyLedger: true });
      const wall = sim.addWall(floor, { material });
      const [measure, energy, particles, contacts] = await Promise.all([
        sim.measure(),
        sim.energy(),
        sim.particles(),
        sim.contacts(),
      ]);
      const { porosity, voidRatio, ...totals } = measure;
      assert.deepEqual([porosity, voidRatio], [1, Infinity]);
      const numbers = [totals, energy, await wall.force()].flatMap(Object.values).flat(2);
      assert.deepEqual(new Set(numbers), new Set([0]));
      assert.deepEqual(
        [particles.count, particles.position.length, contacts.count, contacts.force.length],
        [0, 0, 0, 0],
      );
    });

    it('runs with a given time step, and asks for spheres without one', async () => {
      const { sim } = make();
      await assertRefused(
        sim.run({ time: 1 }),
        /^run: there is no sphere .* Add spheres first, or give timeStep/,
      );
      sim.setTimeStep(0.25);
      await sim.run({ time: 1 });
      assert.equal(sim.step, 4);
    });

    it('keeps the step that it last made, whether or not it was read as it emptied', async () => {
      for (const isRead of [false, true]) {
        const { sim, material } = make();
        sim.addSpheres(
          [radius / 10, radius].map((size, index) => ({ position: [index, 0, 0], radius: size })),
          { material },
        );
        await sim.run({ steps: 1 });
        sim.removeSpheres(0);
        if (isRead) await sim.measure();
        sim.removeSpheres(1);
        assert.equal((await sim.measure()).timeStep, sim.time);
      }
    });

    it('can be filled by a callback, run empty, and be filled again', async () => {
      const { sim, material } = make();
      const ids = [];
      sim.every({ steps: 600 }, () => {
        if (sim.step % 1200 === 0)
          ids.push(...sim.addSpheres([{ position: [0, 0, 0], radius }], { material }));
        else sim.removeSpheres(ids.at(-1));
      });
      await sim.run({ steps: 2500 });
      assert.deepEqual([ids, [...(await sim.particles()).id]], [[0, 1, 2], [2]]);
    });
  });

  describe('close', () => {
    const closed = /has been closed\. Make a new one/;

    it('lets earlier queries finish, refuses everything later, and can be repeated', async () => {
      const { sim, material } = clock();
      const wall = sim.addWall(floor, { material });
      sim.updateSpheres(0, { fixed: true });
      await sim.run({ steps: 3 });
      const [{ count }] = await Promise.all([sim.particles(), sim.close(), sim.close()]);
      assert.deepEqual([count, sim.step], [1, 3]);
      const queries = ['particles', 'contacts', 'measure', 'stateHash', 'timeStepEstimates'];
      for (const name of queries) await assertRefused(sim[name](), closed);
      for (const request of [() => sim.run({ steps: 1 }), wall.force, wall.torque])
        await assertRefused(request(), closed);
      const edits = [
        'addMaterial',
        'setPair',
        'addSpheres',
        'updateSpheres',
        'removeSpheres',
        'addWall',
        'setGravity',
        'setDamping',
        'setTimeStep',
        'every',
      ];
      for (const name of edits) assert.throws(() => sim[name](), closed, name);
      for (const edit of [wall.setMotion, wall.remove]) assert.throws(edit, closed);
    });

    it('ends a run that is under way, even from its own callback', async () => {
      const { sim } = clock();
      sim.every({ steps: 10 }, () => sim.step === 20 && sim.close());
      await assertRefused(sim.run({ time: 1e9 }), closed);
      assert.equal(sim.step, 20);
      const other = clock().sim;
      await Promise.all([
        assertRefused(other.run({ time: 1e9 }), closed),
        setTimeout(20).then(() => other.close()),
      ]);
    });
  });
});
