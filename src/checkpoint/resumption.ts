import { existsSync } from 'node:fs';
import { ScreeError } from '../scene/errors.js';
import type { Call } from './journal.js';
import type { Plan } from './options.js';
import { shortPath } from './outputs.js';
import { scriptSchema, type Script } from './script-section.js';
import { openCheckpoint, type Opened } from './store.js';

/** A checkpoint whose script is being followed up to the place where it was saved. */
export type Resumption = Opened<Script> & { script: Script };

export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function describeClock({ step, time }: { step: number; time: number }): string {
  return `step ${step} (time ${time.toPrecision(6)} s)`;
}

export function describeVariables(names: Iterable<string>): string {
  return (
    `callbacks change the script's variables (${[...names].join(', ')}), which are not saved. Keep them in ` +
    'sim.memory or, if no result depends on them, resume with --ignore-variables (the option ignoreVariables)'
  );
}

export function refusal({ reader }: Opened, reason: string): ScreeError {
  reader.close();
  return new ScreeError(
    `Cannot resume from ${shortPath(reader.path)}: ${reason}. To start again, delete that file; to go on from ` +
      'its state in another way, use Simulation.load.',
  );
}

/** Undefined if the script is to start from the beginning. */
export function openResumption(plan: Plan): Resumption | undefined {
  if (!plan.resume && !plan.isRetry) return undefined;
  const opened = existsSync(plan.path) ? openCheckpoint(plan.path, scriptSchema) : undefined;
  // A retry must not take up what an earlier command left.
  if (!opened || (!plan.resume && opened.script?.job !== plan.job)) {
    opened?.reader.close();
    say(
      `There is no checkpoint of this run in ${shortPath(plan.path)} yet, so it starts from the beginning.`,
    );
    return undefined;
  }
  const { script } = opened;
  if (!script) throw refusal(opened, 'save() wrote it, so it does not say where the script was');
  if (script.obstacle) throw refusal(opened, script.obstacle);
  if (script.variables.length > 0 && !plan.ignoreVariables)
    throw refusal(opened, describeVariables(script.variables));
  return { ...opened, script };
}

/** How a call differs from the one that the first attempt made in its place, if it does. */
export function departure(call: Call, saved: Call, index: number): string | undefined {
  if (call.name === saved.name && call.digest === saved.digest) return undefined;
  const how =
    call.name === saved.name
      ? `${call.name}, has other arguments or follows other set-up`
      : `${saved.name}, is now ${call.name}`;
  return (
    `the script departs from the one that saved it: its call number ${index + 1}, ${how}. Give it the same ` +
    'code, arguments and input files, and seed its random numbers'
  );
}

export function describeResumption({ reader, state, script }: Resumption): string {
  const counted = (count: number, what: string): string => `${count} ${what}${count === 1 ? '' : 's'}`;
  const list = (title: string, names: string[]): string =>
    names.length > 0 ? ` ${title}: ${names.join(', ')}.` : '';
  return (
    `Resumed from ${shortPath(reader.path)} at ${describeClock(state.control)}: ` +
    `${counted(state.scene.sphereCount, 'sphere')} with contact history, ` +
    `${counted(state.scene.materials.all.length, 'material')}, ` +
    `${counted(state.scene.walls.filter(Boolean).length, 'wall')}.` +
    list('In sim.memory', Object.keys(state.memory)) +
    list('Series that go on', script.outputs.map(({ path }) => path).sort()) +
    list('Variables NOT restored', script.variables)
  );
}
