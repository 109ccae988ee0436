import assert from 'node:assert/strict';
import {
  box,
  conveyor,
  cylinder,
  oscillation,
  plane,
  rotation,
  springDashpot,
  translation,
} from '../../src/index.js';
import { closestOnCylinder, closestOnTriangles, meshOf, sheet } from './brute-force.js';
import {
  add,
  assertNear,
  cross,
  dot,
  floor,
  g,
  laws,
  length,
  mass,
  pile,
  radius,
  row,
  scale,
  simulations,
  subtract,
  times,
  turn,
  unit,
} from './scenes.js';

const wave = (time, frequency, phase = 0) =>
  Math.sin(2 * Math.PI * frequency * time + phase) - Math.sin(phase);

// Each motion, with the closed form of where it takes a point. `sign` -1 undoes it.
const shift = (motion, by) => ({ motion, move: (point, time, sign) => add(point, scale(by(time), sign)) });
const swing = (motion, center, by) => ({
  motion,
  move: (point, time, sign) => turn(point, scale(by(time), sign), center),
});
const slide = shift(translation({ velocity: [0.3, -0.2, 0.1] }), (time) => scale([0.3, -0.2, 0.1], time));
const spin = swing(
  rotation({ center: [0.02, 0.01, -0.03], angularVelocity: [9, -20, 30] }),
  [0.02, 0.01, -0.03],
  (time) => scale([9, -20, 30], time),
);
const shake = shift(oscillation({ amplitude: [0.01, 0.02, -0.03], frequency: 13, phase: -0.7 }), (time) =>
  scale([0.01, 0.02, -0.03], wave(time, 13, -0.7)),
);
const rock = swing(
  oscillation({ angularAmplitude: [0.5, 0.2, -0.1], center: [0, 0.04, 0.01], frequency: 7 }),
  [0, 0.04, 0.01],
  (time) => scale([0.5, 0.2, -0.1], wave(time, 7)),
);

const along = (parts) => ({
  place: (point, time) => parts.reduce((at, { move }) => move(at, time, 1), point),
  undo: (point, time) => parts.reduceRight((at, { move }) => move(at, time, -1), point),
});

const patch = sheet((u, v) => [0.05 * u, 0.03 * v, 0.01 * u], 2);
const tube = cylinder({ from: [0, 0, 0], to: [0.02, 0.03, 0.01], radius: 0.01 });
const shapes = [
  [meshOf(patch), (point) => closestOnTriangles(point, patch)],
  [tube, (point) => closestOnCylinder(point, tube)],
  [floor, ([x, y]) => [x, y, 0]],
];

