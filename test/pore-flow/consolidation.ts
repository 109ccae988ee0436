// Terzaghi's consolidation of a layer that drains at its top. `api` is the package with its pore flow.

const sum = (term) =>
  Array.from({ length: 200 }, (_, index) => term(((2 * index + 1) * Math.PI) / 2)).reduce((a, b) => a + b);
export const seriesSettlement = (factor) => 1 - sum((m) => (2 / m ** 2) * Math.exp(-m * m * factor));
export const seriesMidPressure = (factor) =>
  sum((m) => (2 / m) * Math.sin(m / 2) * Math.exp(-m * m * factor));

export const [preload, load] = [1e5, 2e3];
const radius = 0.001;

async function isAtRest(sim, area, limit) {
  const [{ unbalancedForce }, [, , force]] = [await sim.measure(), await sim.walls[1].force()];
  return unbalancedForce < limit && Math.abs(force / (area * preload) - 1) < limit;
}

/** A dense layer under `preload`, so rough that a small load leaves it elastic. Sides are in diameters. */
export async function layer(
  { Simulation, cundallStrack, densePacking, region, sizes },
  across,
  tall,
  options = {},
) {
  const [width, height] = [2 * radius * across, 2 * radius * tall];
  const law = cundallStrack();
  const packing = await densePacking({
    region: region.box({ min: [-Infinity, -Infinity, 0], max: [Infinity, Infinity, height] }),
    periodic: { x: width, y: width },
    sizes: sizes.uniform({ minRadius: 0.8 * radius, maxRadius: 1.2 * radius }),
    porosity: 0.39,
    threads: 1,
  });
  const sim = new Simulation({ law, cell: packing.cell, damping: 0.2, threads: 1, ...options });
  // Close to jamming, stiffer grains would differ in modulus by a third from one end to the other.
  const material = sim.addMaterial({ density: 2600, young: 1e7, shearRatio: 0.5, friction: 0 });
  // Stiff platens keep the loose layers beside them from being much softer than the rest.
  const platen = sim.addMaterial({ young: 1e10, shearRatio: 0.5, friction: 0 });
  sim.addFaces({ min: [0, 0, 0], max: [width, width, height] }, { material: platen });
  sim.addSpheres(packing, { material });
  sim.deform({ zz: { stress: -preload } });
  await sim.run({ steps: 60_000, checkEvery: 1000, until: () => isAtRest(sim, width ** 2, 1e-4) });
  for (const each of [material, platen]) sim.updateMaterial(each, { friction: 10 });
  await sim.run({ steps: 40_000 });
  await sim.run({ checkEvery: 1000, until: () => isAtRest(sim, width ** 2, 1e-6) });
  sim.resetStrain();
  return sim;
}

/** Measures the stiffness of the dry layer and the permeability of the still one, and then restores it. */
export async function properties({ poreFlow }, sim, settling) {
  const start = await sim.snapshot();
  sim.deform({ zz: { stress: -preload - load } });
  await sim.run({ steps: settling });
  const { strain, volume, cell } = await sim.measure();
  await sim.restore(start);
  const flow = sim.couple(poreFlow({ viscosity: 1e-3, pressure: { 'z-': 1, 'z+': 0 } }));
  await sim.run({ steps: 1 });
  const permeability = await flow.permeability();
  await sim.restore(start);
  await start.release();
  return {
    finalStrain: strain[2][2],
    modulus: -load / strain[2][2],
    permeability,
    height: volume / (cell[0][0] * cell[1][1]),
  };
}

/** Loads the layer, and gives at each time factor the settlement over the final one and the mid pressure over the load. */
export async function consolidate(
  { poreFlow },
  sim,
  { finalStrain, modulus, permeability, height },
  viscosity,
  factors,
) {
  const duration = height ** 2 / ((permeability * modulus) / viscosity);
  sim.setDamping(0);
  const flow = sim.couple(poreFlow({ viscosity, pressure: { 'z+': 0 } }));
  sim.deform({ zz: { stress: -preload - load } });
  const [start, firstStep] = [sim.time, sim.step];
  const rows = [];
  for (const wanted of factors) {
    await sim.run({ time: start + wanted * duration - sim.time });
    const [{ strain, timeStep }, { pressure }] = [
      await sim.measure(),
      await flow.pressureProfile({ axis: 'z', bins: 15 }),
    ];
    const factor = (sim.time - start) / duration;
    rows.push({
      factor,
      settlement: strain[2][2] / finalStrain,
      pressure: pressure[7] / load,
      steps: sim.step - firstStep,
      timeStep,
    });
  }
  return rows;
}
