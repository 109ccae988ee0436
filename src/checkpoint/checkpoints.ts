import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as v from 'valibot';
import type { Driver } from '../control/driver.js';
import type { Runner, RunOptions } from '../control/run.js';
import type { Interval } from '../control/schedule.js';
import { inputPath } from '../io/input-file.js';
import { isRecorder, outputPath, record, series, type Recorder } from '../io/recorder.js';
import { check, options, show, text } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { SimulationOptions } from '../scene/settings.js';
import { Keeper } from './keeper.js';
import type { Memory } from './memory.js';
import { planCheckpoints } from './options.js';
import { shortPath } from './outputs.js';
import { openCheckpoint, Store, type Whole } from './store.js';

/** A state of one simulation, in the memory of its ranks. */
export interface Snapshot {
  readonly step: number;
  /** s */
  readonly time: number;
  /** Frees that memory. Closing the simulation does so too. */
  release(): Promise<void>;
}

// The simulation checks their values.
const any = v.optional(v.unknown());
const loadOptions = options({
  ranks: any,
  threads: any,
  instructionSet: any,
  listMargin: any,
  sharedMemory: any,
  checkpoint: any,
});

/** The calls of one simulation that save its state, or that a resumed script must not make twice. */
export class Checkpoints {
  private readonly store: Store;
  /** Only with periodic checkpoints. */
  private readonly keeper: Keeper | undefined;
  private readonly snapshots = new WeakMap<Snapshot, number>();

  constructor(
    private readonly driver: Driver,
    private readonly runner: Runner,
    periodic: unknown,
  ) {
    this.store = new Store(driver, runner.schedule);
    const plan = planCheckpoints(periodic);
    this.keeper = plan && new Keeper(plan, driver, runner.schedule, this.store);
  }

  static async load<Made>(
    path: unknown,
    input: unknown,
    make: (options: SimulationOptions) => [Made, Checkpoints],
  ): Promise<Made> {
    const given = check('load', loadOptions, input) as Partial<SimulationOptions>;
    const isUrl = path instanceof URL && path.protocol === 'file:';
    const opened = openCheckpoint(
      resolve(isUrl ? fileURLToPath(path) : inputPath(check('load', text, path))),
      v.unknown(),
    );
    const { law, period, energyLedger } = opened.physics;
    const [x, y, z] = period.map((length) => (length < Infinity ? length : undefined));
    let checkpoints: Checkpoints | undefined;
    try {
      let made: Made;
      [made, checkpoints] = make({ ...given, law, periodic: { x, y, z }, energyLedger });
      checkpoints.note(opened.reader.checksum);
      await checkpoints.store.load(opened, false);
      return made;
    } catch (error) {
      opened.reader.close();
      await checkpoints?.close().catch(() => undefined);
      throw error;
    }
  }

  get memory(): Memory {
    return this.store.memory;
  }

  /** Set-up that a resumed script must repeat, beside edits of the scene. */
  note(value: unknown): void {
    this.keeper?.note(value);
  }

  /** Returns a `cancel` that is noted too. */
  noteAction(interval: Interval, action: unknown, cancel: () => void): () => void {
    const { keeper } = this;
    const number = this.runner.schedule.nextNumber;
    if (keeper?.isAtTopLevel)
      keeper.note([{ ...interval }, isRecorder(action) && keeper.outputs.name(action)]);
    else keeper?.warnOfNestedAction();
    return () => {
      this.note(['cancel', number]);
      cancel();
    };
  }

  async run(limits: RunOptions): Promise<void> {
    const { keeper, runner } = this;
    if (!keeper?.isAtTopLevel) return runner.run(limits);
    const { until, ...numbers } = runner.checkLimits(limits);
    const callbacks = [
      ...runner.schedule.callbacks,
      ...this.driver.couplers.stateless,
      ...(until ? [until] : []),
    ];
    return this.call('run', [numbers, !until], () => runner.run(limits, keeper.watcher()), callbacks);
  }

  record(recorder: Recorder): Promise<void> {
    const { keeper } = this;
    const write = (): Promise<void> => {
      keeper?.outputs.use(recorder);
      return recorder[record](this.driver);
    };
    if (!keeper?.isAtTopLevel) return write();
    return this.call('record', keeper.outputs.name(recorder), write, recorder[series].callbacks);
  }

  async save(path: unknown): Promise<void> {
    const file = outputPath('save', path);
    await this.call('save', shortPath(file), () => this.store.save(file));
  }

  whole(): Promise<Whole> {
    return this.call('whole', undefined, () => this.store.whole());
  }

  async snapshot(): Promise<Snapshot> {
    const { number, step, time } = await this.call('snapshot', undefined, () => this.store.snapshot());
    const release = (): Promise<void> => this.call('release', number, () => this.store.release(number));
    const snapshot = Object.freeze({ step, time, release });
    this.snapshots.set(snapshot, number);
    return snapshot;
  }

  async restore(snapshot: Snapshot): Promise<void> {
    const number = this.snapshots.get(snapshot);
    if (number === undefined) {
      throw new ScreeError(
        `restore: the snapshot is ${show(snapshot)}; it must be what await snapshot() of this simulation returned.`,
      );
    }
    if (this.runner.running) {
      throw new ScreeError(
        'restore: this simulation is running. End the run, with until, and restore after it.',
      );
    }
    await this.call('restore', number, () => this.store.restore(number), []);
  }

  close(): Promise<void> {
    return (this.keeper ?? this.driver).close();
  }

  private async call<Result>(
    name: string,
    input: unknown,
    work: () => Promise<Result>,
    callbacks?: readonly object[],
  ): Promise<Result> {
    this.driver.requireOpen();
    return this.keeper ? this.keeper.call(name, input, work, callbacks) : work();
  }
}
