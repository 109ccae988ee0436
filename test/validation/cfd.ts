// Fluids on cells against closed forms, Ghia's cavity and Ergun's law; and a parallel run with OpenFOAM.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as core from 'scree';
import * as builtInFluids from 'scree/cfd';
import { openFoam } from 'scree/openfoam';
import { cavity, darcyDiffusion, poiseuille } from '../cfd/fluid-cases.js';
import { foamCase } from '../cfd/foam-case.js';
import { builtIn, exchangeMomentum, fixedBed, fluidise, inOpenFoam, settle } from '../cfd/grain-cases.js';
import { worst } from '../thermal/cases.js';
import { runParts, verdict, within } from './verdict.js';

const api = { ...core, ...builtInFluids, openFoam };

async function fluid() {
  const errors = [];
  for (const layers of [8, 16, 32]) errors.push(await poiseuille(api, layers));
  for (const finer of [1, 2])
    within("The order 2 of Poiseuille's flow", Math.log2(errors[finer - 1] / errors[finer]) - 2, 0.05);
  within("The cavity on 64 by 64 cells, over the lid's speed,", await cavity(api, 64), 0.02);
  within("Darcy's diffusion", await darcyDiffusion(api), 0.01);
}

async function grains(folder) {
  for (const [name, make, kept] of [
    ['Built in', builtIn(api), 1e-10],
    ['OpenFOAM', inOpenFoam(api, folder), 1e-3],
  ]) {
    within(`${name}: the terminal speed`, (await settle(api, make)) - 1, 0.02);
    for (const inflow of [0.002, 0.02, 0.1]) {
      const [drop, force] = await fixedBed(api, make, inflow);
      within(`${name}: at ${inflow} m/s, Ergun's drop`, drop - 1, 0.05);
      within('The force on that bed', force - 1, 0.05);
    }
    const all = { addedMass: true, lift: true, torque: true, mode: 'dense' };
    within(`${name}: the momentum`, await exchangeMomentum(api, make), kept);
    within('With all forces, dense, on 3 ranks, it', await exchangeMomentum(api, make, all, 3), kept);
  }
}

async function fluidisation() {
  const fluxes = [1, 0.85, 0.7, 0.5, 0.4, 0.2, 0.35];
  const { drops, porosity, least } = await fluidise(api, [8, 8, 90], fluxes, 0.45);
  console.log('Flux (m/s), and the drop of pressure over the weight:');
  for (const [row, flux] of fluxes.entries()) console.log(flux.toFixed(2), drops[row].toFixed(3));
  within('The drop across the fluidised bed', worst(drops.slice(0, 3).map((drop) => drop - 1)), 0.03);
  // The parabola a U + b U^2 through the last two, of one bed at rest, meets its weight.
  const [slow, fast] = [5, 6].map((row) => [fluxes[row], drops[row] / fluxes[row]]);
  const square = (fast[1] - slow[1]) / (fast[0] - slow[0]);
  const linear = slow[1] - square * slow[0];
  const found = (Math.sqrt(linear ** 2 + 4 * square) - linear) / (2 * square);
  within(
    `At a porosity of ${porosity.toFixed(3)}, the minimum fluidisation, ${found.toFixed(3)} m/s,`,
    found / least - 1,
    0.1,
  );
}

async function swirl(folder, ranks) {
  const { Simulation, cloud, hertzMindlin, region, sizes } = api;
  const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], ranks, threads: 1 });
  try {
    const beads = { density: 1500, young: 1e6, poisson: 0.3, friction: 0.3, restitution: 0.5 };
    const material = sim.addMaterial(beads);
    const upper = region.box({ min: [0, 0, 0.03], max: [0.1, 0.1, 0.1] });
    sim.addSpheres(await cloud({ region: upper, sizes: sizes.constant({ radius: 5e-4 }), count: 50_000 }), {
      material,
    });
    const setting = {
      ...{ sides: [0.1, 0.1, 0.1], cells: [40, 40, 40], nu: 1e-5, timeStep: 1e-3, tolerance: 1e-8 },
      faces: { 'z+': { U: 'fixedValue; value uniform (0.5 0 0)' } },
    };
    const oil = await openFoam({
      case: foamCase(join(folder, `cavity-${ranks}`), setting),
      density: 900,
      wallMaterial: material,
      processes: ranks,
    });
    sim.couple(oil);
    await sim.run({ steps: 1 });
    const [start, before] = [performance.now(), oil.seconds.exchange];
    await sim.run({ time: 0.2 });
    const seconds = (performance.now() - start) / 1000;
    const line = Array.from({ length: 20 }, (_, row) => [0.051, 0.051, 0.001 + row / 200]);
    const { position, velocity } = await sim.particles();
    const share = (oil.seconds.exchange - before) / seconds;
    return { position, velocity, flow: await oil.velocityAt(line), seconds, share };
  } finally {
    await sim.close();
  }
}

async function beadsInCavity(folder) {
  const [serial, parallel] = [await swirl(folder, 1), await swirl(folder, 2)];
  const gaps = (name) => Array.from(serial[name], (part, at) => Math.abs(part - parallel[name][at]));
  const rootMeanSquare = (values) =>
    Math.sqrt(values.reduce((sum, each) => sum + each ** 2, 0) / values.length);
  console.log(`50,000 spheres in the cavity, on 2 + 2 ranks against 1 + 1:`);
  within("The fluid's velocity, over the lid's,", worst(gaps('flow')) / 0.5, 1e-3);
  within(
    "The spheres' velocities, in the root mean square,",
    rootMeanSquare(gaps('velocity')) / rootMeanSquare(serial.velocity),
    0.01,
  );
  within('Their positions, likewise and in diameters,', rootMeanSquare(gaps('position')) / 1e-3, 0.01);
  for (const [name, { share, seconds }] of Object.entries({ serial, parallel }))
    verdict(
      share < 0.15,
      `Exchange and mapping take ${(100 * share).toFixed(1)}% of the ${name} run's ${seconds.toFixed(0)} s; the limit is 15%.`,
    );
}

export async function cfd(names) {
  const folder = mkdtempSync(join(tmpdir(), 'scree-cfd-'));
  try {
    await runParts({ fluid, grains, fluidisation, cavity: beadsInCavity }, names, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
