import { relative } from 'node:path';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { calibrate, type Range } from '../study/calibration.js';
import { declarationsOf } from '../study/job.js';
import { readMeasured } from '../study/misfit.js';
import { faultOf, fromText, unknownParameter, type Declaration, type Value } from '../study/parameters.js';
import { mostDimensions } from '../study/sequential-monte-carlo.js';
import { prepare, runJobs, type JobFlags } from './batch.js';

export interface CalibrateFlags extends JobFlags {
  vary: [string, string][];
  set?: [string, string][];
  samples?: number;
  rounds: number;
  seed: number;
  noise?: number;
  output?: string;
}

function rangeOf(name: string, text: string, declared: Declaration): Range {
  if (typeof declared.default !== 'number' || declared.whole)
    throw new ScreeError(`--vary: ${name} does not take every number of a range. Use --set, or a batch.`);
  const [, ...parts] = /^([^:]+):([^:]+)(:log)?$/.exec(text) ?? [];
  const [low, high] = parts.slice(0, 2).map(Number);
  const log = Boolean(parts[2]);
  if (!(high > low && Number.isFinite(high - low)) || (log && low <= 0))
    throw new ScreeError(
      `--vary: the range of ${name} is ${show(text)}; it must rise, as 0.1:0.8 does, or 1e7:1e9:log above 0.`,
    );
  const fault = faultOf(declared, low) ?? faultOf(declared, high);
  if (fault) throw new ScreeError(`--vary: the range of ${name} is ${text}, but the script takes ${fault}.`);
  return { name, low, high, log };
}

export async function calibrateScript(table: string, script: string, flags: CalibrateFlags): Promise<void> {
  const { vary, set = [], rounds, seed, noise, output, samples = 10 * vary.length } = flags;
  const { launch, folder } = prepare(table, script, 'calibration', flags);
  const [measured, declarations] = [
    await readMeasured(table, flags.decimalMark),
    await declarationsOf(launch),
  ];
  const names = [...vary, ...set].map(([name]) => name);
  for (const [index, name] of names.entries()) {
    if (!Object.hasOwn(declarations, name))
      throw new ScreeError(`calibrate: ${unknownParameter(name, declarations)}`);
    if (names.indexOf(name) < index) throw new ScreeError(`calibrate: ${name} is given twice. Give it once.`);
  }
  if (vary.length > mostDimensions || samples < 2 * vary.length + 2 || samples * rounds > 10_000) {
    throw new ScreeError(
      `calibrate: ${vary.length} parameters with ${samples} samples in ${rounds} rounds is outside the limits: up to ` +
        `${mostDimensions} parameters, at least ${2 * vary.length + 2} samples, and up to 10000 jobs.`,
    );
  }
  const fixed = set.map(([name, text]): [string, Value] => {
    const value = fromText(declarations[name], text);
    const fault = faultOf(declarations[name], value);
    if (fault) throw new ScreeError(`--set: ${name} is ${show(text)}; it must be ${fault}.`);
    return [name, value];
  });
  const ranges = vary.map(([name, text]) => rangeOf(name, text, declarations[name]));
  const plan = {
    measured,
    ranges,
    fixed: Object.fromEntries(fixed),
    samples,
    rounds,
    seed,
    noise,
    output,
    folder,
  };
  await calibrate(plan, (jobs) => runJobs(jobs, launch, folder, flags, true), console.log);
  console.log(`See posterior.csv, samples.csv and fit.png in ${relative('.', folder)}`);
}
