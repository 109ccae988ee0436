import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, extname, join, relative, resolve } from 'node:path';
import type { DecimalMark } from '../io/number-reader.js';
import { findLaunch, forgetLaunch } from '../parallel/launcher.js';
import { ScreeError } from '../scene/errors.js';
import { readJobTable } from '../study/job-table.js';
import {
  command,
  declarationsOf,
  digestOf,
  jobsOf,
  logName,
  recordOf,
  shellWord,
  type Job,
  type Launch,
} from '../study/job.js';
import { runQueue } from '../study/queue.js';
import { summarise } from '../study/summary.js';
import { overviewOf } from './overview.js';
import { checkScript } from './run.js';

export interface JobFlags {
  out?: string;
  cores?: number;
  threads: number;
  ranks: number;
  checkpointEvery?: string;
  decimalMark?: DecimalMark;
  again?: boolean;
  keep?: boolean;
}

export interface BatchFlags extends JobFlags {
  slurm?: boolean;
  job?: number;
  summary?: boolean;
}

export function prepare(
  table: string,
  script: string,
  ending: string,
  flags: JobFlags,
): { launch: Launch; folder: string } {
  checkScript(script, resolve(script));
  if ((findLaunch(process.env)?.size ?? 1) > 1)
    throw new ScreeError(
      'Jobs are started from one process. Leave mpirun or srun out, and use --ranks or --slurm.',
    );
  forgetLaunch();
  const { threads, ranks, checkpointEvery } = flags;
  return {
    launch: {
      script: resolve(script),
      digest: digestOf(readFileSync(script)),
      inputFolder: process.cwd(),
      threads,
      ranks,
      checkpointEvery,
    },
    folder: resolve(flags.out ?? `${basename(table, extname(table))}.${ending}`),
  };
}

/** Results of two versions of a script must not meet in one table unawares. */
function settleOldJobs(jobs: Job[], { script, digest }: Launch, { again, keep }: JobFlags): void {
  for (const { folder } of again ? jobs : []) rmSync(folder, { recursive: true, force: true });
  const old = jobs.map(recordOf).filter((record) => record?.state === 'done' && record.script !== digest);
  if (old.length === 0 || keep) return;
  throw new ScreeError(
    `${basename(script)} has changed since ${old.length} of these jobs were done. Add --again to run them all again, ` +
      'or --keep to keep their results.',
  );
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(join(folder, 'jobs'), { recursive: true });
  } catch (cause) {
    throw new ScreeError(
      `Cannot make the folder ${folder} (${(cause as Error).message}). Give another --out.`,
      { cause },
    );
  }
}

export async function runJobs(
  jobs: Job[],
  launch: Launch,
  folder: string,
  flags: JobFlags,
  isBrief: boolean = false,
): Promise<void> {
  makeFolder(folder);
  settleOldJobs(jobs, launch, flags);
  await runQueue(jobs, launch, flags.cores ?? availableParallelism(), overviewOf(jobs, isBrief));
}

function writeArray(table: string, jobs: Job[], launch: Launch, folder: string, flags: BatchFlags): void {
  makeFolder(folder);
  settleOldJobs(jobs, launch, flags);
  const tasks = jobs.flatMap((job, index) => (recordOf(job)?.state === 'done' ? [] : index + 1));
  if (tasks.length === 0) throw new ScreeError('All jobs are done. For their table, use --summary.');
  const spans = tasks.flatMap((task, at) =>
    tasks[at - 1] === task - 1
      ? []
      : `${task}-${tasks.find((end, to) => to >= at && tasks[to + 1] !== end + 1) ?? task}`,
  );
  const cores = Math.max(
    ...jobs.map(({ threads = launch.threads, ranks = launch.ranks }) => threads * ranks),
  );
  const passed = {
    threads: flags.threads,
    ranks: flags.ranks,
    'checkpoint-every': flags.checkpointEvery,
    'decimal-mark': flags.decimalMark,
  };
  const words = [
    ...[
      process.execPath,
      command,
      'batch',
      resolve(table),
      launch.script,
      '--out',
      folder,
      ...(flags.keep ? ['--keep'] : []),
    ],
    ...Object.entries(passed).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, String(value)],
    ),
  ];
  const lines = [
    '#!/bin/bash',
    ...[`array=${spans.join()}`, 'nodes=1', 'ntasks=1', `cpus-per-task=${cores}`].map(
      (option) => `#SBATCH --${option}`,
    ),
    `cd ${shellWord(launch.inputFolder)} || exit`,
    `exec ${words.map(shellWord).join(' ')} --job "$SLURM_ARRAY_TASK_ID"\n`,
  ];
  writeFileSync(join(folder, 'array.sbatch'), lines.join('\n'));
  console.log(
    `Submit the ${tasks.length} jobs that are left, with your time limit and partition:\n\n` +
      `  sbatch ${shellWord(relative('.', join(folder, 'array.sbatch')))}\n\n` +
      'Leave the table and the script as they are meanwhile. Then give this command with --summary in place of --slurm.',
  );
}

export async function batch(table: string, script: string, flags: BatchFlags): Promise<void> {
  const { launch, folder } = prepare(table, script, 'batch', flags);
  const declarations = await declarationsOf(launch);
  const all = jobsOf(await readJobTable(table, declarations, flags.decimalMark), folder);
  if (flags.slurm) {
    writeArray(table, all, launch, folder, flags);
    return;
  }
  const jobs = flags.job === undefined ? all : all.slice(flags.job - 1, flags.job);
  if (jobs.length === 0)
    throw new ScreeError(`--job is ${String(flags.job)}, but ${table} has ${all.length} jobs.`);
  if (!flags.summary) await runJobs(jobs, launch, folder, flags);
  else if (existsSync(folder)) settleOldJobs(jobs, launch, { ...flags, again: false });
  else throw new ScreeError(`There is no folder ${folder}. Run the batch first, or give its --out.`);
  if (flags.job === undefined) await summarise(jobs, declarations, folder);

  const left = jobs.filter((job) => recordOf(job)?.state !== 'done');
  for (const job of left) {
    const record = recordOf(job);
    console.error(
      `${table}, line ${job.line}: ${record ? `${record.reason ?? 'Unfinished.'}\n  ${relative('.', join(job.folder, logName))}` : 'Not started.'}`,
    );
  }
  console.log(
    `${jobs.length - left.length} of ${jobs.length} jobs are done.${flags.job ? '' : ` See ${relative('.', join(folder, 'summary.csv'))}`}`,
  );
  if (left.length > 0) process.exitCode = 1;
}
