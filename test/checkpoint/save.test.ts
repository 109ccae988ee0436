import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Simulation, plane } from '../../src/index.js';
import { assertNear, floor, grain, laws, pile, simulations, times } from '../engine/scenes.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';
import { goOn, lively, observe, quietly } from './lively.js';

function closedAfterwards() {
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));
  return async (opening) => (open.push(await opening), opening);
}

for (const law of laws) {
  describe(`A saved run with ${law.kind}`, () => {
    const folder = scratchFolder();
    const kept = closedAfterwards();
    let reference;
    before(async () => {
      const sim = await lively(law);
      reference = await goOn(sim);
      await sim.close();
    });

    it('goes on in lockstep, both where it was saved and where it is loaded', async () => {
      const { measure, contacts } = reference[0];
      assert.ok(measure.contacts - measure.wallContacts > 20 && measure.wallContacts > 5);
      assert.ok(contacts.couple.some(Boolean) && contacts.shearForce.some(Boolean));
      const sim = await kept(lively(law));
      await sim.save(folder('run.scree'));
      assert.deepEqual(await goOn(sim), reference);
      const options = { threads: 2, instructionSet: 'baseline', listMargin: 0.002 };
      const loaded = await kept(Simulation.load(folder('run.scree'), options));
      assert.throws(() => loaded.removeSpheres(59), /sphere 59 has been removed/);
      assert.deepEqual(await goOn(loaded), reference);
    });

    it('branches from a snapshot any number of times', async () => {
      const sim = await kept(lively(law));
      const snapshot = await sim.snapshot();
      for (let branch = 0; branch < 3; branch++) {
        assert.deepEqual(await goOn(sim), reference);
        sim.walls[0].remove();
        sim.removeSpheres([0, 1]);
        sim.setGravity([0, 0, 1]);
        sim.setTimeStep(1e-6);
        await quietly(sim, branch);
        await sim.restore(snapshot);
      }
    });
  });
}

describe('Saving and loading', () => {
  const folder = scratchFolder();
  const kept = closedAfterwards();
  const make = simulations();
  const reload = async (sim, options) => {
    await sim.save(folder('run.scree'));
    return kept(Simulation.load(folder('run.scree'), options));
  };

  it('carries every kind of state from 3 ranks to 2, and through a snapshot there', async () => {
    const reference = await goOn(await kept(lively(laws[0])));
    const loaded = await reload(await kept(lively(laws[0], { ranks: 3 })), { ranks: 2, threads: 1 });
    const snapshot = await loaded.snapshot();
    assert.deepEqual(await goOn(loaded), reference);
    await loaded.restore(snapshot);
    assert.deepEqual(await goOn(loaded), reference);
  });

  it('keeps the contacts between two parcels', async () => {
    const { sim, material } = make();
    sim.addSpheres(pile(47), { material });
    await sim.run({ steps: 3 });
    const loaded = await reload(sim);
    for (const each of [sim, loaded]) await each.run({ steps: 2 });
    assert.equal(await loaded.stateHash(), await sim.stateHash());
  });

  it('keeps a given time step, and a rolling history that no material needs any more', async () => {
    const { sim, material } = make({ timeStep: 2e-5, gravity: [1, 0, -9.81] });
    sim.addWall(floor, { material });
    sim.addSpheres(pile(), { material });
    sim.setPair(material, material, { rollingFriction: 0.1 });
    await sim.run({ steps: 20 });
    sim.setPair(material, material, { rollingFriction: 0 });
    const loaded = await reload(sim);
    for (const each of [sim, loaded]) await each.run({ steps: 300 });
    assert.equal(await loaded.stateHash(), await sim.stateHash());
    assert.equal((await loaded.measure()).timeStep, 2e-5);
  });

  it('saves the scene as it was at the call, even an empty one', async () => {
    const sim = await kept(new Simulation({ law: laws[0] }));
    const saving = sim.save(folder('empty.scree'));
    sim.addSpheres(pile(), { material: sim.addMaterial(grain) });
    await saving;
    const loaded = await kept(Simulation.load(folder('empty.scree')));
    assert.deepEqual(loaded.materials, []);
    assert.equal(loaded.addSpheres(pile(), { material: loaded.addMaterial(grain) })[0], 0);
    for (const each of [sim, loaded]) await each.run({ steps: 30 });
    assert.equal(await loaded.stateHash(), await sim.stateHash());
  });

  it('refuses what cannot be saved or changed', async () => {
    const { sim } = make();
    await assertRefused(sim.save(folder('')), /is a folder or a device/);
    await assertRefused(sim.save(3), /^save: the path is 3/);
    await assertRefused(
      Simulation.load(folder('run.scree'), { gravity: [0, 0, 0] }),
      /'gravity' is not an option/,
    );
    sim.memory.log = [{ when: new Date(0) }];
    await assertRefused(
      sim.save(folder('run.scree')),
      /^sim\.memory\.log\[0\]\.when is 1970.*cannot be saved/,
    );
  });

  it('opens the stored file of format 1', async () => {
    const stored = (name) => new URL(`../fixtures/checkpoint-1/${name}`, import.meta.url);
    const expected = JSON.parse(readFileSync(stored('expected.json'), 'utf8'));
    const sim = await kept(Simulation.load(stored('lively.scree')));
    const { clock, particles, energy, walls, memory } = await observe(sim);
    assert.deepEqual(clock, expected.clock);
    for (const [name, values] of Object.entries(expected.exact)) assertNear(particles[name], values, 0, name);
    assertNear(particles.contactForce, expected.contactForce, 1e-9, 'contactForce');
    assertNear(
      Object.keys(expected.energy).map((term) => energy[term]),
      Object.values(expected.energy),
      1e-12,
    );
    assert.deepEqual(
      walls.map(([index, name]) => `${index} ${name}`),
      ['1 belt', '2 ripples', '3 roller'],
    );
    assert.deepEqual(memory, {
      count: 3,
      list: [NaN, -0, undefined, 'é'],
      $: { bins: Float32Array.of(0.5, 2) },
    });
    await quietly(sim, 100);
    assertNear((await sim.particles()).velocity, expected.laterVelocity, 1e-8, 'the later velocity');
  });

  it('opens the stored files of format 2', async () => {
    const stored = (name) => new URL(`../fixtures/checkpoint-2/${name}`, import.meta.url);
    const expected = JSON.parse(readFileSync(stored('expected.json'), 'utf8'));
    assert.equal(Object.keys(expected).length, 3);
    for (const [name, states] of Object.entries(expected)) {
      const sim = await kept(Simulation.load(stored(`${name}.scree`)));
      for (const { step, stress, strain, cell, ports } of states) {
        await quietly(sim, step - sim.step);
        const measured = await sim.measure();
        assertNear(measured.stress.flat(), stress, 1e-3, `the stress of ${name}`);
        assertNear(
          [...measured.strain, ...measured.cell].flat(),
          [...strain, ...cell],
          1e-10,
          `the shape of ${name}`,
        );
        assert.deepEqual(
          [...sim.inlets, ...sim.outlets].map(({ count }) => count),
          ports,
        );
      }
    }
  });
});

