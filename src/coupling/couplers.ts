// Calls each coupler when it is due, and keeps what it last returned.

import { AsyncLocalStorage } from 'node:async_hooks';
import * as v from 'valibot';
import { decode, encode } from '../checkpoint/encoding.js';
import type { Driver } from '../control/driver.js';
// Workers must know these operations.
import '../heat/conduction.js';
import '../immersion/operations.js';
import '../solids/boundary-operations.js';
import type { Ranks } from '../parallel/ranks.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { faceNames } from '../scene/shapes.js';
import {
  checkCoupler,
  requireHandled,
  checkGrid,
  checkResult,
  resultSchema,
  type CheckedResult,
} from './checks.js';
import { alignRows, type AddedField } from './columns.js';
import type { Coupler, CouplerField, CouplerGrid, CouplerSample, Inside, Pace } from './coupler.js';
import { applyLoads, describeScene, gatherSample, type Gathered, type Loads } from './operations.js';

/** A coupler's last call. */
interface Call {
  time: number;
  /** Of the next. */
  nextStep: number;
  id: Uint32Array;
  result: CheckedResult;
}

export interface SavedCoupler {
  name: string;
  last?: Call;
  /** What its `save` returned. */
  state?: unknown;
}

export const savedCouplersSchema: v.GenericSchema<unknown, SavedCoupler[]> = v.array(
  v.strictObject({
    name: v.string(),
    last: v.optional(
      v.strictObject({
        time: v.number(),
        nextStep: v.number(),
        id: v.instance(Uint32Array),
        result: resultSchema,
      }),
    ),
    state: v.optional(v.unknown()),
  }),
);

/** Without `coupler`, it has come from a checkpoint and waits to be coupled again. */
interface Entry extends SavedCoupler {
  coupler?: Coupler;
}

const copy = (state: unknown, name: string): unknown =>
  decode(encode(state, `The state of the coupler ${show(name)}`));

const attached = new WeakMap<Coupler, Couplers>();

export class Couplers {
  /** Sees each change that the script makes. */
  onChange: ((change: unknown) => void) | undefined;

  private entries: Entry[] = [];
  /** All that have been coupled, by name; a restored state may bring one back. */
  private readonly known = new Map<string, Coupler>();
  /** Whether the ranks' loads are not those of the entries. */
  private isStale = false;
  private readonly within = new AsyncLocalStorage<string>();

  private ranks: Ranks | undefined;
  private readonly inside: Inside;

  constructor(private readonly driver: Driver) {
    this.inside = {
      get scene() {
        return driver.scene;
      },
      ranks: () => {
        if (this.ranks) return this.ranks;
        throw new Error('The ranks have not started.');
      },
      wallCount: () => driver.wallCount,
      read: async (ranks, fields) => {
        const gathered = await (fields ? this.gather(ranks, fields) : ranks.run(describeScene, undefined));
        return { sample: this.sampleFor({}, gathered), faceWalls: gathered.faceWalls };
      },
      withWork: (ranks, work) => driver.inserting(ranks, work),
      couplers: () => this.entries.flatMap(({ coupler }) => coupler ?? []),
      timeStepWith: (name, pace) => driver.review.stepFor(this.pace(name, pace)),
      note: (coupler, change) => void this.note(coupler, change),
      changeFromNow: (coupler, change, apply) => {
        const entry = this.note(coupler, change);
        const finish = (): void => {
          apply?.();
          entry.last &&= { ...entry.last, nextStep: 0 };
        };
        if (!entry.last || entry.last.time === driver.time) {
          finish();
          return;
        }
        entry.last = { ...entry.last, nextStep: 0 };
        // A fault shows again at the next step, where the script can see it.
        void driver.enqueue((ranks) => this.catchUp(ranks).finally(finish)).catch(() => undefined);
      },
    };
  }

  get names(): string[] {
    return this.entries.map(({ name }) => name);
  }

  /** The functions of those that save no state. */
  get stateless(): object[] {
    return this.entries.flatMap(({ coupler }) =>
      coupler && !coupler.save ? [Reflect.get(coupler, 'advance')] : [],
    );
  }

