// Seeded properties of each narrow phase. Each takes the number of placements, and throws if one fails.

import fc from 'fast-check';
import assert from 'node:assert/strict';
import { closestOnTriangles, meshOf, sheet } from '../engine/brute-force.js';
import { add, assertNear, dot, length, scale, subtract, times, unit } from '../engine/scenes.js';
import { withWarnings } from '../scene/with-warnings.js';
import { convexShapes, leastOverDirections, unturn, volumeWhere } from './brute-force.js';
import { around, distance, quaternion, rotate, row, withSimulation } from './catalogue.js';

const stiffness = 1e6;
const between = (min, max) =>
  fc.integer({ min: 0, max: 1e6 }).map((step) => min + ((max - min) * step) / 1e6);
const three = (part) => fc.tuple(part, part, part).filter((vector) => length(vector) > 0.1);

// Half of all are degenerate: along axes and diagonals, at right angles, or a hair off those.
const direction = fc.oneof(three(fc.integer({ min: -1, max: 1 })), three(between(-1, 1))).map(unit);
const angle = fc.oneof(
  fc.constantFrom(0, 1e-13, 1e-7, 1e-3, Math.PI / 4, Math.PI / 2, Math.PI),
  between(0, 6),
);
const orientation = fc.tuple(direction, angle).map(([axis, turn]) => quaternion(axis, turn));
const depth = fc.oneof(between(0.004, 0.03), between(0.004, 0.03), between(-0.03, -0.004));

const holds = (numRuns, parts, check) =>
  fc.assert(
    fc.asyncProperty(fc.record(parts), async (given) => void (await withWarnings(() => check(given)))),
    { seed: 9, numRuns, endOnFailure: true },
  );

/** The deepest contact of what `build` adds, and the force on the last body. */
function touch(api, build) {
  return withSimulation(api, { law: api.springDashpot() }, async (sim) => {
    build(sim, {
      material: sim.addMaterial({
        density: 1,
        young: 1e3,
        poisson: 0.3,
        normalStiffness: stiffness,
        friction: 0,
        restitution: 1,
      }),
    });
    const [{ overlap, normal }, { contactForce, count }] = [await sim.contacts(), await sim.particles()];
    const deepest = overlap.indexOf(Math.max(...overlap));
    assert.ok(contactForce.every(Number.isFinite));
    return {
      all: [...overlap],
      overlap: overlap[deepest] ?? 0,
      normal: row(normal, deepest),
      force: row(contactForce, count - 1),
    };
  });
}

/** Puts the second along `way` at about the depth, and compares with the least overlap of all directions. */
async function compareConvex(api, reach, way, sunk, build, tolerance) {
  const apart = leastOverDirections(
    (normal) => (dot(normal, way) > 0.01 ? reach(normal) / dot(normal, way) : Infinity),
    way,
  );
  const offset = scale(way, apart - sunk);
  const along = (normal) => reach(normal) - dot(normal, offset);
  const found = await touch(api, (sim, options) => build(sim, options, offset));
  const least = Math.min(
    leastOverDirections(along, way),
    found.all.length > 0 ? along(found.normal) : Infinity,
  );
  assertNear(found.overlap, Math.max(least, 0), tolerance, 'the overlap');
  if (least > tolerance) assertNear(along(unit(found.force)), least, 0.1, 'the overlap along the force');
}

function convexPairs(api, runs) {
  const all = convexShapes(api);
  const name = fc.constantFrom(...Object.keys(all));
  return holds(
    runs,
    { a: name, b: name, first: orientation, second: orientation, way: direction, depth },
    ({ a, b, first, second, way, depth: sunk }) => {
      const reach = (normal) =>
        all[a][1](unturn(first, normal)) + all[b][1](unturn(second, scale(normal, -1)));
      const build = (sim, options, position) =>
        sim.addGrains(
          [
            { shape: all[a][0], position: [0, 0, 0], orientation: first },
            { shape: all[b][0], position, orientation: second },
          ],
          options,
        );
      return compareConvex(api, reach, way, sunk, build, 1e-3);
    },
  );
}

