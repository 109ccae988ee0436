import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertNear, simulations } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { bed, solved, sum, totalOf, viscosity } from './beds.js';
import { acrossRanks, difference, observe, scenes } from './scenes.js';

const { Simulation, poreFlow, twoPhaseFlow, vtkSeries } = api;

describe('The state of the pores', () => {
  const make = simulations();
  const path = scratchFolder();

  for (const [name, scene] of Object.entries(scenes)) {
    it(`is the same on 1 and 3 ranks and across a checkpoint: ${name}`, async () => {
      const { ranks, checkpoint, states } = await acrossRanks(api, scene, path('pores.scree'));
      assert.deepEqual([ranks, checkpoint], [0, 0]);
      assert.notEqual(states[0], states[1], 'nothing has happened to the pores');
    });

    it(`opens from the stored file of format 2: ${name}`, async () => {
      const stored = (file) => new URL(`../fixtures/checkpoint-2/${file}`, import.meta.url);
      const [file, first, later] = JSON.parse(readFileSync(stored('pores.json'), 'utf8'))[name];
      const sim = await Simulation.load(stored(file), { threads: 1 });
      try {
        const fluid = sim.couple(scene.coupler(api));
        const few = ({ pressure, state, force }) => ({ pressure, state, force: force.slice(0, 30) });
        assertNear(difference(few(await observe(sim, fluid, 0)), first), 0, 1e-8);
        assertNear(difference(few(await observe(sim, fluid, 30)), later), 0, 1e-8);
      } finally {
        await sim.close();
      }
    });
  }

  it('starts a new stage from a checkpoint with other options, and refuses the other coupler', async () => {
    const { sim } = bed(make, { timeStep: 1 });
    await solved(sim, poreFlow({ viscosity, bulkModulus: 1e9, initialPressure: 500 }));
    await sim.save(path('sealed.scree'));
    const loaded = await Simulation.load(path('sealed.scree'), { threads: 1 });
    try {
      assert.throws(() => loaded.couple(twoPhaseFlow({ surfaceTension: 1 })), /is of another coupler/);
      const flow = await solved(loaded, poreFlow({ viscosity, bulkModulus: 1e8 }));
      assertNear((await flow.summary()).meanPressure, 500, 0.01);
    } finally {
      await loaded.close();
    }
  });

  it('is resumed with its script, in whichever stage that stopped', async () => {
    const crash = new Error('crash');
    async function attempt(name, crashAt) {
      const { build, coupler } = scenes['a drained box'];
      const sim = build(api, { checkpoint: { path: path(name), interval: 0, resume: true } });
      // A bound function hides its step from the check of variables.
      const tick = function () {
        if (sim.step === this.crashAt) throw crash;
      }.bind({ crashAt });
      sim.every({ steps: 7 }, tick);
      try {
        const flow = sim.couple(coupler(api));
        const seen = [await observe(sim, flow, 20), await flow.permeability()];
        flow.update({ injection: [], pressure: { 'z+': { amplitude: 50, frequency: 500 } } });
        seen.push(await observe(sim, flow, 20));
        sim.uncouple(flow);
        const phases = sim.couple(twoPhaseFlow({ surfaceTension: 0.07 }));
        seen.push(await phases.retentionCurve([100, 220]));
        return [...seen, await observe(sim, phases, 20), await observe(sim, phases, 20)];
      } finally {
        await sim.close();
      }
    }
    const original = process.stderr.write;
    process.stderr.write = () => true;
    try {
      const expected = await attempt('whole.scree');
      for (const step of [14, 28, 49, 70]) await assert.rejects(attempt('broken.scree', step), crash);
      assert.deepEqual(await attempt('broken.scree'), expected);
      assert.deepEqual(await attempt('broken.scree'), expected);
    } finally {
      process.stderr.write = original;
    }
  });

  for (const periodic of ['', 'xy']) {
    it(`is written as cells that fill the sample, with periodic axes '${periodic}'`, async () => {
      const { sim, volume, voids } = bed(make, { periodic });
      const flow = await solved(sim, poreFlow({ viscosity, pressure: { 'z-': 100, 'z+': 0 } }));
      await sim.record(vtkSeries(path('flow')));
      const [{ volumes, cellData }] = readSeries(path('flow/pores.pvd'));
      const { pressure, velocity, saturation, voidVolume } = cellData;
      const { meanPressure, darcyVelocity, pores } = await flow.summary();
      const integral = ({ values, width }) =>
        values.map((value, at) => value * voidVolume.values[Math.floor(at / width)]);
      assert.ok(volumes.length === pores && volumes.every((each) => each > 0));
      assertNear([sum(volumes) / volume, sum(integral(saturation)) / voids], [1, 1], 1e-9);
      assertNear(sum(integral(pressure)) / voids, meanPressure, 1e-9);
      assertNear(totalOf(integral(velocity))[2] / volume / darcyVelocity[2], 1, 1e-9);
    });
  }

  it('is written with the saturation of two phases', async () => {
    const { sim } = bed(make);
    const phases = await solved(sim, twoPhaseFlow({ surfaceTension: 0.07, capillaryPressure: 14 }));
    await sim.record(vtkSeries(path('phases')));
    const [{ cellData }] = readSeries(path('phases/pores.pvd'));
    const liquid = sum(cellData.saturation.values.map((wet, pore) => wet * cellData.voidVolume.values[pore]));
    const saturation = await phases.saturation();
    assert.ok(saturation > 0.05 && saturation < 0.95, `the saturation is ${saturation}`);
    // The cells include those on the two reservoirs.
    assertNear(liquid / sum(cellData.voidVolume.values), saturation, 0.15);
  });
});
