// Cases of dry conduction whose answers are known. `api` is the package with its couplers.

import { readFileSync } from 'node:fs';
import { times } from '../engine/scenes.js';
import { spheres } from '../pore-flow/reference.js';

const read = (name) => readFileSync(new URL(`../fixtures/conduction/${name}`, import.meta.url), 'utf8');
const reference = JSON.parse(read('case.json'));
const rows = read('temperatures.txt')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(' ').map(Number));

export const worst = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const rock = {
  density: 2600,
  young: 1e8,
  poisson: 0.25,
  shearRatio: 0.5,
  friction: 0.5,
  restitution: 0.5,
  conductivity: 2,
  heatCapacity: 700,
};

/** The ledger's imbalance over the heat that has come and gone. */
export function closure({ walls, held, sources, dissipated, exchanged, advected, imbalance }) {
  return Math.abs(imbalance) / worst([walls, held, sources, dissipated, exchanged, advected]);
}

/** The errors against Yade: of temperatures in K, and of the rest relative. */
export async function compareConduction({ Simulation, cundallStrack, thermal }, conductance, options = {}) {
  const [timeStep, expected] = [reference.dt[conductance], reference.expected[conductance]];
  const sim = new Simulation({ law: cundallStrack(), timeStep, threads: 1, ...options });
  sim.addSpheres(
    spheres.map(([x, y, z, radius]) => ({ position: [x, y, z], radius })),
    { material: sim.addMaterial(rock), fixed: true },
  );
  const heat = sim.couple(
    thermal({ conductance, initialTemperature: reference.temperature_initial, timeStep }),
  );
  const [hot, cold] = [1, -1].map((side) => rows.flatMap(([held], id) => (held === side ? [id] : [])));
  heat.hold(hot, reference.temperature_bottom);
  heat.hold(cold, reference.temperature_top);
  const gap = async (column) =>
    worst(
      (await sim.particles()).temperature.map(
        (value, id) => value - rows[id][column + (conductance === 'radii' ? 0 : 2)],
      ),
    );
  await sim.run({ steps: reference.early_steps });
  const early = await gap(1);
  await heat.solveSteady();
  const flows = [
    (await heat.heatFlow(hot)) / expected.heat_flow_in,
    -(await heat.heatFlow(cold)) / expected.heat_flow_out,
  ];
  const errors = { early, steady: await gap(2), flow: worst(flows.map((ratio) => ratio - 1)) };
  await sim.close();
  return errors;
}

/** A row of spheres at 400 K between two walls at 300 K. Gives the worst error over that difference. */
export async function coolRod({ Simulation, cundallStrack, thermal }, count, options = {}) {
  const spacing = 0.006 * (1 - 1e-9);
  const length = count * spacing;
  const sim = new Simulation({ law: cundallStrack(), threads: 1 });
  const material = sim.addMaterial(rock);
  sim.addFaces({ min: [0, -1, -1], max: [length, 1, 1] }, { material });
  sim.addSpheres(
    times(count, (index) => ({ position: [(index + 0.5) * spacing, 0, 0], radius: 0.003 })),
    { material, fixed: true },
  );
  const heat = sim.couple(thermal({ conductance: 'radii', initialTemperature: 400, ...options }));
  for (const face of ['x-', 'x+']) heat.setWall(face, { temperature: 300 });
  // A cube that conducts as the solid does, with the heat capacity of its sphere.
  const diffusivity = (6 * rock.conductivity) / (Math.PI * rock.density * rock.heatCapacity);
  const series = (place, factor) =>
    times(200, (term) => (2 * term + 1) * Math.PI).reduce(
      (sum, wave) => sum + (4 / wave) * Math.sin(wave * place) * Math.exp(-wave * wave * factor),
      0,
    );
  let error = 0;
  for (const factor of [0.01, 0.03, 0.1, 0.3]) {
    await heat.run({ time: (factor * length ** 2) / diffusivity - (await heat.time()) });
    const { temperature } = await sim.particles();
    error = Math.max(
      error,
      worst(temperature.map((value, id) => (value - 300) / 100 - series((id + 0.5) / count, factor))),
    );
  }
  const ledger = await heat.ledger();
  await sim.close();
  return { error, closure: closure(ledger) };
}

/**
 * Two grains of glass, softened to `young`, are pressed together by 2 N. Gives the error of their difference after
 * one relaxation time of the real glass, and the change of their heat.
 */
export async function relaxPair({ Simulation, hertzMindlin, thermal }, young) {
  const [force, realYoung, radius] = [2, 7e10, 0.005];
  const sim = new Simulation({ law: hertzMindlin(), threads: 1 });
  const material = sim.addMaterial({ ...rock, young, realYoung, restitution: 0.1 });
  sim.addSpheres(
    [-1, 1].map((side) => ({ position: [side * radius, 0, 0], radius, force: [-side * force, 0, 0] })),
    { material },
  );
  await sim.run({ steps: 5000 });
  const heat = sim.couple(thermal({ initialTemperature: 300 }));
  heat.setTemperature(0, 400);
  const circle = Math.cbrt((3 * force * radius * (1 - rock.poisson ** 2)) / (4 * realYoung));
  const capacity = (4 / 3) * Math.PI * radius ** 3 * rock.density * rock.heatCapacity;
  await heat.run({ time: capacity / (2 * 2 * rock.conductivity * circle) });
  const [hot, cold] = (await sim.particles()).temperature;
  await sim.close();
  return { difference: (hot - cold) / 100 - Math.exp(-1), heat: (hot + cold) / 700 - 1 };
}
