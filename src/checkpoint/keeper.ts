import { AsyncLocalStorage } from 'node:async_hooks';
import { accessSync, constants, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Driver } from '../control/driver.js';
import type { RunPosition, RunWatcher } from '../control/run.js';
import type { Schedule } from '../control/schedule.js';
import { ScreeError, warn } from '../scene/errors.js';
import { repeatEffects, watchEffects, type Parts } from './effects.js';
import { Journal, journalMebibytes, type Call, type Outcome } from './journal.js';
import { copyMemory } from './memory.js';
import type { Plan } from './options.js';
import { Outputs, shortPath } from './outputs.js';
import * as resuming from './resumption.js';
import type { Script } from './script-section.js';
import type { Store } from './store.js';
import { holdTermination, isTerminating, releaseTermination } from './termination.js';
import { watchVariables } from './variables.js';

const nestedAction =
  'a callback has called every(), and functions cannot be saved. Call every() outside callbacks';

function requireWritable(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (cause) {
    throw new ScreeError(
      `Cannot keep checkpoints in ${path} (${(cause as Error).message}). Choose a folder that can be written.`,
    );
  }
}

/**
 * Saves one simulation at intervals, with a journal of the script's calls. On resuming, the script runs from
 * its top and is answered from that journal, until it reaches the call in which the checkpoint was saved.
 */
export class Keeper {
  readonly outputs = new Outputs();
  isRunning = false;