  add(coupler: Coupler): void {
    checkCoupler(coupler);
    requireHandled(coupler, this.driver.scene.forms);
    const { name, adds = {} } = coupler;
    const waiting = this.entries.find((entry) => entry.name === name);
    if (waiting?.coupler)
      throw new ScreeError(
        `couple: there is a coupler named ${show(name)} already. Uncouple it, or give this one another name.`,
      );
    if ((attached.get(coupler) ?? this) !== this)
      throw new ScreeError(
        `couple: the coupler ${show(name)} belongs to another simulation. Make a new one.`,
      );
    const taken = this.addedFields().find((field) => Object.hasOwn(adds, field.name));
    if (taken)
      throw new ScreeError(`couple: another coupler adds the field ${show(taken.name)} already. Rename one.`);
    if (waiting?.state !== undefined && !coupler.restore)
      throw new ScreeError(
        `couple: the checkpoint has a state for ${show(name)}, but this coupler has no restore. Give it one, or uncouple that name first.`,
      );

    const entry = waiting ?? { name };
    const { driver } = this;
    if (waiting?.state !== undefined) coupler.restore?.(copy(waiting.state, name));
    // It may still refuse.
    coupler.attach?.({
      inside: this.inside,
      request: async (request, input, work) => {
        const present = this.entryOf(coupler);
        requireHandled(coupler, driver.scene.forms);
        const read = async (ranks: Ranks): Promise<CouplerSample> =>
          this.sampleFor(present, await this.gather(ranks, coupler.reads));
        return driver.request(
          (ranks) => ((this.ranks = ranks), work(() => read(ranks))),
          `${name}.${request}`,
          input,
        );
      },
      changed: (change) => {
        const present = this.note(coupler, change);
        present.last &&= { ...present.last, nextStep: 0 };
      },
    });
    if (!waiting) this.entries.push(entry);
    Object.assign(entry, { coupler, state: undefined });
    this.known.set(name, coupler);
    attached.set(coupler, this);
    this.onChange?.(['couple', name]);
  }

  remove(which: Coupler | string): void {
    const index = this.entries.findIndex(({ name, coupler }) => name === which || coupler === which);
    if (index < 0) {
      throw new ScreeError(
        `uncouple: there is no coupler ${show(typeof which === 'string' ? which : (which as Partial<Coupler> | undefined)?.name)}; ` +
          `there are ${show(this.names)}.`,
      );
    }
    const [{ name }] = this.entries.splice(index, 1);
    this.onChange?.(['uncouple', name]);
    if (this.driver.scene.immersion === name) this.driver.scene.setImmersion(undefined);
    if (this.driver.scene.heat?.owner === name) this.driver.scene.setHeat(undefined);
    this.isStale = true;
  }

  /** A request from within a coupler would wait for that coupler, for ever. */
  requireOutside(): void {
    const name = this.within.getStore();
    if (name === undefined) return;
    throw new ScreeError(
      `The coupler ${show(name)} has called its simulation, which is waiting for it. List what it needs in reads.`,
    );
  }

  /** Advances those that are due, and returns the number of steps until the next is. */
  async advance(ranks: Ranks): Promise<number> {
    const { driver } = this;
    const entries = [...this.entries];
    for (const { coupler } of entries) if (coupler) requireHandled(coupler, driver.scene.forms);
    const due = entries.filter((entry) => !entry.coupler?.runsOnRanks && this.isDue(entry));
    // One that waits to be coupled again must stop the run before any other has been advanced.
    for (const entry of entries) await this.call(entry, () => Promise.resolve());
    await this.catchUp(ranks);
    if (due.length > 0 || this.isStale) {
      const gathered = await this.gather(
        ranks,
        due.flatMap(({ coupler }) => coupler?.reads ?? []),
      );
      const { id } = gathered.columns;
      const called: Call[] = [];
      this.isStale = true;
      for (const entry of due) {
        const sample = this.sampleFor(entry, gathered);
        const result = await this.call(entry, async (coupler) =>
          checkResult(coupler, await coupler.advance(sample), id, driver.step),
        );
        called.push((entry.last = { time: driver.time, nextStep: driver.step + 1, id, result }));
      }
      const pace = this.pace();
      driver.review.setPace(pace, driver.step);
      for (const call of called) {
        call.nextStep = this.stepAfter(Math.min(call.result.timeStep ?? 0, 1 / pace.dampingRate));
      }
      await ranks.run(applyLoads, undefined, [gathered, sumLoads(entries, gathered)]);
      this.isStale = this.entries.length < entries.length;
    }
    await this.catchUp(ranks, 'ahead');
    return entries.reduce(
      (steps, { last }) => Math.min(steps, (last?.nextStep ?? 0) - driver.step),
      Infinity,
    );
  }

  /** Advances those that are due and run on the ranks, so that a query after the last step finds them up to date. */
  async catchUp(ranks: Ranks, which: Coupler['runsOnRanks'] = 'behind'): Promise<void> {
    const [{ driver }, id] = [this, new Uint32Array()];
    this.ranks = ranks;
    for (const entry of this.entries.filter(
      (each) => each.coupler?.runsOnRanks === which && this.isDue(each),
    )) {
      const sample = {
        ...this.sampleFor(entry),
        ...(which === 'behind' && { timeStep: driver.review.timeStep }),
      };
      const result = await this.call(entry, async (coupler) =>
        checkResult(coupler, await coupler.advance(sample), id, driver.step),
      );
      if (which === 'ahead') driver.review.setPace(this.pace(entry.name, result), driver.step);
      entry.last = { time: driver.time, nextStep: this.stepAfter(result.timeStep ?? 0), id, result };
    }
  }

  addedFields(): AddedField[] {
    return this.entries.flatMap(({ coupler, last }) =>
      Object.entries(coupler?.adds ?? {}).map(([name, width]) => {
        const values = last?.result.fields[name];
        const known = last && values?.length === width * last.id.length;
        return known
          ? { name, width, id: last.id, values }
          : { name, width, id: new Uint32Array(), values: new Float64Array() };
      }),
    );
  }

