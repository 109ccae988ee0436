// Takes frames of a running simulation within a small share of its time, and holds it when asked.

import { EventEmitter, once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { warn } from '../scene/errors.js';
import type { Frame } from '../pictures/assemble.js';
import type { Series, Status } from '../pictures/picture.js';
import { seriesInFile, seriesOf, type Command, type Source } from './source.js';
import type { Watched, Watcher } from '../pictures/watch.js';

/** Of the run's time, for frames. */
const shares = { watched: 0.03, unwatched: 0.005 };
/** ms */
const leastInterval = 200;
const [mostFrames, mostBytes] = [400, 2 ** 28];

function bytesIn(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== 'object' || value === null) return 0;
  return (value instanceof Map ? [...value.values()] : Object.values(value)).reduce<number>(
    (sum, part) => sum + bytesIn(part),
    0,
  );
}

export class LiveSource extends EventEmitter implements Source, Watcher {
  /** The script's own CSV files. */
  readonly tables = new Set<string>();
  private frames: { key: number; bytes: number; frame: Frame }[] = [];
  private measures = new Map<string, number[]>();
  private nextKey = 0;
  private state: Status['state'] = 'running';
  /** While paused: the steps to make first, and the step at which they end once they have begun. */
  private stepping: { steps: number; end?: number } = { steps: 0 };
  private current: Watched | undefined;
  private last: { of?: Watched; step: number; ended: number; took: number } = {
    step: 0,
    ended: -Infinity,
    took: 0,
  };
  private readonly closed = new WeakSet<Watched>();
  private looking: Promise<void> = Promise.resolve();
  private hasWarned = false;

  constructor(
    private readonly title: string,
    private readonly mostGrains: number,
    private isHeld: boolean = false,
  ) {
    super();
  }

  status(): Status {
    const frames = this.frames.map(({ key, frame }) => ({ key, time: frame.picture.time }));
    return { title: this.title, state: this.state, frames };
  }

  frame(wanted: number): Promise<Frame | undefined> {
    return Promise.resolve(this.frames.find(({ key }) => key === wanted)?.frame);
  }

  async series(): Promise<Series[]> {
    const own = await Promise.all([...this.tables].slice(-5).map(seriesInFile));
    return [...own.flat(), ...(this.frames.length > 1 ? [seriesOf('Measures', this.measures)] : [])];
  }

  steer(command: Command): void {
    this.isHeld = command.action !== 'resume';
    this.stepping = { steps: command.action === 'step' ? command.steps : 0 };
    this.emit('steer');
  }

  async beforeSteps(simulation: Watched): Promise<number> {
    if (simulation !== this.current) this.stepping.end = undefined;
    this.current = simulation;
    const allowed = (): number => {
      const { stepping } = this;
      if (!this.isHeld) return Infinity;
      const left = (stepping.end ??= simulation.step + stepping.steps) - simulation.step;
      return (stepping.steps = Math.max(0, Math.min(stepping.steps, left)));
    };
    const share = this.listenerCount('change') > 0 ? shares.watched : shares.unwatched;
    const isDue = performance.now() - this.last.ended > Math.max(leastInterval, this.last.took / share);
    const isSeen = this.last.of === simulation && this.last.step === simulation.step;
    if (!isSeen && (isDue || allowed() === 0)) await this.look(simulation);
    if (allowed() > 0) {
      this.setState('running');
      return allowed();
    }
    if (this.last.step === simulation.step) this.setState('paused');
    const waited = new AbortController();
    await Promise.race([once(this, 'steer', waited), setTimeout(100, undefined, waited)]);
    waited.abort();
    return 0;
  }

  beforeClose(simulation: Watched): void {
    if (this.closed.has(simulation)) return;
    this.closed.add(simulation);
    if (simulation === (this.current ?? simulation)) this.looking = this.look(simulation, true);
  }

  /** Shows the simulation as it is now. */
  async refresh(): Promise<void> {
    if (this.current && !this.closed.has(this.current)) await this.look(this.current, true);
    await this.looking;
  }

  async finish(state: 'ended' | 'saved'): Promise<void> {
    await this.refresh();
    this.setState(state);
  }

  private setState(state: Status['state']): void {
    if (state === this.state) return;
    this.state = state;
    this.emit('change');
  }

  /** A fault is the run's to report, or else no reason to end it. */
  private async look(simulation: Watched, isQuiet: boolean = false): Promise<void> {
    const [started, before] = [performance.now(), this.last];
    try {
      const { measured, ...frame } = await simulation.look(this.mostGrains);
      const { time, step = 0 } = frame.picture;
      if (before.of !== simulation || step < before.step) this.measures = new Map();
      else if (step === before.step) this.frames.pop();
      for (const [name, value] of Object.entries({ time, step, ...measured })) {
        if (typeof value !== 'number') continue;
        const values = this.measures.get(name) ?? [];
        this.measures
          .set(name, values.length < 20_000 ? values : values.filter((_, row) => row % 2 === 0))
          .get(name)
          ?.push(value);
      }
      this.frames.push({ key: this.nextKey++, bytes: bytesIn(frame), frame });
      this.forgetSome();
    } catch (error) {
      if (!this.hasWarned && !isQuiet)
        warn('SCREE_VIEW', `The viewer has missed a frame: ${(error as Error).message}`);
      this.hasWarned = true;
    }
    this.last = {
      of: simulation,
      step: simulation.step,
      ended: performance.now(),
      took: performance.now() - started,
    };
    this.emit('change');
  }

  /** Where they are closest together, so that those left span the run. */
  private forgetSome(): void {
    const { frames } = this;
    while (
      frames.length > 2 &&
      (frames.length > mostFrames || frames.reduce((sum, { bytes }) => sum + bytes, 0) > mostBytes)
    ) {
      const gaps = frames.slice(2).map(({ key }, before) => key - frames[before].key);
      frames.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
    }
  }
}
