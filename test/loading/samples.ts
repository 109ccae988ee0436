// Small samples whose answers are known, or that are quick to load.

import { cundallStrack } from '../../src/index.js';
import { grain, radius, randomNumbers, times } from '../engine/scenes.js';
import { cubicLattice } from '../physics/helpers.js';

export const law = cundallStrack();

/** Of a contact between two spheres of the lattice, and of one with a wall (N/m). */
export const stiffness = grain.young * radius;

export const cube = (side) => ({ x: side, y: side, z: side });
export const diagonal = (tensor) => tensor.map((line, axis) => line[axis]);
export const everyAxis = (control) => ({ xx: control, yy: control, zz: control });

/** Spheres that just touch one another, and the faces of a cube of this side. */
export const side = 6 * radius;
export const crystal = () => cubicLattice([3, 3, 3], 2 * radius);

/** Spheres of unequal size, loose and moving, in a cube of side `count * spacing`. */
export const spacing = 2.05 * radius;
export function gas(count, seed = 1, speed = 0.05) {
  const random = randomNumbers(seed);
  return cubicLattice([count, count, count], spacing).map(({ position }) => ({
    position,
    radius: radius * random(0.7, 1),
    velocity: times(3, () => random(-speed, speed)),
  }));
}

export const pressure = 1e-2 * grain.young;

/** A disordered sample at `pressure`. It has faces across the axes that are not `periodic`. */
export async function packed(make, periodic = 'xyz', options = {}, count = 5) {
  const length = count * spacing;
  const periods = Object.fromEntries([...periodic].map((axis) => [axis, length]));
  const { sim, material } = make({ law, periodic: periods, damping: 0.2, ...options }, { friction: 0 });
  sim.addSpheres(gas(count, 1, 0.5), { material });
  const faces = sim.addFaces({ min: [0, 0, 0], max: [length, length, length] }, { material });
  sim.deform(everyAxis({ stress: -pressure }));
  await sim.run({ steps: 2500 });
  sim.updateMaterial(material, { friction: 0.5 });
  sim.resetStrain();
  return { sim, material, faces };
}