  private readonly parts: Parts;
  private readonly journal = new Journal();
  /** Set within a call of the top level, and so in callbacks. */
  private readonly within = new AsyncLocalStorage<true>();
  private readonly unfinished = new Set<Promise<unknown>>();
  private readonly variables = new Set<string>();
  private changedVariables: () => string[] = () => [];
  private resumption: resuming.Resumption | undefined;
  private resumeAt: RunPosition | undefined;
  private refused: ScreeError | undefined;
  private obstacle: string | undefined;
  private savedAt: number = performance.now();
  /** Whether a run has ended since the last save, and nothing has failed since. */
  private isWorthSaving = false;
  private hasNestedAction = false;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly driver: Driver,
    private readonly schedule: Schedule,
    private readonly store: Store,
  ) {
    this.parts = { driver, schedule, memory: store.memory };
    requireWritable(plan.path);
    this.resumption = resuming.openResumption(plan);
    const { law, gravity, damping, timeStep, cell, energyLedger } = driver.scene.settings;
    this.note([law, gravity, damping, timeStep, cell.skewed ? cell.edges : cell.period, energyLedger]);
    driver.scene.onEdit = (edit) => this.note(edit);
    driver.ports.onChange = driver.couplers.onChange = (change) => this.note(change);
    driver.gate = (name, input, work) => this.call(name, input, work);
    holdTermination(this);
  }

  get isAtTopLevel(): boolean {
    return !this.isRunning && !this.within.getStore();
  }

  /** Set-up that the script must repeat when it is resumed. */
  note(value: unknown): void {
    if (this.isAtTopLevel && !this.obstacle) this.journal.note(value);
  }

  /** `callbacks` is for a call that changes what the script can see, and lists the functions that it may call. */
  async call<Result>(
    name: string,
    input: unknown,
    work: () => Promise<Result>,
    callbacks?: readonly object[],
  ): Promise<Result> {
    if (this.refused) throw this.refused;
    if (!this.isAtTopLevel) return work();
    const visible = callbacks && [this.driver.scene.materials.describe(), copyMemory(this.store.memory)];
    const call = this.journal.begin(name, [input, visible]);
    const { resumption } = this;
    if (!resumption) return this.perform(call, work, callbacks);

    const index = this.journal.calls.length - 1;
    const saved = resumption.script.calls[index];
    const departure = resuming.departure(call, saved, index);
    if (departure) throw (this.refused = resuming.refusal(resumption, departure));
    if (!saved.outcome) {
      const resume = async (): Promise<Result> => (await this.load(resumption), work());
      return this.perform(call, resume, callbacks);
    }
    this.driver.scene.takeEdits();
    const { result, failure, effects } = this.journal.repeat(call, saved.outcome);
    if (effects) repeatEffects(this.parts, effects);
    if (index === resumption.script.calls.length - 1) {
      // The script may have changed its memory between this call and the save, and is about to do so again.
      resumption.state.memory = copyMemory(this.store.memory);
      await this.load(resumption);
    }
    if (failure !== undefined) throw new ScreeError(failure);
    return result as Result;
  }

  warnOfNestedAction(): void {
    if (!this.hasNestedAction) this.warnOfRefusal(nestedAction);
    this.hasNestedAction = true;
  }

  /** For the run that is starting. */
  watcher(): RunWatcher {
    const { resumeAt } = this;
    this.resumeAt = undefined;
    return { resumeAt, beforeSteps: (position) => this.saveIfDue(position) };
  }

  /** Saves a last time, so that a script that is resumed later skips this simulation. */
  close(): Promise<void> {
    const isSettled = this.isAtTopLevel && this.unfinished.size === 0;
    const isClean = !this.journal.hasNotes && !this.driver.scene.hasEdits;
    return (this.closing ??= (async () => {
      this.resumption?.reader.close();
      if (this.isWorthSaving && isSettled && isClean) await this.within.run(true, () => this.save(undefined));
      await this.driver.close();
      this.within.disable();
      await releaseTermination(this);
    })());
  }

  private async perform<Result>(
    call: Call,
    work: () => Promise<Result>,
    callbacks?: readonly object[],
  ): Promise<Result> {
    const isRun = call.name === 'run';
    const effects = callbacks && watchEffects(this.parts);
    const changedVariables = watchVariables(callbacks ?? [], this.store.memory);
    const end = (outcome: Outcome): void => {
      this.noteVariables(changedVariables());
      if (this.obstacle) this.journal.calls.length = 0;
      else if (!this.journal.end(call, { ...outcome, effects: effects?.() })) {
        this.obstruct(
          `the answers to the script's calls outside callbacks, up to one of ${call.name}, take over the ` +
            `${journalMebibytes} MiB that are kept. Make large queries in a callback, or after the last run`,
        );
      }
    };
    if (isRun) [this.isRunning, this.changedVariables] = [true, changedVariables];
    const done = this.within.run(true, work).then(
      (result) => {
        end({ result });
        this.isWorthSaving ||= isRun;
        return result;
      },
      (error: unknown) => {
        this.isWorthSaving = false;
        if (error instanceof ScreeError) end({ failure: error.message });
        else this.obstacle ??= `the script went on after ${call.name} had failed with ${String(error)}`;
        throw error;
      },
    );
    if (!isRun) this.unfinished.add(done);
    try {
      return await done;
    } finally {
      this.unfinished.delete(done);
      if (isRun) [this.isRunning, this.changedVariables] = [false, () => []];
    }
  }

  private async load(resumption: resuming.Resumption): Promise<void> {
    const { script } = resumption;
    this.resumption = undefined;
    if (!this.schedule.adopt(script.schedule, script.nextAction)) {
      throw (this.refused = resuming.refusal(resumption, nestedAction));
    }
    this.outputs.adopt(script.outputs);
    this.store.nextSnapshot = script.nextSnapshot;
    this.resumeAt = script.position;
    for (const name of script.variables) this.variables.add(name);
    await this.store.load(resumption, true);
    resuming.say(resuming.describeResumption(resumption));
    this.savedAt = performance.now();
  }

  private async saveIfDue(position: RunPosition): Promise<void> {
    const isLast = isTerminating();
    if (!isLast && performance.now() - this.savedAt < 1000 * this.plan.interval) return;
    await Promise.allSettled(this.unfinished);
    const isSaved = await this.save(position);
    if (!isLast) return;
    const saved = isSaved ? `Saved ${shortPath(this.plan.path)}.` : 'No checkpoint could be saved.';
    resuming.say(`Stopped by SIGTERM at ${resuming.describeClock(this.driver)}. ${saved}`);
    await this.close();
  }

  /** A disk that is full now may have room later, so it does not end the run. */
  private async save(position: RunPosition | undefined): Promise<boolean> {
    this.noteVariables(this.changedVariables());
    const script: Script = {
      job: this.plan.job,
      obstacle: this.obstacle,
      variables: [...this.variables],
      calls: this.obstacle ? [] : this.journal.calls,
      position,
      schedule: this.schedule.describe(),
      nextAction: this.schedule.nextNumber,
      nextSnapshot: this.store.nextSnapshot,
      outputs: await this.outputs.describe(),
    };
    try {
      await this.store.save(this.plan.path, script);
      return true;
    } catch (error) {
      if (!(error instanceof ScreeError && error.cause instanceof Error && 'syscall' in error.cause))
        throw error;
      const message = `No checkpoint at ${resuming.describeClock(this.driver)}. ${error.message}`;
      if (isTerminating()) resuming.say(message);
      else warn('SCREE_CHECKPOINT_FAILED', message);
      return false;
    } finally {
      this.savedAt = performance.now();
    }
  }

  private noteVariables(names: string[]): void {
    const fresh = names.filter((name) => !this.variables.has(name));
    for (const name of fresh) this.variables.add(name);
    if (fresh.length > 0 && !this.plan.ignoreVariables) this.warnOfRefusal(resuming.describeVariables(fresh));
  }

  private obstruct(reason: string): void {
    this.obstacle = reason;
    this.warnOfRefusal(reason);
  }

  private warnOfRefusal(reason: string): void {
    warn('SCREE_NOT_RESUMABLE', `This run cannot be resumed from ${shortPath(this.plan.path)}: ${reason}.`);
  }
}
