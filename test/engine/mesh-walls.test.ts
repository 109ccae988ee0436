import assert from 'node:assert/strict';
import { box, cylinder, plane, rotation, translation } from '../../src/index.js';
import { assertWallContacts, closestOnTriangles, meshOf, sheet } from './brute-force.js';
import {
  add,
  assertNear,
  floor,
  g,
  grain,
  laws,
  length,
  mass,
  radius,
  randomNumbers,
  row,
  scale,
  simulations,
  subtract,
  times,
  turn,
  unit,
} from './scenes.js';

const timeStep = 2e-5;
const weight = mass * g;
const degree = Math.PI / 180;

/** The force of a sphere at rest on a flat wall is `factor * overlap ** power`. */
const springs = {
  hertzMindlin: {
    factor: ((2 / 3) * grain.young * Math.sqrt(radius)) / (1 - grain.poisson ** 2),
    power: 1.5,
  },
  springDashpot: { factor: grain.normalStiffness, power: 1 },
  cundallStrack: { factor: grain.young * radius, power: 1 },
};

const square = (u, v) => [0.2 * u - 0.1, 0.2 * v - 0.1, 0];
const spoke = (index) => turn([0.15, 0, 0], [0, 0, (2 * Math.PI * (index % 60)) / 60]);

/** Each is the plane z = 0 near the origin, and has a vertex there. */
const flatMeshes = {
  'large triangles': sheet(square, 2),
  'triangles smaller than the sphere': sheet(square, 80),
  'a fan of slivers': times(60, (index) => [[0, 0, 0], spoke(index), spoke(index + 1)]),
  'T-junctions': [...sheet((u, v) => square(u / 2, v), 1), ...sheet((u, v) => square(0.5 + u / 2, v), 8)],
  'duplicate and reversed triangles': sheet(square, 2).flatMap((one) => [one, one, one.toReversed()]),
  'overlapping sheets': [...sheet(square, 2), ...sheet(square, 7)],
};

/** Two faces that rise by `slope` from the y axis. */
function groove(slope, cells = 1) {
  const face = (side) => (u, v) => [0.05 * side * u, 0.1 * v - 0.05, 0.05 * u * Math.tan(slope)];
  return meshOf([...sheet(face(-1), cells), ...sheet(face(1), cells)]);
}

function facetedDrum(drumRadius, sides) {
  const at = (u, v) => turn([0, 0.1 * v - 0.05, -drumRadius], [0, 2 * Math.PI * (u % 1), 0]);
  return meshOf(sheet(at, sides, 2));
}

