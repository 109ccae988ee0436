import * as v from 'valibot';
import { check, options, positive, show, wholeNumber } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

/** Simulated time (s), or a number of steps. */
export type Interval = { time: number } | { steps: number };

export interface Clock {
  readonly step: number;
  readonly time: number;
}

/** Steps until the first one at or past `target`. Times that differ by round-off count as equal. */
export function stepsUntil(target: number, clock: Clock, timeStep: number): number {
  return Math.max(0, Math.ceil((target - clock.time) / timeStep - 1e-6));
}

/** When each action is due. Actions are numbered in the order in which they were added. */
export type ScheduleState = { number: number; start: number; due: number }[];

interface Entry {
  number: number;
  /** The script's functions behind the action. */
  callbacks: readonly object[];
  unit: 'time' | 'step';
  interval: number;
  start: number;
  due: number;
  action: () => unknown;
}

const intervalOptions = options({ time: v.optional(positive('s')), steps: v.optional(wholeNumber(1)) });

/** Things to do at intervals. They never alter the time step, so they cannot change a run. */
export class Schedule {
  nextNumber = 0;
  private readonly entries = new Set<Entry>();

  /** The action is due now, and after each whole interval from now. Returns a way to cancel it. */
  add(input: Interval, action: () => unknown, clock: Clock, callbacks: readonly object[]): () => void {
    const { time, steps } = check('every', intervalOptions, input);
    const interval = time ?? steps;
    if (interval === undefined || (time !== undefined && steps !== undefined)) {
      throw new ScreeError(`every: the interval is ${show(input)}; give either { time } or { steps }.`);
    }
    const unit = time === undefined ? 'step' : 'time';
    const number = this.nextNumber++;
    const entry: Entry = { number, callbacks, unit, interval, start: clock[unit], due: clock[unit], action };
    this.entries.add(entry);
    return () => void this.entries.delete(entry);
  }

  get callbacks(): object[] {
    return [...this.entries].flatMap(({ callbacks }) => callbacks);
  }

  describe(): ScheduleState {
    return [...this.entries].map(({ number, start, due }) => ({ number, start, due }));
  }

  /** For a clock that has been set back. An action that was added since starts afresh. */
  rewind(state: ScheduleState, clock: Clock): void {
    for (const entry of this.entries) {
      const now = clock[entry.unit];
      Object.assign(entry, state.find(({ number }) => number === entry.number) ?? { start: now, due: now });
    }
  }

  /** Cancels the actions that `state` lacks. Returns false if it has one that is not here. */
  adopt(state: ScheduleState, nextNumber: number): boolean {
    for (const entry of this.entries) {
      const saved = state.find(({ number }) => number === entry.number);
      if (saved) Object.assign(entry, saved);
      else this.entries.delete(entry);
    }
    this.nextNumber = nextNumber;
    return this.entries.size === state.length;
  }

  stepsToNext(clock: Clock, timeStep: number): number {
    let least = Infinity;
    for (const entry of this.entries) least = Math.min(least, stepsTo(entry, clock, timeStep));
    return least;
  }

  /** Runs what is due, in the order in which it was added. */
  async runDue(clock: Clock, timeStep: number): Promise<void> {
    for (const entry of this.entries) {
      if (stepsTo(entry, clock, timeStep) > 0) continue;
      const now = entry.unit === 'time' ? clock.time + 2e-6 * timeStep : clock.step;
      entry.due = entry.start + entry.interval * (Math.floor((now - entry.start) / entry.interval) + 1);
      await entry.action();
    }
  }
}

function stepsTo({ unit, due }: Entry, clock: Clock, timeStep: number): number {
  if (unit === 'step') return due - clock.step;
  return due <= clock.time ? 0 : stepsUntil(due, clock, timeStep);
}
