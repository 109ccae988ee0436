import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { alphaSurface, patchesOf, sharesOf } from '../../couplers/fem/alpha-shape.js';
import { newPoreEngine } from '../../src/engine/pore-addon.js';
import { add, assertNear, length, randomNumbers, row, scale, times } from '../engine/scenes.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { beside, errorOf, freeBody, pressure, unequalLoading } from './scenes.js';

const { Simulation, cundallStrack, uniformBoundary } = api;

describe('A uniform boundary', () => {
  const path = scratchFolder();
  const patches = async (points, radii, probe) => {
    const grains = { position: Float64Array.from(points.flat()), radius: Float64Array.from(radii) };
    const { corners } = await (await newPoreEngine()).call('triangulate', grains);
    const triangles = alphaSurface(grains, corners, probe);
    return patchesOf(grains.position, triangles, sharesOf(grains, triangles));
  };

  it('follows a notch, passes over a closed hollow, and gives a flat face its areas', async () => {
    const cube = times(11 ** 3, (at) => [at % 11, Math.floor(at / 11) % 11, Math.floor(at / 121)]);
    const isHollow = (point) => point.every((along) => along > 0 && along < 4);
    const points = cube.filter((point) => !isHollow(point) && !(point[0] > 5 && point[1] > 5));
    const { rows, areas, volume } = await patches(
      points,
      points.map(() => 0.5),
      0.8,
    );
    // The ball does not reach into the notch's edge, where a prism of half a cell stays.
    assertNear(volume, 1000 - 250 + 5, 1e-9);
    assert.ok(rows.every((at) => !points[at].every((along) => along > 0 && along < 5)));
    assertNear(areas[rows.findIndex((at) => String(points[at]) === '2,3,10')], [0, 0, 1], 0.01);
  });

  it('meets the divergence theorem for any cloud', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 30, max: 200 }), async (seed, count) => {
        const random = randomNumbers(seed);
        const points = times(count, () => times(3, () => random(5, 6)));
        const { rows, areas, volume } = await patches(
          points,
          times(count, () => random(0.01, 0.06)),
          0.5,
        );
        assert.ok(volume > 0.1 && volume < 1);
        assertNear(areas.reduce(add), [0, 0, 0], 1e-12);
        for (const axis of [0, 1, 2])
          assertNear(
            areas.map((area, at) => scale(area, points[rows[at]][axis])).reduce(add),
            times(3, (other) => (other === axis ? volume : 0)),
            1e-11,
          );
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it('gives a cylinder the stress imposed, then a strain and a mix, with the same bits on 3 ranks from a checkpoint', async () => {
    const { sim, boundary } = await freeBody(api, 'cylinder', 0.014);
    boundary.set(unequalLoading);
    await sim.run({ steps: 1500 });
    assertNear(errorOf((await boundary.measure()).stress), 0, 0.03);

    await boundary.resetStrain();
    boundary.set({ zz: { strainRate: -1 }, xz: { strainRate: 2 } });
    const start = sim.time;
    await sim.run({ steps: 420 });
    const { strain } = await boundary.measure();
    assertNear(strain.flat(), scale([0, 0, 1, 0, 0, 0, 1, 0, -1], sim.time - start), 1e-6);

    await sim.save(path('body.scree'));
    const loaded = await Simulation.load(path('body.scree'), { ranks: 3, threads: 1 });
    const results = [];
    for (const [each, own] of [
      [sim, boundary],
      [loaded, loaded.couple(uniformBoundary({}))],
    ]) {
      await each.run({ steps: 70 });
      own.set({ xx: { stress: -pressure }, yy: { stress: -pressure }, zz: { strainRate: -3 } });
      await each.run({ steps: 1500 });
      results.push([await each.stateHash(), await own.measure()]);
    }
    const { velocity, count } = await sim.particles();
    await Promise.all([sim.close(), loaded.close()]);
    assert.deepEqual(results[1], results[0]);
    const { stress } = results[0][1];
    assertNear([stress[0][0], stress[1][1]], [-pressure, -pressure], 0.03 * pressure);
    assert.ok(
      stress[2][2] < -1.5 * pressure &&
        times(count, (at) => length(row(velocity, at))).every((speed) => speed < 2),
    );
  });

  it('opens from the stored file of format 2', async () => {
    const sim = await Simulation.load(beside('../fixtures/checkpoint-2/fem-boundary.scree'));
    const { boundary } = JSON.parse(readFileSync(beside('../fixtures/checkpoint-2/fem.json'), 'utf8'));
    assertNear(
      (await sim.couple(uniformBoundary({})).measure()).strain.flat(),
      boundary.strain.flat(),
      1e-12,
    );
    await sim.close();
  });

  it('refuses loads that conflict, a periodic cell, and grains that make no body', async () => {
    assert.throws(() => uniformBoundary({ xz: { stress: 1 } }), /give one to xx and zz too/);
    assert.throws(
      () => uniformBoundary({ xx: { stress: 1 }, xz: { strainRate: 1 } }),
      /xx cannot have a stress/,
    );
    const [periodic, sparse] = [{ periodic: { x: 1 } }, { timeStep: 1 }].map(
      (options) => new Simulation({ law: cundallStrack(), ...options }),
    );
    assert.throws(() => periodic.couple(uniformBoundary({})), /has no surface/);
    sparse.couple(uniformBoundary({ probe: 1 }));
    await assertRefused(sparse.run({ steps: 1 }), /finds no body among the 0 grains/);
    await Promise.all([periodic.close(), sparse.close()]);
  });
});
