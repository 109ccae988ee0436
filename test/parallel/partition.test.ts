import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Drift, chooseSkin } from '../../src/parallel/drift.js';
import { bisect } from '../../src/parallel/partition.js';
import { randomNumbers, times } from '../engine/scenes.js';

function rankAt(position, cuts) {
  let [low, high] = [0, cuts.length / 2];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (position[cuts[2 * middle]] < cuts[2 * middle + 1]) high = middle;
    else low = middle;
  }
  return low;
}

describe('Recursive bisection', () => {
  it('gives any number of ranks equal loads', () => {
    const property = fc.property(fc.integer({ min: 1, max: 13 }), fc.nat(), (ranks, seed) => {
      const random = randomNumbers(seed);
      const samples = times(ranks, () => ({
        positions: Float64Array.from(times(900, () => random() ** 3)),
        weight: random(1, 3),
      }));
      const cuts = bisect(samples);
      const loads = times(ranks, () => 0);
      for (const { positions, weight } of samples) {
        for (let at = 0; at < positions.length; at += 3)
          loads[rankAt(positions.subarray(at, at + 3), cuts)] += weight;
      }
      assert.ok(Math.max(...loads) < 1.03 * Math.min(...loads), `the loads are ${loads}`);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe('The watch on the halo', () => {
  const alone = { allReduce: (values) => Promise.resolve(values) };
  const epoch = { ...chooseSkin(1, 0), roundOff: 0, seconds: 0 };
  const pace = (spread) => Float64Array.of(0, 0, 0, spread, 0, 0, 0, 0, 0);

  /** Steps as the ranks do, until an exchange is due. Returns the true closing when forces were last computed. */
  async function follow(spreadAt) {
    const drift = new Drift(alone, epoch);
    for (let step = 0, closing = 0; ; closing += spreadAt(step++)) {
      const runsAhead = step >= 2 && drift.vouchesFor(1);
      drift.add(pace(spreadAt(step)), 1);
      if (runsAhead) await drift.reduceInBackground(1);
      else if ((await drift.reduceNow(1)) || drift.outrun) return { closing, outrun: drift.outrun };
    }
  }

  it('calls an exchange in time at any steady speed or acceleration', async () => {
    const size = fc.double({ min: -4, max: 0, noNaN: true }).map((power) => 10 ** power);
    const property = fc.asyncProperty(size, size, async (speed, growth) => {
      const { closing, outrun } = await follow((step) => speed + 0.01 * growth * step);
      assert.ok(closing < epoch.skin && !outrun, `forces were computed at ${closing}`);
    });
    await fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it('owns up whenever a sudden burst has outrun the skin', async () => {
    let caught = 0;
    for (let start = 3; start < 15; start++) {
      const { closing, outrun } = await follow((step) => (step < start ? 1e-4 : 0.2));
      assert.ok(closing < epoch.skin || outrun);
      caught += Number(outrun);
    }
    assert.ok(caught > 0);
  });
});
