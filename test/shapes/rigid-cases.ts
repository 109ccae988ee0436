// Rigid grains against closed forms. Each gives its errors.

import { randomNumbers, times } from '../engine/scenes.js';
import {
  add,
  around,
  ball,
  distance,
  quaternion,
  rotate,
  row,
  size,
  stone,
  withSimulation,
} from './catalogue.js';

const g = 9.81;

/** Euler's equations and those of the quaternion, by the classical Runge-Kutta method. */
function freeTop(inertia, spin, time, steps) {
  const rate = ([a, b, c, x, y, z, w]) => [
    ((inertia[1] - inertia[2]) * b * c) / inertia[0],
    ((inertia[2] - inertia[0]) * c * a) / inertia[1],
    ((inertia[0] - inertia[1]) * a * b) / inertia[2],
    ...[w * a + y * c - z * b, w * b + z * a - x * c, w * c + x * b - y * a, -x * a - y * b - z * c].map(
      (part) => part / 2,
    ),
  ];
  let state = [...spin, 0, 0, 0, 1];
  const along = (slope, share) => state.map((value, entry) => value + (slope[entry] * share * time) / steps);
  for (let step = 0; step < steps; step++) {
    const first = rate(state);
    const second = rate(along(first, 0.5));
    const third = rate(along(second, 0.5));
    state = along(
      rate(along(third, 1)).map(
        (last, entry) => (first[entry] + 2 * second[entry] + 2 * third[entry] + last) / 6,
      ),
      1,
    );
  }
  return state.slice(3);
}

/** A box that spins near its middle axis, and so tumbles. */
export async function top(api) {
  const [sides, spin, time] = [[0.1, 0.2, 0.3], [1, 10, 1.5], 2];
  const inertia = sides.map((side) => (0.14 - side ** 2) / 12);
  const exact = freeTop(inertia, spin, time, 20_000);
  const runs = [];
  for (const steps of [1000, 2000, 4000]) {
    await withSimulation(api, { law: api.cundallStrack(), timeStep: time / steps }, async (sim) => {
      add(
        sim,
        api.shape.box({ size: sides }),
        { position: [0, 0, 0], angularVelocity: spin },
        sim.addMaterial({ ...stone, young: 1e3 }),
      );
      const before = (await sim.measure()).rotationalEnergy;
      await sim.run({ steps });
      const { orientation, angularMomentum, mass } = await sim.particles();
      const momentum = spin.map((part, axis) => part * inertia[axis] * mass[0]);
      runs.push({
        error: distance([...orientation], exact),
        momentum: distance([...angularMomentum], momentum) / Math.hypot(...momentum),
        energy: (await sim.measure()).rotationalEnergy / before - 1,
      });
    });
  }
  return { orders: [1, 2].map((run) => Math.log2(runs[run - 1].error / runs[run].error)), ...runs[2] };
}

/** Of a solid of revolution about z, from the square of its radius, by the midpoint rule. */
function revolved(squaredRadius, from, to) {
  const sums = [0, 0, 0, 0];
  for (let slice = 0, step = (to - from) / 1e5; slice < 1e5; slice++) {
    const z = from + (slice + 0.5) * step;
    const square = Math.max(0, squaredRadius(z));
    [1, z, z * z, square / 2].forEach((factor, entry) => (sums[entry] += Math.PI * square * step * factor));
  }
  const [volume, mean, spread, axial] = sums.map((sum, entry) => sum / (entry ? sums[0] : 1));
  return [volume, axial / 2 + spread - mean ** 2, axial / 2 + spread - mean ** 2, axial];
}

const ofBox = (a, b, c) => [a * b * c, (b * b + c * c) / 12, (a * a + c * c) / 12, (a * a + b * b) / 12];