/** A plane, and flat meshes with a vertex right below, all push alike. */
function convexOnFlatWalls(api, runs) {
  const all = convexShapes(api);
  const flat = (cells) => meshOf(sheet((u, v) => [8 * u - 4, 8 * v - 4, 0], cells));
  const walls = [api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }), flat(2), flat(12)];
  const aside = fc.oneof(fc.constant(0), between(-1, 1));
  return holds(
    runs,
    { name: fc.constantFrom(...Object.keys(all)), turn: orientation, x: aside, y: aside, depth },
    async ({ name, turn, x, y, depth: sunk }) => {
      const [shape, reach] = all[name];
      const position = [x, y, reach(unturn(turn, [0, 0, -1])) - sunk];
      const found = [];
      for (const wall of walls) {
        found.push(
          await touch(
            api,
            (sim, options) => (
              sim.addWall(wall, options),
              sim.addGrains([{ shape, position, orientation: turn }], options)
            ),
          ),
        );
        assertNear(found.at(-1).overlap, Math.max(sunk, 0), 3e-4, 'the overlap');
        assertNear(found.at(-1).force, found[0].force, 0.1 * stiffness * Math.abs(sunk), 'the force');
      }
    },
  );
}

/** The corner of a mesh that is a tetrahedron. */
function convexOnSharpMesh(api, runs) {
  const all = convexShapes(api);
  const vertices = [
    [0, 0, 0],
    [6, 0, -6],
    [-3, 5, -6],
    [-3, -5, -6],
  ];
  const peak = api.mesh({ vertices, triangles: [0, 1, 2, 0, 2, 3, 0, 3, 1, 1, 3, 2] });
  const above = direction.filter((way) => way[2] >= 0);
  return holds(
    runs,
    { name: fc.constantFrom(...Object.keys(all)), turn: orientation, way: above, depth },
    ({ name, turn, way, depth: sunk }) => {
      const [shape, own] = all[name];
      const reach = (normal) =>
        Math.max(...vertices.map((vertex) => dot(vertex, normal))) + own(unturn(turn, scale(normal, -1)));
      const build = (sim, options, position) => (
        sim.addWall(peak, options),
        sim.addGrains([{ shape, position, orientation: turn }], options)
      );
      return compareConvex(api, reach, way, sunk, build, 2e-3);
    },
  );
}

function clumps(api, runs) {
  const member = fc.record({ position: three(between(-1, 1)), radius: between(0.3, 0.8) });
  const samples = fc.sample(fc.array(member, { minLength: 2, maxLength: 6 }), { seed: 9, numRuns: 3 });
  const clump = fc.constantFrom(...samples.map((members) => ({ members, shape: api.shape.clump(members) })));
  const parts = {
    pair: fc.tuple(clump, clump),
    turns: fc.tuple(orientation, orientation),
    way: direction,
    apart: between(1, 2.5),
  };
  return holds(runs, parts, async ({ pair, turns, way, apart }) => {
    const grains = pair.map(({ shape }, index) => ({
      shape,
      orientation: turns[index],
      position: scale(way, index * apart),
    }));
    const [first, second] = grains.map(({ shape, position }, index) =>
      pair[index].members.map((each) => ({
        ...each,
        position: add(position, rotate(turns[index], subtract(each.position, shape.centroid))),
      })),
    );
    const expected = first
      .flatMap((a) => second.map((b) => a.radius + b.radius - distance(a.position, b.position)))
      .filter((overlap) => overlap > 0);
    const { all } = await touch(api, (sim, options) => sim.addGrains(grains, options));
    assertNear(
      all.sort((a, b) => a - b),
      expected.sort((a, b) => a - b),
      1e-12,
      'the overlaps',
    );
  });
}

/** A ring against a sphere, a box, a plane and another ring, to a quarter of a cell. */
function levelSets(api, runs) {
  const torus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 1, z) - 0.45;
  const ring = api.shape.levelSet({ level: torus, box: around(1.5), resolution: 24 });
  const surface = times(6000, (index) => {
    const [u, v] = [(2 * Math.PI * index) / 6000, 2.39996 * index];
    return [...[Math.cos(u), Math.sin(u)].map((part) => part * (1 + 0.45 * Math.cos(v))), 0.45 * Math.sin(v)];
  });
  const others = {
    ring: [ring, torus],
    ball: [api.shape.sphere({ radius: 0.8 }), (point) => length(point) - 0.8],
    bead: [api.shape.sphere({ radius: 0.2 }), (point) => length(point) - 0.2],
    block: [api.shape.box({ size: [8, 8, 8] }), (point) => Math.max(...point.map(Math.abs)) - 4],
  };
  return holds(
    runs,
    {
      name: fc.constantFrom(...Object.keys(others)),
      turn: orientation,
      way: direction,
      sunk: between(-0.08, 0.1),
    },
    async ({ name, turn, way, sunk }) => {
      const [shape, level] = others[name];
      // The block shows a face.
      const along = name === 'block' ? rotate(turn, [0, 0, 1]) : way;
      const own = surface.map((point) => unturn(turn, point));
      const depthAt = (apart) => {
        const [x, y, z] = unturn(turn, scale(along, apart));
        return -own.reduce((least, [a, b, c]) => Math.min(least, level([a - x, b - y, c - z])), Infinity);
      };
      let apart = 6;
      for (let round = 0; round < 8 && apart > 0; round++) apart += depthAt(apart) - sunk;
      const found = await touch(api, (sim, options) =>
        sim.addGrains(
          [
            { shape: ring, position: [0, 0, 0] },
            { shape, position: scale(along, apart), orientation: turn },
          ],
          options,
        ),
      );
      assertNear(found.overlap, Math.max(depthAt(apart), 0), 0.03, 'the overlap');
    },
  );
}

