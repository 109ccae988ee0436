import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cylinder, oscillation, plane, rotation, translation } from '../../src/index.js';
import { withWarnings } from '../scene/with-warnings.js';
import {
  assertPairContacts,
  assertWallContacts,
  closestOnCylinder,
  closestOnTriangles,
  meshOf,
  sheet,
} from './brute-force.js';
import {
  add,
  assertNear,
  dot,
  floor,
  length,
  pile,
  radius,
  randomNumbers,
  row,
  scale,
  simulations,
  subtract,
  times,
  turn,
} from './scenes.js';

const timeStep = 1e-5;
const periodicMixes = ['', 'x', 'y', 'z', 'xy', 'xz', 'yz', 'xyz'];
const periodsOf = (axes, sides) =>
  Object.fromEntries([...axes].map((axis) => [axis, sides['xyz'.indexOf(axis)]]));

const engineSettings = fc.record({
  threads: fc.constantFrom(1, 1, 2, 3, 7),
  listMargin: fc.constantFrom(undefined, undefined, 1e-7, 1e-3, 0.05),
});

/** Fixed spheres pass through one another, so any overlap and any speed can be tried. */
function drifting(random, position, size, travelPerStep) {
  const velocity = times(3, () => (random(-1, 1) * travelPerStep) / timeStep);
  return { position, radius: size, velocity, fixed: true };
}

/** Runs a property whose answer is the number of contacts that it saw, which must add up to `least`. */
async function checkOften(arbitrary, numRuns, least, test) {
  let seen = 0;
  const property = fc.asyncProperty(arbitrary, async (input) => {
    seen += (await withWarnings(() => test(input))).result;
  });
  await fc.assert(property, { seed: 20, numRuns, endOnFailure: true });
  assert.ok(seen >= least, `only ${seen} contacts`);
}

describe('The search for pairs, against all pairs', () => {
  const make = simulations();

  const clouds = fc.record({
    settings: engineSettings,
    seed: fc.nat(),
    count: fc.constantFrom(2, 9, 60, 250),
    sizeRatio: fc.constantFrom(1, 1.9, 2, 10, 100),
    // In largest radii. 4 is the smallest period allowed.
    sides: fc.array(fc.constantFrom(4, 4.01, 6.5, 9, 30), { minLength: 3, maxLength: 3 }),
    flatAxes: fc.constantFrom([], [], [], [0], [2], [0, 1], [1, 2]),
    travel: fc.constantFrom(0.002, 0.03, 1.5),
    drift: fc.constantFrom(0, 0, 0.7),
    strays: fc.constantFrom(0, 0, 1e3, 1e6),
  });

  for (const axes of periodicMixes) {
    it(`holds for any cloud, periodic along ${axes || 'no axis'}`, () =>
      checkOften(clouds, 14, 1000, async (cloud) => {
        const random = randomNumbers(cloud.seed);
        const sides = scale(cloud.sides, radius);
        const periodic = periodsOf(axes, sides);
        const { sim, material } = make({ timeStep, periodic, ...cloud.settings });
        const flatten = (vector) => vector.map((value, axis) => (cloud.flatAxes.includes(axis) ? 0 : value));
        const spheres = times(cloud.count, (index) => {
          const size = radius / cloud.sizeRatio ** (index < 2 ? index : Math.sqrt(random()));
          const position = flatten(sides.map((side) => random(-0.5, 0.5) * side));
          const sphere = drifting(random, position, size, cloud.travel * radius);
          const drift = times(3, () => (cloud.drift * radius) / timeStep);
          return { ...sphere, velocity: flatten(add(sphere.velocity, drift)) };
        });
        for (let stray = 0; stray < 3 && cloud.strays > 0; stray++) {
          const position = times(3, () => random(-1, 1) * cloud.strays);
          spheres.push(
            ...[0, radius].map((gap) => drifting(random, add(position, [gap, 0, 0]), radius, 1e-5)),
          );
        }
        sim.addSpheres(spheres, { material });
        let seen = 0;
        for (const steps of [0, 1, 1, 2, 5, 13, 40]) {
          await sim.run({ steps });
          seen += await assertPairContacts(sim, periodic);
        }
        await sim.close();
        return seen;
      }));
  }

  it('holds for clusters scattered thinly through a large space', () =>
    checkOften(
      fc.tuple(engineSettings, fc.nat(), fc.constantFrom(...periodicMixes), fc.constantFrom(3, 70, 1e4)),
      25,
      5000,
      async ([settings, seed, axes, side]) => {
        const random = randomNumbers(seed);
        const sides = times(3, () => side * random(0.5, 1));
        const periodic = periodsOf(axes, sides);
        const { sim, material } = make({ timeStep, periodic, ...settings });
        for (let cluster = 0; cluster < 80; cluster++) {
          // Some lie across a border or a corner of the cell.
          const centre = sides.map((size) => (random() < 0.3 ? 0 : random(0, size)));
          const near = () => centre.map((value) => value + random(-1, 1) * radius);
          sim.addSpheres(
            times(3, () => drifting(random, near(), radius * random(0.3, 1), 2e-4)),
            { material },
          );
        }
        let seen = 0;
        sim.every({ steps: 10 }, async () => (seen += await assertPairContacts(sim, periodic)));
        await sim.run({ steps: 40 });
        await sim.close();
        return seen;
      },
    ));

  it('holds for a lattice whose centres lie on the borders of the cell', async () => {
    const periodic = { x: 2, y: 3, z: 5 };
    const { sim, material } = make({ timeStep, periodic });
    const cell = (index) => [index % 4, Math.floor(index / 4) % 6, Math.floor(index / 24)];
    const spheres = times(240, (index) => ({
      position: scale(add(cell(index), [1, -3, 0]), 0.5),
      radius: 0.26,
    }));
    sim.addSpheres(spheres, { material, fixed: true });
    assert.equal(await assertPairContacts(sim, periodic), 3 * 240);
  });

  for (const threads of [1, 3]) {
    it(`holds through thousands of steps of a cooling gas, on ${threads} threads`, async () => {
      const periodic = { x: 0.15, y: 0.15, z: 0.15 };
      const { sim, material } = make({ periodic, threads });
      const random = randomNumbers(5);
      const gas = pile(7).map(({ position }) => ({
        position: scale(position, 1.07),
        radius: radius * random(0.7, 1.05),
        velocity: times(3, () => random(-1, 1)),
      }));
      sim.addSpheres(gas, { material });
      let seen = 0;
      sim.every({ steps: 53 }, async () => (seen += await assertPairContacts(sim, periodic)));
      await sim.run({ steps: 3200 });
      assert.ok(seen > 500, `only ${seen} contacts`);
    });
  }

  it('catches one fast sphere that runs through a still crowd', async () => {
    const { sim, material } = make({ timeStep });
    sim.addSpheres(
      pile(5).map(({ position }) => ({ position, radius: 0.004 })),
      { material, fixed: true },
    );
    const [bullet] = sim.addSpheres([{ position: [-0.01, 0.011, 0.01], radius, fixed: true }], { material });
    await sim.run({ steps: 1100 });
    sim.updateSpheres(bullet, { velocity: [300, 200, 250] });
    let seen = 0;
    sim.every({ steps: 1 }, async () => (seen += await assertPairContacts(sim)));
    await sim.run({ steps: 40 });
    assert.ok(seen > 20, `only ${seen} contacts`);
  });
});

