// Flows without spheres whose answers are known. `api` is the package with its couplers.

import { times } from '../engine/scenes.js';
import { seriesMidPressure } from '../pore-flow/consolidation.js';
import { worst } from '../thermal/cases.js';

const unitBox = { min: [0, 0, 0], max: [1, 1, 1] };

export async function withFluid({ Simulation, cundallStrack }, options, fluid, work) {
  const sim = new Simulation({ law: cundallStrack(), threads: 1, ...options });
  try {
    return await work(sim, sim.couple(fluid));
  } finally {
    await sim.close();
  }
}

/** The worst error of the profile between two walls, over its peak. */
export function poiseuille(api, layers) {
  const options = {
    density: 1,
    viscosity: 1,
    pressureGradient: [-8, 0, 0],
    box: unitBox,
    cells: [1, 1, layers],
  };
  return withFluid(
    api,
    { periodic: { x: 1, y: 1 }, timeStep: 0.5 },
    api.navierStokes(options),
    async (sim, fluid) => {
      await sim.run({ time: 1.5 });
      const { centre, velocity } = await fluid.fields();
      return worst(
        times(layers, (cell) => velocity[3 * cell] - 4 * centre[3 * cell + 2] * (1 - centre[3 * cell + 2])),
      );
    },
  );
}

// Ghia, Ghia and Shin (1982), J. Comput. Phys. 48, 387, at Re 100: u on the upright middle line, and v on the level one.
// prettier-ignore
const upright = [
  [0.0547, -0.03717], [0.0625, -0.04192], [0.0703, -0.04775], [0.1016, -0.06434], [0.1719, -0.1015], [0.2813, -0.15662],
  [0.4531, -0.2109], [0.5, -0.20581], [0.6172, -0.13641], [0.7344, 0.00332], [0.8516, 0.23151], [0.9531, 0.68717],
  [0.9609, 0.73722], [0.9688, 0.78871], [0.9766, 0.84123],
];
// prettier-ignore
const level = [
  [0.0625, 0.09233], [0.0703, 0.10091], [0.0781, 0.1089], [0.0938, 0.12317], [0.1563, 0.16077], [0.2266, 0.17507],
  [0.2344, 0.17527], [0.5, 0.05454], [0.8047, -0.24533], [0.8594, -0.22445], [0.9063, -0.16914], [0.9453, -0.10313],
  [0.9531, -0.08864], [0.9609, -0.07391], [0.9688, -0.05906],
];

/** The worst error over the lid's speed. */
export function cavity(api, side) {
  const options = {
    density: 1,
    viscosity: 0.01,
    velocity: { 'z+': [1, 0, 0] },
    box: unitBox,
    cells: [side, 1, side],
  };
  return withFluid(
    api,
    { periodic: { y: 1 }, timeStep: 0.01 },
    api.navierStokes(options),
    async (sim, fluid) => {
      await sim.run({ time: 15 });
      const along = await fluid.velocityAt(upright.map(([height]) => [0.5, 0, height]));
      const across = await fluid.velocityAt(level.map(([place]) => [place, 0, 0.5]));
      return worst([
        ...upright.map(([, u], row) => along[3 * row] - u),
        ...level.map(([, v], row) => across[3 * row + 2] - v),
      ]);
    },
  );
}

/** The worst error of the mid-height pressure in a rigid crystal that drains at its top, over the first pressure. */
export function darcyDiffusion(api) {
  const [diameter, layers, viscosity, bulkModulus] = [0.001, 60, 1e-3, 1e6];
  const [porosity, height] = [1 - Math.PI / 6, layers * diameter];
  const permeability = (porosity ** 3 * diameter ** 2) / (180 * (1 - porosity) ** 2);
  const duration = (height ** 2 * viscosity * porosity) / (permeability * bulkModulus);
  const fluid = api.darcyFlow({
    box: { min: [0, 0, 0], max: [2 * diameter, 2 * diameter, height] },
    cells: [1, 1, layers / 2],
    density: 1000,
    viscosity,
    bulkModulus,
    initialPressure: 100,
    pressure: { 'z+': 0 },
    timeStep: duration / 1000,
  });
  return withFluid(
    api,
    { periodic: { x: 2 * diameter, y: 2 * diameter }, timeStep: duration / 1000 },
    fluid,
    async (sim) => {
      const material = sim.addMaterial({ density: 2600, young: 1e6, shearRatio: 0.5, friction: 0.5 });
      const site = (index) =>
        [index & 1, (index >> 1) & 1, index >> 2].map((cell) => (cell + 0.5) * diameter);
      sim.addSpheres(
        times(4 * layers, (index) => ({ position: site(index), radius: diameter / 2 })),
        { material, fixed: true },
      );
      const errors = [];
      for (const steps of [50, 50, 100, 300, 500]) {
        await sim.run({ steps });
        errors.push(
          (await fluid.pressureAt([[0, 0, height / 2]]))[0] / 100 - seriesMidPressure(sim.time / duration),
        );
      }
      return worst(errors);
    },
  );
}
