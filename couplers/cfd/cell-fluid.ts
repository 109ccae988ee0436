// A coupler of any fluid on cells. It steps the fluid ahead, and the spheres then take its force for as long.

import * as v from 'valibot';
import type {
  Coupler,
  CouplerGrid,
  CouplerHost,
  CouplerResult,
  CouplerSample,
  Inside,
} from '../../src/coupling/coupler.js';
import { checkPoints, show, type Vector, type VectorLike } from '../../src/scene/check.js';
import { ScreeError, warn } from '../../src/scene/errors.js';
import { Exchange, leastPorosity } from './exchange.js';
import type { Fields, Medium } from './medium.js';
import type { MappingOptions } from './options.js';
import { choosePace } from './pace.js';

/** By cell, with three entries for a vector. */
export interface FluidFields {
  /** The fluid's own clock, which is ahead of the simulation's by less than one exchange (s). */
  time: number;
  count: number;
  /** m, and m3 */
  centre: Float64Array;
  volume: Float64Array;
  porosity: Float64Array;
  /** m/s */
  velocity: Float64Array;
  /** Pa, without the hydrostatic part; if the fluid has one. */
  pressure?: Float64Array;
  /** K, likewise. */
  temperature?: Float64Array;
}

export interface FluidSummary {
  time: number;
  /** kg m/s */
  momentum: Vector;
  /** Of the spheres in the cells (m3), and the number of those outside them. */
  solidVolume: number;
  outside: number;
  exchanges: number;
}

interface State extends Omit<FluidSummary, 'momentum'> {
  /** Of the last exchange: what the spheres were to take its force for, and the next span that the fluid likes (s). */
  planned: number;
  stable: number;
  porosity: Float64Array;
  fields: Fields;
  /** How fast the velocity changed in it, for the added mass. */
  change?: Float64Array;
}

const savedSchema = v.strictObject({
  kind: v.string(),
  state: v.optional(v.unknown()),
  medium: v.optional(v.unknown()),
});

export abstract class CellFluid implements Coupler<never> {
  readonly name: string;
  readonly reads = [];
  readonly handles = ['grains'] as const;
  /** @internal */
  readonly runsOnRanks = 'ahead';
  /** @internal Real time that has gone to the solver, and to the rest of the exchanges (s). */
  readonly seconds = { solver: 0, exchange: 0 };

  private host: CouplerHost<never> | undefined;
  private medium: Medium | undefined;
  private state: State | undefined;
  /** The medium's state, until it is opened. */
  private saved: unknown;
  private closing: Promise<unknown> = Promise.resolve();
  private ranksHaveCells = false;
  private hasWarned = false;

  /** @internal */
  constructor(
    /** @internal */
    protected readonly kind: string,
    private readonly settings: Required<MappingOptions> & { timeStep?: number },
  ) {
    this.name = settings.name;
  }

  fields(): Promise<FluidFields> {
    return this.read('fields', undefined, async (medium, { time, porosity }) => {
      const { velocity, pressure, temperature } = (await medium.describe()) as Pick<
        FluidFields,
        'velocity' | 'pressure' | 'temperature'
      >;
      const { volumes } = medium.cells;
      const columns = { volume: volumes, porosity, velocity, pressure, temperature };
      return { time, count: volumes.length, centre: medium.cells.centres(), ...structuredClone(columns) };
    });
  }

  summary(): Promise<FluidSummary> {
    return this.read(
      'summary',
      undefined,
      async (medium, { time, solidVolume, outside, exchanges, porosity }) => {
        const [{ velocity }, { model, density }] = [await medium.describe(), medium.physics];
        const hasPores = model === 'porous' || model === 'oneWay';
        const momentum = [0, 1, 2].map((axis) =>
          medium.cells.volumes.reduce(
            (sum, volume, cell) =>
              sum + density * volume * (hasPores ? porosity[cell] : 1) * velocity[3 * cell + axis],
            0,
          ),
        ) as Vector;
        return { time, momentum, solidVolume, outside, exchanges };
      },
    );
  }

  /** Three entries a point (m/s). */
  velocityAt(points: ArrayLike<VectorLike>): Promise<Float64Array> {
    return this.probe('velocity', 3, points);
  }

  /** Pa, without the hydrostatic part. */
  pressureAt(points: ArrayLike<VectorLike>): Promise<Float64Array> {
    return this.probe('pressure', 1, points);
  }

  // The simulation calls these.

  attach(host: CouplerHost<never>): void {
    host.inside.scene.setImmersion(this.name);
    if (this.host) this.restore({ kind: this.kind });
    this.host = host;
  }

