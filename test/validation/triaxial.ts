// A periodic triaxial test against Yade: the curve, the speed on one core, and the bits on three ranks.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import * as api from 'scree';
import { installDebianPackages } from '../../scripts/setup/debian.js';
import { compress, curve, folder, given, referenceSample, worstGap } from '../loading/reference-triaxial.js';
import { verdict, within } from './verdict.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function checkStart({ stress, contacts, porosity }) {
  const { initial } = given.expected;
  const errors = stress.flat().map((entry, index) => Math.abs(entry + initial.stress.flat()[index]));
  within('The initial stress, over the pressure,', Math.max(...errors) / given.lateral_stress, 1e-9);
  within('The initial porosity', porosity - initial.porosity, 1e-9);
  verdict(contacts === initial.contacts, `There are ${contacts} contacts, and ${initial.contacts} in Yade.`);
}

function checkCurve(rows) {
  const { expected } = given;
  const early = rows.filter(({ axial }) => axial <= 0.02);
  const peak = Math.max(...rows.map(({ ratio }) => ratio));
  const late = mean(rows.filter(({ axial }) => axial >= 0.1).map(({ ratio }) => ratio));
  within('Up to 2% strain, q/p', worstGap(early, 'ratio'), 0.02);
  within(`The peak q/p, ${peak.toFixed(3)},`, peak - expected.peak_q_over_p, 0.04);
  within(`The mean q/p from 10% to 15%, ${late.toFixed(3)},`, late - expected.mean_q_over_p_last_third, 0.06);
  within('Up to 2% strain, the volumetric strain', worstGap(early, 'volumetric'), 5e-4);
  within('Up to 15%, the volumetric strain', worstGap(rows, 'volumetric'), 0.008);
  const lateral = Math.max(...rows.map(({ lateralError }) => lateralError));
  console.log(`The lateral stress is held within ${(100 * lateral).toFixed(2)}%.`);
}

/** The time includes reading the sample and the 300 measurements; Yade's is that of its steps alone. */
async function runTest(options) {
  const started = performance.now();
  const sim = await referenceSample(api, { threads: 1, ...options });
  const start = await sim.measure();
  const rows = await compress(sim, Infinity);
  const [seconds, steps, hash] = [(performance.now() - started) / 1000, sim.step, await sim.stateHash()];
  await sim.close();
  return { start, rows, seconds, steps, hash };
}

function runYade(steps) {
  const script = fileURLToPath(new URL('triaxial-yade.py', import.meta.url));
  const output = execFileSync('yade', ['-n', '-x', '-j1', script, folder, String(steps)], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const [seconds, axial, ratio] = /RESULT (.*)/.exec(output)[1].split(' ').map(Number);
  console.log(
    `Yade ends at a strain of ${axial.toFixed(4)} (${curve.at(-1).axial.toFixed(4)} wanted), with q/p ${ratio.toFixed(3)}.`,
  );
  return seconds;
}

export async function triaxial() {
  await installDebianPackages(['yade']);
  // Every thread of this process, and Yade, keep to one core while they are timed.
  const pin = (cores) =>
    execFileSync('taskset', ['-a', '-c', '-p', cores, String(process.pid)], { encoding: 'utf8' });
  const cores = /list: (\S+)/.exec(
    execFileSync('taskset', ['-c', '-p', String(process.pid)], { encoding: 'utf8' }),
  )[1];
  pin(/\d+/.exec(cores)[0]);
  const one = await runTest({ ranks: 1 });
  checkStart(one.start);
  checkCurve(one.rows);
  const yade = runYade(one.steps);
  pin(cores);
  verdict(
    yade >= 10 * one.seconds,
    `${one.steps} steps on one core take ${one.seconds.toFixed(1)} s, and ${yade.toFixed(1)} s in Yade: ` +
      `${(yade / one.seconds).toFixed(1)} times as fast; the target is 10.`,
  );
  const three = await runTest({ ranks: 3 });
  verdict(one.hash === three.hash, `The state hash is ${one.hash} on 1 rank and ${three.hash} on 3.`);
}
