// Small beds for the tests of pore flow.

import { grain, radius, randomNumbers, times } from '../engine/scenes.js';
import { law } from '../loading/samples.js';
import { cubicLattice } from '../physics/helpers.js';

export const faces = ['x-', 'x+', 'y-', 'y+', 'z-', 'z+'];
export const viscosity = 1e-3;
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const totalOf = (column) => times(3, (axis) => sum(column.filter((_, at) => at % 3 === axis)));
export const volumeOf = (spheres) => sum(spheres.map((sphere) => (4 / 3) * Math.PI * sphere.radius ** 3));

/** Spheres of unequal size that do not touch, each somewhere in its cube of a grid. */
export function scattered(counts, seed = 1) {
  const random = randomNumbers(seed);
  return cubicLattice(counts, 2 * radius).map(({ position }) => {
    const size = radius * random(0.75, 0.97);
    return { position: position.map((part) => part + random(-1, 1) * (radius - size)), radius: size };
  });
}

/** Between faces across the axes that are not `periodic`. The spheres are fixed unless `fixed` is false. */
export function bed(
  make,
  {
    counts = [4, 4, 5],
    periodic = '',
    seed,
    fixed = true,
    open,
    spheres = scattered(counts, seed),
    ...options
  } = {},
) {
  const sides = counts.map((count) => 2 * radius * count);
  const periods = Object.fromEntries([...periodic].map((axis) => [axis, sides['xyz'.indexOf(axis)]]));
  const { sim, material } = make({ law, periodic: periods, ...options });
  const walls = sim.addFaces({ min: [0, 0, 0], max: sides, open }, { material });
  sim.addSpheres(spheres, { material, fixed });
  const volume = sides[0] * sides[1] * sides[2];
  return {
    sim,
    material,
    walls,
    spheres,
    sides,
    volume,
    voids: volume - volumeOf(spheres),
    mass: grain.density * volumeOf(spheres),
  };
}

export async function solved(sim, coupler) {
  sim.couple(coupler);
  await sim.run({ steps: 1 });
  return coupler;
}