describe('A snapshot', () => {
  const make = simulations();

  it('brings back handles, due times and the memory in place, and retires later handles', async () => {
    const { sim, material } = make({ timeStep: 1e-5 });
    const wall = sim.addWall(floor, { material });
    sim.addSpheres(pile(), { material });
    const log = (sim.memory.log = []);
    sim.every({ steps: 10 }, () => log.push(sim.step));
    await sim.run({ steps: 15 });
    const snapshot = await sim.snapshot();
    wall.remove();
    const later = sim.addMaterial({ ...grain, name: 'later' });
    const lid = sim.addWall(plane({ point: [0, 0, 1], normal: [0, 0, -1] }), { material: later });
    await sim.run({ steps: 30 });
    await sim.restore(snapshot);

    assert.equal(sim.step, snapshot.step);
    assert.equal(sim.walls[0], wall);
    assert.ok((await wall.force())[2] < 0);
    sim.addWall(floor, { material });
    assert.throws(() => lid.remove(), /has been removed/);
    assert.throws(
      () => sim.addSpheres(pile(), { material: later }),
      /'later' was added after the restored snapshot/,
    );
    await sim.run({ steps: 10 });
    assert.deepEqual(
      log,
      times(3, (index) => 10 * index),
    );
  });

  it('mends a run that has failed', async () => {
    const { sim, material } = make({ timeStep: 1e-5, periodic: { x: 1 } });
    sim.addSpheres(pile(), { material });
    const [snapshot, hash] = [await sim.snapshot(), await sim.stateHash()];
    sim.updateSpheres(0, { velocity: [1e9, 0, 0] });
    await assertRefused(quietly(sim, 5), /not finite/);
    await sim.restore(snapshot);
    assert.equal(await sim.stateHash(), hash);
  });

  it('is refused during a run, by another simulation, and once released', async () => {
    const { sim } = make({ timeStep: 1e-5 });
    const snapshot = await sim.snapshot();
    await assertRefused(make().sim.restore(snapshot), /of this simulation/);
    sim.every({ steps: 1 }, () => sim.restore(snapshot));
    await assertRefused(sim.run({ steps: 1 }), /is running/);
    await snapshot.release();
    await assertRefused(sim.restore(snapshot), /has been released/);
  });
});
