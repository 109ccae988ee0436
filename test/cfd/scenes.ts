// Small scenes with each kind of fluid on cells. `api` is the package with its couplers.

import { fileURLToPath } from 'node:url';
import { difference } from '../pore-flow/scenes.js';
import { glass, inOpenFoam, swarm, water } from './grain-cases.js';

const sides = [0.012, 0.006, 0.009];
const box = { min: [0, 0, 0], max: sides };
const forces = { addedMass: true, lift: true, torque: true };
const heat = { heatCapacity: 4180, conductivity: 0.6 };
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

export const python = (...given) => [
  '/usr/bin/python3',
  '-B',
  beside('solver.py'),
  beside('../../couplers/external'),
  ...given,
];

export const fluids = {
  navierStokes: ({ navierStokes }) =>
    navierStokes({
      ...{ ...water, ...forces, box, cells: [5, 3, 4], heat: { ...heat, initialTemperature: 330 } },
      flux: { 'z-': { amplitude: 2e-6, frequency: 30 } },
      pressure: { 'z+': 0 },
    }),
  darcyFlow: ({ darcyFlow }) =>
    darcyFlow({
      ...water,
      box,
      cells: [4, 2, 3],
      bulkModulus: 1e6,
      permeabilityScale: 0.3,
      pressure: { 'z+': 0 },
    }),
  channelFlow: ({ channelFlow }) => channelFlow({ ...water, surface: 0.008, layers: 16 }),
  givenFlow: ({ givenFlow }) =>
    givenFlow({
      ...water,
      ...forces,
      box,
      cells: [1, 1, 4],
      velocity: ([, , z], time) => [10 * z + time, 0, 0],
    }),
  externalFluid: ({ externalFluid }) => externalFluid({ command: python('cells') }),
  externalForces: ({ externalForces }) => externalForces({ command: python('particles') }),
  openFoam: (api, folder, processes = 1) =>
    inOpenFoam(api, folder, { processes, tolerance: 1e-12 })({
      sides,
      cells: [6, 3, 4],
      periodic: 'xy',
      fluid: water,
      timeStep: 5e-4,
      velocity: [0.02, 0, 0],
      heat,
      ...forces,
    }),
};

export function build({ Simulation, hertzMindlin }, options) {
  const sim = new Simulation({
    law: hertzMindlin(),
    gravity: [2, 0, -9.81],
    periodic: { x: sides[0], y: sides[1] },
    threads: 1,
    ...options,
  });
  const material = sim.addMaterial(glass);
  sim.addFaces(box, { material });
  sim.addSpheres(swarm([8, 4, 4], 0.0015, 0.05), { material });
  return sim;
}

export async function couple(api, sim, fluid) {
  sim.couple(api.thermal({ initialTemperature: 310 }));
  return sim.couple(await fluid);
}

export async function observe(sim, fluid, steps) {
  await sim.run({ steps });
  const { velocity, angularVelocity, temperature } = await sim.particles();
  const flow = (await fluid.velocityAt?.([
    [0.003, 0.003, 0.002],
    [0.007, 0.001, 0.005],
  ])) ?? [1];
  return {
    velocity: [...velocity],
    spin: [...angularVelocity],
    warming: [...temperature].map((each) => each - 309),
    flow: [...flow],
  };
}

/** The differences from one rank: of three halfway, and at the end of two that go on from their checkpoint. */
export async function acrossRanks(api, make, path) {
  const open = [];
  const start = async (made) => (
    open.push(await made),
    [open.at(-1), await couple(api, open.at(-1), make())]
  );
  try {
    const one = await start(build(api, {}));
    const [half, whole] = [await observe(...one, 253), await observe(...one, 200)];
    const three = await start(build(api, { ranks: 3 }));
    const ranks = difference(await observe(...three, 253), half);
    await three[0].save(path);
    await three[0].close();
    const two = await start(api.Simulation.load(path, { ranks: 2, threads: 2 }));
    return [ranks, difference(await observe(...two, 0), half), difference(await observe(...two, 200), whole)];
  } finally {
    await Promise.all(open.map((sim) => sim.close()));
  }
}
