import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import type {
  Coupler,
  CouplerHost,
  CouplerResult,
  CouplerSample,
  Inside,
} from '../../src/coupling/coupler.js';
import { temperaturesNear } from '../../src/heat/conduction.js';
import type { Ranks } from '../../src/parallel/ranks.js';
import {
  check,
  checkPoints,
  finite,
  nonNegative,
  oneOf,
  options,
  show,
  type VectorLike,
} from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { HeatChanges } from '../../src/scene/heat.js';
import type { Ids } from '../../src/scene/scene.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { checkSignal, type Signal } from '../../src/scene/signals.js';
import type { Wall } from '../../src/wall.js';
import { valuesAt } from './borders.js';
import { conductivityAcross } from './conductivity.js';
import { Heat } from './heat.js';
import { balanceOf, type HeatLedger } from './ledger.js';
import {
  checkOptions,
  checkTemperature,
  kelvin,
  modelOf,
  type Options,
  type ThermalOptions,
} from './options.js';
import { findWall } from './walls.js';

/** Give one. With neither, the wall is insulating. */
export interface WallHeat {
  /** K */
  temperature?: Signal;
  /** Into the sample, in all (W). Its contacts share it by their conductances. */
  heatFlow?: Signal;
}

/** The most steps of the spheres between two looks at their contacts. */
const longestWait = 20;
const mostPoints = 10_000;

const any = v.optional(v.unknown());
const savedSchema = v.strictObject({ kind: v.literal('thermal'), first: v.unknown(), state: v.unknown() });

/** Heat in the spheres, and in a pore fluid. Its results are those of the present temperatures. */
export class Thermal implements Coupler<never> {
  readonly name: string;
  readonly reads = [];
  readonly handles = ['grains'] as const;
  /** @internal */
  readonly runsOnRanks = 'behind';

  private readonly heat: Heat;
  private host: CouplerHost<never> | undefined;
  private isRestored = false;

  /** @internal */
  constructor(private readonly options: Options) {
    [this.name, this.heat] = [options.name, new Heat(options)];
  }

  /** Keeps these spheres at a temperature (K) until they are released. */
  hold(ids: Ids, temperature: number): void {
    this.change('hold', ids, { temperature: check('hold', kelvin, temperature), held: true });
  }

  release(ids: Ids): void {
    this.change('release', ids, { held: false });
  }

  /** K. A held sphere stays held, at this. */
  setTemperature(ids: Ids, temperature: number): void {
    this.change('setTemperature', ids, { temperature: check('setTemperature', kelvin, temperature) });
  }

  /** Into each of these spheres (W), in place of what it had. */
  setSource(ids: Ids, power: number): void {
    this.change('setSource', ids, { source: check('setSource', finite('W'), power) });
  }

  /** Of a wall or a face. Waves and tables count from now, by the heat's own time. */
  setWall(wall: Wall | Face, condition: WallHeat): void {
    const index = findWall('setWall', this.inside.scene, wall);
    const { temperature, heatFlow } = check(
      'setWall',
      options({ temperature: any, heatFlow: any }),
      condition,
    );
    if (temperature !== undefined && heatFlow !== undefined)
      throw new ScreeError('setWall: there is both a temperature and a heatFlow. Give one.');
    const held =
      temperature === undefined ? undefined : checkTemperature('setWall: temperature', temperature);
    const flow = heatFlow === undefined ? undefined : checkSignal('setWall: heatFlow', 'W', heatFlow);
    const signal = held ?? flow;
    this.inside.changeFromNow(this, [index, held, flow], () => {
      this.heat.setWall(index, signal && { kind: held ? 'temperature' : 'flow', signal });
    });
  }

  /** Lets heat flow for this long (s) with the spheres where they are. The simulation's clock stays. */
  async run(limits: { time: number }): Promise<void> {
    const { time } = check('run', options({ time: nonNegative('s') }), limits);
    await this.request('run', time, (ranks) => this.heat.pass(this.inside, ranks, time, 0));
  }

  /** Goes straight to the steady state. A cluster with no path to a given temperature takes its own mean. */
  async solveSteady(): Promise<void> {
    await this.request('solveSteady', undefined, (ranks) => this.heat.pass(this.inside, ranks, Infinity, 0));
  }

  /** The heat's own clock (s), which `timeScale` and `run` put ahead of the simulation's. */
  time(): Promise<number> {
    return this.request('time', undefined, () => Promise.resolve(this.heat.time));
  }

  /** From a wall or a face into the sample, or from some spheres into all else (W). */
  async heatFlow(from: Wall | Face | Ids): Promise<number> {
    const { scene } = this.inside;
    const isWall = typeof from === 'string' || (typeof from === 'object' && 'index' in Object(from));
    const given = isWall ? findWall('heatFlow', scene, from) : scene.existing('heatFlow', from);
    return this.request('heatFlow', given, async (ranks) => {
      if (typeof given === 'number') return (await this.heat.present(this.inside, ranks)).flows[given];
      const { system } = await this.heat.open(this.inside, ranks);
      return system.outflow(given, valuesAt(system.borders, system.survey.weights, this.heat.time));
    });
  }

