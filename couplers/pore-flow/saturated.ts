import * as v from 'valibot';
import type { Coupler, CouplerResult, CouplerGrid, CouplerSample } from '../../src/coupling/coupler.js';
import { check, oneOf, show, type Vector } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import type { CheckedSignal } from '../../src/scene/signals.js';
import { BrokenBonds } from './broken-bonds.js';
import {
  checkFlowOptions,
  updateFlowOptions,
  type FlowOptions,
  type PoreFlowOptions,
} from './flow-options.js';
import { PoreCoupler } from './pore-coupler.js';
import { isPeriodic, solidOf, vectorAt, type SolidSample } from './solid.js';
import type { PoreSolver, Solid } from './solver.js';

const reads = ['position', 'radius', 'velocity', 'mass', 'fixed'] as const;
type Field = (typeof reads)[number];

export interface FlowSummary {
  /** By the volume of the pores (Pa). */
  meanPressure: number;
  /** Darcy's velocity: the mean flux of the fluid through the solid (m/s). */
  darcyVelocity: Vector;
  /** At each point of `injection`: m3/s into the sample, and Pa. */
  injection: { rate: number; pressure: number }[];
  pores: number;
  /** How often they have been meshed. */
  meshes: number;
}

interface Latest {
  faceForce: Float64Array;
  /** By face. */
  inflow: Float64Array;
  facePressure: number[];
  summary: FlowSummary;
  drivenAxes: number[];
}

interface Conditions {
  solid: Solid;
  /** For the solver. */
  numbers: Float64Array;
  /** Of each face, and then of each injection point. */
  conditions: number[];
  /** See `Forcing` in native/pores/flow.hpp. */
  hydrostatic: number[];
  drive: number[];
}

/** As in native/pores/system.hpp. */
const [closed, byPressure, byFlux] = [0, 1, 2];

function isZero({ mean, amplitude, time }: CheckedSignal): boolean {
  return mean === 0 && amplitude === 0 && time.length === 0;
}

/** One fluid that fills the pores. Its results are those of the last solution, at the start of the last step. */
export class PoreFlow extends PoreCoupler<Field, FlowOptions, Latest> implements Coupler<Field> {
  readonly reads = reads;
  readonly adds = { fluidForce: 3 };
  private brokenBonds = new BrokenBonds();

  /** Through a face into the sample, relative to that face (m3/s). */
  flux(face: Face): Promise<number> {
    return this.ofFace('flux', face, ({ inflow }, index) => inflow[index]);
  }

  /** The mean on a face (Pa). */
  facePressure(face: Face): Promise<number> {
    return this.ofFace('facePressure', face, ({ facePressure }, index) => facePressure[index]);
  }

  summary(): Promise<FlowSummary> {
    return this.read('summary', undefined, ({ summary }) => structuredClone(summary));
  }

  /**
   * Of the pores as they are meshed (m2), from a steady flow of its own along an axis, with the other faces closed.
   * Default: the one axis that has a condition or a gradient.
   */
  async permeability(axis?: 'x' | 'y' | 'z'): Promise<number> {
    const given = check('permeability', v.optional(oneOf(['x', 'y', 'z'])), axis);
    return this.read('permeability', given, async ({ drivenAxes }) => {
      if (!given && drivenAxes.length !== 1)
        throw new ScreeError(
          "permeability: this flow has no single direction. Name an axis, as in permeability('z').",
        );
      return (await this.solver.run('permeability', { axis: given ? 'xyz'.indexOf(given) : drivenAxes[0] }))
        .permeability[0];
    });
  }

  /** Replaces the options that it names, from the next step on. Waves and tables among them count from then. */
  update(changes: Partial<Omit<PoreFlowOptions, 'name'>>): void {
    this.change(updateFlowOptions(this.options, changes), Object.keys(changes));
  }

  /** @internal What the heat needs to find this flow's pores and conditions. */
  settingFor(sample: SolidSample): Solid & { conditions: Float64Array; ports: number; solver: PoreSolver } {
    const { solid, numbers, conditions } = this.conditionsFor(sample);
    return { ...solid, conditions: numbers, ports: conditions.length, solver: this.solver };
  }

  override restore(state: unknown): void {
    super.restore(state);
    this.brokenBonds = new BrokenBonds();
  }