describe('Wall motions', () => {
  const make = simulations();
  const timeStep = 1e-4;
  const probes = [
    [0.4, 0, 0.1],
    [0, -0.4, 0.2],
    [-0.1, 0.1, 0.4],
  ];

  // Large fixed spheres swallow the wall. Their overlaps show where it is, and with a unit dashpot in
  // each direction and no shear spring, their forces show how fast its surface moves.
  function probed(shape, motion) {
    const { sim, material } = make(
      { law: springDashpot({ dashpot: 'viscosity', tension: true }), timeStep },
      { normalStiffness: 100, normalViscosity: 1, shearViscosity: 1, shearRatio: 0, friction: 100 },
    );
    const wall = sim.addWall(shape, { material, motion });
    sim.addSpheres(
      probes.map((position) => ({ position, radius: 1 })),
      { material, fixed: true },
    );
    return { sim, wall };
  }

  async function assertFollows(sim, [shape, closest], { place, undo }, belt = [0, 0, 0]) {
    const contacts = await sim.contacts();
    const { time } = sim;
    probes.forEach((centre, id) => {
      const index = contacts.second.findIndex((second, at) => second === id && contacts.againstWall[at]);
      const gap = subtract(centre, place(closest(undo(centre, time)), time));
      const side = shape.kind === 'plane' && undo(centre, time)[2] < 0 ? -1 : 1;
      const [normal, overlap] = [scale(unit(gap), side), 1 - side * length(gap)];
      const what = `of the ${shape.kind} at step ${sim.step}`;
      assertNear(contacts.overlap[index], overlap, 1e-12, `the overlap ${what}`);
      assertNear(row(contacts.normal, index), normal, 1e-9, `the normal ${what}`);
      // Velocities are those of half a step ago.
      const [then, tick] = [time - timeStep / 2, 1e-7];
      const point = undo(subtract(centre, normal), then);
      const rigid = scale(subtract(place(point, then + tick), place(point, then - tick)), 0.5 / tick);
      const turned = subtract(place(belt, then), place([0, 0, 0], then));
      const velocity = add(rigid, subtract(turned, scale(normal, dot(turned, normal))));
      const viscous = subtract(row(contacts.force, index), scale(normal, 100 * overlap));
      assertNear(viscous, velocity, 1e-6, `the velocity ${what}`);
    });
  }

  const cases = {
    'a translation': [[slide]],
    'a rotation': [[spin]],
    'an oscillation along an axis': [[shake]],
    'an oscillation about an axis': [[rock]],
    'a conveyor': [[], [0.5, -1, 2]],
    'a rotation carried by a translation': [[spin, slide]],
    'a translation carried by a rotation': [[slide, spin]],
    'all of them together': [
      [rock, shake, spin, slide],
      [0.5, -1, 2],
    ],
  };
  for (const [name, [parts, belt]] of Object.entries(cases)) {
    it(`follow the closed form of ${name}, in place and velocity`, async () => {
      const motion = [...parts.map((part) => part.motion), ...(belt ? [conveyor({ velocity: belt })] : [])];
      for (const shape of shapes) {
        const { sim } = probed(shape[0], motion);
        sim.every({ steps: 217 }, () => assertFollows(sim, shape, along(parts), belt));
        await sim.run({ steps: 3000 });
      }
    });
  }

  it('go on from where the wall is when setMotion replaces or stops them', async () => {
    for (const shape of shapes) {
      const { sim, wall } = probed(shape[0], undefined);
      let [placed, undone] = [(point) => point, (point) => point];
      for (const parts of [[], [spin], [shake, rock], [], [slide]]) {
        wall.setMotion(parts.map(({ motion }) => motion));
        const [start, placedBefore, undoneBefore, leg] = [sim.time, placed, undone, along(parts)];
        const place = (point, time) => leg.place(placedBefore(point), time - start);
        const undo = (point, time) => undoneBefore(leg.undo(point, time - start));
        for (const steps of [0, 1, 333]) {
          await sim.run({ steps });
          await assertFollows(sim, shape, { place, undo });
        }
        const end = sim.time;
        [placed, undone] = [(point) => place(point, end), (point) => undo(point, end)];
      }
    }
  });

  it('do not drift in a thousand turns', async () => {
    const { sim } = probed(
      shapes[0][0],
      rotation({ center: [0, 0, 0], angularVelocity: [0, 0, 2000 * Math.PI] }),
    );
    const before = await sim.contacts();
    await sim.run({ steps: 10000 });
    assertNear((await sim.contacts()).overlap, before.overlap, 1e-12);
  });

  it('reach a sphere that was far off when a still wall began to move', async () => {
    const { sim, material } = make({ timeStep, listMargin: 1e-3 });
    const wall = sim.addWall(box({ min: [-1, -1, -1], max: [1, 1, 0] }), { material });
    sim.addSpheres([{ position: [0, 0, 0.1], radius, fixed: true }], { material });
    await sim.run({ steps: 10 });
    wall.setMotion(translation({ velocity: [0, 0, 1] }));
    await sim.run({ steps: 899 });
    assert.equal((await sim.contacts()).count, 0);
    await sim.run({ steps: 2 });
    assertNear((await sim.contacts()).overlap, [1e-4], 1e-12);
  });

  for (const law of laws) {
    it(`throw a sphere at 1 + e times the wall's speed, with ${law.kind}`, async () => {
      const { sim, material } = make({ law, timeStep: 1e-6 });
      sim.addWall(floor, { material, motion: translation({ velocity: [0, 0, 0.5] }) });
      sim.addSpheres([{ position: [0, 0, 1.01 * radius], radius }], { material });
      await sim.run({ time: 0.005 });
      const restitution = law.kind === 'cundallStrack' ? 1 : 0.5;
      assertNear((await sim.particles()).velocity, [0, 0, 0.5 * (1 + restitution)], 0.002);
    });

    it(`leave a sphere rolling at 2/7 of a conveyor's speed, with ${law.kind}`, async () => {
      const { sim, material } = make({ law, timeStep: 2e-5, gravity: [0, 0, -g] });
      sim.addWall(floor, { material, motion: conveyor({ velocity: [0.7, 0, 5] }) });
      sim.addSpheres([{ position: [0, 0, radius], radius }], { material });
      await sim.run({ time: 0.1 });
      const { velocity, angularVelocity, position } = await sim.particles();
      assertNear(velocity, [0.2, 0, 0], 0.004);
      assertNear(angularVelocity, [0, -0.5 / radius, 0], 0.004 / radius);
      assertNear(position[2], radius, 1e-4);
    });
  }
});

