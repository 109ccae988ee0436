// Small scenes in which spheres, walls and fluid all move. `api` is the package with its pore flow.

import { randomNumbers, times } from '../engine/scenes.js';

function box({ Simulation, cundallStrack }, options, periodic) {
  const sim = new Simulation({
    law: cundallStrack(),
    gravity: [0, 0, -10],
    periodic,
    threads: 1,
    ...options,
  });
  const material = sim.addMaterial({ density: 2600, young: 1e6, shearRatio: 0.5, friction: 0.3 });
  const random = randomNumbers(4);
  const site = (index) => [index % 6, Math.floor(index / 6) % 5, Math.floor(index / 30)];
  sim.addFaces({ min: [0, 0, 0], max: [0.012, 0.01, 0.01] }, { material });
  sim.addSpheres(
    times(150, (index) => ({
      position: site(index).map((cell) => 0.002 * (cell + random(0.48, 0.52))),
      radius: random(8e-4, 1.03e-3),
      velocity: times(3, () => random(-0.05, 0.05)),
    })),
    { material },
  );
  return sim;
}

export const scenes = {
  'a drained box': {
    build(api, options) {
      const sim = box(api, options);
      sim.deform({ zz: { stress: -2000 }, xx: { strainRate: -5 } });
      return sim;
    },
    coupler: ({ poreFlow }) =>
      poreFlow({
        viscosity: 0.01,
        density: 1000,
        pressure: { 'z+': 0, 'z-': { amplitude: 100, frequency: 300 } },
        injection: [{ point: [0.005, 0.005, 0.005], rate: 1e-6 }],
      }),
  },
  'a sealed cell in shear': {
    build(api, options) {
      const sim = box(api, { ...options, gravity: [0, 0, 0] }, { x: 0.012, y: 0.01, z: 0.01 });
      sim.deform({ xz: { strainRate: 30 }, yy: { strainRate: -3 } });
      return sim;
    },
    coupler: ({ poreFlow }) =>
      poreFlow({ viscosity: 0.01, bulkModulus: 1e6, pressureGradient: [1e4, 0, 0], timeStep: 5e-5 }),
  },
  'two phases': {
    build(api, options) {
      const sim = box(api, options);
      sim.deform({ zz: { strainRate: -5 } });
      return sim;
    },
    coupler: ({ twoPhaseFlow }) =>
      twoPhaseFlow({
        surfaceTension: 0.07,
        capillaryPressure: { time: [0, 0.006], value: [100, 300] },
        timeStep: 2e-4,
      }),
  },
};

/** Columns of numbers, after some more steps. */
export async function observe(sim, fluid, steps) {
  if (steps > 0) await sim.run({ steps });
  const { position, velocity, fluidForce, capillaryForce } = await sim.particles();
  const { pressure } = await fluid.pressureProfile({ axis: 'z', bins: 4 });
  const state = fluid.saturation ? await fluid.saturation() : (await fluid.summary()).meshes;
  const columns = { position, velocity, force: fluidForce ?? capillaryForce, pressure, state: [state] };
  return Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, [...values]]));
}

/** The largest difference between two observations, relative to the largest number of its column. */
export const difference = (found, wanted) =>
  Math.max(
    ...Object.entries(wanted).flatMap(([name, values]) => {
      const scale = Math.max(...values.map(Math.abs));
      return values.map((value, at) => Math.abs(found[name][at] - value) / scale);
    }),
  );

/** Runs a scene on one rank, and again on three that save it halfway for two to go on. */
export async function acrossRanks(api, { build, coupler }, path) {
  const open = [];
  const start = async (made) => (open.push(await made), [open.at(-1), open.at(-1).couple(coupler(api))]);
  try {
    const one = await start(build(api, {}));
    const [half, whole] = [await observe(...one, 203), await observe(...one, 200)];
    const three = await start(build(api, { ranks: 3 }));
    const ranks = difference(await observe(...three, 203), half);
    await three[0].save(path);
    await three[0].close();
    const two = await start(api.Simulation.load(path, { ranks: 2, threads: 1 }));
    const checkpoint = Math.max(
      difference(await observe(...two, 0), half),
      difference(await observe(...two, 200), whole),
    );
    return { ranks, checkpoint, states: [half.state[0], whole.state[0]] };
  } finally {
    await Promise.all(open.map((sim) => sim.close()));
  }
}
