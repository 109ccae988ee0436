// The pore space behind one interface. The couplers know nothing of where or how it is meshed and solved.

import type { Arguments, Engine } from '../../src/engine/addon.js';
import { newPoreEngine } from '../../src/engine/pore-addon.js';
import { ScreeError } from '../../src/scene/errors.js';

type Reals<Name extends string> = Record<Name, Float64Array>;

/** The solid now, as in native/pores/sample.hpp. `tolerance` is the strain at which it is meshed anew. */
export type Solid = Reals<'position' | 'radius' | 'faces' | 'cell'> & { id: Uint32Array; tolerance: number };

/** See `Movement` in native/pores/flow.hpp; `conditions` are its `Conduction`, `Layout` and `Forcing`. */
export type FlowStep = Solid &
  Reals<'conditions' | 'velocity' | 'mobility' | 'flow' | 'brokenBonds'> & {
    crackAperture: number;
    elapsed: number;
    longest: number;
    averaged: boolean;
    hasHeat: boolean;
  };

/** See `WetBed` in native/pores/wet_bed.hpp. */
type HeatSetting = Solid &
  Reals<'conditions' | 'nodes' | 'entries' | 'links' | 'fluid'> & {
    borders: Uint32Array;
    moving: number;
    afresh: boolean;
    isQuery: boolean;
  };

export type SavedPores = Record<string, Float64Array>;

/** Each command's input and result, as in native/binding/pore_commands.cpp. */
interface Commands {
  flow: [FlowStep, Reals<'force' | 'faceForce' | 'inflow' | 'level' | 'resistances' | 'summary'>];
  settle: [
    Solid & Reals<'wetting'> & { capillaryPressure: number },
    Reals<'force' | 'faceForce' | 'summary'>,
  ];
  /** By pore, but for `extent`. Those from `wet` on are only for two phases. */
  pores: [
    object,
    Partial<Reals<'temperature'>> &
      Reals<'pressure' | 'volume' | 'along' | 'extent' | 'wet' | 'counted' | 'cluster' | 'free'>,
  ];
  cells: [object, Reals<'points'> & Record<'connectivity' | 'offsets' | 'types', Uint32Array>];
  velocities: [object, Reals<'velocity'>];
  permeability: [{ axis: number }, Reals<'permeability'>];
  pressureAt: [Reals<'points'>, Reals<'values'>];
  temperatureAt: [Reals<'points'>, Reals<'values'>];
  heatOpen: [HeatSetting, Reals<'sums' | 'limits' | 'heat'>];
  heatAttempt: [
    Reals<'values'> & { accept: boolean; span: number },
    Reals<'sums' | 'limits' | 'carried' | 'outlets'>,
  ];
  heatOutflow: [Reals<'values'> & { ids: Uint32Array }, Reals<'sums'>];
  heatKeep: [{ accept: boolean }, Reals<'temperature' | 'heat'>];
}

export interface PoreSolver {
  run<Name extends keyof Commands>(command: Name, input: Commands[Name][0]): Promise<Commands[Name][1]>;
  /** Undefined before there are pores. */
  save(): Promise<SavedPores | undefined>;
  restore(saved: SavedPores | undefined): void;
  close(): Promise<void>;
}

/** Holds all the pores in this process, on a thread of its own. */
export class LocalSolver implements PoreSolver {
  private engine: Promise<Engine> | undefined;
  private hasState = false;
  /** It is meshed again only when it is needed. */
  private waiting: SavedPores | undefined;

  constructor(private readonly where: string) {}

  async run<Name extends keyof Commands>(
    command: Name,
    input: Commands[Name][0],
  ): Promise<Commands[Name][1]> {
    const result = await this.call(command, input as Arguments);
    this.hasState = true;
    return result as Commands[Name][1];
  }

  async save(): Promise<SavedPores | undefined> {
    return this.waiting ?? (this.hasState ? ((await this.call('save', {})) as SavedPores) : undefined);
  }

  restore(saved: SavedPores | undefined): void {
    void this.close();
    this.waiting = saved;
  }

  async close(): Promise<void> {
    const { engine } = this;
    [this.engine, this.hasState, this.waiting] = [undefined, false, undefined];
    await engine?.then((running) => running.call('destroy', {})).catch(() => undefined);
  }

  private async call(command: string, parameters: Arguments): Promise<unknown> {
    const engine = await (this.engine ??= newPoreEngine()).catch((error: unknown) => {
      // The libraries may be there at the next attempt.
      this.engine = undefined;
      throw error;
    });
    try {
      if (this.waiting) await engine.call('restore', this.waiting);
      [this.hasState, this.waiting] = [this.hasState || this.waiting !== undefined, undefined];
      return await engine.call(command, parameters);
    } catch (cause) {
      throw new ScreeError(`${this.where}: ${(cause as Error).message}`, { cause });
    }
  }
}
