import { isDeepStrictEqual } from 'node:util';
import type { Driver } from '../control/driver.js';
import type { Coming } from '../control/time-step.js';
import { noBody } from '../engine/subdomain.js';
import type { Ranks } from '../parallel/ranks.js';
import { show } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import type { SphereColumns } from '../scene/sphere-table.js';
import { batchTimes, stepsToBatch } from './batch-times.js';
import { checkInlet, Feeder, type InletOptions } from './inlet.js';
import { findLeaper } from './operations.js';
import { Catch, checkOutlet, type OutletOptions } from './outlet.js';
import { portHandle, type Inlet, type Outlet } from './port-handles.js';
import { noProgress, type PortSetup, type PortsState, type Progress } from './port-state.js';
import { curveOf } from './sizes.js';

/** The inlets and outlets of one simulation. Rank 0 holds their state, and they act through edits of the scene. */
export class Ports {
  /** Sees each change that a call of the script makes. */
  onChange: ((change: unknown) => void) | undefined;

  /** Replaced, and never changed. */
  private state: PortsState = { setups: [], progress: [] };
  private readonly handles = new WeakMap<PortSetup, Inlet | Outlet>();
  private readonly warned = new WeakSet<PortSetup>();

  constructor(private readonly driver: Driver) {}

  get inlets(): Inlet[] {
    return this.ofKind('inlet').map((setup) => this.handle(setup) as Inlet);
  }

  get outlets(): Outlet[] {
    return this.ofKind('outlet').map((setup) => this.handle(setup));
  }

  addInlet(input: InletOptions): Inlet {
    const { scene, time } = this.driver;
    return this.add(checkInlet(input, scene, this.ofKind('inlet').length, time)) as Inlet;
  }

  addOutlet(input: OutletOptions): Outlet {
    const { scene, time } = this.driver;
    return this.add(checkOutlet(input, scene, this.ofKind('outlet').length, time));
  }

  describe(): PortsState {
    return this.state;
  }

  /** Handles go on standing for the inlets and outlets that the state has too. */
  adopt({ setups, progress }: PortsState = { setups: [], progress: [] }): void {
    const before = this.state.setups;
    this.state = {
      setups: setups.map((setup, at) => (isDeepStrictEqual(before[at], setup) ? before[at] : setup)),
      progress,
    };
  }

  /** Returns a function that tells what has changed since now. */
  watch(): () => Partial<PortsState> {
    const before = this.state.setups;
    return () =>
      isDeepStrictEqual(before, this.state.setups) ? { progress: this.state.progress } : this.state;
  }

  coming(): Coming[] {
    const { setups, progress } = this.state;
    return setups.flatMap((setup, at) =>
      setup.kind === 'inlet' && !progress[at].stopped
        ? [{ material: setup.material, radius: curveOf(setup.sizes).smallest }]
        : [],
    );
  }

  stepsToNext(timeStep: number): number {
    const { setups, progress } = this.state;
    return setups.reduce(
      (least, setup, at) => Math.min(least, stepsToBatch(setup, progress[at], this.driver, timeStep)),
      Infinity,
    );
  }

  async serveDue(): Promise<void> {
    if (this.stepsToNext(this.driver.review.timeStep) === 0)
      await this.driver.request((ranks) => this.serve(ranks));
  }

