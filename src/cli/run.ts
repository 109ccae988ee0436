import { existsSync, realpathSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ScreeError } from '../scene/errors.js';
import { applyCheckpointFlags, type CheckpointFlags } from './checkpoints.js';
import { reportErrors, reportWarnings } from './faults.js';
import { offerParameters } from './job-side.js';
import { reportOutputs } from './outputs.js';
import { reportProgress } from './progress.js';
import { setUpRanks, type RankOptions } from './ranks.js';
import { installScriptHooks } from './script-loader.js';
import { reportTimings } from './timing.js';
import type { ViewFlags } from './view.js';

const extensions: readonly string[] = ['.ts', '.mts', '.js', '.mjs', '.cjs'];

export interface RunFlags extends RankOptions, CheckpointFlags, ViewFlags {
  set?: [name: string, text: string][];
  view?: boolean;
  threads?: number;
  timing?: boolean;
}

/** Runs a script in this process, and reports on it until the process ends. */
export async function run(script: string, scriptArguments: string[], flags: RunFlags): Promise<void> {
  reportFaults(script);
  if (!(await applyCheckpointFlags(script, flags))) return;
  await setUpRanks(flags);
  reportProgress();
  reportOutputs();
  if (flags.timing) reportTimings();

  if (flags.threads !== undefined) process.env.SCREE_THREADS = String(flags.threads);
  const viewer = flags.view ? await import('./view.js') : undefined;
  const view = await viewer?.viewLive(script, flags);
  const settle = offerParameters(flags.set ?? []);
  await importScript(script, scriptArguments);
  settle();
  if (view) await viewer?.endView(view);
}

export function reportFaults(script: string): void {
  const path = resolve(script);
  reportErrors(existsSync(path) ? realpathSync(path) : path);
  reportWarnings();
}

/** Gives what the script exports. */
export async function importScript(script: string, scriptArguments: string[]): Promise<unknown> {
  const path = resolve(script);
  checkScript(script, path);
  process.argv.splice(1, Infinity, path, ...scriptArguments);
  const url = pathToFileURL(realpathSync(path)).href;
  await installScriptHooks(url);
  return import(url);
}

export function checkScript(script: string, path: string): void {
  if (!existsSync(path)) {
    throw new ScreeError(`Cannot run ${script}: there is no file ${path}. Check the name and the folder.`);
  }
  if (statSync(path).isDirectory()) {
    throw new ScreeError(`Cannot run ${script}: it is a folder. Name a script inside it.`);
  }
  if (!extensions.includes(extname(path))) {
    throw new ScreeError(
      `Cannot run ${script}: a script's name must end in one of ${extensions.join(', ')}.`,
    );
  }
}
