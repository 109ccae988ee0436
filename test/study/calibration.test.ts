import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { curvesOf } from '../../src/study/misfit.js';
import { covarianceOf, meanOf, SequentialMonteCarlo } from '../../src/study/sequential-monte-carlo.js';
import { Project } from '../cli/project.js';
import { assertNear, times } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';

describe('Calibration', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it("finds a linear model's Gaussian posterior, and its half at an end of the range", () => {
    const posteriorOf = (misfit) => {
      const sampler = new SequentialMonteCarlo(2, 150, 1);
      let posterior;
      for (let round = 0; round < 8; round++) {
        sampler.propose(posterior);
        posterior = sampler.weigh(sampler.points.map(misfit), 0.01);
      }
      assert.equal(posterior.noise, 0.01);
      return [
        meanOf(sampler.points, posterior.weights),
        covarianceOf(sampler.points, posterior.weights).flat(),
      ];
    };
    // Two readings, of a + b and of b.
    const [mean, covariance] = posteriorOf(([a, b]) => (a + b - 1) ** 2 + (b - 0.7) ** 2);
    [0.3, 0.7].forEach((value, axis) => assertNear(mean[axis], value, 0.002));
    [2, -1, -1, 1].forEach((value, at) => assertNear(covariance[at] / (1e-4 * value), 1, 0.2));
    assertNear(posteriorOf(([a, b]) => a ** 2 + (b - 0.5) ** 2)[0][0], 0.01 * Math.sqrt(2 / Math.PI), 0.001);
  });

  it('follows a curve that turns back, and refuses one that ends early', async () => {
    project.write({ 'out/loop.csv': 'time,strain,stress\n0,0,0\n1,1.999,20\n2,0,-20\n3,3,40\n' });
    const at = (strain) => curvesOf(project.folder, { names: ['Strain', 'stress'], columns: [strain] });
    (await at([1, 2, 1, 0.5, 0, 3]))[0].forEach((stress, row) =>
      assertNear(stress, [10, 20, 0, -10, -20, 40][row], 0.02),
    );
    await assertRefused(at([0, 4]), /Strain does not reach 4/);
  });

  it('runs rounds of jobs, outlives those that fail, and repeats none', async () => {
    project.write({
      'lab.csv': `Time (ms),Height (mm)\n${times(5, (at) => `${250 * at},${1000 * Math.exp(-0.75 * at)}`).join('\n')}`,
      'decay.mjs': `
        import { appendFileSync, writeFileSync } from 'node:fs';
        import { parameters } from 'scree';
        const { rate, start } = parameters({ rate: 1, start: 5 });
        appendFileSync(new URL('starts.txt', import.meta.url), '.');
        if (rate > 7) throw new Error('too fast');
        const rows = Array.from({ length: 101 }, (_, at) => [at / 100, start * Math.exp((-rate * at) / 100)]);
        writeFileSync('curve.csv', ['time,height', ...rows, ''].join('\\n'));`,
    });
    const run = (range) =>
      project.scree(
        'calibrate',
        'lab.csv',
        'decay.mjs',
        '--vary',
        range,
        '--set',
        'start=1',
        '--samples',
        '5',
        '--rounds',
        '3',
      );
    const [first, second] = [await run('rate=1:12:log'), await run('rate=1:12:log')];
    assert.equal(first.code, 0, first.stderr);
    assert.match(first.stdout, /1 of 5 jobs of round 1 gave no curve. The first: Error: too fast/);
    assert.equal(second.stdout, first.stdout);
    const [{ mean }] = parse(readFileSync(project.path('lab.calibration/posterior.csv')), {
      columns: true,
      cast: true,
    });
    assertNear(mean, 3, 0.15);
    const failed = parse(readFileSync(project.path('lab.calibration/samples.csv')), { columns: true }).filter(
      ({ reason }) => reason,
    );
    assert.equal(readFileSync(project.path('starts.txt')).length, 15 + failed.length);
    assert.match((await run('rate=0:1:log')).stderr, /range of rate is '0:1:log'/);
  });
});
