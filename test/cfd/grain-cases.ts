// Spheres in a fluid, in cases whose answers are known. `make(setting)` gives the fluid: see `builtIn` and `inOpenFoam`.

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { randomNumbers, times } from '../engine/scenes.js';
import { sum, totalOf } from '../pore-flow/beds.js';
import { foamCase } from './foam-case.js';

export const glass = {
  density: 2500,
  young: 1e6,
  poisson: 0.25,
  friction: 0.3,
  restitution: 0.5,
  conductivity: 1,
  heatCapacity: 800,
};
export const water = { density: 1000, viscosity: 1e-3 };
export const air = { density: 1.2, viscosity: 1.8e-5 };

/** With `inflow` (m/s) at the floor, the top is open. */
export const builtIn =
  ({ navierStokes }) =>
  ({ sides, cells, fluid, inflow, timeStep, velocity, ...rest }) =>
    navierStokes({
      box: { min: [0, 0, 0], max: sides },
      cells,
      ...fluid,
      ...Object.fromEntries(Object.entries(rest).filter(([name]) => !['mode', 'periodic'].includes(name))),
      timeStep,
      initialVelocity: velocity,
      ...(inflow !== undefined && { flux: { 'z-': inflow * sides[0] * sides[1] }, pressure: { 'z+': 0 } }),
    });

export const inOpenFoam =
  ({ openFoam }, folder, { tolerance, ...options } = {}) =>
  ({ sides, cells, fluid, inflow, timeStep, velocity, periodic, ...rest }) => {
    const faces = inflow && {
      'z-': { type: 'patch', U: `fixedValue; value uniform (0 0 ${inflow})` },
      'z+': { type: 'patch', U: 'zeroGradient', p: 'fixedValue; value uniform 0' },
    };
    const setting = {
      sides,
      cells,
      periodic,
      faces,
      timeStep,
      velocity,
      nu: fluid.viscosity / fluid.density,
      solver: options.solver,
      tolerance,
    };
    return openFoam({
      case: foamCase(mkdtempSync(join(folder, 'case-')), setting),
      density: fluid.density,
      ...rest,
      ...options,
    });
  };

async function scene({ Simulation, hertzMindlin }, make, setting, options, work) {
  const periodic = Object.fromEntries(
    [...(setting.periodic ?? '')].map((axis) => [axis, setting.sides['xyz'.indexOf(axis)]]),
  );
  const sim = new Simulation({ law: hertzMindlin(), threads: 1, periodic, ...options });
  try {
    return await work(sim, sim.addMaterial(glass), sim.couple(await make(setting)));
  } finally {
    await sim.close();
  }
}

/** The speed of a glass bead of 1 mm in a tank of water, over that of Schiller and Naumann's drag. */
export function settle(api, make, options = {}) {
  const setting = { sides: [0.04, 0.04, 0.08], cells: [5, 5, 10], fluid: water, timeStep: 0.002, ...options };
  return scene(api, make, setting, { gravity: [0, 0, -9.81] }, async (sim, material) => {
    sim.addSpheres([{ position: [0.021, 0.018, 0.075], radius: 5e-4 }], { material });
    await sim.run({ time: 0.25 });
    let speed = 0.1;
    for (let round = 0; round < 100; round++)
      speed = (1500 * 9.81 * 1e-6) / (18e-3 * (1 + 0.15 * (1000 * speed) ** 0.687));
    return -(await sim.particles()).velocity[2] / speed;
  });
}

export const ergun = ({ density, viscosity }, porosity, diameter, flux) =>
  (150 * (1 - porosity) ** 2 * viscosity * flux) / (porosity ** 3 * diameter ** 2) +
  (1.75 * (1 - porosity) * density * flux ** 2) / (porosity ** 3 * diameter);

