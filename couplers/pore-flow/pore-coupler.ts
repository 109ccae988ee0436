// What the couplers of one fluid and of two have in common: their state, and what can be read of the pressure.

import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import type { CouplerField, CouplerHost, CouplerGrid } from '../../src/coupling/coupler.js';
import {
  check,
  checkPoints,
  oneOf,
  options,
  show,
  wholeNumber,
  type Vector,
  type VectorLike,
} from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { valueAt, type CheckedSignal } from '../../src/scene/signals.js';
import { vectorAt } from './solid.js';
import { LocalSolver, type PoreSolver } from './solver.js';

export interface PressureProfile {
  /** Of the middle of each slab (m). */
  position: Float64Array;
  /** Pa */
  pressure: Float64Array;
}

const profileOptions = options({ axis: oneOf(['x', 'y', 'z']), bins: v.optional(wholeNumber(1, 2000), 20) });

const savedSchema = v.strictObject({
  kind: v.string(),
  first: v.unknown(),
  options: v.unknown(),
  since: v.record(v.string(), v.number()),
  latest: v.optional(v.record(v.string(), v.unknown())),
  pores: v.optional(v.record(v.string(), v.instance(Float64Array))),
});

export abstract class PoreCoupler<
  Field extends CouplerField,
  Options extends { name: string },
  Latest extends { faceForce: Float64Array },
> {
  readonly name: string;
  /** @internal */
  protected readonly solver: PoreSolver;
  /** @internal What the last solution gave. */
  protected latest: Latest | undefined;
  /** When each option that varies in time was set (s). */
  private since: Record<string, number> = {};
  private host: CouplerHost<Field> | undefined;
  private readonly first: Options;

  /** @internal */
  constructor(
    /** @internal */
    protected readonly kind: string,
    /** @internal */
    protected options: Options,
  ) {
    [this.name, this.first, this.solver] = [options.name, options, new LocalSolver(kind)];
  }

  /** The force of the fluid on a face (N). */
  force(face: Face): Promise<Vector> {
    return this.ofFace('force', face, ({ faceForce }, index) => vectorAt(faceForce, index));
  }

  /** In the pore that holds each point (Pa). A point within a sphere belongs to a pore too. */
  async pressureAt(points: ArrayLike<VectorLike>): Promise<Float64Array> {
    const flat = checkPoints('pressureAt', points);
    return this.read('pressureAt', flat, () => this.probe('pressureAt', 'pressureAt', flat));
  }

  /** @internal */
  async probe(
    where: string,
    command: 'pressureAt' | 'temperatureAt',
    points: Float64Array,
  ): Promise<Float64Array> {
    const { values } = await this.solver.run(command, { points });
    const outside = values.findIndex(Number.isNaN);
    if (outside < 0) return values;
    throw new ScreeError(
      `${where}: the point ${show(vectorAt(points, outside))} is outside the sample. Keep between its faces.`,
    );
  }

  /** The mean by volume of the pores whose centres are in each slab across an axis. Default: 20 slabs. */
  async pressureProfile(input: { axis: 'x' | 'y' | 'z'; bins?: number }): Promise<PressureProfile> {
    const given = check('pressureProfile', profileOptions, input);
    const [axis, { bins }] = ['xyz'.indexOf(given.axis), given];
    return this.read('pressureProfile', given, async (_, read) => {
      const { pressure, volume, along, extent } = await this.solver.run('pores', {});
      const wraps = (await read()).cell[axis].some((part) => part !== 0);
      const thickness = (extent[3 + axis] - extent[axis]) / bins;
      const [sums, volumes] = [new Float64Array(bins), new Float64Array(bins)];
      pressure.forEach((value, pore) => {
        const place = Math.floor((along[3 * pore + axis] - extent[axis]) / thickness);
        const slab = wraps ? ((place % bins) + bins) % bins : Math.min(bins - 1, Math.max(0, place));
        sums[slab] += value * volume[pore];
        volumes[slab] += volume[pore];
      });
      if (volumes.includes(0))
        throw new ScreeError(`pressureProfile: bins is ${bins}, and one slab holds no pore. Use fewer.`);
      return {
        position: sums.map((_sum, slab) => extent[axis] + (slab + 0.5) * thickness),
        pressure: sums.map((sum, slab) => sum / volumes[slab]),
      };
    });
  }

  // The simulation calls these.

  attach(host: CouplerHost<Field>): void {
    this.host = host;
  }

  async output(): Promise<CouplerGrid | undefined> {
    if (!this.latest) return undefined;
    const { types, ...cells } = await this.solver.run('cells', {});
    return { ...cells, types: Uint8Array.from(types), cellData: await this.cellData() };
  }

  async save(): Promise<unknown> {
    const { kind, first, options, since, latest } = this;
    return { kind, first, options, since, latest, pores: await this.solver.save() };
  }

  /** Options that differ from the saved ones, both first and last, start a new stage from the saved pores. */
  restore(state: unknown): void {
    const saved = v.safeParse(savedSchema, state);
    if (!saved.success || saved.output.kind !== this.kind) {
      throw new ScreeError(
        `${this.kind}: the saved state named ${show(this.name)} is of another coupler. Couple that one, or uncouple the name first.`,
      );
    }
    const { first, options, since, latest, pores } = saved.output;
    const goesOn = [first, options].some((each) => isDeepStrictEqual(each, this.first));
    [this.options, this.since] = goesOn ? [options as Options, since] : [this.first, {}];
    this.latest = latest as Latest | undefined;
    this.solver.restore(pores);
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  /** @internal */
  protected abstract cellData(): Promise<CouplerGrid['cellData']>;

  /** @internal */
  protected get coupled(): CouplerHost<Field> {
    if (this.host) return this.host;
    throw new ScreeError(`${this.kind}: this coupler is not coupled. Pass it to sim.couple() first.`);
  }

  /** @internal Takes these options, of which those that are `changed` count their time afresh. */
  protected change(options: Options, changed: string[]): void {
    this.coupled.changed(changed.map((name) => [name, Reflect.get(options, name)]));
    this.options = options;
    this.since = Object.fromEntries(Object.entries(this.since).filter(([name]) => !changed.includes(name)));
  }

  /** @internal */
  protected signalAt(option: string, signal: CheckedSignal, time: number): number {
    return valueAt(signal, time - (this.since[option] ??= time));
  }

  /** @internal */
  protected async read<Result>(
    name: string,
    input: unknown,
    work: (
      latest: Latest,
      read: Parameters<Parameters<CouplerHost<Field>['request']>[2]>[0],
    ) => Result | Promise<Result>,
  ): Promise<Result> {
    return this.coupled.request(name, input, (read) => {
      if (this.latest) return work(this.latest, read);
      throw new ScreeError(`${name}: the pores have no solution yet. Run at least one step first.`);
    });
  }

  /** @internal */
  protected async ofFace<Result>(
    name: string,
    face: Face,
    work: (latest: Latest, index: number) => Result,
  ): Promise<Result> {
    const index = faceNames.indexOf(check(name, oneOf(faceNames), face));
    return this.read(name, face, (latest) => work(latest, index));
  }
}