describe('The search for walls, against all elements and images', () => {
  const make = simulations();
  const side = 0.12;

  const scenes = fc.record({
    settings: engineSettings,
    seed: fc.nat(),
    axes: fc.constantFrom(...periodicMixes),
    sphereTravel: fc.constantFrom(0, 3e-4, 0.02),
    wallTravel: fc.constantFrom(0, 3e-4, 0.02),
  });

  const makers = {
    'a soup of triangles': (point) => {
      const triangles = times(6, () => times(3, point));
      return [meshOf(triangles), (at) => closestOnTriangles(at, triangles)];
    },
    'a cylinder': (point, random) => {
      const open = ['from', 'to'].filter(() => random() < 0.5);
      const shape = cylinder({ from: point(), to: point(), radius: random(0.003, 0.04), open });
      return [shape, (at) => closestOnCylinder(at, shape)];
    },
  };

  for (const [name, makeShape] of Object.entries(makers)) {
    it(`holds for ${name} that tumbles through the cell`, () =>
      checkOften(scenes, 20, 500, async ({ settings, seed, axes, sphereTravel, wallTravel }) => {
        const random = randomNumbers(seed);
        const vector = (size) => times(3, () => random(-size, size));
        const [shape, closest] = makeShape(() => vector(0.05), random);
        const [spin, velocity] = [vector((20 * wallTravel) / timeStep), vector(wallTravel / timeStep)];
        const { sim, material } = make({
          timeStep,
          periodic: periodsOf(axes, [side, side, side]),
          ...settings,
        });
        const motion = [rotation({ center: [0, 0, 0], angularVelocity: spin }), translation({ velocity })];
        // With the least feature angle, no two elements are joined into one contact.
        sim.addWall(shape, { material, motion, featureAngle: 0.001 });
        sim.addSpheres(
          times(30, () => drifting(random, vector(side / 2), 0.03 * 0.05 ** (random() ** 2), sphereTravel)),
          { material },
        );
        const images = [...axes].reduce(
          (all, axis) =>
            all.flatMap((image) => [-side, 0, side].map((by) => image.with('xyz'.indexOf(axis), by))),
          [[0, 0, 0]],
        );
        const gapTo = (centre) => {
          const [angle, offset] = [scale(spin, sim.time), subtract(centre, scale(velocity, sim.time))];
          const nearest = offset.map((value, axis) =>
            axes.includes('xyz'[axis]) ? value - side * Math.round(value / side) : value,
          );
          const gaps = images.map((image) => {
            const point = turn(add(nearest, image), scale(angle, -1));
            return subtract(point, closest(point));
          });
          return turn(
            gaps.reduce((a, b) => (length(b) < length(a) ? b : a)),
            angle,
          );
        };
        let seen = 0;
        for (const steps of [0, 1, 2, 7, 20, 30]) {
          await sim.run({ steps });
          seen += (await assertWallContacts(sim, gapTo)).length;
        }
        await sim.close();
        return seen;
      }));
  }

  it('holds far from the axis of a rocking plane, across a periodic border', async () => {
    const { sim, material } = make({ timeStep, periodic: { y: side } });
    const motion = oscillation({ angularAmplitude: [0, 1e-4, 0], center: [0, 0, 0], frequency: 500 });
    sim.addWall(floor, { material, motion });
    const random = randomNumbers(6);
    const position = () => [random(-100, 100), random(0, side), random(0.0101, 0.02)];
    sim.addSpheres(
      times(40, () => ({ position: position(), radius, velocity: [0, 20, 0] })),
      { material, fixed: true },
    );
    let seen = 0;
    sim.every({ steps: 1 }, async () => {
      const normal = turn([0, 0, 1], [0, 1e-4 * Math.sin(2 * Math.PI * 500 * sim.time), 0]);
      seen += (await assertWallContacts(sim, (centre) => scale(normal, dot(centre, normal)))).length;
    });
    await sim.run({ steps: 200 });
    assert.ok(seen > 200, `only ${seen} contacts`);
  });
});

