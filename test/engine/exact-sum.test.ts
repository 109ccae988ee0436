import assert from 'node:assert/strict';
import fc from 'fast-check';
import { exactSums } from '../../src/engine/exact-sum.js';
import { floor, radius, randomNumbers, row, simulations, times } from './scenes.js';

/** A double as a whole number of 2^-1074, the smallest double. */
function whole(value) {
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer);
  const [exponent, fraction] = [bits >> 52n, BigInt.asUintN(52, bits)];
  const size = exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n);
  return value < 0 ? -size : size;
}

const wholeSum = (terms) => [...terms].reduce((sum, term) => sum + whole(term), 0n);

/** The nearest double: the language rounds decimal text correctly, and 2^-1074 is 5^1074 / 10^1074. */
const nearest = (number) => Number(`${number * 5n ** 1074n}e-1074`);

/** As the engine sends a sum: 66 digits of 32 bits, a signed one, and a count of non-finite terms. */
function digitsOf(number, nonFinite = 0) {
  const low = times(66, (digit) => Number(BigInt.asUintN(32, number >> BigInt(32 * digit))));
  return [...low, Number(number >> BigInt(32 * 66)), nonFinite];
}

describe('Exact sums', () => {
  const make = simulations();
  const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const check = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 300 });

  it('give back any one double', () => {
    check(anyDouble, (value) =>
      assert.deepEqual(exactSums(Float64Array.from(digitsOf(whole(value)))), [value]),
    );
  });

  it('keep a small term beside large ones that cancel, when parts are added digit by digit', () => {
    check(fc.array(anyDouble, { maxLength: 8 }), anyDouble, (large, small) => {
      const parts = [...large, small, ...large.map((value) => -value)].map((value) => digitsOf(whole(value)));
      const digits = parts.reduce((sum, part) => sum.map((digit, index) => digit + part[index]));
      assert.deepEqual(exactSums(Float64Array.from(digits)), [small]);
    });
  });

  it('round a sum of terms of many sizes to the nearest double', () => {
    check(fc.nat(), fc.integer({ min: -1040, max: 900 }), (seed, exponent) => {
      const random = randomNumbers(seed);
      const sum = wholeSum(times(20, () => random(-1, 1) * 2 ** (exponent + random(-30, 100))));
      assert.deepEqual(exactSums(Float64Array.from(digitsOf(sum))), [nearest(sum)]);
    });
  });

  it('read several sums from one array, with overflow and non-finite terms kept apart', () => {
    const huge = 2n * whole(Number.MAX_VALUE);
    const sums = [digitsOf(whole(-1.5)), digitsOf(0n, 1), digitsOf(huge), digitsOf(-huge), digitsOf(0n)];
    assert.deepEqual(exactSums(Float64Array.from(sums.flat())), [-1.5, NaN, Infinity, -Infinity, 0]);
  });

  it('are what the engine reports for the mass and for the force on a wall', async () => {
    const { sim, material } = make({ timeStep: 1e-9, threads: 3 });
    const wall = sim.addWall(floor, { material });
    const random = randomNumbers(2);
    const spheres = times(500, (index) => {
      const size = radius * 1000 ** -random();
      const velocity = [random(-1, 1), random(-1, 1), 0];
      return { position: [0.03 * index, 0, size * random(0.9, 1)], radius: size, velocity };
    });
    sim.addSpheres(spheres, { material, fixed: true });
    await sim.run({ steps: 3 });
    const [{ force, count }, { mass }] = [await sim.contacts(), await sim.particles()];
    assert.equal(count, 500);
    const total = (axis) => -nearest(wholeSum(times(count, (index) => row(force, index)[axis])));
    assert.deepEqual(await wall.force(), times(3, total));
    assert.equal((await sim.measure()).mass, nearest(wholeSum(mass)));
  });
});