/** On anything flat, the force is the stiffness times the volume over pi r^2. */
function volumes(api, runs) {
  const half = [1.3, 1, 0.7];
  const shape = api.shape.box({ size: scale(half, 2), contact: 'volume' });
  const section = Math.PI * Math.cbrt((3 * shape.volume) / (4 * Math.PI)) ** 2;
  const floors = {
    plane: (sim, options) => sim.addWall(api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }), options),
    mesh: (sim, options) => sim.addWall(api.box({ min: [-9, -9, -9], max: [9, 9, 0] }), options),
    block: (sim, options) =>
      sim.addGrains([{ shape: api.shape.box({ size: [9, 9, 9] }), position: [0, 0, -4.5] }], options),
  };
  return holds(runs, { turn: orientation, sunk: between(0.02, 0.08) }, async ({ turn, sunk }) => {
    const up = unturn(turn, [0, 0, 1]);
    const height = dot(up.map(Math.abs), half) - sunk;
    // In the box's frame, the overlap is within these bounds.
    const deep = half.map((side, axis) => Math.min(2 * side, sunk / Math.abs(up[axis])));
    const bounds = [
      half.map((side, axis) => (up[axis] > 0 ? -side : side - deep[axis])),
      half.map((side, axis) => (up[axis] > 0 ? deep[axis] - side : side)),
    ];
    const expected =
      (stiffness * volumeWhere((point) => dot(point, up) + height < 0, bounds, 20_000)) / section;
    for (const [name, addFloor] of Object.entries(floors)) {
      const { force } = await touch(
        api,
        (sim, options) => (
          addFloor(sim, options),
          sim.addGrains([{ shape, position: [0, 0, height], orientation: turn }], options)
        ),
      );
      // A corner presses on a mesh or a grain by the depth below its own faces, which is less.
      const least = name === 'plane' ? 0.98 : 0.3;
      assert.ok(force[2] > least * expected && force[2] < 1.02 * expected, `${name}: ${force[2] / expected}`);
    }
  });
}

/** A sphere feels a flat membrane, and a straight chain of beams, as one contact wherever it is. */
function structures(api, runs) {
  const triangles = sheet((u, v) => [6 * u - 3, 6 * v - 3, 0], 6);

  const plans = {
    membrane: api.structure.membrane({ mesh: meshOf(triangles), thickness: 0.2 }),
    beams: api.structure.beams({ nodes: times(7, (node) => [node - 3, 0, 0]), radius: 0.1 }),
    solid: api.structure.block({ min: [-3, -3, -1], max: [3, 3, 0], cells: [6, 6, 1], skin: 0.1 }),
  };
  const place = fc.oneof(fc.constantFrom(0, 0.5, 1, 1e-12), between(-1, 1));
  return holds(
    runs,
    { name: fc.constantFrom(...Object.keys(plans)), x: place, y: place, radius: between(0.2, 1.5), depth },
    async ({ name, x, y, radius, depth: sunk }) => {
      const position = [x, name === 'beams' ? 0 : y, 0.1 + radius - sunk];
      const found = await touch(
        api,
        (sim, options) => (
          sim.addStructure(plans[name], options),
          sim.addSpheres([{ position, radius }], options)
        ),
      );
      const overlap = Math.max(0, 0.1 + radius - distance(position, closestOnTriangles(position, triangles)));
      assertNear(found.overlap, overlap, 1e-6, 'the overlap');
      assertNear(found.force, [0, 0, stiffness * overlap], 1e-3 * stiffness * Math.abs(sunk), 'the force');
    },
  );
}

export const narrowPhases = {
  'two convex shapes': convexPairs,
  'a convex shape on a plane or a flat mesh': convexOnFlatWalls,
  'a convex shape on a sharp mesh': convexOnSharpMesh,
  'two clumps': clumps,
  'a level set': levelSets,
  'contact by volume': volumes,
  'a sphere on a structure': structures,
};