describe('The load on a wall', () => {
  const make = simulations();
  const gravity = [1, -2, -9];

  it('is the weight of a pile at rest, and its moment about any point', async () => {
    const { sim, material } = make(
      { gravity, damping: 0.4 },
      { rollingFriction: 0.3, twistingFriction: 0.3 },
    );
    const idle = sim.addWall(plane({ point: [0, 0, 1], normal: [0, 0, -1] }), { material });
    const wall = sim.addWall(box({ min: [0, 0, 0], max: [0.06, 0.06, 0.2] }), { material });
    sim.addSpheres(pile(), { material });
    await sim.run({ time: 5, until: async () => (await sim.measure()).unbalancedForce < 1e-8 });
    const { position, count } = await sim.particles();
    const weight = scale(gravity, mass);
    assertNear(await wall.force(), scale(weight, count), 1e-6);
    for (const about of [undefined, [0.3, -0.2, 0.5]]) {
      const moments = times(count, (id) => cross(subtract(row(position, id), about ?? [0, 0, 0]), weight));
      assertNear(await wall.torque(about), moments.reduce(add), 1e-6);
    }
    assert.deepEqual(
      [await idle.force(), await idle.torque()],
      [
        [0, 0, 0],
        [0, 0, 0],
      ],
    );
  });

  it("is sliding friction at the sphere's surface, in a turning drum", async () => {
    const { sim, material } = make({ law: springDashpot(), timeStep: 1e-5 });
    const drum = sim.addWall(cylinder({ from: [0, -1, 0], to: [0, 1, 0], radius: 0.1 }), {
      material,
      motion: rotation({ center: [0, 0, 0], angularVelocity: [0, 3, 0] }),
    });
    sim.addSpheres([{ position: [0, 0, -0.0901], radius, fixed: true }], { material });
    await sim.run({ steps: 1000 });
    assertNear(await drum.force(), [5, 0, -10], 1e-9);
    assertNear(await drum.torque(), [0, -5 * 0.1001, 0], 1e-9);
  });

  it('passes to the next wall when one is removed, which keeps its index', async () => {
    const { sim, material } = make({ gravity: [0, 0, -g], timeStep: 2e-5 });
    const gate = sim.addWall(meshOf(sheet((u, v) => [u - 0.5, v - 0.5, 0.05], 1)), { material });
    const ground = sim.addWall(floor, { material, name: 'ground' });
    sim.addSpheres([{ position: [0, 0, 0.05 + radius], radius }], { material });
    await sim.run({ time: 0.2 });
    assertNear(await gate.force(), [0, 0, -mass * g], 1e-8);
    gate.remove();
    assert.equal((await sim.contacts()).count, 0);
    await sim.run({ time: 0.05 });
    assertNear((await sim.particles()).velocity[2], -g * 0.05, 1e-8);
    await sim.run({ time: 0.6 });
    assertNear(await ground.force(), [0, 0, -mass * g], 1e-8);
    assert.deepEqual([...(await sim.contacts()).first], [1]);
    assert.deepEqual([ground.index, ground.name, sim.addWall(floor, { material }).index], [1, 'ground', 2]);
  });
});