/** By name, the worst relative error of the volume and the three moments of inertia. */
export function massErrors({ shape }) {
  const corners = [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ];
  const ring = [2 * Math.PI ** 2 * 0.09, 0.5 + (5 * 0.09) / 8, 0.5 + (5 * 0.09) / 8, 1 + 0.75 * 0.09];
  const egg = [(4 * Math.PI * 1.5 * 1 * 0.8) / 3, (1 + 0.64) / 5, (2.25 + 0.64) / 5, (2.25 + 1) / 5];
  const cube = shape.box({ size: [1, 1, 1] });
  const voxels = Float64Array.from({ length: 64 ** 3 }, (_, index) =>
    Number(Math.hypot(...[index % 64, (index >> 6) % 64, index >> 12].map((place) => place - 31.4)) < 30),
  );
  const cases = {
    box: [shape.box({ size: [1, 2, 3] }), ofBox(1, 2, 3)],
    tetrahedron: [shape.polyhedron({ points: corners }), [8 / 3, 0.4, 0.4, 0.4]],
    planes: [
      shape.polyhedron({
        planes: corners.map((normal) => ({ normal, point: normal.map((part) => part / 3) })),
      }),
      [8 / 3, 0.4, 0.4, 0.4],
    ],
    // Steiner's formula.
    roundedBox: [shape.box({ size: [2, 2, 2], rounding: 0.5 }), [1 + 3 + 0.75 * Math.PI + Math.PI / 6]],
    cylinder: [shape.cylinder({ radius: 1, length: 3 }), [3 * Math.PI, 1, 1, 0.5]],
    capsule: [
      shape.capsule({ radius: 1, length: 3 }),
      revolved((z) => 1 - Math.max(0, Math.abs(z) - 1.5) ** 2, -2.5, 2.5),
    ],
    ellipsoid: [shape.ellipsoid({ halfAxes: [1.5, 1, 0.8] }), egg],
    superquadric: [
      shape.superquadric({ halfAxes: [1, 1, 2], exponents: [8, 2] }),
      revolved((z) => (1 - (z / 2) ** 8) ** 0.25, -2, 2),
    ],
    twoSpheres: [
      shape.clump([
        { position: [0, 0, 0], radius: 1 },
        { position: [0, 0, 0.9], radius: 0.7 },
      ]),
      revolved((z) => Math.max(1 - z * z, 0.49 - (z - 0.9) ** 2), -1, 1.6),
    ],
    rod: [
      shape.clumpTemplate({ layout: 'rod', radius: 1, count: 30, spacing: 0.5 }),
      revolved((z) => 1 - (z - Math.min(Math.max(Math.round(2 * z) / 2, 0), 14.5)) ** 2, -1, 15.5),
    ],
    twoCubes: [shape.clump([0, 0.6].map((z) => ({ position: [0, 0, z], shape: cube }))), ofBox(1, 1, 1.6)],
    torus: [
      shape.levelSet({
        level: ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 1, z) - 0.3,
        box: around(1.35),
        resolution: 40,
      }),
      ring,
    ],
    scan: [
      shape.levelSet({ voxels: { values: voxels, counts: [64, 64, 64], spacing: 1 / 30 } }),
      [(4 * Math.PI) / 3, 0.4, 0.4, 0.4],
    ],
  };
  return Object.fromEntries(
    Object.entries(cases).map(([name, [{ volume, inertia }, exact]]) => [
      name,
      Math.max(
        ...exact.map((value, entry) =>
          Math.abs((entry ? inertia[entry - 1][entry - 1] : volume) / value - 1),
        ),
      ),
    ]),
  );
}

export function roundShapes({ shape }) {
  return {
    clump: shape.clump([
      { position: [0, 0, 0], radius: size },
      { position: [0, 0, 0.3 * size], radius: 0.5 * size },
    ]),
    superquadric: shape.superquadric({ halfAxes: [size, size, size], exponents: [2, 2] }),
    levelSet: shape.levelSet({ level: ball, box: around(1.1 * size), resolution: 40 }),
  };
}

/** The velocity and the speed of the rim after hitting a floor, or an equal grain, at `velocity`. */
export function rebound(api, shape, velocity, restitution, onFloor) {
  return withSimulation(api, { law: api.hertzMindlin(), timeStep: 1e-6 }, async (sim) => {
    const material = sim.addMaterial({ ...stone, friction: 0.2, restitution });
    const orientation = quaternion([1, 2, 3], 1);
    add(
      sim,
      shape,
      { position: [velocity[0] * -1e-4, 0, size - velocity[2] * 1e-4], velocity, orientation },
      material,
    );
    if (onFloor) sim.addWall(api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material });
    else add(sim, shape, { position: [0, 0, -size] }, material);
    await sim.run({ time: 2e-3 });
    const after = await sim.particles();
    return [...row(after.velocity, 0), ...row(after.angularVelocity, 0).map((spin) => spin * size)];
  });
}

/** The worst difference from a sphere in any of those, over the speed of impact. */
export async function reboundError(api, shape, restitution) {
  let worst = 0;
  for (const onFloor of [true, false]) {
    for (const velocity of [
      [0, 0, -1],
      [0.6, 0, -0.8],
      [0.9, 0, -0.4],
    ]) {
      const [own, sphere] = await Promise.all(
        [shape, undefined].map((each) => rebound(api, each, velocity, restitution, onFloor)),
      );
      worst = Math.max(
        worst,
        ...own.map((value, entry) => Math.abs(value - sphere[entry]) / Math.hypot(...velocity)),
      );
    }
  }
  return worst;
}

/** Ten cubes, each a little off and turned, after `time`. Gives the top one's drift in sides, and the fastest speed. */
export function stack(api, time, options = {}) {
  return withSimulation(api, { law: api.springDashpot(), gravity: [0, 0, -g] }, async (sim) => {
    const material = sim.addMaterial({
      density: 2500,
      normalStiffness: 1e7,
      friction: 0.5,
      restitution: 0.2,
    });
    const floor = sim.addWall(api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material });
    const { askew = 1, ...finish } = options;
    const cubes = Array.from({ length: 10 }, (_, level) => ({
      position: [
        0.004 * askew * Math.sin(5 * level),
        0.004 * askew * Math.cos(7 * level),
        0.1 * level + 0.05,
      ],
      orientation: quaternion([0, 0, 1], 0.2 * askew * Math.sin(3 * level)),
    }));
    sim.addGrains(cubes, { material, shape: api.shape.box({ size: [0.1, 0.1, 0.1], ...finish }) });
    await sim.run({ time });
    const { position, velocity, mass } = await sim.particles();
    return {
      drift: distance(row(position, 9), cubes[9].position) / 0.1,
      speed: Math.max(...velocity.map(Math.abs)),
      weight: -(await floor.force())[2] / (10 * mass[0] * g) - 1,
    };
  });
}

