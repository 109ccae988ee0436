// One run of a script, in a folder of its own.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { withLock } from '../engine/build-lock.js';
import { findBuildTools } from '../engine/build-tools.js';
import { packageRoot } from '../engine/package-root.js';
import { numberText, type Figure } from '../plot/figure.js';
import { ScreeError } from '../scene/errors.js';
import type { JobRow } from './job-table.js';
import { isValue, type Declaration, type Value } from './parameters.js';

export interface Job extends JobRow {
  label: string;
  folder: string;
}

/** What a job's process tells its batch. */
export interface JobMessage {
  declarations?: Record<string, Declaration>;
  progress?: string;
}

/** A line of the job's results.jsonl. */
export interface JobResult {
  results?: Record<string, Value>;
  path?: string;
  figure?: Figure;
}

export const [resultsName, logName] = ['results.jsonl', 'log.txt'];

/** The job's job.json. */
const recordSchema = v.object({
  state: v.picklist(['started', 'done', 'failed']),
  values: v.record(v.string(), v.custom<Value>(isValue)),
  /** A digest of its text. */
  script: v.string(),
  seconds: v.optional(v.number()),
  reason: v.optional(v.string()),
});

export type JobRecord = v.InferOutput<typeof recordSchema>;

export interface Launch {
  script: string;
  digest: string;
  /** Where relative inputs are. */
  inputFolder: string;
  threads: number;
  ranks: number;
  /** As `--checkpoint-every` takes it. */
  checkpointEvery?: string;
}

export const command: string = join(packageRoot, 'bin/scree.js');
export const digestOf = (text: string | Buffer): string => createHash('sha256').update(text).digest('hex');
export const shellWord = (text: string): string =>
  /^[\w./=:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A job's folder follows from its row's content, so rows can be added, removed and reordered. */
export function jobsOf(rows: JobRow[], folder: string): Job[] {
  const seen = new Map<string, number>();
  return rows.map((row) => {
    const entries = Object.entries(row.values).sort(([a], [b]) => (a < b ? -1 : 1));
    const content = JSON.stringify([entries, row.fault]);
    seen.set(content, (seen.get(content) ?? 0) + 1);
    const short = (value: Value): string => (typeof value === 'number' ? numberText(value) : String(value));
    const settings = (list: [string, Value][]): string =>
      list.map(([name, value]) => `${name}=${short(value)}`).join(', ') || 'defaults';
    const name = `${settings(entries)
      .replace(/[^\w=.+-]+/g, '_')
      .slice(0, 60)}_${digestOf(`${content}${seen.get(content) ?? 0}`).slice(0, 10)}`;
    return {
      ...row,
      label: row.description ?? settings(Object.entries(row.values)),
      folder: join(folder, 'jobs', name),
    };
  });
}

/** Undefined if the job has not started. */
export function recordOf({ folder }: Job): JobRecord | undefined {
  try {
    return v.parse(recordSchema, JSON.parse(readFileSync(join(folder, 'job.json'), 'utf8')));
  } catch {
    return undefined;
  }
}

export function writeWhole(path: string, text: string): void {
  writeFileSync(`${path}.${process.pid}.part`, text);
  renameSync(`${path}.${process.pid}.part`, path);
}

function reasonIn(log: string, ending: string): string {
  return (
    [...log.matchAll(/^(?:error: (.*)|(\w*Error\b.*))/gm)].map((found) => found[1] || found[2]).at(-1) ??
    ending
  );
}

/** Runs the script only as far as its call of `parameters`. */
export async function declarationsOf({
  script,
  inputFolder,
}: Pick<Launch, 'script' | 'inputFolder'>): Promise<Record<string, Declaration>> {
  const cwd = mkdtempSync(join(tmpdir(), 'scree-'));
  try {
    const env = { ...process.env, SCREE_JOB: 'declare', SCREE_INPUT_FOLDER: inputFolder };
    const child = spawn(process.execPath, [command, 'run', script], {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let log = '';
    let declarations: JobMessage['declarations'];
    child.stderr?.on('data', (text: Buffer) => (log += text.toString()));
    child.on('message', (message: JobMessage) => (declarations ??= message.declarations));
    await once(child, 'close');
    if (declarations) return declarations;
    throw new ScreeError(`${script} fails before it has declared its parameters:\n${log.trimEnd()}`);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

async function attempt(
  job: Job,
  launch: Launch,
  lock: number,
  onProgress: (text: string) => void,
): Promise<JobRecord> {
  const { folder, values, threads = launch.threads, ranks = launch.ranks } = job;
  const { checkpointEvery, script, digest } = launch;
  const before = recordOf(job);
  if (!(checkpointEvery && before?.state === 'started' && before.script === digest))
    rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  rmSync(join(folder, resultsName), { force: true });
  const note = (more: Partial<JobRecord>): JobRecord => {
    const record: JobRecord = { state: 'started', values, script: digest, ...more };
    writeWhole(join(folder, 'job.json'), `${JSON.stringify(record)}\n`);
    return record;
  };
  note({});
  const words = [
    ...['run', script, '--threads', String(threads), '--ranks', String(ranks)],
    ...Object.entries(values).flatMap(([name, value]) => ['--set', `${name}=${String(value)}`]),
    ...(checkpointEvery ? ['--resume', '--checkpoint-every', checkpointEvery] : []),
  ];
  const [log, started] = [openSync(join(folder, logName), 'a'), performance.now()];
  try {
    writeSync(log, job.fault ? `error: ${job.fault}\n` : `scree ${words.map(shellWord).join(' ')}\n`);
    if (job.fault) return note({ state: 'failed', reason: job.fault });
    const env = { ...process.env, SCREE_JOB: 'run', SCREE_INPUT_FOLDER: launch.inputFolder };
    // It holds the lock too, until it has noticed that its batch was killed.
    const child = spawn(process.execPath, [command, ...words], {
      cwd: folder,
      env,
      stdio: ['ignore', log, log, 'ipc', lock],
    });
    child.on('message', ({ progress }: JobMessage) => progress && onProgress(progress));
    const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
    const seconds = Math.round(performance.now() - started) / 1000;
    if (code === 0) return note({ state: 'done', seconds });
    // The job was stopped, and may go on from its checkpoint.
    if (signal === 'SIGINT' || signal === 'SIGTERM') return note({ reason: `Stopped by ${signal}.` });
    const ending = signal ? `Killed by ${signal}.` : `Ended with the code ${String(code)}.`;
    return note({
      state: 'failed',
      seconds,
      reason: reasonIn(readFileSync(join(folder, logName)).subarray(-65536).toString(), ending),
    });
  } finally {
    closeSync(log);
  }
}

/** If another batch is running the job, this waits for it, and does not repeat what that has finished. */
export async function runJob(job: Job, launch: Launch, onProgress: (text: string) => void): Promise<void> {
  const locks = join(job.folder, '../.locks');
  mkdirSync(locks, { recursive: true });
  const onWait = (): void => onProgress('waiting for another batch');
  await withLock(
    join(locks, basename(job.folder)),
    findBuildTools().python.path ?? 'python3',
    onWait,
    async (lock) => {
      if (recordOf(job)?.state !== 'done') await attempt(job, launch, lock, onProgress);
    },
  );
}
