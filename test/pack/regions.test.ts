import assert from 'node:assert/strict';
import fc from 'fast-check';
import { box, cloud, cylinder, mesh, region, sizes } from '../../src/index.js';
import { askRegion } from '../../src/pack/commands.js';
import { keepInside } from '../../src/pack/keep-inside.js';
import { regionVolume } from '../../src/pack/region-volume.js';
import { regionBounds, regionSchema } from '../../src/pack/regions.js';
import { check } from '../../src/scene/check.js';
import {
  add,
  assertNear,
  dot,
  length,
  randomNumbers,
  scale,
  subtract,
  times,
  unit,
} from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';
import { directions, seeded, squared, torus } from './checks.js';

/** Whether the region holds each of the spheres [x, y, z, radius]. */
async function holds(space, spheres) {
  const { rows } = await askRegion(space, 'spheresInside', {
    position: Float64Array.from(spheres.flatMap((sphere) => sphere.slice(0, 3))),
    radius: Float64Array.from(spheres, (sphere) => sphere[3]),
  });
  const kept = new Set(rows);
  return spheres.map((_, at) => kept.has(at));
}

const cube = (min, max) => ({
  space: region.box({ min, max }),
  has: (point) => point.every((value, axis) => value >= min[axis] && value <= max[axis]),
});
const ball = (center, radius) => ({
  space: region.sphere({ center, radius }),
  has: (point) => length(subtract(point, center)) <= radius,
});
const egg = (center, radii) => ({
  space: region.ellipsoid({ center, radii }),
  has: (point) => squared(subtract(point, center).map((value, axis) => value / radii[axis])) <= 1,
});
const waisted = (from, to, waistRadius, endRadius) => ({
  space:
    waistRadius === endRadius
      ? region.cylinder({ from, to, radius: endRadius })
      : region.hyperboloid({ from, to, waistRadius, endRadius }),
  has: (point) => {
    const [offset, half] = [subtract(point, scale(add(from, to), 0.5)), scale(subtract(to, from), 0.5)];
    const height = dot(offset, half) / squared(half);
    const limit = waistRadius ** 2 + (endRadius ** 2 - waistRadius ** 2) * height ** 2;
    return Math.abs(height) <= 1 && squared(subtract(offset, scale(half, height))) <= limit;
  },
});
const slit = {
  space: region.notch({ tip: [0.1, 0, 0], direction: [2, 0, 2], normal: [-1, 0, 1], aperture: 0.3 }),
  has: ([x, , z]) => x - 0.1 + z >= 0 && Math.abs(z - x + 0.1) <= 0.15 * Math.SQRT2,
};
const join = (a, b) => ({
  space: region.union(a.space, b.space),
  has: (point) => a.has(point) || b.has(point),
});
const meet = (a, b) => ({
  space: region.intersection(a.space, b.space),
  has: (point) => a.has(point) && b.has(point),
});
const cut = (a, b) => ({
  space: region.difference(a.space, b.space),
  has: (point) => a.has(point) && !b.has(point),
});

const whole = cube([-1, -1, -1], [1, 1, 1]);
const shapes = {
  'a long ellipsoid': egg([0, 0.1, 0], [1.5, 0.4, 0.7]),
  'a tilted cylinder': waisted([-0.6, -0.5, -0.4], [0.7, 0.3, 0.6], 0.6, 0.6),
  'a steep hyperboloid': waisted([0, -0.1, -0.7], [0.1, 0.1, 0.7], 0.3, 1.4),
  'a notched box': cut(whole, slit),
  'a box with an ellipsoid cut out': cut(whole, egg([0.2, 0, 0], [0.3, 0.9, 0.5])),
  'two spheres that overlap': join(ball([-0.6, 0, 0], 0.8), ball([0.6, 0, 0], 0.8)),
  'an L of boxes that abut': join(cube([-1, -1, -1], [0, 1, 1]), cube([0, -1, -1], [1, 1, 0])),
  'a sphere with a corner cut out': cut(
    ball([0, 0, 0], 1),
    meet(cube([0, 0, 0], [2, 2, 2]), ball([0, 0, 0], 0.9)),
  ),
};

