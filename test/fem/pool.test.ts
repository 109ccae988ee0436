import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertNear, row, times } from '../engine/scenes.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { beside, oneElement, periodicSample, pressure, sand } from './scenes.js';

const { SamplePool, Simulation, cundallStrack, multiscale } = api;

describe('A pool of samples', () => {
  const path = scratchFolder();
  const open = [];
  const keep = async (making) => open[open.push(await making) - 1];
  let sample;
  before(async () => (sample = await periodicSample(api, 120)));
  afterEach(() => Promise.all(open.splice(0).map((each) => each.close())));
  after(() => sample.close());
  const gradients = (count, size) => times(9 * count, (at) => size * Math.sin(1 + at * at));
  const hashOf = async (pool, index) => {
    await pool.saveSample(index, path('one.scree'));
    return (await keep(Simulation.load(path('one.scree')))).stateHash();
  };

  it("has a cubic lattice's stiffness, which its stress follows", async () => {
    const [radius, spacing] = [0.001, 0.001998];
    const sim = await keep(
      new Simulation({
        law: cundallStrack(),
        damping: 0.2,
        periodic: { x: 3 * spacing, y: 3 * spacing, z: 3 * spacing },
      }),
    );
    const place = (at) => [at % 3, Math.floor(at / 3) % 3, Math.floor(at / 9)].map((cell) => cell * spacing);
    sim.addSpheres(
      times(27, (at) => ({ position: place(at), radius })),
      { material: sim.addMaterial(sand) },
    );
    const pool = await keep(SamplePool.of(sim, { strainRate: 0.1, unbalancedForce: 1e-9 }));
    await pool.fill(2);
    const start = await pool.trial(new Float64Array(18));
    const normal = (sand.young * radius) / spacing;
    const shear = (sand.shearRatio * normal) / 2;
    assertNear(
      [0, 4, 10, 12, 80].map((at) => start.tangent[at]),
      [normal, 0, shear, shear, normal],
      1e-9 * normal,
    );
    const { stress } = await pool.trial([-1e-4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1e-4, 0, 1e-4, 0, 0, 0, 0, 0]);
    assertNear((stress[0] - start.stress[0]) / (-1e-4 * normal), 1, 1e-3);
    // The tangent leaves out the turning of the forces that there are, which is 0.3% of it here.
    assertNear(stress[9 + 1] / (2e-4 * shear), 1, 0.005);
  });

  it('deforms a cell exactly as asked, and rolls back bit for bit', async () => {
    const pool = await keep(SamplePool.of(sample));
    await pool.fill(2);
    const [before, given] = [await hashOf(pool, 1), gradients(2, 0.004)];
    const first = await pool.trial(given);
    await pool.trial(gradients(2, -0.002));
    await pool.rollBack();
    await assertRefused(pool.commit(), /no trial to commit/);
    assert.equal(await hashOf(pool, 1), before);
    assert.deepEqual(await pool.trial(given), first);
    await pool.commit();
    assert.notEqual(await hashOf(pool, 1), before);
    const [{ cell }, after] = [await sample.measure(), await open.at(-1).measure()];
    const expected = cell.flatMap((edge) =>
      times(3, (i) => edge.reduce((sum, part, j) => sum + given[9 + 3 * i + j] * part, edge[i])),
    );
    assertNear(after.cell.flat(), expected, 1e-12);
    assertNear(after.stress[2][2], first.stress[17], 1e-6);
  });

  it('is the same on 1 and 3 ranks, on threads, and across a checkpoint', async () => {
    const results = [];
    for (const [first, second] of [
      [{ threads: 1 }],
      [
        { ranks: 3, threads: 1 },
        { ranks: 2, threads: 2 },
      ],
    ]) {
      let pool = await keep(SamplePool.of(sample, first));
      await pool.fill(4);
      await pool.trial(gradients(4, 0.002));
      await pool.commit();
      await pool.trial(gradients(4, 0.001));
      await pool.save(path('pool.scree'));
      if (second) pool = await keep(SamplePool.load(path('pool.scree'), second));
      results.push([await pool.trial(gradients(4, -0.001)), await pool.commit(), await hashOf(pool, 2)]);
    }
    assert.deepEqual(results[1], results[0]);
    await assertRefused(Simulation.load(path('pool.scree')), /holds a pool of samples/);
    await assertRefused(SamplePool.load(path('one.scree')), /holds a simulation/);
  });

  it('opens from the stored file of format 2', async () => {
    const pool = await keep(SamplePool.load(beside('../fixtures/checkpoint-2/fem-pool.scree')));
    const { stress } = JSON.parse(readFileSync(beside('../fixtures/checkpoint-2/fem.json'), 'utf8')).pool;
    assertNear((await pool.trial(new Float64Array(18))).stress, stress, 1e-3);
  });

  it('serves Escript, stops with the cause when that dies, and resumes to the same bits', async () => {
    const checkpoint = { path: path('run.scree'), interval: 0, resume: true };
    const run = async (options, fault?) =>
      multiscale(await keep(SamplePool.of(sample, { threads: 1, ...options })), {
        command: oneElement(api, 2, 0.001, fault),
      });
    const [whole] = await Promise.all([
      run({}),
      assertRefused(run({ checkpoint }, 'dies'), /the solver (has ended by SIGKILL|has gone)/),
    ]);
    const [resumed] = await Promise.all([
      run({ checkpoint, ranks: 2 }),
      assertRefused(run({}, 'diverges'), /gradient is NaN in row 0/),
    ]);
    assert.deepEqual(resumed, whole);
    assert.ok(whole.axial[1] > whole.axial[0] && whole.axial[0] > 1.1 * pressure);
    for (const at of [0, 1]) assertNear((3 * whole.mean[at] - whole.axial[at]) / 2 / pressure, 1, 0.01);
    await assertRefused(
      SamplePool.of(sample, { checkpoint, strainRate: 1 }),
      /made from other samples or options/,
    );
  });

  it('keeps kinds apart, refuses what it cannot do, and outlives a sample that fails', async () => {
    const other = await keep(periodicSample(api, 60));
    const pool = await keep(SamplePool.of([sample, other], { strainRate: 200 }));
    await assertRefused(pool.fill([0, 2]), /from 0 to 1/);
    await pool.fill([1, 0]);
    const { porosity } = await pool.trial(new Float64Array(18));
    assert.deepEqual([...porosity], [(await other.measure()).porosity, (await sample.measure()).porosity]);
    await assertRefused(pool.trial([0]), /nine numbers for each of the 2/);
    await assertRefused(pool.trial(gradients(2, 1)), /limit is 0.5/);
    await assertRefused(
      pool.trial([-0.49, ...times(17, () => 0)]),
      /sample 0 has failed, and none has been changed. The periodic cell/,
    );
    assert.deepEqual(row((await pool.trial(new Float64Array(18))).porosity, 0, 2), [...porosity]);
    other.setGravity([0, 0, -1]);
    await assertRefused(SamplePool.of(other), /has gravity/);
    await assertRefused(SamplePool.of(await keep(new Simulation({ law: cundallStrack() }))), /not periodic/);
  });
});