  async advance({ time, elapsed, timeStep: dryStep }: CouplerSample<never>): Promise<CouplerResult> {
    const [{ inside }, started] = [this, performance.now()];
    const { sample } = await inside.read(inside.ranks());
    if (
      sample.velocityGradient.flat().some(Boolean) ||
      sample.cell.some((edge, axis) => edge.some((part, other) => part !== 0 && other !== axis))
    ) {
      throw new ScreeError(
        `${this.kind}: the fluid's cells stay where they are, but the periodic cell is skewed or deforms. Shear between walls instead.`,
      );
    }
    const medium = await this.openMedium();
    const { mapping, kernelWidth, timeStep } = this.settings;
    const cells = { ...medium.cells.described, width: mapping === 'point' ? 0 : kernelWidth };
    const exchange = await Exchange.begin(
      this.kind,
      inside.ranks(),
      medium,
      this.ranksHaveCells ? undefined : cells,
    );
    this.ranksHaveCells = true;
    if (exchange.crowding && medium.physics.model !== 'point') this.warnOfCrowding();

    const last = this.state ?? {
      time,
      planned: elapsed,
      stable: Infinity,
      exchanges: 0,
      fields: await medium.initial(),
      change: undefined,
    };
    const surroundings = { gravity: sample.gravity, timeScale: inside.scene.heat?.timeScale ?? 1, elapsed };
    const { loads, rate, speed } = await exchange.resist(last.fields, last.change, surroundings);
    const { span, planned, result } = choosePace(this.kind, {
      rate,
      wanted: Math.min(timeStep ?? 100 * dryStep, last.stable, medium.cells.finest / (2 * speed) || Infinity),
      lead: last.time - time,
      fixedStep: medium.fixedStep,
      stepFor: (pace) => inside.timeStepWith(this.name, pace),
    });
    const asked = performance.now();
    const { stable = Infinity, solving, ...fields } = await medium.advance(last.time, span, loads);
    const solved = solving ?? (performance.now() - asked) / 1000;
    await exchange.push(fields, { span, planned, overrun: elapsed - last.planned });

    const { porosity, solidVolume, outside } = exchange;
    const change = medium.physics.addedMass
      ? fields.velocity.map((part, at) => (part - last.fields.velocity[at]) / span)
      : undefined;
    this.state = {
      time: last.time + span,
      planned,
      stable,
      porosity,
      solidVolume,
      outside,
      exchanges: last.exchanges + 1,
      fields,
      change,
    };
    this.seconds.solver += solved;
    this.seconds.exchange += (performance.now() - started) / 1000 - solved;
    return result;
  }

  async output(): Promise<CouplerGrid | undefined> {
    if (!this.state) return undefined;
    const medium = await this.openMedium();
    const { velocity, pressure, temperature } = (await medium.describe()) as Partial<
      Record<string, Float64Array>
    >;
    const columns = Object.entries({ porosity: this.state.porosity, velocity, pressure, temperature });
    return {
      ...medium.cells.shapes(),
      cellData: Object.fromEntries(columns.flatMap(([name, values]) => (values ? [[name, values]] : []))),
    };
  }

  async save(): Promise<unknown> {
    return {
      kind: this.kind,
      state: this.state,
      medium: this.medium && this.state ? await this.medium.save() : this.saved,
    };
  }

  restore(state: unknown): void {
    const saved = v.safeParse(savedSchema, state);
    if (!saved.success || saved.output.kind !== this.kind) {
      throw new ScreeError(
        `${this.kind}: the saved state named ${show(this.name)} is of another coupler. Couple that one, or uncouple the name first.`,
      );
    }
    void this.closeMedium();
    [this.state, this.saved, this.ranksHaveCells] = [
      saved.output.state as State | undefined,
      saved.output.medium,
      false,
    ];
  }

  close(): Promise<void> {
    return this.closeMedium();
  }

  /** @internal `saved` is what the medium's `save` gave, if it is to go on from that. */
  protected abstract open(sample: CouplerSample<never>, saved: unknown): Medium | Promise<Medium>;

  /** @internal */
  protected get inside(): Inside {
    return this.coupled.inside;
  }

  /** @internal */
  protected async read<Result>(
    name: string,
    input: unknown,
    work: (medium: Medium, state: State) => Promise<Result>,
  ): Promise<Result> {
    return this.coupled.request(name, input, async () => {
      if (this.state) return work(await this.openMedium(), this.state);
      throw new ScreeError(`${name}: the fluid has no solution yet. Run at least one step first.`);
    });
  }

  private get coupled(): CouplerHost<never> {
    if (this.host) return this.host;
    throw new ScreeError(`${this.kind}: this coupler is not coupled. Pass it to sim.couple() first.`);
  }

  private async openMedium(): Promise<Medium> {
    if (this.medium) return this.medium;
    await this.closing;
    const medium = await this.open((await this.inside.read(this.inside.ranks())).sample, this.saved);
    const count = this.state?.porosity.length ?? medium.cells.volumes.length;
    if (count === medium.cells.volumes.length) return ((this.saved = undefined), (this.medium = medium));
    await medium.close?.();
    throw new ScreeError(
      `${this.kind}: the saved fluid has ${count} cells, and this one ${medium.cells.volumes.length}. Keep them, or uncouple ${show(this.name)} first.`,
    );
  }

  private async closeMedium(): Promise<void> {
    const { medium } = this;
    this.medium = undefined;
    await (this.closing = this.closing.then(() => medium?.close?.()));
  }

  private async probe(
    field: 'velocity' | 'pressure',
    width: number,
    points: ArrayLike<VectorLike>,
  ): Promise<Float64Array> {
    const flat = checkPoints(`${field}At`, points);
    return this.read(`${field}At`, flat, async (medium) => {
      const values = (await medium.describe())[field] as Float64Array | undefined;
      if (!values) throw new ScreeError(`${field}At: this fluid has no ${field}.`);
      const found = new Float64Array((width * flat.length) / 3);
      for (let point = 0; 3 * point < flat.length; point++) {
        const place = Array.from(flat.subarray(3 * point, 3 * point + 3));
        const weights = medium.cells.weightsAt(place);
        if (weights.length === 0)
          throw new ScreeError(
            `${field}At: the point ${show(place)} is outside the fluid. Keep within its box.`,
          );
        for (const [cell, weight] of weights)
          for (let part = 0; part < width; part++)
            found[width * point + part] += weight * values[width * cell + part];
      }
      return found;
    });
  }

  private warnOfCrowding(): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    warn(
      'SCREE_CROWDED_CELL',
      `${this.kind}: the spheres overfill a cell, whose porosity is held at ${leastPorosity}. Use larger cells, or a wider Gaussian kernel.`,
    );
  }
}