describe('Periodic borders', () => {
  const make = simulations();
  const period = 4 * 1.99 * radius;
  const ripple = (u, v) => [period * u, period * v, 2e-5 * Math.sin(2 * Math.PI * (u % 1))];

  // The walls of a scene that is shifted by `by`.
  const walls = {
    'a plane': (by) => plane({ point: by, normal: [0, 0, 1] }),
    'a flat mesh of one period': (by) => meshOf(sheet((u, v) => add(by, [period * u, period * v, 0]), 3)),
    'a flat mesh of several periods': (by) => meshOf(sheet((u, v) => add(by, [0.3 * u, 0.2 * v, 0]), 3)),
    'a rippled mesh': (by) => meshOf(sheet((u, v) => add(by, ripple(u, v)), 9, 2)),
    'an open cylinder of one period': (by) =>
      cylinder({
        from: add(by, [0, radius, -0.01]),
        to: add(by, [period, radius, -0.01]),
        radius: 0.01,
        open: ['from', 'to'],
      }),
  };

  async function forces(makeWall, by) {
    const { sim, material } = make({ timeStep, periodic: { x: period, y: period }, gravity: [2, 1, -9] });
    const wall = sim.addWall(makeWall(by), { material });
    const spheres = pile(4).map((sphere) => ({
      ...sphere,
      position: add(sphere.position, by),
      velocity: add(sphere.velocity, [4, 0, 0]),
    }));
    sim.addSpheres(spheres, { material });
    const samples = [];
    sim.every({ steps: 50 }, async () => {
      const { contactForce, contactTorque, position } = await sim.particles();
      for (let id = 0; id < spheres.length; id++)
        assert.ok(
          row(position, id)
            .slice(0, 2)
            .every((value) => value >= 0 && value < period),
        );
      samples.push(
        ...contactForce,
        ...contactTorque.map((torque) => torque / radius),
        ...(await wall.force()),
      );
    });
    assert.ok((await wall.force())[2] < -0.1);
    await sim.run({ steps: 300 });
    return samples;
  }

  for (const [name, makeWall] of Object.entries(walls)) {
    it(`give the same forces when a pack on ${name} is shifted by part of a cell`, async () => {
      const expected = await forces(makeWall, [0, 0, 0]);
      for (const by of [
        [0.37, 0.61, 0],
        [-0.13, 2.88, 0],
        [-7.5, 0.125, 3],
      ])
        assertNear(await forces(makeWall, scale(by, period)), expected, 1e-6);
    });
  }

  it('make an endless floor of a flat mesh, with no seam', async () => {
    const [onPlane, ...onMeshes] = Object.values(walls).slice(0, 3);
    const expected = await forces(onPlane, [0, 0, 0]);
    for (const makeWall of onMeshes) {
      const seamUnderSpheres = (by) => makeWall(add(by, [1.3 * radius, radius, 0]));
      assertNear(await forces(seamUnderSpheres, [0, 0, 0]), expected, 1e-6);
    }
  });
});
