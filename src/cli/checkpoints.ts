import { basename, extname, resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { requestCheckpoints } from '../engine/channels.js';
import { findLaunch } from '../parallel/launcher.js';
import { ScreeError } from '../scene/errors.js';
import { joinSupervisor, supervise } from './retries.js';

export interface CheckpointFlags {
  checkpoint?: string;
  /** s */
  checkpointEvery?: number;
  resume?: boolean;
  ignoreVariables?: boolean;
  retries?: number;
}

export function parseDuration(text: string): number {
  const [, number, unit] = /^(\d+\.?\d*|\.\d+) ?(s|m|min|h)$/.exec(text) ?? [];
  if (!unit) throw new InvalidArgumentError('It must be a number with a unit, such as 90s, 10m or 1.5h.');
  return Number(number) * (unit === 's' ? 1 : unit === 'h' ? 3600 : 60);
}

function parseRetries(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number of 0 or more.');
  return Number(text);
}

function parseFile(text: string): string {
  if (!/[^/.]/.test(text.slice(text.lastIndexOf('/') + 1)))
    throw new InvalidArgumentError('It must end in the name of a file, such as run.scree.');
  return text;
}

export const checkpointFlags: readonly Option[] = [
  new Option(
    '--checkpoint <file>',
    "save at intervals and on SIGTERM (default: the script's name, with .scree)",
  ).argParser(parseFile),
  new Option('--checkpoint-every <time>', 'real time between checkpoints (default: 10m)').argParser(
    parseDuration,
  ),
  new Option('--resume', 'go on from the checkpoint, if there is one'),
  new Option('--ignore-variables', 'resume although callbacks changed variables outside sim.memory'),
  new Option('--retries <count>', 'resume by itself when a rank is killed or lost (one machine)').argParser(
    parseRetries,
  ),
];

/** Any of the flags turns checkpoints on. Returns false if other processes have run the script already. */
export async function applyCheckpointFlags(script: string, flags: CheckpointFlags): Promise<boolean> {
  const { checkpoint, checkpointEvery, resume = false, ignoreVariables = false, retries } = flags;
  if (
    [checkpoint, checkpointEvery, flags.resume, flags.ignoreVariables, retries].every(
      (flag) => flag === undefined,
    )
  )
    return true;
  const attempt = joinSupervisor();
  if (retries && !attempt) {
    if (findLaunch(process.env)) {
      throw new ScreeError(
        '--retries cannot restart the processes of mpirun or srun. Use --resume, and have the scheduler requeue the job.',
      );
    }
    await supervise(retries);
    return false;
  }
  requestCheckpoints({
    path: resolve(checkpoint ?? `${basename(script, extname(script))}.scree`),
    interval: checkpointEvery,
    resume,
    ignoreVariables,
    job: attempt?.job,
    isRetry: attempt?.isRetry ?? false,
    simulations: 0,
  });
  return true;
}