  /** In W/(m K), from the steady flow of heat between the two faces across an axis, which must be held. */
  async effectiveConductivity(axis: 'x' | 'y' | 'z'): Promise<number> {
    const index = 'xyz'.indexOf(check('effectiveConductivity', oneOf(['x', 'y', 'z']), axis));
    return this.request('effectiveConductivity', index, async (ranks) =>
      conductivityAcross(
        index,
        await this.inside.read(ranks, []),
        await this.heat.present(this.inside, ranks),
      ),
    );
  }

  ledger(): Promise<HeatLedger> {
    return this.request('ledger', undefined, async (ranks) =>
      balanceOf((await this.heat.open(this.inside, ranks)).books),
    );
  }

  /** That of the sphere whose surface is nearest to each point (K). */
  async temperatureAt(points: ArrayLike<VectorLike>): Promise<Float64Array> {
    const flat = checkPoints('temperatureAt', points);
    if (points.length > mostPoints || this.inside.scene.sphereCount === 0) {
      throw new ScreeError(
        `temperatureAt: there are ${points.length} points and ${this.inside.scene.sphereCount} spheres. It needs a ` +
          `sphere, and takes up to ${mostPoints} points; for more, use particles().`,
      );
    }
    return this.request('temperatureAt', flat, (ranks) => ranks.run(temperaturesNear, flat));
  }

  /** That of the pore which holds each point (K). */
  async fluidTemperatureAt(points: ArrayLike<VectorLike>): Promise<Float64Array> {
    const flat = checkPoints('fluidTemperatureAt', points);
    return this.request('fluidTemperatureAt', flat, async (ranks) => {
      const flow = this.heat.requireFlow('fluidTemperatureAt', this.inside);
      await this.heat.open(this.inside, ranks);
      return flow.probe('fluidTemperatureAt', 'temperatureAt', flat);
    });
  }

  /** The mean of the fluid that leaves through a face, by its flux (K). */
  async outletTemperature(face: Face): Promise<number> {
    const port = faceNames.indexOf(check('outletTemperature', oneOf(faceNames), face));
    return this.request('outletTemperature', face, async (ranks) => {
      this.heat.requireFlow('outletTemperature', this.inside);
      const temperature = (await this.heat.present(this.inside, ranks)).outlets?.[port] ?? NaN;
      if (temperature >= 0) return temperature;
      throw new ScreeError(
        `outletTemperature: no fluid leaves through ${show(face)}. Name a face where some does.`,
      );
    });
  }

  // The simulation calls these.

  attach(host: CouplerHost<never>): void {
    host.inside.scene.setHeat(modelOf(this.options));
    if (!this.isRestored) this.heat.restore(undefined);
    [this.host, this.isRestored] = [host, false];
  }

  async advance({ elapsed, timeStep: sphereStep }: CouplerSample<never>): Promise<CouplerResult> {
    const { timeScale, timeStep } = this.options;
    await this.heat.pass(this.inside, this.inside.ranks(), elapsed * timeScale, 1 / timeScale);
    return { timeStep: Math.min(longestWait * sphereStep, (timeStep ?? this.heat.step) / timeScale) };
  }

  save(): unknown {
    return { kind: 'thermal', first: this.options, state: this.heat.save() };
  }

  /** With other options than the saved ones, it goes on from the saved temperatures and walls by the new options. */
  restore(state: unknown): void {
    const saved = v.safeParse(savedSchema, state);
    if (!saved.success) {
      throw new ScreeError(
        `thermal: the saved state named ${show(this.name)} is of another coupler. Couple that one, or uncouple the name first.`,
      );
    }
    this.heat.restore(
      saved.output.state,
      !isDeepStrictEqual((saved.output.first as Options).inlets, this.options.inlets),
    );
    this.isRestored = !this.host;
  }

  private get coupled(): CouplerHost<never> {
    if (this.host) return this.host;
    throw new ScreeError('thermal: this coupler is not coupled. Pass it to sim.couple() first.');
  }

  private get inside(): Inside {
    return this.coupled.inside;
  }

  private request<Result>(
    name: string,
    input: unknown,
    work: (ranks: Ranks) => Promise<Result>,
  ): Promise<Result> {
    return this.coupled.request(name, input, () => work(this.inside.ranks()));
  }

  private change(where: string, input: Ids, changes: HeatChanges): void {
    const ids = this.inside.scene.existing(where, input);
    this.inside.changeFromNow(this, where);
    this.inside.scene.changeHeat(ids, changes);
  }
}

/** Conduction through contacts and walls; and with `poreFlow`, the heat that its fluid carries. */
export function thermal(options: ThermalOptions): Thermal {
  return new Thermal(checkOptions(options));
}
