import assert from 'node:assert/strict';
import {
  Simulation,
  cundallStrack,
  hertzMindlin,
  plane,
  springDashpot,
  type Law,
  type Material,
  type MaterialProperties,
  type Shape,
  type SimulationOptions,
  type Sphere,
  type Vector,
  type Wall,
} from '../../src/index.js';

export const g = 9.81;
export const gravity: Vector = [0, 0, -g];
export const floor = plane({ point: [0, 0, 0], normal: [0, 0, 1] });

/** Has what every law reads. */
export const grain = {
  density: 2500,
  young: 1e8,
  poisson: 0.25,
  shearRatio: 0.3,
  normalStiffness: 1e5,
  friction: 0.5,
  restitution: 0.5,
};
export const radius = 0.01;
export const massOf = (size: number, density = grain.density): number =>
  (4 / 3) * Math.PI * size ** 3 * density;
export const mass = massOf(radius);

export const contactTime = 1e-3;
export const dashpotLaws: [string, Law][] = [
  ['Hertz-Mindlin', hertzMindlin()],
  ['spring-dashpot', springDashpot()],
  ['spring-dashpot by contact time', springDashpot({ contactTime })],
];
export const laws: [string, Law][] = [...dashpotLaws, ['Cundall-Strack', cundallStrack()]];
export const lawsWithTension: [string, Law][] = [
  ['Hertz-Mindlin with tension', hertzMindlin({ tension: true })],
  ['spring-dashpot with tension', springDashpot({ tension: true })],
  ['spring-dashpot by contact time with tension', springDashpot({ contactTime, tension: true })],
];

const open: Simulation[] = [];

/** A simulation on one thread with one material. `closeAll` closes it. */
export function start(
  options: SimulationOptions,
  properties: MaterialProperties = {},
): { sim: Simulation; material: Material } {
  const sim = new Simulation({ threads: 1, ...options });
  open.push(sim);
  return { sim, material: sim.addMaterial({ ...grain, ...properties }) };
}

export async function closeAll(): Promise<void> {
  await Promise.all(open.splice(0).map((sim) => sim.close()));
}

export function assertWithin(actual: number, expected: number, tolerance: number, what = 'the value'): void {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${what} is ${actual}, not ${expected} within ${tolerance.toPrecision(2)}`,
  );
}

export function assertRelative(actual: number, expected: number, share: number, what?: string): void {
  assertWithin(actual, expected, share * Math.abs(expected), what);
}

export function assertAllWithin(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  what = 'the vector',
): void {
  assert.equal(actual.length, expected.length);
  for (let entry = 0; entry < actual.length; entry++) {
    assertWithin(actual[entry], expected[entry], tolerance, `${what}, entry ${entry},`);
  }
}

export const vectorAt = (column: ArrayLike<number>, row: number): Vector => [
  column[3 * row],
  column[3 * row + 1],
  column[3 * row + 2],
];
export const scale = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const add = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export interface State {
  position: Vector;
  velocity: Vector;
  spin: Vector;
}

/** Of the sphere in this row of `particles()`; negative rows count from the end. */
export async function stateOf(sim: Simulation, row = -1): Promise<State> {
  const { count, position, velocity, angularVelocity } = await sim.particles();
  const at = (column: Float64Array): Vector => vectorAt(column, (row + count) % count);
  return { position: at(position), velocity: at(velocity), spin: at(angularVelocity) };
}

/** Linear momentum, and angular momentum about the origin. */
export async function momenta(sim: Simulation): Promise<{ linear: Vector; angular: Vector }> {
  const spheres = await sim.particles();
  let linear: Vector = [0, 0, 0];
  let angular: Vector = [0, 0, 0];
  for (let row = 0; row < spheres.count; row++) {
    const own = scale(vectorAt(spheres.velocity, row), spheres.mass[row]);
    const inertia = 0.4 * spheres.mass[row] * spheres.radius[row] ** 2;
    linear = add(linear, own);
    angular = add(angular, cross(vectorAt(spheres.position, row), own));
    angular = add(angular, scale(vectorAt(spheres.angularVelocity, row), inertia));
  }
  return { linear, angular };
}

/** Divides the default time step of the scene as it stands, and holds it there. */
export async function refineStep(sim: Simulation, divisor: number): Promise<number> {
  const timeStep = (await sim.timeStepEstimates()).stable / divisor;
  sim.setTimeStep(timeStep);
  return timeStep;
}

/** Runs bodies that are about to touch until they have parted. They must touch within `stride` steps. */
export async function collide(sim: Simulation, stride = 200): Promise<void> {
  const until = async (): Promise<boolean> => (await sim.measure()).contacts === 0;
  await sim.run({ until, checkEvery: stride, steps: 5000 * stride });
  assert.ok(await until(), 'the bodies never parted');
}

export type Target = 'wall' | 'free sphere' | 'fixed sphere';

/** Adds a body whose top is at the origin. */
export function addTarget(sim: Simulation, material: Material, target: Target, size = radius): void {
  if (target === 'wall') sim.addWall(floor, { material });
  else
    sim.addSpheres([{ position: [0, 0, -size], radius: size, fixed: target === 'fixed sphere' }], {
      material,
    });
}

/** A sphere that lies on the plane z = 0 under gravity, at rest. */
export async function restingSphere(
  options: SimulationOptions,
  properties: MaterialProperties = {},
  shape: Shape = floor,
): Promise<{ sim: Simulation; material: Material; wall: Wall }> {
  const { sim, material } = start({ gravity, ...options, damping: 0.5 }, properties);
  const wall = sim.addWall(shape, { material });
  sim.addSpheres([{ position: [0, 0, radius], radius }], { material });
  await sim.run({ time: 0.05 });
  sim.setDamping(options.damping ?? 0);
  return { sim, material, wall };
}

/** Numbers in [0, 1) that follow from the seed (Lehmer's generator). */
export function randomNumbers(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Planes on the faces x-, x+, y-, y+, z- and z+ of a box from the origin. An infinite side has one face. */
export function addPlanes(sim: Simulation, material: Material, sides: Vector): Wall[] {
  return sides.flatMap((side, axis) => {
    const normal: Vector = [0, 0, 0];
    normal[axis] = 1;
    const low = sim.addWall(plane({ point: [0, 0, 0], normal }), { material });
    if (side === Infinity) return [low];
    return [low, sim.addWall(plane({ point: scale(normal, side), normal: scale(normal, -1) }), { material })];
  });
}

/** Spheres at the centres of a grid of cubes from the origin. */
export function cubicLattice(
  counts: Vector,
  spacing: number,
  size = radius,
): (Sphere & { position: Vector })[] {
  return Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, index) => {
    const cell: Vector = [
      index % counts[0],
      Math.floor(index / counts[0]) % counts[1],
      Math.floor(index / (counts[0] * counts[1])),
    ];
    return { position: scale(add(cell, [0.5, 0.5, 0.5]), spacing), radius: size };
  });
}

/** Spheres of unequal size that fall into an open box, 4 by 4 in each layer. */
export function loosePile(sim: Simulation, materials: Material[], layers = 5): void {
  const random = randomNumbers(20260101);
  const spacing = 2.2 * radius;
  addPlanes(sim, materials[0], [4 * spacing, 4 * spacing, Infinity]);
  for (const { position } of cubicLattice([4, 4, layers], spacing)) {
    const velocity = scale([random() - 0.5, random() - 0.5, random() - 0.5], 0.6);
    const material = materials[Math.floor(random() * materials.length)];
    sim.addSpheres([{ position, radius: radius * (0.7 + 0.3 * random()), velocity }], { material });
  }
}
