// What a solver of a fluid on cells offers to the exchange with the spheres.

import type { Cells } from './cells.js';
import type { FluidHeatOptions, ForceOptions } from './options.js';

/** By cell. Vectors have three entries. */
export interface Fields {
  /** m/s */
  velocity: Float64Array;
  /** Pa/m, without the hydrostatic part. */
  pressureGradient?: Float64Array;
  /** 1/s: du_j/dx_i at 3 i + j. Needed for added mass, lift and torque. */
  velocityGradient?: Float64Array;
  /** K */
  temperature?: Float64Array;
}

/** In a unit of volume, the spheres give the fluid the force source - drag u, and the heat warmth - transfer T. */
export interface Loads {
  porosity: Float64Array;
  /** kg/(m3 s), and N/m3 */
  drag: Float64Array;
  source: Float64Array;
  /** W/(m3 K), and W/m3; with heat. */
  transfer?: Float64Array;
  warmth?: Float64Array;
}

/**
 * - `porous`: the solver has the porosity in its equations, and the velocity is that within the pores.
 * - `dense`: it has not, and its velocity stands for the flux through a unit of area.
 * - `point`: the spheres take up no room.
 * - `oneWay`: the fluid does not feel them.
 */
export type Model = 'porous' | 'dense' | 'point' | 'oneWay';

export interface Physics extends Required<ForceOptions> {
  model: Model;
  /** kg/m3, and Pa s */
  density: number;
  viscosity: number;
  heat?: Required<FluidHeatOptions>;
  /** m2, in place of the drag law; and a factor on that law. */
  permeability?: number;
  dragScale?: number;
  /** 1 along the axes in which the fluid's weight is carried by its pressure. Default: all. */
  hydrostatic?: number[];
}

export interface Medium {
  readonly cells: Cells;
  readonly physics: Physics;
  /** Its only time step, if it has one (s). */
  readonly fixedStep?: number;
  /** Those to start from. */
  initial(): Promise<Fields>;
  /** Gives the fields that the loads have acted with, and the longest span that it would like next (s).
   * `solving` is the real time of the solver itself, if the call has also gone to passing fields (s). */
  advance(time: number, span: number, loads: Loads): Promise<Fields & { stable?: number; solving?: number }>;
  /** For output, at the end of the last span: `velocity`, and `pressure` and `temperature` if it has them. */
  describe(): Promise<Record<string, Float64Array> & { velocity: Float64Array }>;
  save(): Promise<unknown>;
  close?(): Promise<void>;
}

export function needsGradient({ addedMass, lift, torque }: Required<ForceOptions>): boolean {
  return addedMass || lift || torque;
}