describe('A region', () => {
  const rays = directions(600);

  /** No point of a sphere that is held may be outside, and one that is refused must stick out when 8% larger. */
  async function compare({ space, has }, seed, count) {
    const random = randomNumbers(seed);
    const spheres = times(count, () => [...times(3, () => random(-1, 1)), random(0.05, 0.35)]);
    const verdicts = await holds(space, spheres);
    const isInside = (sphere, factors) =>
      factors.every((factor) =>
        rays.every((ray) => has(add(sphere.slice(0, 3), scale(ray, factor * sphere[3])))),
      );
    const wronglyHeld = spheres.filter((sphere, at) => verdicts[at] && !isInside(sphere, [0.5, 1 - 1e-8]));
    const wronglyRefused = spheres.filter(
      (sphere, at) => !verdicts[at] && isInside(sphere, [1.08, 1.2, 1, 0.5, 0]),
    );
    assert.deepEqual(wronglyHeld, []);
    return { held: verdicts.filter(Boolean).length, wronglyRefused };
  }

  for (const [name, shape] of Object.entries(shapes)) {
    it(`holds just the spheres that are inside ${name}`, async () => {
      const { held, wronglyRefused } = await compare(shape, 1, 700);
      assert.deepEqual(wronglyRefused, []);
      assert.ok(held > 10);
    });
  }

  it('lets no sphere stick out of any combination', async () => {
    const part = fc.constantFrom(...Object.values(shapes));
    const operation = fc.constantFrom(join, meet, cut);
    await fc.assert(
      fc.asyncProperty(
        part,
        part,
        part,
        operation,
        operation,
        fc.nat(),
        async (a, b, c, first, second, seed) => {
          await compare(first(a, second(b, c)), seed, 150);
        },
      ),
      seeded,
    );
  });

  it('finds the largest sphere on the axis of an ellipsoid and of a hyperboloid', async () => {
    const tight = (centre, radius) => [0.999999, 1.000001].map((factor) => [...centre, factor * radius]);
    // On the long axis the distance is b sqrt(1 - x^2 / (a^2 - b^2)).
    const long = region.ellipsoid({ center: [0, 0, 0], radii: [3, 1, 2] });
    assert.deepEqual(await holds(long, tight([2, 0, 0], Math.sqrt(1 - 4 / 8))), [true, false]);
    // For radius^2 = 1 + z^2 it is sqrt(1 + z^2 / 2).
    const flared = region.hyperboloid({
      from: [0, 0, -7],
      to: [0, 0, 7],
      waistRadius: 1,
      endRadius: Math.sqrt(50),
    });
    assert.deepEqual(await holds(flared, tight([0, 0, 2], Math.sqrt(3))), [true, false]);
  });

  it('has no seam where parts abut or barely overlap, but sees the thinnest gap', async () => {
    const pair = (end, start) =>
      region.union(
        region.box({ min: [0, 0, 0], max: [end, 1, 1] }),
        region.box({ min: [start, 0, 0], max: [1, 1, 1] }),
      );
    const across = [[0.3, 0.2, 0.5, 0.2]];
    assert.deepEqual(await holds(pair(0.3, 0.1 + 0.2), across), [true]);
    assert.deepEqual(await holds(pair(0.3 + 1e-7, 0.3), across), [true]);
    assert.deepEqual(await holds(pair(0.3, 0.3 + 1e-9), across), [false]);
    const withMesh = region.union(region.inside(box({ min: [0, 0, 0], max: [0.32, 1, 1] })), pair(0.1, 0.3));
    assert.deepEqual(await holds(withMesh, [[0.3, 0.5, 0.5, 0.2]]), [true]);
    const along = (distance) => add([0.1, 0.2, 0.3], scale(unit([1, 2, 3]), distance));
    const stepped = region.union(
      region.cylinder({ from: along(0), to: along(1), radius: 0.5 }),
      region.cylinder({ from: along(2.3), to: along(1), radius: 0.3 }),
    );
    assert.deepEqual(
      await holds(stepped, [
        [...along(1), 0.3],
        [...along(1), 0.31],
      ]),
      [true, false],
    );
  });

  it('is the inside of a mesh of 100,000 triangles of mixed winding', async () => {
    const ring = region.inside(torus(320, 160));
    const random = randomNumbers(2);
    const spheres = times(20000, () => [
      random(-1.4, 1.4),
      random(-1.4, 1.4),
      random(-0.4, 0.4),
      random(0.01, 0.2),
    ]);
    const verdicts = await holds(ring, spheres);
    spheres.forEach(([x, y, z, radius], at) => {
      const room = 0.4 - Math.hypot(Math.hypot(x, y) - 1, z) - radius;
      if (Math.abs(room) > 2e-4) assert.equal(verdicts[at], room > 0);
    });
    assertNear((await regionVolume(ring)) / (2 * Math.PI ** 2 * 0.16), 1, 5e-4);
  });

  it('has the volumes that the formulas give', async () => {
    const all = region.box({ min: [-99, -99, -99], max: [99, 99, 99] });
    const [egg, tilted, steep] = Object.values(shapes).map(({ space }) => space);
    const ballVolume = (4 / 3) * Math.PI * 0.8 ** 3;
    const cases = [
      [egg, (4 / 3) * Math.PI * 1.5 * 0.4 * 0.7],
      [tilted, Math.PI * 0.36 * Math.hypot(1.3, 0.8, 1)],
      [steep, Math.PI * Math.hypot(0.1, 0.2, 1.4) * (0.09 + (1.96 - 0.09) / 3)],
      [shapes['two spheres that overlap'].space, 2 * ballVolume - (2 * Math.PI * 0.04 * (2.4 - 0.2)) / 3],
      [shapes['an L of boxes that abut'].space, 6],
      [region.union(ball([-90, 0, 0], 0.8).space, ball([90, 50, 9], 0.8).space), 2 * ballVolume],
      [region.inside(box({ min: [0, 0, 0], max: [1, 2, 0.001] })), 0.002],
    ];
    for (const [space, volume] of cases) {
      assertNear((await regionVolume(space)) / volume, 1, 1e-4);
      assertNear((await regionVolume(region.intersection(space, all))) / volume, 1, 1e-4);
    }
  });

  it('keeps the velocities of the spheres that it keeps', async () => {
    const position = Float64Array.of(5, 0, 0, 0, 0, 0.5);
    const kept = await keepInside(whole.space, {
      count: 2,
      position,
      radius: Float64Array.of(0.1, 0.5),
      velocity: position,
    });
    assert.deepEqual(
      [...kept],
      [{ position: [0, 0, 0.5], radius: 0.5, velocity: [0, 0, 0.5], angularVelocity: [0, 0, 0] }],
    );
  });

  it('is plain data that cannot change', () => {
    const { space } = shapes['a notched box'];
    assert.deepEqual(check('test', regionSchema, structuredClone(space)), space);
    assert.deepEqual(regionBounds(space), { min: [-1, -1, -1], max: [1, 1, 1] });
    assert.ok([space, space.parts, space.parts[0].min].every(Object.isFrozen));
  });

  it("takes a mesh with a vertex on another triangle's side", async () => {
    const vertices = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [0.5, 0, 0],
    ];
    const triangles = [
      [0, 1, 2],
      [0, 4, 3],
      [4, 1, 3],
      [1, 2, 3],
      [0, 2, 3],
    ];
    assertNear(await regionVolume(region.inside(mesh({ vertices, triangles }))), 1 / 6, 1e-5);
  });

  it('refuses what is no region', async () => {
    const [from, to] = [
      [0, 0, 0],
      [0, 0, 1],
    ];
    const refusals = [
      [
        () => region.inside(box({ min: from, max: [1, 1, 2], open: ['z+'] })),
        /not closed.*from \[ ., ., 2 \] to \[ ., ., 2 \]/,
      ],
      [() => region.box({ min: from, max: to }), /max must be greater/],
      [() => region.box({ min: from, max: [1, 1, NaN] }), /max is \[ 1, 1, NaN \]/],
      [() => region.cylinder({ from, to: from, radius: 1 }), /its two ends/],
      [() => region.hyperboloid({ from, to, waistRadius: 2, endRadius: 1 }), /at most endRadius/],
      [() => region.notch({ tip: from, direction: to, normal: [0, 1, 1], aperture: 1 }), /right angles/],
      [() => region.union(whole.space, cylinder({ from, to, radius: 1 })), /argument 2.*must be a region/],
      [() => region.difference(whole.space), /two or more/],
      [() => region.union(...times(1001, () => whole.space)), /limit is 1000/],
    ];
    for (const [make, message] of refusals) assert.throws(make, message);
    const fill = (space) => cloud({ region: space, sizes: sizes.constant({ radius: 0.1 }), count: 1 });
    await assertRefused(fill(slit.space), /no end along x/);
    await assertRefused(fill(meet(whole, ball([5, 0, 0], 1)).space), /empty: along x/);
  });
});