for (const law of laws) {
  describe(`Mesh walls with ${law.kind}`, () => {
    const make = simulations();
    const { factor, power } = springs[law.kind];
    const restingDistance = (force) => radius - (force / factor) ** (1 / power);

    function oneSphere(shapes, sphere, { properties, wall, ...options } = {}) {
      const { sim, material } = make({ law, timeStep, gravity: [0, 0, -g], ...options }, properties);
      const walls = [shapes].flat().map((shape) => sim.addWall(shape, { material, ...wall }));
      sim.addSpheres([{ radius, ...sphere }], { material });
      return { sim, wall: walls[0] };
    }

    async function follow({ sim }, steps, interval) {
      const samples = [];
      sim.every({ steps: interval }, async () => {
        samples.push({ ...(await sim.particles()), contacts: (await sim.contacts()).count });
      });
      await sim.run({ steps });
      return samples;
    }

    function assertSamePath(actual, expected) {
      const column = (samples, name) => samples.flatMap((sample) => [...sample[name]]);
      const counts = (samples) => samples.map(({ contacts }) => contacts);
      assert.deepEqual(counts(actual), counts(expected));
      for (const name of ['position', 'velocity', 'angularVelocity', 'contactForce', 'contactTorque']) {
        const wanted = column(expected, name);
        assertNear(column(actual, name), wanted, 1e-6 * Math.max(...wanted.map(Math.abs)), name);
      }
    }

    for (const [name, triangles] of Object.entries(flatMeshes)) {
      it(`push once on faces, edges and vertices of ${name}, from either side`, async () => {
        const random = randomNumbers(1);
        const points = [
          ...times(25, (index) => [0.025 * ((index % 5) - 2), 0.025 * (Math.floor(index / 5) - 2)]),
          ...times(100, () => [random(-0.01, 0.01), random(-0.05, 0.05)]),
          ...times(12, (index) => [10 ** -(index + 3), -(10 ** -(index + 4))]),
        ];
        const { sim, material } = make({ law, timeStep });
        sim.addWall(meshOf(triangles), { material });
        const overlap = 1e-4;
        const spheres = [1, -1].flatMap((side) =>
          points.map(([x, y]) => ({ position: [x, y, side * (radius - overlap)], radius })),
        );
        sim.addSpheres(spheres, { material, fixed: true });
        const { againstWall, second, force } = await sim.contacts();
        const rows = [...againstWall.keys()].filter((index) => againstWall[index]);
        assert.deepEqual(
          rows.map((index) => second[index]),
          [...spheres.keys()],
        );
        const size = factor * overlap ** power;
        assertNear(
          rows.flatMap((index) => row(force, index)),
          spheres.flatMap(({ position }) => [0, 0, Math.sign(position[2]) * size]),
          1e-7 * size,
        );
      });

      it(`bounce a spinning sphere off ${name} as a plane does`, async () => {
        for (const [x, y] of [
          [0, 0],
          [0, 0.03],
          [0.031, 0.017],
        ]) {
          const sphere = {
            position: [x, y, 1.001 * radius],
            velocity: [0.2, 0.1, -1],
            angularVelocity: [5, 0, 9],
          };
          const expected = await follow(oneSphere(floor, sphere), 200, 10);
          assert.ok(expected.at(-1).velocity[2] > 0.4 && expected.at(-1).contacts === 0, 'no rebound');
          assertSamePath(await follow(oneSphere(meshOf(triangles), sphere), 200, 10), expected);
        }
      });
    }

    it('push once on a tilted sheet whose vertices were rounded to single precision', async () => {
      const place = (point) => add(turn(point, [0.3, -0.5, 0.2]), [3, -2, 1]);
      const { sim, material } = make({ law, timeStep });
      sim.addWall(meshOf(sheet((u, v) => place(square(u, v)).map(Math.fround), 60)), { material });
      const random = randomNumbers(2);
      const above = () => place([random(-0.08, 0.08), random(-0.08, 0.08), radius * random(0.5, 0.999)]);
      sim.addSpheres(
        times(200, () => ({ position: above(), radius })),
        { material, fixed: true },
      );
      const { againstWall, second } = await sim.contacts();
      assert.deepEqual(
        [...second.filter((_, index) => againstWall[index])],
        times(200, (id) => id),
      );
    });

    it('carry the friction spring from triangle to triangle down an incline', async () => {
      const slope = 20 * degree;
      const gravity = [0.8 * g * Math.sin(slope), 0.6 * g * Math.sin(slope), -g * Math.cos(slope)];
      const sphere = { position: [0, 0, restingDistance(weight * Math.cos(slope))] };
      const roll = (shape, properties) =>
        follow(oneSphere(shape, sphere, { gravity, properties }), 10000, 100);
      const fine = meshOf(flatMeshes['triangles smaller than the sphere']);
      const path = await roll(fine);
      assertSamePath(path, await roll(floor));
      const distance = (5 / 14) * g * Math.sin(slope) * 0.2 ** 2;
      assertNear(Math.hypot(...path.at(-1).position.slice(0, 2)), distance, 0.005 * distance);
      const resisting = { rollingFriction: 0.1, twistingFriction: 0.1 };
      assertSamePath(await roll(fine, resisting), await roll(floor, resisting));
    });

    for (const slope of [15, 45, 70]) {
      it(`hold a sphere by two contacts in a groove with sides at ${slope} degrees`, async () => {
        const [sine, cosine] = [Math.sin(slope * degree), Math.cos(slope * degree)];
        for (const cells of [1, 16]) {
          const { sim, wall } = oneSphere(
            groove(slope * degree, cells),
            { position: [0, 0, radius / cosine] },
            { damping: 0.5, properties: { friction: 0 } },
          );
          await sim.run({ steps: 5000 });
          const { normalForce, normal } = await sim.contacts();
          assertNear(
            normalForce,
            times(2, () => weight / (2 * cosine)),
            1e-4 * weight,
          );
          assertNear([normal[0], normal[3]].sort(), [-sine, sine], 1e-9);
          assertNear(await wall.force(), [0, 0, -weight], 1e-4 * weight);
        }
      });
    }

    it('keep a history for each side of a groove, as two planes do', async () => {
      const sphere = { position: [0, -0.02, 1.414 * radius], velocity: [0.01, 0.3, 0] };
      const planes = [-1, 1].map((side) => plane({ point: [0, 0, 0], normal: [side, 0, 1] }));
      const expected = await follow(oneSphere(planes, sphere), 1500, 30);
      assert.ok(expected.some(({ contacts }) => contacts === 2));
      assertSamePath(await follow(oneSphere(groove(45 * degree, 16), sphere), 1500, 30), expected);
    });

    it('act as three planes in the corner of a box', async () => {
      const sphere = { position: [radius, radius, radius], angularVelocity: [1, 2, -3] };
      const options = { gravity: [-3, -5, -8], damping: 0.2 };
      const planes = times(3, (axis) =>
        plane({ point: [0, 0, 0], normal: times(3, (at) => Number(at === axis)) }),
      );
      const scene = oneSphere(box({ min: [0, 0, 0], max: [0.1, 0.1, 0.1] }), sphere, options);
      const path = await follow(scene, 6000, 100);
      assertSamePath(path, await follow(oneSphere(planes, sphere, options), 6000, 100));
      assert.equal(path.at(-1).contacts, 3);
      assertNear(await scene.wall.force(), scale(options.gravity, mass), 1e-3 * weight);
    });

    it('push once, from the closest point, all round the outside of a box', async () => {
      const random = randomNumbers(3);
      const { sim, material } = make({ law, timeStep });
      sim.addWall(box({ min: [0, 0, 0], max: [0.02, 0.02, 0.02] }), { material });
      const gapTo = (point) => point.map((value) => value - Math.min(0.02, Math.max(0, value)));
      const points = times(400, () => times(3, () => random(-0.011, 0.031)));
      sim.addSpheres(
        points.filter((point) => length(gapTo(point)) > 0).map((position) => ({ position, radius })),
        { material, fixed: true },
      );
      const counts = await assertWallContacts(sim, gapTo);
      assert.ok(counts.length > 200);
      assert.deepEqual(new Set(counts), new Set([1]));
    });

    it('let a sphere slide off a convex edge where the cosine is 2/3', async () => {
      // The closed form is for rigid bodies.
      const [speed, stiffer] = [0.02, 25];
      const stiff = { young: stiffer * grain.young, normalStiffness: stiffer * grain.normalStiffness };
      const { sim } = oneSphere(
        box({ min: [-0.1, -0.1, -0.1], max: [0, 0.1, 0] }),
        { position: [-1e-4, 0, restingDistance(weight / stiffer)], velocity: [speed, 0, 0] },
        { properties: { ...stiff, friction: 0, restitution: 1 } },
      );
      await sim.run({ steps: 20000, until: async () => (await sim.contacts()).count !== 1, checkEvery: 10 });
      assert.equal((await sim.contacts()).count, 0);
      const [, , cosine] = unit([...(await sim.particles()).position]);
      assertNear(cosine, (2 + speed ** 2 / (g * radius)) / 3, 0.02);
    });

    it('touch a faceted drum once, within the facets’ error of the exact cylinder', async () => {
      const [drumRadius, sides, overlap] = [0.1, 48, 5e-4];
      const { sim, material } = make({ law, timeStep });
      sim.addWall(facetedDrum(drumRadius, sides), { material });
      const down = (index) => turn([0, 0, -1], [0, (2 * Math.PI * index) / (5 * sides), 0]);
      sim.addSpheres(
        times(5 * sides, (index) => ({
          position: scale(down(index), drumRadius - radius + overlap),
          radius,
        })),
        { material, fixed: true },
      );
      const contacts = await sim.contacts();
      const rows = [...contacts.againstWall.keys()].filter((index) => contacts.againstWall[index]);
      assert.equal(rows.length, 5 * sides);
      const sagitta = drumRadius * (1 - Math.cos(Math.PI / sides));
      rows.forEach((index, id) => {
        assertNear(contacts.overlap[index], overlap + sagitta / 2, 0.5001 * sagitta);
        assertNear(row(contacts.normal, index), scale(down(id), -1), Math.PI / sides);
      });
    });

    it('roll a sphere to and fro in a faceted drum and a cylinder with the period of a pendulum', async () => {
      const [drumRadius, swing] = [0.05, 0.15];
      const period = 2 * Math.PI * Math.sqrt((1.4 * (drumRadius - radius)) / g) * (1 + swing ** 2 / 16);
      const start = turn([0, 0, restingDistance(weight) - drumRadius], [0, swing, 0]);
      const exact = cylinder({ from: [0, -0.05, 0], to: [0, 0.05, 0], radius: drumRadius });
      for (const shape of [exact, facetedDrum(drumRadius, 720)]) {
        const { sim } = oneSphere(shape, { position: start });
        for (const quarter of [1, 2, 3]) {
          await sim.run({ time: period / 4 });
          const [x] = (await sim.particles()).position;
          assertNear(
            x / start[0],
            Math.cos((quarter * Math.PI) / 2),
            0.02,
            `${shape.kind}, quarter ${quarter}`,
          );
        }
      }
    });

    for (const friction of [0.5, 0]) {
      it(`bring a sphere to rest in a shallow crease, with friction ${friction}`, async () => {
        const slope = 5 * degree;
        const { sim, wall } = oneSphere(
          groove(slope),
          { position: [2e-5, 0, radius / Math.cos(slope) + 2e-6] },
          { damping: 0.3, properties: { friction } },
        );
        await sim.run({ time: 0.5 });
        const samples = await follow({ sim }, 200, 1);
        for (const { position, velocity, contactForce, contacts } of samples) {
          assert.equal(contacts, 1);
          assertNear(
            position,
            [0, 0, radius / Math.cos(slope) - radius + restingDistance(weight)],
            1e-7,
            'position',
          );
          assertNear(velocity, [0, 0, 0], 1e-4, 'velocity');
          assertNear(contactForce, [0, 0, weight], 0.01 * weight, 'force');
        }
        assertNear((await wall.force())[2], -weight, 0.01 * weight);
      });
    }

    it('bring a sphere to rest on the vertex of a shallow bowl, under tilted gravity', async () => {
      const rim = (index) => turn([0.05, 0, 0.005], [0, 0, (2 * Math.PI * (index % 7)) / 7]);
      const bowl = meshOf(times(7, (index) => [[0, 0, 0], rim(index), rim(index + 1)]));
      const gravity = [0.3, -0.4, -g];
      const { sim, wall } = oneSphere(
        bowl,
        { position: [1e-5, 0, 1.01 * radius] },
        { gravity, damping: 0.3 },
      );
      await sim.run({ time: 0.5 });
      assert.equal((await sim.contacts()).count, 1);
      assertNear(await wall.force(), scale(gravity, mass), 1e-4 * weight);
    });

    it('keep the energy of a frictionless sphere that rattles in a shallow crease', async () => {
      const { sim } = oneSphere(
        groove(10 * degree, 4),
        { position: [1e-5, 0, radius / Math.cos(10 * degree)] },
        { timeStep: 5e-6, properties: { friction: 0, restitution: 1 } },
      );
      const energy = async () => {
        const { kineticEnergy, elasticEnergy } = await sim.measure();
        return kineticEnergy + elasticEnergy + weight * (await sim.particles()).position[2];
      };
      const start = await energy();
      const released = weight * (radius - restingDistance(weight));
      sim.every({ steps: 2000 }, async () => assertNear(await energy(), start, 0.03 * released));
      await sim.run({ steps: 100000 });
    });

    it('treat a shallow crease as a corner when featureAngle is less than its angle', async () => {
      for (const [slope, featureAngle, contacts] of [
        [5, 9, 2],
        [5, 11, 1],
        [0.5, 0.9, 2],
        [0.5, 1.1, 1],
      ]) {
        const { sim } = oneSphere(
          groove(slope * degree, 8),
          { position: [0, 0, 0.99 * radius] },
          { wall: { featureAngle: featureAngle * degree } },
        );
        assert.equal(
          (await sim.contacts()).count,
          contacts,
          `sides at ${slope}, featureAngle ${featureAngle}`,
        );
      }
    });

    it('find every contact of a moving blade at each step', async () => {
      const [velocity, spin] = [
        [0.3, 0, 0.2],
        [0, 0, 40],
      ];
      const blade = sheet((u, v) => [0.16 * u - 0.08, 0, 0.03 * v - 0.015], 3, 2);
      const { sim, material } = make({ law, timeStep: 5e-5 }, { young: 2e7 });
      const motion = [rotation({ center: [0, 0, 0], angularVelocity: spin }), translation({ velocity })];
      sim.addWall(meshOf(blade), { material, motion });
      const random = randomNumbers(4);
      const cell = (index) => [
        (index % 6) - 2.5,
        (Math.floor(index / 6) % 4) - 1.5,
        Math.floor(index / 24) - 0.5,
      ];
      sim.addSpheres(
        times(48, (index) => ({ position: scale(cell(index), 0.03), radius: random(0.008, 0.014) })),
        { material },
      );
      const counts = [];
      sim.every({ steps: 1 }, async () => {
        const place = (point) => add(turn(point, scale(spin, sim.time)), scale(velocity, sim.time));
        const outline = sheet((u, v) => place([0.16 * u - 0.08, 0, 0.03 * v - 0.015]), 1);
        counts.push(
          ...(await assertWallContacts(sim, (at) => subtract(at, closestOnTriangles(at, outline)))),
        );
      });
      await sim.run({ steps: 500 });
      assert.ok(counts.length > 200, `only ${counts.length} contacts`);
      assert.deepEqual(new Set(counts), new Set([1]));
    });
  });
}