  async grids(): Promise<[string, CouplerGrid][]> {
    const grids: [string, CouplerGrid][] = [];
    for (const entry of this.entries.filter(({ coupler }) => coupler?.output !== undefined)) {
      const grid = await this.call(entry, async (coupler) => coupler.output?.());
      if (grid !== undefined) grids.push([entry.name, checkGrid(entry.name, grid)]);
    }
    return grids;
  }

  async describe(ranks: Ranks): Promise<SavedCoupler[] | undefined> {
    this.ranks = ranks;
    const saved: SavedCoupler[] = [];
    for (const entry of this.entries) {
      const { name, last, coupler } = entry;
      const state = coupler
        ? copy(await this.call(entry, () => Promise.resolve(coupler.save?.())), name)
        : entry.state;
      saved.push({ name, last, state });
    }
    return saved.length > 0 ? saved : undefined;
  }

  /** Those that the state lacks are uncoupled. */
  adopt(saved: SavedCoupler[] = []): void {
    this.entries = saved.map(({ name, last, state }) => {
      const coupler = this.known.get(name);
      coupler?.restore?.(copy(state, name));
      return { name, last, coupler, state: coupler ? undefined : state };
    });
    this.isStale = saved.length > 0;
  }

  async close(): Promise<void> {
    this.within.disable();
    await Promise.all([...this.known.values()].map(async (coupler) => coupler.close?.()));
  }

  private async call<Result>(
    { name, coupler }: Entry,
    work: (coupler: Coupler) => Promise<Result>,
  ): Promise<Result> {
    if (coupler) return this.within.run(name, work, coupler);
    throw new ScreeError(
      `run: this simulation was saved with the coupler ${show(name)}. Couple it again, and it goes on from its saved ` +
        `state; or call uncouple(${show(name)}) to go on without it.`,
    );
  }

  private note(coupler: Pick<Coupler, 'name'>, change: unknown): Entry {
    this.driver.requireOpen();
    const entry = this.entryOf(coupler);
    this.onChange?.([coupler.name, change]);
    return entry;
  }

  private entryOf(coupler: Pick<Coupler, 'name'>): Entry {
    const entry = this.entries.find((each) => each.coupler === coupler);
    if (entry) return entry;
    throw new ScreeError(`${coupler.name}: this coupler is no longer coupled. Couple it again to use it.`);
  }

  /** Of all together, if the one of that name had this. */
  private pace(name?: string, own?: Pace): Pace & { dampingRate: number } {
    const all = this.entries.map((entry) => (entry.name === name ? own : entry.last?.result));
    return {
      dampingRate: all.reduce((sum, pace) => sum + (pace?.dampingRate ?? 0), 0),
      period: all.find((pace) => pace?.period)?.period,
    };
  }

  private isDue({ last }: Entry): boolean {
    return !last || last.nextStep <= this.driver.step;
  }

  private stepAfter(interval: number): number {
    return this.driver.step + Math.max(1, Math.floor(interval / this.driver.review.timeStep + 1e-6));
  }

  private async gather(ranks: Ranks, reads: readonly CouplerField[]): Promise<Gathered> {
    const fields = new Set(reads);
    fields.delete('id');
    if (fields.has('temperature') && !this.driver.scene.heat)
      throw new ScreeError("A coupler reads 'temperature', but the spheres have none. Couple thermal too.");
    return (await ranks.run(gatherSample, [...fields])) as Gathered;
  }

  private sampleFor(
    { last }: Pick<Entry, 'last'>,
    { conditions, columns }: Partial<Gathered> = {},
  ): CouplerSample {
    const { time, step, review } = this.driver;
    return {
      ...conditions,
      ...columns,
      time,
      step,
      elapsed: time - (last?.time ?? time),
      timeStep: review.uncoupledStep,
    } as CouplerSample;
  }
}

function sumLoads(entries: Entry[], { columns: { id }, faceWalls, wallCount }: Gathered): Loads {
  const calls = entries.flatMap(({ last }) => (last ? [last] : []));
  const sum = (name: 'force' | 'torque'): Float64Array => {
    const terms = calls.flatMap(({ result, id: own }) =>
      result[name] ? [alignRows(result[name], 3, own, id)] : [],
    );
    return terms.length > 0
      ? terms.reduce((total, term) => total.map((value, at) => value + term[at]))
      : new Float64Array();
  };
  const walls = new Float64Array(6 * wallCount);
  for (const { result } of calls) {
    for (const [face, wall] of faceWalls.entries()) {
      const load = result.faces[faceNames[face]];
      if (load && wall >= 0)
        [...load.force, load.stiffness, load.damping, load.volumeStiffness].forEach(
          (value, entry) => (walls[6 * wall + entry] += value),
        );
    }
  }
  return { force: sum('force'), torque: sum('torque'), walls };
}
