// Pore flow against Yade's results and Terzaghi's series.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as core from 'scree';
import * as pores from 'scree/pore-flow';
import {
  consolidate,
  layer,
  load,
  preload,
  properties,
  seriesMidPressure,
  seriesSettlement,
} from '../pore-flow/consolidation.js';
import { compareDrainage, compareFlow, drainageVariants, referenceBed } from '../pore-flow/reference.js';
import { acrossRanks, scenes } from '../pore-flow/scenes.js';
import { verdict, within } from './verdict.js';

const api = { ...core, ...pores };

async function againstYade() {
  for (const variant of ['slip', 'no_slip']) {
    const errors = await compareFlow(api, variant);
    within(`${variant}: the number of pores`, errors.pores, 0);
    within(`${variant}: the flux`, errors.flux, 1e-4);
    within(`${variant}: the worst probe`, errors.pressure, 1e-4);
    within(`${variant}: the worst force, over the mean force,`, errors.force, 1e-3);
    within(`${variant}: the sum of the forces, over the drop times the area,`, errors.balance, 1e-12);
  }
  for (const variant of drainageVariants)
    within(`${variant}: the saturation`, (await compareDrainage(api, variant)).saturation, 0.005);

  const scaled = [];
  for (const unit of [1, 1e3, 1e-3]) {
    const sim = referenceBed(api, unit);
    const flow = sim.couple(api.poreFlow({ viscosity: 1e-3, pressure: { 'z-': 1, 'z+': 0 } }));
    await sim.run({ steps: 1 });
    scaled.push((await flow.permeability()) / unit ** 2);
    await sim.close();
  }
  within('The permeability in other units of length', Math.max(...scaled) / Math.min(...scaled) - 1, 1e-10);
}

async function terzaghi() {
  const sim = await layer(api, 5, 100);
  const measured = await properties(api, sim, 60_000);
  const start = await sim.snapshot();
  console.log(
    `${(await sim.particles()).count} spheres: the modulus is ${measured.modulus.toPrecision(4)} Pa, ` +
      `and the permeability ${measured.permeability.toPrecision(4)} m2.`,
  );
  const rows = await consolidate(api, sim, measured, 0.08, [0.05, 0.1, 0.2, 0.4, 0.7, 1]);
  for (const { factor, settlement, pressure, steps } of rows) {
    const at = `At T = ${factor.toFixed(2)} (${steps} steps)`;
    within(`${at} the settlement, over the final one,`, settlement - seriesSettlement(factor), 0.03);
    within(`${at} the mid pressure, over the load,`, pressure - seriesMidPressure(factor), 0.03);
  }

  // No spring or mass holds more than the load's work, so an instability would soon show.
  const work = load * -measured.finalStrain * (await sim.measure()).volume;
  for (const viscosity of [1e-5, 1e-3, 0.1, 1, 10]) {
    await sim.restore(start);
    sim.setDamping(0);
    const flow = sim.couple(api.poreFlow({ viscosity, pressure: { 'z+': 0 } }));
    sim.deform({ zz: { stress: -preload - load } });
    let [energy, pressure] = [0, 0];
    for (let check = 0; check < 30; check++) {
      await sim.run({ steps: 100 });
      energy = Math.max(energy, (await sim.measure()).kineticEnergy / work);
      pressure = Math.max(pressure, Math.abs((await flow.summary()).meanPressure) / load);
    }
    verdict(
      energy < 1 && pressure < 1.5,
      `At ${viscosity} Pa s and a step of ${(await sim.measure()).timeStep.toExponential(1)} s, the kinetic energy stays ` +
        `under ${energy.toPrecision(2)} of the load's work, and the mean pressure under ${pressure.toPrecision(2)} of the load.`,
    );
  }
  await sim.close();
}

export async function poreFlow() {
  await againstYade();
  const folder = mkdtempSync(join(tmpdir(), 'scree-pores-'));
  try {
    for (const [name, scene] of Object.entries(scenes)) {
      const { ranks, checkpoint } = await acrossRanks(api, scene, join(folder, 'pores.scree'));
      within(`With ${name}, the state on 3 ranks`, ranks, 1e-8);
      within(`With ${name}, the state after a checkpoint`, checkpoint, 1e-8);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  await terzaghi();
}