  /** The simulation calls it. */
  async advance(sample: CouplerSample<Field>): Promise<CouplerResult> {
    const { options } = this;
    const { injection, pressureGradient: gradient } = options;
    const { solid, numbers, conditions, hydrostatic, drive } = this.conditionsFor(sample);
    const longest = Math.max(options.timeStep ?? 0, sample.timeStep);
    const { force, faceForce, inflow, level, resistances, summary } = await this.solver.run('flow', {
      ...solid,
      conditions: numbers,
      hasHeat: this.hasHeat,
      brokenBonds: await this.brokenBonds.read(this.coupled.inside),
      crackAperture: options.crackAperture ?? 0,
      velocity: sample.velocity,
      mobility: sample.mass.map((mass, row) => (sample.fixed[row] ? 0 : 1 / mass)),
      flow: Float64Array.from(
        [0, 1, 2].flatMap((column) => sample.velocityGradient.map((row) => row[column])),
      ),
      elapsed: sample.elapsed,
      longest,
      averaged: options.timeStep !== undefined,
    });

    const [dampingRate, meanPressure, meshes, pores, voidVolume] = summary;
    const [darcyVelocity, presentArea] = [0, 1].map((index) => vectorAt(summary.subarray(5), index));
    const background = (point: number[]): number =>
      point.reduce((sum, part, axis) => sum + part * (hydrostatic[axis] + gradient[axis]), 0);
    const atPoints = injection.map(({ point }, index) => ({
      rate: inflow[6 + index],
      pressure: level[6 + index] + background(point),
    }));
    const facePressure = faceNames.map((_, face) => {
      const normal = solid.faces.subarray(14 * face + 5);
      return (
        vectorAt(faceForce, face).reduce((sum, part, axis) => sum - part * normal[axis], 0) /
        presentArea[face >> 1]
      );
    });
    this.latest = {
      faceForce,
      inflow,
      facePressure,
      drivenAxes: [0, 1, 2].filter(
        (axis) => drive[axis] !== 0 || conditions[2 * axis] + conditions[2 * axis + 1] > closed,
      ),
      summary: { meanPressure, darcyVelocity, injection: atPoints, pores, meshes },
    };

    // The steered faces share one fluid, and a servo sees its force late.
    const lateness = 0.8 + 0.2 * (longest / sample.timeStep);
    const caution = Object.values(sample.faces).filter(({ steered }) => steered).length * lateness;
    const sealedModulus = conditions.includes(byPressure) ? 0 : (options.bulkModulus ?? 0);
    const faces = faceNames.map((name, face) => {
      const shared = (sealedModulus * presentArea[face >> 1] ** 2) / voidVolume;
      const load = {
        force: vectorAt(faceForce, face),
        stiffness: caution * Math.max(0, resistances[2 * face] - shared),
        damping: caution * Math.max(0, resistances[2 * face + 1]),
        volumeStiffness: 1.5 * lateness * shared,
      };
      return [name, load] as const;
    });
    return {
      force,
      fields: { fluidForce: force },
      faces: Object.fromEntries(faces),
      dampingRate,
      timeStep: options.timeStep,
    };
  }

  /** @internal */
  protected async cellData(): Promise<CouplerGrid['cellData']> {
    const { pressure, volume, temperature } = await this.solver.run('pores', {});
    const { velocity } = await this.solver.run('velocities', {});
    return {
      pressure,
      velocity,
      saturation: new Float64Array(volume.length).fill(1),
      voidVolume: volume,
      ...(temperature && this.hasHeat ? { temperature } : {}),
    };
  }

  private get hasHeat(): boolean {
    return this.coupled.inside.scene.heat?.isWet ?? false;
  }

  private conditionsFor(sample: SolidSample): Conditions {
    const { options } = this;
    const { viscosity, pressure, flux, injection, pressureGradient: gradient } = options;
    const named = faceNames.filter((face) => pressure[face] ?? flux[face]);
    const solid = solidOf(
      this.kind,
      sample,
      named,
      options,
      'give that side a pressure, or a flux, which may be 0',
    );
    const across = [0, 1, 2].find((axis) => gradient[axis] !== 0 && !isPeriodic(sample, axis));
    if (across !== undefined) {
      throw new ScreeError(
        `poreFlow: pressureGradient is ${show(gradient)}, but ${'xyz'[across]} is not periodic. Give its two faces a pressure instead.`,
      );
    }

    // With no flux, a face is closed: an open one would join its pores.
    const ports = [
      ...faceNames.map((face): [number, number] => {
        if (pressure[face]) return [byPressure, this.signalAt('pressure', pressure[face], sample.time)];
        return flux[face] && !isZero(flux[face])
          ? [byFlux, this.signalAt('flux', flux[face], sample.time)]
          : [closed, 0];
      }),
      ...injection.map((point) => [
        point.byPressure ? byPressure : byFlux,
        this.signalAt('injection', point.signal, sample.time),
      ]),
    ];
    const conditions = ports.map(([condition]) => condition);
    const weight = sample.gravity.map((part) => part * (options.density ?? 0));
    const hydrostatic = weight.map((part, axis) => (isPeriodic(sample, axis) ? 0 : part));
    const drive = weight.map((part, axis) => part - hydrostatic[axis] - gradient[axis]);
    const numbers = Float64Array.from(
      [
        [Number(options.slip), options.permeability ?? 0],
        [viscosity, 1 / (options.bulkModulus ?? Infinity), ...conditions.slice(0, 6), injection.length],
        injection.flatMap(({ point }, index) => [...point, conditions[6 + index]]),
        [
          ports.length,
          ...ports.map(([, value]) => value),
          ...weight,
          ...hydrostatic,
          ...gradient,
          ...drive,
          options.initialPressure,
        ],
      ].flat(),
    );
    return { solid, numbers, conditions, hydrostatic, drive };
  }
}

/** Stokes flow through the pores between the spheres, which both drives them and is driven by them. */
export function poreFlow(options: PoreFlowOptions): PoreFlow {
  return new PoreFlow('poreFlow', checkFlowOptions(options));
}