/** A block on a floor, under gravity that tilts slowly. Gives the slope at which it has begun to slide or to tip. */
export function tilt(
  api,
  { sides, friction, floor = api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }), ...finish },
  from,
) {
  return withSimulation(api, { law: api.springDashpot(), gravity: [0, 0, -g] }, async (sim) => {
    const material = sim.addMaterial({ density: 2500, normalStiffness: 1e7, friction, restitution: 0.2 });
    if (floor.kind === 'grain') add(sim, floor, { position: [0, 0, -0.05], fixed: true }, material);
    else sim.addWall(floor, { material });
    add(sim, api.shape.box({ size: sides, ...finish }), { position: [0, 0, sides[2] / 2] }, material);
    const ramp = async (slopeAt, stages) => {
      for (let stage = 0; stage < stages; stage++) {
        sim.setGravity([
          g * Math.sin(Math.atan(slopeAt(stage))),
          0,
          -g * Math.cos(Math.atan(slopeAt(stage))),
        ]);
        await sim.run({ time: stages > 20 ? 0.15 : 0.01 });
        const { position, orientation, count } = await sim.particles();
        const tips = Math.abs(rotate(row(orientation, count - 1, 4), [0, 0, 1])[0]) > 0.002;
        if (tips || position[3 * count - 3] > 0.003 * sides[2]) return { slope: slopeAt(stage), tips };
      }
      return undefined;
    };
    return (
      (await ramp((stage) => (from * stage) / 20, 20)) ?? ramp((stage) => from * (1 + 0.004 * stage), 60)
    );
  });
}

/** Two grains, or a grain and a wall, meet with no loss but that of friction. Gives the kinetic energy after over that before, less 1. */
export function impact(api, first, second, { orientations, offset, spin, friction }, stepShare = 1) {
  const isLinear = [first, second].some((shape) => shape?.pieces?.some(({ byVolume }) => byVolume));
  return withSimulation(
    api,
    { law: isLinear ? api.cundallStrack() : api.hertzMindlin(), energyLedger: true },
    async (sim) => {
      const material = sim.addMaterial({
        ...stone,
        young: 1e9,
        friction,
        ...(isLinear ? {} : { restitution: 1 }),
      });
      const isWall = first !== undefined && first.kind !== 'grain';
      const apart = (isWall ? 0.1 * size : (first?.radius ?? size)) + (second?.radius ?? size);
      if (isWall) sim.addWall(first, { material });
      else add(sim, first, { position: [0, 0, 0], orientation: orientations[0] }, material);
      add(
        sim,
        second,
        {
          position: [...offset, apart],
          orientation: orientations[1],
          velocity: [0, 0, -1],
          angularVelocity: spin,
        },
        material,
      );
      if (stepShare < 1) sim.setTimeStep(stepShare * (await sim.measure()).timeStep);
      const before = (await sim.energy()).kinetic;
      let touched = false;
      for (let stage = 0; stage < 400; stage++) {
        await sim.run({ time: 5e-4 });
        const [{ kinetic, friction: lost }, { contacts }] = [await sim.energy(), await sim.measure()];
        touched ||= Math.abs((await sim.particles()).velocity.at(-1) + 1) > 1e-3;
        if (touched && contacts === 0)
          return { gain: kinetic / before - 1, imbalance: (kinetic + lost) / before - 1 };
      }
      return undefined;
    },
  );
}

/** Of each four, one meets face on, one nearly so, and two at random and spinning. */
export function encounter(index) {
  const random = randomNumbers(index + 1);
  const three = (most) => times(3, () => random(-most, most));
  const turn = () => quaternion(three(1), [0, 0.03, 3, 3][index % 4] * random(-1, 1));
  return {
    orientations: [turn(), turn()],
    offset: three(0.003).slice(1),
    spin: three(index % 4 < 2 ? 0 : 30),
    friction: 0,
  };
}

/** Four triangles that meet near the origin. */
const fan = ({ mesh }, middle) =>
  mesh({
    vertices: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0], middle],
    triangles: [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4],
  });

export const floors = (api) => ({
  plane: api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }),
  mesh: fan(api, [0.01, 0.005, 0]),
  block: api.shape.box({ size: [1, 1, 0.1] }),
});

export const walls = (api) => ({
  plane: api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }),
  mesh: fan(api, [0.001, 0.0005, 0]),
  ridge: api.mesh({ vertices: [0, -1, 0, 0, 1, 0, 1, 0, -1, -1, 0, -1], triangles: [0, 1, 2, 0, 1, 3] }),
  tube: api.cylinder({ from: [0, -1, 0.05], to: [0, 1, 0.05], radius: 0.05 }),
});