  /** All look at the same scene, and their edits go together, so the lists are rebuilt once. */
  private async serve(ranks: Ranks): Promise<void> {
    const { driver, state } = this;
    const {
      scene,
      review: { timeStep },
    } = driver;
    if (timeStep === 0) return;
    const caught = new Catch(scene.idsGiven);
    const drained: [number, Progress][] = [];
    const fed: [number, Progress, SphereColumns, () => void][] = [];
    for (const [at, setup] of state.setups.entries()) {
      if (stepsToBatch(setup, state.progress[at], driver, timeStep) > 0) continue;
      const { now, next, interval } = batchTimes(setup, state.progress[at], driver, timeStep);
      const before = { ...state.progress[at], next };
      if (setup.kind === 'outlet') {
        drained.push([at, await caught.drain(ranks, setup, before)]);
        if (!setup.outside) await this.warnOfLeaps(ranks, setup, Math.max(interval, timeStep));
        continue;
      }
      const material = scene.materials.all[setup.material];
      const feeder = new Feeder(setup, this.ofKind('inlet').indexOf(setup), material.density ?? 0);
      const others = fed.map(([, , placed]) => placed);
      const [progress, spheres] = await feeder.place(ranks, feeder.callFor(before, now), others);
      fed.push([at, progress, spheres, () => feeder.add(scene, spheres, material)]);
      if (progress.count < progress.dueCount)
        this.warnOfBacklog(setup, progress, feeder.radiusAt(progress.count));
    }
    // With no wait in between, so that a checkpoint sees the counts and the spheres alike.
    scene.removeSpheres(caught.ids);
    for (const [at, progress] of drained) this.update(at, progress);
    for (const [at, progress, , add] of fed) {
      add();
      this.update(at, progress);
    }
  }

  private update(at: number, progress: Progress): void {
    const { setups, progress: all } = this.state;
    const stopped = progress.stopped || all[at].stopped;
    this.state = { setups, progress: all.with(at, { ...progress, stopped }) };
    if (stopped !== all[at].stopped && setups[at].kind === 'inlet') this.driver.reviewAgain();
  }

  private ofKind(kind: PortSetup['kind']): PortSetup[] {
    return this.state.setups.filter((setup) => setup.kind === kind);
  }

  private add(setup: PortSetup): Inlet | Outlet {
    this.driver.requireOpen();
    this.state = { setups: [...this.state.setups, setup], progress: [...this.state.progress, noProgress] };
    if (setup.kind === 'inlet') this.driver.reviewAgain();
    this.onChange?.(setup);
    return this.handle(setup);
  }

  private handle(setup: PortSetup): Inlet | Outlet {
    const at = this.state.setups.indexOf(setup);
    const progress = (): Progress => {
      if (isDeepStrictEqual(this.state.setups[at], setup)) return this.state.progress[at];
      throw new ScreeError(
        `The ${setup.kind} ${show(setup.name)} was added after the restored snapshot. Add it again.`,
      );
    };
    const stop = (): void => {
      this.driver.requireOpen();
      this.update(at, { ...progress(), stopped: true });
      this.onChange?.(['stop', at]);
    };
    const handle =
      this.handles.get(setup) ?? portHandle(setup, this.ofKind(setup.kind).indexOf(setup), progress, stop);
    this.handles.set(setup, handle);
    return handle;
  }

  private warnOfBacklog(setup: PortSetup, { count, dueCount }: Progress, radius: number): void {
    this.warnOnce(
      setup,
      'SCREE_INLET_CHOKED',
      `has no room for a sphere of radius ${radius.toPrecision(3)} m, and is ${dueCount - count} behind its rate. ` +
        'They will enter when there is room. Give it a larger region, a higher velocity or a shorter interval.',
    );
  }

  private async warnOfLeaps(ranks: Ranks, setup: PortSetup, interval: number): Promise<void> {
    const id = this.warned.has(setup) ? noBody : await findLeaper(ranks, setup.region, { interval });
    if (id === noBody) return;
    this.warnOnce(
      setup,
      'SCREE_THIN_OUTLET',
      `may miss spheres: sphere ${id} is fast enough to cross it in the ${interval} s between two looks. Give ` +
        'it a deeper region or a shorter interval.',
    );
  }

  private warnOnce(setup: PortSetup, code: string, message: string): void {
    if (!this.warned.has(setup))
      warn(code, `At step ${this.driver.step}, the ${setup.kind} ${show(setup.name)} ${message}`);
    this.warned.add(setup);
  }
}
