// Rounds of jobs, each drawn from what the last have shown.

import { join, relative } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { axisOfColumn, numberText } from '../plot/figure.js';
import { writeFigure } from '../plot/write-figure.js';
import { ScreeError } from '../scene/errors.js';
import { jobsOf, logName, recordOf, writeWhole, type Job } from './job.js';
import { curvesOf, misfitOf, type Measured } from './misfit.js';
import type { Value } from './parameters.js';
import { covarianceOf, meanOf, SequentialMonteCarlo, type Posterior } from './sequential-monte-carlo.js';

/** The prior is uniform from `low` to `high`, or in the logarithm. */
export interface Range {
  name: string;
  low: number;
  high: number;
  log: boolean;
}

export interface Calibration {
  measured: Measured;
  ranges: Range[];
  fixed: Record<string, Value>;
  samples: number;
  rounds: number;
  seed: number;
  /** Of the measurement, as a share of each column's greatest size. */
  noise?: number;
  output?: string;
  folder: string;
}

interface Trial {
  round: number;
  job: Job;
  curves?: number[][];
  misfit: number;
  reason?: string;
}

function valuesAt(point: number[], ranges: Range[]): Record<string, number> {
  const along = ({ low, high, log }: Range, share: number): number =>
    log ? low * (high / low) ** share : low + share * (high - low);
  // With fewer digits, another machine's last bit gives the same job.
  const rounded = (range: Range, share: number): number =>
    Math.max(range.low, Math.min(range.high, Number(along(range, share).toPrecision(10))));
  return Object.fromEntries(ranges.map((range, axis) => [range.name, rounded(range, point[axis])]));
}

async function assess(job: Job, round: number, { measured, output }: Calibration): Promise<Trial> {
  const record = recordOf(job);
  if (record?.state !== 'done' && record?.state !== 'failed')
    throw new ScreeError(`The job in ${job.folder} was stopped. Give the same command again to go on.`);
  try {
    if (record.state === 'failed') throw new ScreeError(record.reason);
    const curves = await curvesOf(job.folder, measured, output);
    return { round, job, curves, misfit: misfitOf(curves, measured) };
  } catch (error) {
    if (!(error instanceof ScreeError)) throw error;
    return { round, job, misfit: Infinity, reason: error.message };
  }
}

/** Writes the tables and the plot, and gives the lines to print. */
async function conclude(
  trials: Trial[],
  posterior: Posterior,
  { measured, ranges, folder }: Calibration,
): Promise<string[]> {
  const { weights, noise, effectiveSamples } = posterior;
  const points = trials.map(({ job }) => ranges.map(({ name }) => Number(job.values[name])));
  const best = trials.reduce((least, trial) => (trial.misfit < least.misfit ? trial : least));
  const error = (misfit: number): number =>
    Math.sqrt(misfit / (measured.columns[0].length * (measured.names.length - 1)));
  const [mean, covariance] = [meanOf(points, weights), covarianceOf(points, weights)];
  const estimates = ranges.map(
    ({ name }, axis) =>
      [name, mean[axis], Math.sqrt(covariance[axis][axis]), Number(best.job.values[name])] as const,
  );
  const write = (name: string, rows: readonly (readonly unknown[])[]): void =>
    writeWhole(join(folder, name), stringify([...rows], { escape_formulas: true }));
  write('posterior.csv', [['parameter', 'mean', 'deviation', 'best'], ...estimates]);
  write('samples.csv', [
    ['round', ...ranges.map(({ name }) => name), 'error', 'weight', 'folder', 'reason'],
    ...trials.map(({ round, job, misfit, reason }, at) => [
      round,
      ...points[at],
      reason ? '' : error(misfit),
      weights[at],
      relative(folder, job.folder),
      reason,
    ]),
  ]);
  const [[x, ...columns], [across, ...names]] = [measured.columns, measured.names];
  const panels = names.map((name, index) => ({
    y: axisOfColumn(name),
    curves: [
      { name: 'Best run', x, y: best.curves?.[index] ?? [] },
      { name: 'Measured', x, y: columns[index], isReference: true },
    ],
  }));
  await writeFigure('calibrate', join(folder, 'fit'), { x: axisOfColumn(across), panels });
  const percent = (share: number): string => `${numberText(100 * share, 2)}%`;
  const isAtEnd = ({ low, high }: Range, axis: number): boolean =>
    Math.min(mean[axis] - low, high - mean[axis]) < 1.5 * estimates[axis][2];
  return [
    `The best run is off by ${percent(error(best.misfit))}. The likelihood assumes a noise of ${percent(noise)}; ${effectiveSamples.toFixed(1)} samples are effective.`,
    ...estimates.map(
      ([name, middle, deviation], axis) =>
        `  ${name} = ${numberText(middle, 5)} ± ${numberText(deviation, 2)}${isAtEnd(ranges[axis], axis) ? ' (it reaches an end of its range)' : ''}`,
    ),
  ];
}

export async function calibrate(
  plan: Calibration,
  run: (jobs: Job[]) => Promise<void>,
  print: (line: string) => void,
): Promise<void> {
  const { ranges, samples, rounds, folder, measured } = plan;
  const sampler = new SequentialMonteCarlo(ranges.length, samples, plan.seed);
  const trials: Trial[] = [];
  let posterior: Posterior | undefined;
  for (let round = 1; round <= rounds; round++) {
    const rows = sampler.propose(posterior).map((point, index) => ({
      line: trials.length + index + 1,
      values: { ...valuesAt(point, ranges), ...plan.fixed },
    }));
    const jobs = jobsOf(rows, folder);
    await run(jobs);
    for (const job of jobs) trials.push(await assess(job, round, plan));
    const failed = trials.filter((trial) => trial.round === round && trial.reason !== undefined);
    if (failed.length > 0) {
      const text = `${failed.length} of ${samples} jobs of round ${round} gave no curve. The first: ${failed[0].reason ?? ''} (${join(failed[0].job.folder, logName)})`;
      if (samples - failed.length < ranges.length + 2) throw new ScreeError(text);
      print(text);
    }
    const misfits = trials.map(({ misfit }) => misfit);
    // Without a stated noise, what the best run cannot explain stands for it.
    const unexplained = Math.sqrt(
      Math.min(...misfits) / (measured.columns[0].length * (measured.names.length - 1)),
    );
    posterior = sampler.weigh(misfits, plan.noise ?? unexplained);
    print(`Round ${round} of ${rounds}. ${(await conclude(trials, posterior, plan)).join('\n')}`);
  }
}
