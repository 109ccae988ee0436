// Inlets and outlets work in batches, at round times from their start. So a count is exact at a round time,
// and does not depend on how a run is cut up.

import { stepsUntil, type Clock } from '../control/schedule.js';
import type { PortSetup, Progress } from './port-state.js';

/** A batch costs a rebuild of the lists and a review of the time step: some tens of steps. */
const mostSteps = 500;

/** The longest of 0.01, 0.005, 0.001, 0.0005 s and so on that is short enough. Each divides the one before. */
function roundInterval(timeStep: number): number {
  for (let exponent = -2; ; exponent--) {
    for (const interval of [Number(`1e${exponent}`), Number(`5e${exponent - 1}`)])
      if (interval <= mostSteps * timeStep) return interval;
  }
}

export function stepsToBatch(
  { start }: PortSetup,
  { next, stopped }: Progress,
  clock: Clock,
  timeStep: number,
): number {
  if (stopped) return Infinity;
  return start + next <= clock.time ? 0 : stepsUntil(start + next, clock, timeStep);
}

/** Times from the start (s). */
export interface BatchTimes {
  /** The round time that the batch stands for; the clock is within a step of it. */
  now: number;
  next: number;
  interval: number;
}

export function batchTimes(setup: PortSetup, progress: Progress, clock: Clock, timeStep: number): BatchTimes {
  const interval = setup.interval ?? roundInterval(timeStep);
  const passed = Math.floor((clock.time + 2e-6 * timeStep - setup.start) / interval);
  return { now: Math.max(progress.next, passed * interval), next: (passed + 1) * interval, interval };
}
