import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sizes } from '../../src/index.js';
import { uniform } from '../../src/pack/random.js';
import { drawRadii, largestRadius, meanVolume } from '../../src/pack/sizes.js';
import { assertNear, times } from '../engine/scenes.js';
import { sand, sandSizes, seeded, sieveError, sum, volumeOf } from './checks.js';

const share = (radii, limit, weigh = () => 1) =>
  sum(radii.filter((radius) => radius <= limit).map(weigh)) / sum(radii.map(weigh));

describe('Sizes', () => {
  it('are uniform by number or by mass', () => {
    const range = { minRadius: 1, maxRadius: 3 };
    assertNear(share(drawRadii(sizes.uniform(range), 1000, 1), 1.5), 0.25, 1e-3);
    assertNear(meanVolume(sizes.uniform(range)), volumeOf(1) * 10, 1e-12);
    assertNear(share(drawRadii(sizes.uniform({ ...range, by: 'mass' }), 5000, 1), 1.5, volumeOf), 0.25, 1e-3);
  });

  it('are log-normal, with the tabulated quantiles and the Hatch-Choate mean', () => {
    const given = { medianRadius: 1, geometricDeviation: 1.5, minRadius: 1 / 1.5 ** 2, maxRadius: 1.5 ** 3 };
    // The normal distribution at -2, 1 and 3.
    const expected = (0.8413447 - 0.0227501) / (0.9986501 - 0.0227501);
    assertNear(share(drawRadii(sizes.logNormal(given), 20000, 1), 1.5), expected, 1e-4);
    assertNear(
      share(drawRadii(sizes.logNormal({ ...given, by: 'mass' }), 20000, 1), 1.5, volumeOf),
      expected,
      5e-4,
    );
    const uncut = sizes.logNormal({ ...given, minRadius: 1e-6, maxRadius: 1e6 });
    assertNear(meanVolume(uncut) / volumeOf(1), Math.exp(4.5 * Math.log(1.5) ** 2), 1e-4);
  });

  it('are bimodal with just two radii', () => {
    const given = { smallRadius: 1, largeRadius: 2, largeFraction: 0.5 };
    const counts = (by) =>
      [1, 2].map(
        (size) =>
          drawRadii(sizes.bimodal({ ...given, by }), 900, 1).filter((radius) => radius === size).length,
      );
    assert.deepEqual(counts('number'), [450, 450]);
    assert.deepEqual(counts('mass'), [800, 100]);
  });

  it('follow a sieve curve, straight on a logarithmic axis', () => {
    const radii = drawRadii(sandSizes, 100000, 1);
    assertNear(share(radii, Math.SQRT2 * 0.5e-3, volumeOf), 0.6, 1e-3);
    assert.ok(sieveError(drawRadii(sandSizes, 3000, 1), sand) < 0.02);
    assertNear(share(drawRadii(sizes.sieve({ ...sand, by: 'number' }), 1000, 1), 0.5e-3), 0.4, 1e-3);
    const falling = sizes.sieve({ diameters: [8, 4, 2, 1], passing: [1, 1, 0.5, 0] });
    assert.equal(largestRadius(falling), 2);
  });

  it('meet any sieve curve to within the mass of one sphere, and have exactly the mean volume', () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: 11, max: 30 }), fc.nat(9)), {
      minLength: 1,
      maxLength: 5,
    });
    fc.assert(
      fc.property(steps, fc.integer({ min: 1, max: 3000 }), (rises, count) => {
        const [diameters, sums] = [
          [1e-4, 2e-4],
          [0, 1],
        ];
        for (const [ratio, weight] of rises) {
          diameters.push((diameters.at(-1) * ratio) / 10);
          sums.push(sums.at(-1) + weight);
        }
        const curve = { diameters, passing: sums.map((value) => value / sums.at(-1)) };
        const radii = drawRadii(sizes.sieve(curve), count, 3);
        const total = sum(radii.map(volumeOf));
        assertNear(total / (count * meanVolume(sizes.sieve(curve))), 1, 1e-9);
        assert.ok(sieveError(radii, curve) <= volumeOf(Math.max(...radii)) / total + 1e-12);
      }),
      { ...seeded, numRuns: 50 },
    );
  });

  it('come in an order that the seed sets', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => drawRadii(sandSizes, 500, seed));
    assert.deepEqual(first, again);
    assert.notDeepEqual(first, other);
    assert.deepEqual(first.sort(), other.sort());
  });

  it('rest on random numbers that are even and independent', () => {
    const neighbours = [
      (at) => uniform(1, 0, at + 1),
      (at) => uniform(2, 0, at),
      (at) => uniform(1, 1, at),
      (at) => uniform(1, 0, at + 2 ** 32),
    ];
    for (const next of neighbours) {
      const cells = times(100, () => 0);
      for (let at = 0; at < 20000; at++)
        cells[10 * Math.floor(10 * uniform(1, 0, at)) + Math.floor(10 * next(at))]++;
      // The 99.9% point of chi-squared with 99 degrees of freedom.
      assert.ok(sum(cells.map((count) => (count - 200) ** 2 / 200)) < 148.2);
    }
  });

  it('refuse what could be misread', () => {
    const { diameters } = sand;
    const refusals = [
      [() => sizes.sieve({ diameters, passing: [0, 10, 40, 80, 100] }), /passing.1 is 10.*percentage by 100/],
      [() => sizes.sieve({ diameters, passing: [0, 0.1, 0.3, 0.4, 0.2] }), /not those that are retained/],
      [() => sizes.sieve({ diameters, passing: [0.05, 0.1, 0.4, 0.8, 1] }), /must run from 0 to 1/],
      [() => sizes.sieve({ diameters, passing: [0, 1] }), /5 diameters and 2 fractions/],
      [() => sizes.sieve({ diameters: [1, 3, 2], passing: [0, 0.5, 1] }), /out of order/],
      [() => sizes.constant({ diameter: 1 }), /'diameter' is not an option/],
      [() => sizes.uniform({ minRadius: 2, maxRadius: 1 }), /must be above minRadius/],
      [() => sizes.bimodal({ smallRadius: 1, largeRadius: 2, largeFraction: 0.5 }), /by is missing/],
      [
        () => sizes.logNormal({ medianRadius: 1, geometricDeviation: 0.3, minRadius: 0.5, maxRadius: 2 }),
        /above 1/,
      ],
    ];
    for (const [make, message] of refusals) assert.throws(make, message);
  });
});
