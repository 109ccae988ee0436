import type { Progress } from '../engine/channels.js';

/** Work done over a span of wall-clock time. */
export interface Work {
  seconds: number;
  steps: number;
  sphereSteps: number;
}

/** Older work fades from the current speed over about this long (s). */
const memory = 3;

/** Turns progress events into speeds. Time between two runs is not counted. */
export class Pace {
  readonly total: Work = { seconds: 0, steps: 0, sphereSteps: 0 };
  readonly recent: Work = { seconds: 0, steps: 0, sphereSteps: 0 };
  private last: { stepsDone: number; fraction: number; clock: number } = {
    stepsDone: 0,
    fraction: 0,
    clock: 0,
  };
  /** The recent advance of the current run. */
  private advance: { fraction: number; seconds: number } = { fraction: 0, seconds: 0 };

  /** `clock` is the wall-clock time of the event (s). */
  add(progress: Progress, clock: number): void {
    const { last, advance, total, recent } = this;
    const fraction = progress.fraction ?? 0;
    this.last = { stepsDone: progress.stepsDone, fraction, clock };
    if (progress.phase === 'start') {
      this.advance = { fraction: 0, seconds: 0 };
      return;
    }
    const seconds = clock - last.clock;
    const steps = Math.max(0, progress.stepsDone - last.stepsDone);
    const kept = Math.exp(-seconds / memory);
    const work: Work = { seconds, steps, sphereSteps: steps * progress.spheres };
    for (const key of ['seconds', 'steps', 'sphereSteps'] as const) {
      total[key] += work[key];
      recent[key] = recent[key] * kept + work[key];
    }
    advance.fraction = advance.fraction * kept + fraction - last.fraction;
    advance.seconds = advance.seconds * kept + seconds;
  }

  /** Of the current run; undefined when its end is not known. */
  get secondsLeft(): number | undefined {
    const { fraction, seconds } = this.advance;
    return fraction > 0 ? ((1 - this.last.fraction) * seconds) / fraction : undefined;
  }
}
