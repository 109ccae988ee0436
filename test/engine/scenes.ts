// What the tests of walls, search, control and output share: simulations, vectors and comparisons.

import assert from 'node:assert/strict';
import { Simulation, cundallStrack, hertzMindlin, plane, springDashpot } from '../../src/index.js';

export const laws = [hertzMindlin(), springDashpot(), cundallStrack()];

/** Has what each law reads. */
export const grain = {
  density: 2500,
  young: 1e7,
  poisson: 0.25,
  shearRatio: 0.3,
  normalStiffness: 1e5,
  friction: 0.5,
  restitution: 0.5,
};

export const g = 9.81;
export const radius = 0.01;
export const mass = (4 / 3) * Math.PI * radius ** 3 * grain.density;
export const floor = plane({ point: [0, 0, 0], normal: [0, 0, 1] });

/** Call inside `describe`. Returns a maker of simulations with one material, which are closed after each test. */
export function simulations() {
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));
  return (options = {}, properties = {}) => {
    const sim = new Simulation({ law: laws[0], threads: 1, ...options });
    open.push(sim);
    return { sim, material: sim.addMaterial({ ...grain, ...properties }) };
  };
}

/** Numbers from `low` to `high`, by a linear congruential generator. */
export function randomNumbers(seed) {
  let state = BigInt(seed);
  return (low = 0, high = 1) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return low + ((high - low) * Number(state >> 11n)) / 2 ** 53;
  };
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const row = (column, index, width = 3) => [...column.slice(width * index, width * (index + 1))];
export const add = (a, b) => a.map((value, axis) => value + b[axis]);
export const subtract = (a, b) => a.map((value, axis) => value - b[axis]);
export const scale = (a, factor) => a.map((value) => value * factor);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
export const length = (a) => Math.sqrt(dot(a, a));
export const unit = (a) => scale(a, 1 / length(a));

/** Turns `point` about `center` by the rotation vector `angle`. */
export function turn(point, angle, center = [0, 0, 0]) {
  const size = length(angle);
  if (size === 0) return point;
  const [axis, arm] = [unit(angle), subtract(point, center)];
  const sideways = cross(axis, arm);
  return add(point, add(scale(sideways, Math.sin(size)), scale(cross(axis, sideways), 1 - Math.cos(size))));
}

/** For numbers or lists of them. The tolerance is absolute. */
export function assertNear(actual, expected, tolerance, what = 'the value') {
  const [found, wanted] = [actual, expected].map((value) => (typeof value === 'number' ? [value] : value));
  assert.equal(found.length, wanted.length, `the length of ${what}`);
  for (let index = 0; index < wanted.length; index++) {
    if (Math.abs(found[index] - wanted[index]) <= tolerance) continue;
    assert.fail(`${what} [${index}] is ${found[index]}, not ${wanted[index]} within ${tolerance}`);
  }
}

/** A jittered lattice of moving spheres that start in contact with each other and with `floor`. */
export function pile(side = 3, seed = 1) {
  const random = randomNumbers(seed);
  return times(side ** 3, (index) => ({
    position: [index % side, Math.floor(index / side) % side, Math.floor(index / side ** 2)].map(
      (cell) => radius * (1.99 * (cell + 0.5) + random(-0.002, 0.002)),
    ),
    radius,
    velocity: times(3, () => random(-0.02, 0.02)),
    angularVelocity: times(3, () => random(-2, 2)),
  }));
}
