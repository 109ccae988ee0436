// What the tests and the validation of the couplings to solids share. `api` is the package with scree/fem.

import { fileURLToPath } from 'node:url';

export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
export const sand = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
export const pressure = 1e5;

export async function periodicSample({ Simulation, cundallStrack, densePacking, sizes }, count) {
  const [law, grading] = [cundallStrack(), sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 })];
  const packing = await densePacking({
    count,
    sizes: grading,
    stress: -pressure,
    law,
    material: sand,
    threads: 1,
  });
  const sim = new Simulation({ law, cell: packing.cell, damping: 0.2, threads: 1 });
  sim.addSpheres(packing, { material: sim.addMaterial(sand) });
  return sim;
}

/** A drained triaxial test of one hexahedron. */
export function oneElement({ escript }, increments, strain, fault = 'none') {
  return escript(beside('one-element.py'), increments, strain, pressure, fault);
}

/** A body with no walls, which has been brought to rest under an all-round pressure. */
export async function freeBody(api, shape, size, options = {}) {
  const { Simulation, cundallStrack, densePacking, region, sizes, uniformBoundary } = api;
  const where =
    shape === 'cube'
      ? region.box({ min: [0, 0, 0], max: [size, size, size] })
      : region.cylinder({ from: [0, 0, 0], to: [0, 0, 1.5 * size], radius: size / 2 });
  const sim = new Simulation({ law: cundallStrack(), damping: 0.3, threads: 1, ...options });
  const grading = sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 });
  const material = sim.addMaterial({ ...sand, friction: 0.1 });
  sim.addSpheres(await densePacking({ region: where, sizes: grading, porosity: 0.38, threads: 1 }), {
    material,
  });
  const held = { stress: -pressure };
  const boundary = sim.couple(uniformBoundary({ xx: held, yy: held, zz: held }));
  await sim.run({ steps: 1500 });
  sim.updateMaterial(material, { friction: 0.6 });
  return { sim, boundary };
}

export const unequal = [
  [-1.1e5, 0, 1e4],
  [0, -1e5, 0],
  [1e4, 0, -1.3e5],
];
export const unequalLoading = {
  xx: { stress: -1.1e5 },
  yy: { stress: -1e5 },
  zz: { stress: -1.3e5 },
  xz: { stress: 1e4 },
};
export const errorOf = (stress) =>
  Math.max(...stress.flat().map((entry, at) => Math.abs(entry - unequal.flat()[at]))) / pressure;
