// The couplings to continuum solids.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import * as core from 'scree';
import * as solids from 'scree/fem';
import { Project, root } from '../cli/project.js';
import { errorOf, freeBody, oneElement, periodicSample, pressure, unequalLoading } from '../fem/scenes.js';
import { runParts, verdict, within } from './verdict.js';

const api = { ...core, ...solids };

/** To past the peak, at an inertial number of 0.0002. */
async function element() {
  const [increments, strain, strainRate] = [30, 0.03, 0.6];
  const sample = await periodicSample(api, 1000);
  const pool = await api.SamplePool.of(sample, { strainRate: 1.2 * strainRate, ranks: 2, threads: 1 });
  const { axial, trials } = await api.multiscale(pool, { command: oneElement(api, increments, strain) });
  await pool.close();
  sample.deform({ xx: { stress: -pressure }, yy: { stress: -pressure }, zz: { strainRate: -strainRate } });
  const errors = [];
  for (const found of axial) {
    await sample.run({ time: strain / increments / strainRate });
    errors.push(found / -(await sample.measure()).stress[2][2] - 1);
  }
  await sample.close();
  console.log(
    `The axial stress peaks at ${(Math.max(...axial) / 1000).toFixed(1)} kPa, in ${trials.reduce((a, b) => a + b)} trials.`,
  );
  console.log(`Errors (%): ${errors.map((error) => (100 * error).toFixed(1)).join(' ')}`);
  within('The axial stress of one element, at its worst increment,', Math.max(...errors.map(Math.abs)), 0.02);
}

async function speed() {
  const sample = await periodicSample(api, 1000);
  const pools = await Promise.all([1, 2, 3].map((ranks) => api.SamplePool.of(sample, { ranks, threads: 1 })));
  await sample.close();
  const gradients = Array.from({ length: 9 * 24 }, (_, at) => 5e-4 * Math.sin(at * at));
  const [ratios, results] = [[], new Set()];
  const time = async (pool) => {
    const start = performance.now();
    results.add(JSON.stringify(await pool.trial(gradients)));
    return performance.now() - start;
  };
  for (const pool of pools) await pool.fill(24).then(() => time(pool));
  for (let round = 0; round < 5; round++) ratios.push((await time(pools[0])) / (await time(pools[1])));
  await Promise.all(pools.map((pool) => pool.close()));
  verdict(results.size === 1, '24 samples give the same bits on 1, 2 and 3 ranks.');
  const median = ratios.sort()[2];
  verdict(median >= 1.7, `Two ranks are ${median.toFixed(2)} times as fast as one; the least is 1.7.`);
}

async function plate() {
  const project = new Project();
  const { stderr } = await project.scree('run', join(root, 'examples/elastic-plate.ts'));
  process.stderr.write(stderr);
  const { reaction, weight, deflection, navier } = parse(
    readFileSync(project.path('out/elastic-plate.csv')),
    { columns: true, cast: true },
  ).at(-1);
  project.remove();
  within("The plate's reaction", reaction / weight - 1, 0.005);
  within('Its deflection', deflection / navier - 1, 0.05);
}

async function uniform() {
  for (const shape of ['cube', 'cylinder']) {
    const { sim, boundary } = await freeBody(api, shape, 0.03);
    boundary.set(unequalLoading);
    await sim.run({ steps: 4000 });
    within(
      `The mean stress in a ${shape} of ${(await sim.measure()).spheres} spheres`,
      errorOf((await boundary.measure()).stress),
      0.03,
    );
    await sim.close();
  }
}

export const fem = (names) => runParts({ element, speed, plate, uniform }, names);
