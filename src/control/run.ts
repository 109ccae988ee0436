import * as v from 'valibot';
import { progressChannel, type Progress } from '../engine/channels.js';
import { callable, check, nonNegative, options, show, wholeNumber } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Driver } from './driver.js';
import { Interrupt } from './interrupt.js';
import { Schedule, stepsUntil } from './schedule.js';

/** Give at least one of `time`, `steps` and `until`. The first to be met ends the run. */
export interface RunOptions {
  /** Simulated time from now (s). The run ends on the first step at or past it. */
  time?: number;
  steps?: number;
  until?: () => boolean | Promise<boolean>;
  /** The number of steps before each call of `until`. Default: 100. */
  checkEvery?: number;
}

/** The clock at the start of a run, and the steps that it had made when `until` was last asked. */
export interface RunPosition {
  time: number;
  step: number;
  checked: number;
}

export interface RunWatcher {
  /** Makes the run the rest of one that was in `beforeSteps` with this position. */
  resumeAt: RunPosition | undefined;
  /** Called when all that was due has been done, and the ranks are up to date. */
  beforeSteps(position: RunPosition): Promise<void>;
}

const runOptions = options({
  time: v.optional(nonNegative('s')),
  steps: v.optional(wholeNumber(0)),
  until: v.optional(callable<() => unknown>('a function that returns true when the run should end')),
  checkEvery: v.optional(wholeNumber(1), 100),
});

/** A batch of steps stays in the addon for about this long (ms), which bounds the wait after Ctrl-C. */
const batchDuration = 400;

/** Cuts a run into batches of steps, and does what is due between them. */
export class Runner {
  readonly schedule = new Schedule();
  running = false;
  private sphereStepsPerMillisecond = 2000;

  /** `allowance` gives the most steps that a viewer lets the next batch have. */
  constructor(
    private readonly driver: Driver,
    private readonly allowance: () => Promise<number> | undefined,
  ) {}

  checkLimits(input: RunOptions): v.InferOutput<typeof runOptions> {
    const limits = check('run', runOptions, input);
    if (limits.time === undefined && limits.steps === undefined && !limits.until) {
      throw new ScreeError(`run: the options are ${show(input)}; give { time }, { steps } or { until }.`);
    }
    return limits;
  }

  async run(input: RunOptions, watcher?: RunWatcher): Promise<void> {
    const limits = this.checkLimits(input);
    if (this.running) {
      throw new ScreeError(
        'run: this simulation is already running. Await that run, and start none from a callback.',
      );
    }
    this.running = true;
    try {
      await this.driver.prepare();
      await this.loop(limits, watcher);
    } finally {
      this.running = false;
    }
  }

  private async loop(
    { time = Infinity, steps = Infinity, until, checkEvery }: v.InferOutput<typeof runOptions>,
    watcher?: RunWatcher,
  ): Promise<void> {
    const { driver, schedule } = this;
    const start = watcher?.resumeAt ?? { time: driver.time, step: driver.step, checked: 0 };
    const done = (): number => driver.step - start.step;
    const left = (timeStep: number): number =>
      Math.min(steps - done(), stepsUntil(start.time + time, driver, timeStep));
    const publish = (phase: Progress['phase']): void => {
      const share = Math.min(1, Math.max((driver.time - start.time) / time || 0, done() / steps || 0));
      const fraction = Math.min(time, steps) < Infinity ? share : undefined;
      const spheres = driver.scene.sphereCount;
      progressChannel.publish({
        phase,
        time: driver.time,
        step: driver.step,
        stepsDone: done(),
        spheres,
        fraction,
      } satisfies Progress);
    };

    const interrupt = new Interrupt();
    const isInterrupted = (): boolean => interrupt.requested;
    publish('start');
    try {
      for (let { checked } = start, resumed = !!watcher?.resumeAt; ; resumed = false) {
        await driver.ports.serveDue();
        if (!resumed) await schedule.runDue(driver, driver.review.timeStep);
        // A callback may have added one.
        await driver.ports.serveDue();
        if (until && done() === checked + checkEvery) {
          checked = done();
          if (await isMet(until)) return;
          // It may have scheduled something.
          continue;
        }
        if (isInterrupted() || left(await this.nextTimeStep()) === 0) return;
        if (!resumed) await watcher?.beforeSteps({ ...start, checked });
        let allowed: number;
        // A paused run still heeds signals.
        while ((allowed = (await this.allowance()) ?? Infinity) === 0) {
          if (isInterrupted()) return;
          await watcher?.beforeSteps({ ...start, checked });
        }
        await this.batch((timeStep) =>
          Math.min(
            allowed,
            left(timeStep),
            until ? checked + checkEvery - done() : Infinity,
            Math.max(1, schedule.stepsToNext(driver, timeStep)),
            Math.max(1, driver.ports.stepsToNext(timeStep)),
          ),
        );
        publish('step');
      }
    } finally {
      publish('end');
      await interrupt.release(driver);
    }
  }

  private async nextTimeStep(): Promise<number> {
    const timeStep = await this.driver.prepare();
    if (timeStep > 0) return timeStep;
    throw new ScreeError(
      'run: there is no sphere to derive a time step from. Add spheres first, or give timeStep.',
    );
  }

  private async batch(wanted: (timeStep: number) => number): Promise<void> {
    const { driver } = this;
    const load = driver.scene.sphereCount + 100;
    const affordable = Math.ceil((batchDuration * this.sphereStepsPerMillisecond) / load);
    const [step, started] = [driver.step, performance.now()];
    await driver.advance((timeStep) => Math.min(affordable, wanted(timeStep)));
    this.sphereStepsPerMillisecond =
      (load * Math.max(1, driver.step - step)) / Math.max(0.01, performance.now() - started);
  }
}

async function isMet(until: () => unknown): Promise<boolean> {
  const answer = await until();
  if (typeof answer === 'boolean') return answer;
  throw new ScreeError(`run: until returned ${show(answer)}; it must return true or false.`);
}
