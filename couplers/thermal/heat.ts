// The state of the heat, beside the temperatures that the spheres and the pores hold.

import { isDeepStrictEqual } from 'node:util';
import type { Inside } from '../../src/coupling/coupler.js';
import type { Ranks } from '../../src/parallel/ranks.js';
import { ScreeError } from '../../src/scene/errors.js';
import { PoreFlow } from '../pore-flow/saturated.js';
import { stepsOfRepeats, valuesAt, type Border, type Borders } from './borders.js';
import { emptyBooks, withChanges, type Books } from './ledger.js';
import { modelOf, type Options } from './options.js';
import { conduct, settle, type Progress } from './stepping.js';
import { openDry, type HeatSystem } from './systems.js';
import { openWet } from './wet.js';

interface State extends Progress {
  /** By index. One that has just been set has no `since` yet. */
  walls: ((Omit<Border, 'since'> & { since?: number }) | undefined)[];
  inletsSince: number;
  /** Whether the fluid has had temperatures. */
  isWet: boolean;
}

export interface Present {
  borders: Borders;
  values: Float64Array;
  /** By border, into the sample (W). */
  flows: number[];
  outlets?: Float64Array;
}

const start: State = {
  time: 0,
  step: Infinity,
  lowest: Infinity,
  highest: -Infinity,
  books: emptyBooks,
  walls: [],
  inletsSince: 0,
  isWet: false,
};

/** A radius that changed by more would no longer be that of a small expansion. */
const largestStrain = 0.2;

const mostStepsOfRepeats = 1e8;

export class Heat {
  private state = start;

  constructor(private readonly options: Options) {}

  get time(): number {
    return this.state.time;
  }

  get step(): number {
    return this.state.step;
  }

  save(): unknown {
    return this.state;
  }

  restore(saved: unknown, hasNewInlets = false): void {
    const state = (saved as State | undefined) ?? start;
    this.state = hasNewInlets ? { ...state, inletsSince: state.time } : state;
  }

  setWall(index: number, border: State['walls'][number]): void {
    const walls = Array.from({ length: Math.max(index + 1, this.state.walls.length) }, (_, wall) =>
      wall === index ? border : this.state.walls[wall],
    );
    this.state = { ...this.state, walls };
  }

  requireFlow(where: string, inside: Inside): PoreFlow {
    const flow = inside.couplers().find((coupler) => coupler instanceof PoreFlow);
    if (flow && this.options.fluid) return flow;
    throw new ScreeError(
      `${where}: heat in the pores needs both poreFlow and the option fluid of thermal. ${flow ? 'Give that option' : 'Couple poreFlow'}.`,
    );
  }

  /** Without `passing`, it is a query and changes nothing. `moving` is as in `Wetting`, and `lossRate` as for `openDry`. */
  async open(
    inside: Inside,
    ranks: Ranks,
    passing?: { moving?: number; lossRate: number },
  ): Promise<{ system: HeatSystem; books: Books }> {
    const { fluid, inlets, initialTemperature } = this.options;
    const { walls, time, inletsSince, isWet, books: before } = this.state;
    if (fluid === undefined && inside.couplers().some((coupler) => coupler instanceof PoreFlow)) {
      throw new ScreeError(
        'thermal: poreFlow is coupled too, so give thermal the option fluid: its properties, or false if it is to carry no heat.',
      );
    }
    if (!isDeepStrictEqual(inside.scene.heat, modelOf(this.options))) {
      throw new ScreeError(
        'thermal: the restored state is that of a thermal with other options. Couple that one in place of this, ' +
          'and then restore.',
      );
    }
    const borders = Array.from({ length: inside.wallCount() }, (_, index) => {
      const wall = walls.at(index);
      return wall && { ...wall, since: wall.since ?? time };
    });
    let system = await openDry(ranks, inside.scene, borders, passing?.lossRate ?? 0);
    if (fluid) {
      const flow = this.requireFlow('thermal', inside);
      system = await openWet(ranks, system, {
        ...(await inside.read(ranks, ['position', 'radius'])),
        flow,
        fluid,
        initialTemperature,
        inlets: inlets.map((signal) => signal && { kind: 'temperature', signal, since: inletsSince }),
        moving: passing?.moving,
        isQuery: !passing,
        kept: isWet ? before.fluid : undefined,
      });
    }
    const books = withChanges(before, system.totals);
    const inserted = books.inserted + (fluid ? system.fluid.inserted : -before.fluid);
    return { system, books: { ...books, fluid: system.fluid.heat, inserted } };
  }

  async present(inside: Inside, ranks: Ranks): Promise<Present> {
    const { system } = await this.open(inside, ranks);
    const values = valuesAt(system.borders, system.survey.weights, this.time);
    return { borders: system.borders, values, ...(await system.attempt({ accept: false, span: 0, values })) };
  }

  /** Lets `duration` (s) pass, of which the spheres have moved for the share `moving`. If it fails, none has passed. */
  async pass(inside: Inside, ranks: Ranks, duration: number, moving: number): Promise<void> {
    const { fluid, timeScale } = this.options;
    const lossRate = moving > 0 && duration > 0 ? timeScale / duration : 0;
    const { system, books } = await this.open(inside, ranks, {
      moving: duration > 0 ? moving : undefined,
      lossRate,
    });
    const isFollowed = duration < Infinity && this.options.timeStep === undefined;
    if (isFollowed && stepsOfRepeats(system.borders, duration) > mostStepsOfRepeats) {
      throw new ScreeError(
        `thermal: following a wave or a repeating table for ${duration} s would take over ${mostStepsOfRepeats} ` +
          'steps. Give its mean in its place, or a shorter time.',
      );
    }
    const from = { ...this.state, books };
    const progress =
      duration === Infinity
        ? await settle(system, from, !!fluid && fluid.viscosity.value.length > 0)
        : await conduct(system, from, duration, inside.wallCount(), this.options);

    const expansion = Math.max(
      0,
      ...inside.scene.materials.all.map(({ thermalExpansion = 0 }) => Math.abs(thermalExpansion)),
    );
    if (expansion * (progress.highest - progress.lowest) > largestStrain) {
      throw new ScreeError(
        `thermal: from ${progress.lowest.toPrecision(4)} K to ${progress.highest.toPrecision(4)} K, a thermalExpansion of ` +
          `${expansion} would change a radius by over ${100 * largestStrain}%. Check both.`,
      );
    }
    const keep = (): ReturnType<HeatSystem['keep']> => system.keep(duration > 0);
    const [{ heat, bookedCount }, inFluid] = await (expansion > 0 ? inside.withWork(ranks, keep) : keep());
    const jump = duration === Infinity ? heat + inFluid - books.spheres - books.fluid : 0;
    this.state = {
      ...this.state,
      ...progress,
      books: {
        ...progress.books,
        spheres: heat,
        fluid: inFluid,
        counted: bookedCount,
        inserted: books.inserted + jump,
      },
      walls: this.state.walls.map((wall) => wall && { ...wall, since: wall.since ?? from.time }),
      isWet: !!fluid,
    };
  }
}