/** The drop of pressure across a fixed crystal, and the force on it, over Ergun's. */
export function fixedBed(api, make, inflow = 0.02) {
  const [diameter, layers] = [0.001, 80];
  const setting = {
    sides: [0.006, 0.006, 0.12],
    cells: [3, 3, 60],
    periodic: 'xy',
    fluid: water,
    inflow,
    timeStep: 0.005,
    mode: 'dense',
  };
  return scene(api, make, setting, { timeStep: 0.005 }, async (sim, material, fluid) => {
    const site = (index) =>
      [index % 6, Math.floor(index / 6) % 6, 20 + Math.floor(index / 36)].map(
        (cell) => (cell + 0.5) * diameter,
      );
    sim.addSpheres(
      times(36 * layers, (index) => ({ position: site(index), radius: diameter / 2 })),
      { material, fixed: true },
    );
    await sim.run({ steps: 40 });
    const [below, above] = await fluid.pressureAt([
      [0.003, 0.003, 0.003],
      [0.003, 0.003, 0.117],
    ]);
    const expected = ergun(water, 1 - Math.PI / 6, diameter, inflow) * layers * diameter;
    return [
      (below - above) / expected,
      totalOf((await sim.particles()).fluidForce)[2] / (expected * 0.006 ** 2),
    ];
  });
}

export function swarm(counts, spacing, speed, seed = 1) {
  const random = randomNumbers(seed);
  return times(counts[0] * counts[1] * counts[2], (index) => ({
    position: [
      index % counts[0],
      Math.floor(index / counts[0]) % counts[1],
      Math.floor(index / (counts[0] * counts[1])),
    ].map((cell) => spacing * (cell + random(0.45, 0.55))),
    radius: random(4.5e-4, 5.5e-4),
    velocity: [speed * random(0, 2), speed * random(-1, 1), speed * random(-1, 1)],
    angularVelocity: times(3, () => random(-50, 50)),
  }));
}

/** What the momentum of a periodic box changes by, over that which the spheres give the water. */
export function exchangeMomentum(api, make, options = {}, ranks = 1) {
  const setting = {
    sides: [0.012, 0.012, 0.012],
    cells: [6, 5, 4],
    periodic: 'xyz',
    fluid: water,
    timeStep: 2e-4,
    ...options,
  };
  return scene(api, make, setting, { timeStep: 1e-5, ranks }, async (sim, material, fluid) => {
    sim.addSpheres(swarm([8, 8, 5], 0.0015, 0.1), { material });
    const ofSpheres = async () => {
      const { velocity, mass } = await sim.particles();
      return totalOf(velocity.map((part, at) => part * mass[Math.floor(at / 3)]));
    };
    const before = await ofSpheres();
    await sim.run({ steps: 1000 });
    const [after, { momentum }] = [await ofSpheres(), await fluid.summary()];
    return (
      Math.hypot(...before.map((part, axis) => after[axis] + momentum[axis] - part)) / (before[0] - after[0])
    );
  });
}

/**
 * Air passes up through a bed. Gives the drop of pressure over the bed's weight at each flux, and
 * the flux at which Ergun's drop for the bed at rest is its weight.
 */
export function fluidise(api, counts, shares, time) {
  const sides = [counts[0] * 0.0012, counts[1] * 0.0012, counts[2] * 0.0024];
  const setting = {
    sides,
    cells: sides.map((side) => Math.round(side / 0.003)),
    periodic: 'xy',
    fluid: air,
    inflow: 0,
  };
  return scene(api, builtIn(api), setting, { gravity: [0, 0, -9.81] }, async (sim, material, fluid) => {
    sim.addFaces({ min: [0, 0, 0], max: sides }, { material });
    const spheres = swarm(counts, 0.0012, 0.05).map((sphere) => ({ ...sphere, radius: 5e-4 }));
    sim.addSpheres(spheres, { material });
    const area = sides[0] * sides[1];
    const weight = (sum((await sim.particles()).mass) * (1 - air.density / glass.density) * 9.81) / area;
    const drops = [];
    for (const flux of shares) {
      fluid.update({ flux: { 'z-': flux * area } });
      // At first the spheres fall from their lattice.
      await sim.run({ time: drops.length === 0 ? time : time / 3 });
      const samples = [];
      const watch = sim.every({ steps: 20 }, async () => samples.push(await fluid.facePressure('z-')));
      await sim.run({ time });
      watch.cancel();
      drops.push(sum(samples) / samples.length / weight);
    }
    // The bed is twice as high as its centre of mass.
    const height = (2 * totalOf((await sim.particles()).position)[2]) / spheres.length;
    const porosity = 1 - (spheres.length * (Math.PI / 6) * 1e-9) / (area * height);
    let least = 0.5;
    for (let round = 0; round < 50; round++)
      least *= Math.sqrt(weight / (ergun(air, porosity, 0.001, least) * height));
    return { drops, porosity, least };
  });
}
