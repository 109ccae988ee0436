// Heat against Yade's results, and the solutions of Fourier, Schumann and thermo-poroelasticity.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as core from 'scree';
import * as pores from 'scree/pore-flow';
import * as heat from 'scree/thermal';
import { closure, compareConduction, coolRod, relaxPair, rock, worst } from '../thermal/cases.js';
import { acrossRanks, graded, scenes } from '../thermal/scenes.js';
import {
  confine,
  expandFreely,
  grainExpansion,
  heatUndrained,
  passFront,
  sample,
  water,
} from '../thermal/wet-cases.js';
import { verdict, within } from './verdict.js';

const api = { ...core, ...pores, ...heat };

async function dry() {
  for (const conductance of ['radii', 'overlap']) {
    const { early, steady, flow } = await compareConduction(api, conductance);
    within(`${conductance}: the worst temperature after 200 steps (K)`, early, 1e-4);
    within(`${conductance}: the worst steady temperature (K)`, steady, 1e-4);
    within(`${conductance}: the heat flow`, flow, 1e-6);
  }
  within(
    "The rod, over its first difference, against Fourier's series,",
    (await coolRod(api, 166)).error,
    0.01,
  );
  for (const young of [1e8, 1e10]) {
    const pair = await relaxPair(api, young);
    within(`Two grains softened to ${young.toExponential()} Pa: their difference`, pair.difference, 0.01);
    within('Their heat', pair.heat, 1e-14);
  }
}

async function front() {
  const sides = [0.014, 0.014, 0.2];
  const sim = await sample(api, sides, { isPeriodic: true });
  const { speed, history, units, closure } = await passFront(api, sim, sides, 0.02);
  await sim.close();
  within("The front's speed", speed - 1, 0.03);
  within('Its ledger', closure, 1e-9);
  console.log(
    `With ${units.toFixed(1)} units of transfer: time over the front's transit, outlet, Schumann's`,
  );
  for (const row of history.filter((_, frame) => frame % 3 === 0 && frame > 10))
    console.log(row.map((each) => each.toFixed(3)).join('  '));
  console.log(
    `The largest gap is ${worst(history.map(([, outlet, schumann]) => outlet - schumann)).toFixed(3)}.`,
  );
}

async function expansion() {
  const sim = await sample(api, [0.02, 0.02, 0.02], { properties: { thermalExpansion: grainExpansion } });
  const modulus = await confine(sim, 8000);
  const start = await sim.snapshot();
  within('The free expansion', (await expandFreely(api, sim, 8000)) - 1, 0.01);
  await sim.restore(start);
  const { ratio, expected } = await heatUndrained(api, sim, modulus, 4000);
  within(`The pore pressure of undrained heating, ${expected.toFixed(0)} Pa,`, ratio - 1, 0.05);
  await sim.close();
}

async function range() {
  let outside = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const { spheres, side } = graded(seed);
    const sim = new api.Simulation({ law: api.cundallStrack(), threads: 1 });
    const material = sim.addMaterial({ ...rock, young: 1e5 });
    sim.addFaces({ min: [0, 0, 0], max: [side, side, side] }, { material });
    const ids = sim.addSpheres(spheres, { material });
    const fluid = seed % 2 === 0 && { ...water, inlet: { 'z-': 400 } };
    if (fluid) sim.couple(api.poreFlow({ viscosity: 1e-4, flux: { 'z-': 1e-6 }, pressure: { 'z+': 0 } }));
    const warmth = sim.couple(
      api.thermal({ conductance: 'radii', initialTemperature: 300, timeScale: 100, fluid }),
    );
    warmth.setTemperature(
      ids.filter((id) => id % 2),
      400,
    );
    const points = spheres.map(({ position }) => position.map((part) => Math.min(side, part + 5e-4)));
    for (let check = 0; check < 20; check++) {
      await sim.run({ steps: 20 });
      const all = [
        ...(await sim.particles()).temperature,
        ...(fluid ? await warmth.fluidTemperatureAt(points) : []),
      ];
      outside = Math.max(outside, worst(all.map((each) => each - 350)) - 50);
    }
    await sim.close();
  }
  within('At a size ratio of 10, the range of 300 to 400 K', outside, 1e-9);
}

async function ranks(folder) {
  for (const [name, scene] of Object.entries(scenes)) {
    const { alone, together } = await acrossRanks(api, scene, join(folder, 'heat.scree'));
    verdict(
      isDeepStrictEqual(alone, together),
      `A ${name} scene has the same bits on 1 and 3 ranks, and across a checkpoint.`,
    );
    within('Its ledger', worst(together.flat().map(({ ledger }) => closure(ledger))), 1e-9);
  }
}

export async function thermal() {
  for (const part of [dry, front, expansion, range]) await part();
  const folder = mkdtempSync(join(tmpdir(), 'scree-heat-'));
  await ranks(folder).finally(() => rmSync(folder, { recursive: true }));
}
