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

interface Entry {
  unit: 'time' | 'step';
  interval: number;
  start: number;
  due: number;
  action: () => unknown;
}

const intervalOptions = options({ time: v.optional(positive('s')), steps: v.optional(wholeNumber(1)) });

/** Things to do at intervals. They never alter the time step, so they cannot change a run. */
export class Schedule {
  private readonly entries = new Set<Entry>();

  /** The action is due now, and after each whole interval from now. Returns a way to cancel it. */
  add(input: Interval, action: () => unknown, clock: Clock): () => void {
    const { time, steps } = check('every', intervalOptions, input);
    const interval = time ?? steps;
    if (interval === undefined || (time !== undefined && steps !== undefined)) {
      throw new ScreeError(`every: the interval is ${show(input)}; give either { time } or { steps }.`);
    }
    const unit = time === undefined ? 'step' : 'time';
    const entry: Entry = { unit, interval, start: clock[unit], due: clock[unit], action };
    this.entries.add(entry);
    return () => void this.entries.delete(entry);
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
