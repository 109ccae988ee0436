// Cases of heat with a pore fluid, and of expansion, whose answers are known. `api` is the package with its couplers.

import { times } from '../engine/scenes.js';
import { closure, rock } from './cases.js';

export const water = { density: 1000, heatCapacity: 4180, conductivity: 0.6 };

/** A dense packing between faces across z, and across the other axes unless they are periodic. */
export async function sample(api, sides, { isPeriodic = false, properties = {}, ...options } = {}) {
  const { Simulation, cundallStrack, cloud, region, sizes } = api;
  const periodic = isPeriodic ? { x: sides[0], y: sides[1] } : {};
  const sim = new Simulation({ law: cundallStrack(), damping: 0.3, threads: 1, periodic, ...options });
  const material = sim.addMaterial({ ...rock, young: 1e7, friction: 0, ...properties });
  const box = { min: [0, 0, 0], max: sides };
  sim.addFaces(box, { material: sim.addMaterial({ ...rock, young: 1e7, friction: 0 }) });
  const count = Math.round((0.62 * sides[0] * sides[1] * sides[2]) / 4.2e-9);
  const grading = sizes.uniform({ minRadius: 6e-4, maxRadius: 8.5e-4 });
  sim.addSpheres(await cloud({ region: region.box(box), sizes: grading, count }), { material });
  sim.deform({ growth: { stress: -1e5 } });
  await sim.run({ steps: 2500 });
  sim.deform({});
  sim.updateMaterial(material, { friction: 10 });
  await sim.run({ steps: 20_000, until: async () => (await sim.measure()).unbalancedForce < 1e-7 });
  return sim;
}

/** Schumann (1929): the fluid's share of the step after `units` of transfer, at the solid's own time `age`. */
export function schumann(units, age) {
  if (age <= 0) return 0;
  // It is the chance that a Poisson count of mean `units` is no more than one of mean `age`.
  let [logFirst, logSecond, below, sum] = [-units, -age, 0, 0];
  for (let count = 0; count < age + 10 * Math.sqrt(age) + 20; count++) {
    below += Math.exp(logFirst);
    sum += Math.exp(logSecond) * below;
    logFirst += Math.log(units / (count + 1));
    logSecond += Math.log(age / (count + 1));
  }
  return sum;
}

/**
 * Hot water enters a cold bed at `velocity`. Gives the speed of the front between two heights over that of the heat
 * capacities, and the worst gap of the outlet from Schumann's.
 */
export async function passFront({ poreFlow, thermal }, sim, sides, velocity, options = {}) {
  const { radius, position, mass } = await sim.particles();
  const [area, height] = [sides[0] * sides[1], sides[2]];
  const total = (column, term) => column.reduce((sum, value) => sum + term(value), 0);
  const voids = area * height - total(radius, (each) => (4 / 3) * Math.PI * each ** 3);
  const [perVolume, inSolid] = [
    water.density * water.heatCapacity,
    total(mass, (each) => each * rock.heatCapacity),
  ];
  const carrying = perVolume * velocity * area;
  const transit = (inSolid + perVolume * voids) / carrying;
  const nusselt = 10;
  const transfer = total(radius, (each) => 2 * Math.PI * each * nusselt * water.conductivity);

  sim.couple(poreFlow({ viscosity: 1e-3, flux: { 'z-': velocity * area }, pressure: { 'z+': 0 } }));
  const fluid = { ...water, nusselt, inlet: { 'z-': 350 } };
  const heat = sim.couple(thermal({ initialTemperature: 300, fluid, ...options }));
  const slabs = [0.25, 0.75].map((level) =>
    [...radius.keys()].filter((id) => Math.abs(position[3 * id + 2] / height - level) < 0.05),
  );
  const meanOver = (slab, value) => total(slab, (id) => mass[id] * value(id)) / total(slab, (id) => mass[id]);
  const [arrivals, before, history] = [[], [0, 0], []];
  const interval = transit / 25;
  let [lowest, highest] = [Infinity, -Infinity];
  for (const frame of times(45, (index) => index + 1)) {
    await heat.run({ time: interval });
    const { temperature } = await sim.particles();
    [lowest, highest] = [Math.min(lowest, ...temperature), Math.max(highest, ...temperature)];
    slabs.forEach((slab, index) => {
      const share = (meanOver(slab, (id) => temperature[id]) - 300) / 50;
      if (share >= 0.5) arrivals[index] ??= interval * (frame - (share - 0.5) / (share - before[index]));
      before[index] = share;
    });
    const age = ((frame * interval - (perVolume * voids) / carrying) * transfer) / inSolid;
    history.push([
      frame / 25,
      ((await heat.outletTemperature('z+')) - 300) / 50,
      schumann(transfer / carrying, age),
    ]);
  }
  const [lower, upper] = slabs.map((slab) => meanOver(slab, (id) => position[3 * id + 2]));
  return {
    speed: (((upper - lower) / (arrivals[1] - arrivals[0])) * transit) / height,
    history,
    units: transfer / carrying,
    outside: Math.max(300 - lowest, highest - 350),
    closure: closure(await heat.ledger()),
  };
}

const confined = (stress) => ({ xx: { stress }, yy: { stress }, zz: { stress } });

/** Holds the sample by servos at 100 kPa, and gives its drained bulk modulus there. */
export async function confine(sim, steps) {
  sim.deform(confined(-1e5));
  await sim.run({ steps });
  sim.resetStrain();
  const start = await sim.snapshot();
  sim.deform(confined(-0.98e5));
  await sim.run({ steps });
  const { volumetricStrain } = await sim.measure();
  await sim.restore(start);
  await start.release();
  return 2e3 / volumetricStrain;
}

export const grainExpansion = 1e-5;

/** The strain of a confined, dry sample that is heated by 50 K, over that of its grains. */
export async function expandFreely({ thermal }, sim, steps) {
  const heat = sim.couple(thermal({ initialTemperature: 300, conductance: 'radii', timeScale: 1e6 }));
  for (const face of ['x-', 'x+', 'y-', 'y+', 'z-', 'z+']) heat.setWall(face, { temperature: 350 });
  await sim.run({ steps });
  return (await sim.measure()).volumetricStrain / (3 * grainExpansion * 50);
}

/** The pressure in a sealed, confined sample whose faces are warmed by 5 K, over that of thermo-poroelasticity. */
export async function heatUndrained({ poreFlow, thermal }, sim, drainedModulus, steps) {
  const [bulkModulus, thermalExpansion] = [1e7, 4e-4];
  const { porosity } = await sim.measure();
  const flow = sim.couple(poreFlow({ viscosity: 1e-3, bulkModulus }));
  const heat = sim.couple(
    thermal({ initialTemperature: 300, timeScale: 1e6, fluid: { ...water, thermalExpansion } }),
  );
  for (const face of ['x-', 'x+', 'y-', 'y+', 'z-', 'z+']) heat.setWall(face, { temperature: 305 });
  await sim.run({ steps });
  const expected =
    (5 * porosity * (thermalExpansion - 3 * grainExpansion)) / (porosity / bulkModulus + 1 / drainedModulus);
  return {
    ratio: (await flow.summary()).meanPressure / expected,
    expected,
    closure: closure(await heat.ledger()),
  };
}
