// The built-in solvers, on a box of equal cells.

import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import type { CouplerSample } from '../../src/coupling/coupler.js';
import type { Arguments } from '../../src/engine/addon.js';
import { firstSubdomain } from '../../src/immersion/operations.js';
import { check, finite, oneOf, options, positive, vector, type VectorLike } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { kelvin } from '../thermal/options.js';
import { CellFluid } from './cell-fluid.js';
import { cellsOfLattice } from './cells.js';
import {
  conditionEntries,
  conditionsOf,
  requireConsistent,
  sidesAt,
  type Conditions,
  type FaceConditions,
} from './conditions.js';
import { gridEntries, Lattice, type GridOptions } from './lattice.js';
import { needsGradient, type Medium, type Physics } from './medium.js';
import {
  forceEntries,
  heatEntries,
  mappingEntries,
  propertyEntries,
  type FluidHeatOptions,
  type ForceOptions,
  type MappingOptions,
} from './options.js';

interface PorousOptions extends GridOptions, FaceConditions, MappingOptions {
  /** kg/m3 */
  density: number;
  /** Pa s */
  viscosity: number;
  /** The longest time between two exchanges (s). They are sooner where stability needs it. Default: 100 steps of the spheres. */
  timeStep?: number;
  /** Gives the fluid a temperature, which is `initialTemperature` at first (K). Default: none. */
  heat?: FluidHeatOptions & { initialTemperature: number };
}

export interface NavierStokesOptions extends PorousOptions, ForceOptions {
  /** m/s. Default: at rest. */
  initialVelocity?: VectorLike;
}

export interface DarcyOptions extends Omit<PorousOptions, 'velocity' | 'slip'> {
  /** Pa. Default: incompressible. */
  bulkModulus?: number;
  /** Pa. Default: 0. */
  initialPressure?: number;
  /** A factor on Kozeny and Carman's permeability, for a finer soil than the spheres are. Default: 1. */
  permeabilityScale?: number;
  /** m2, in place of Kozeny and Carman's. */
  permeability?: number;
}

const common = {
  ...gridEntries,
  ...propertyEntries,
  ...mappingEntries,
  timeStep: v.optional(positive('s')),
  heat: v.optional(options({ ...heatEntries, initialTemperature: kelvin })),
};
const { velocity, slip, ...darcyConditions } = conditionEntries;
const navierStokesSchema = options({
  ...common,
  ...darcyConditions,
  velocity,
  slip,
  ...forceEntries,
  initialVelocity: v.optional(vector('m/s'), [0, 0, 0]),
});
const darcySchema = options({
  ...common,
  ...darcyConditions,
  bulkModulus: v.optional(positive('Pa')),
  initialPressure: v.optional(finite('Pa'), 0),
  permeabilityScale: v.optional(positive('a factor'), 1),
  permeability: v.optional(positive('m2')),
});

type Options = v.InferOutput<typeof navierStokesSchema> & Partial<v.InferOutput<typeof darcySchema>>;

/** The conditions, and the time at which each option was set. */
interface Stage {
  first: Conditions;
  conditions: Conditions;
  since: Record<string, number>;
}

type Described = Record<'velocity' | 'pressure' | 'temperature' | 'inflow' | 'facePressure', Float64Array>;

/** Its results are those at the end of its last exchange. */
export class PorousFlow extends CellFluid {
  private stage: Stage;
  private readonly first: Conditions;

  /** @internal */
  constructor(
    kind: 'navierStokes' | 'darcyFlow',
    private readonly options: Options,
  ) {
    super(kind, options);
    this.first = conditionsOf(kind, options);
    requireConsistent(kind, this.first, !!options.heat);
    this.stage = { first: this.first, conditions: this.first, since: {} };
  }

  /** Into the box through a face (m3/s). */
  flux(face: Face): Promise<number> {
    return this.ofFace('flux', 'inflow', face);
  }

  /** The mean on a face that is not periodic, without the hydrostatic part (Pa). */
  facePressure(face: Face): Promise<number> {
    return this.ofFace('facePressure', 'facePressure', face);
  }

  /** Replaces the conditions that it names, from the next exchange on. Waves and tables among them count from then. */
  update(changes: FaceConditions): void {
    const entries = this.kind === 'darcyFlow' ? darcyConditions : conditionEntries;
    const fresh = conditionsOf('update', {
      velocity: {},
      slip: false,
      ...check('update', options(entries), changes),
    });
    const named = Object.fromEntries(Object.entries(fresh).filter(([name]) => name in changes));
    const conditions = { ...this.stage.conditions, ...named };
    requireConsistent('update', conditions, !!this.options.heat);
    this.inside.note(this, named);
    const since = Object.fromEntries(Object.entries(this.stage.since).filter(([name]) => !(name in changes)));
    this.stage = { first: this.first, conditions, since };
  }

  override async save(): Promise<unknown> {
    return { ...((await super.save()) as object), stage: this.stage };
  }

  /** Conditions that differ from the saved ones, both first and last, start a new stage from the saved flow. */
  override restore(state: unknown): void {
    const { stage, ...rest } = (state ?? {}) as { stage?: Stage };
    super.restore(rest);
    const goesOn =
      stage && [stage.first, stage.conditions].some((each) => isDeepStrictEqual(each, this.first));
    this.stage = goesOn ? stage : { first: this.first, conditions: this.first, since: {} };
  }

  /** @internal */
  protected async open(sample: CouplerSample<never>, saved: unknown): Promise<Medium> {
    const { kind, options } = this;
    const { density, viscosity, heat, bulkModulus, permeability, initialVelocity } = options;
    const lattice = Lattice.within(kind, options, sample);
    const subdomain = await this.inside.ranks().run(firstSubdomain, undefined);
    const call = <Result>(command: string, input: Arguments = {}): Promise<Result> =>
      subdomain.command<Result>(command, input).catch((error: unknown) => {
        throw new ScreeError(`${kind}: ${((error as Error).cause as Error).message}`, { cause: error });
      });
    await call('fluidStart', {
      lattice: lattice.numbers(),
      velocity: Float64Array.from(initialVelocity),
      pressure: options.initialPressure ?? 0,
      temperature: heat?.initialTemperature ?? 0,
      saved: saved as Float64Array | undefined,
    });
    const physics: Physics = { ...options, model: 'porous', dragScale: 1 / (options.permeabilityScale ?? 1) };
    const properties = [
      Number(kind === 'darcyFlow'),
      density,
      viscosity,
      1 / (bulkModulus ?? Infinity),
      permeability ?? 0,
    ];
    return {
      cells: cellsOfLattice(lattice),
      physics,
      initial: () =>
        Promise.resolve({
          velocity: new Float64Array(3 * lattice.size).map((_, at) => initialVelocity[at % 3]),
        }),
      advance: async (time, span, loads) => {
        const since = { ...this.stage.since };
        const sides = sidesAt(
          kind,
          this.stage.conditions,
          lattice,
          !!bulkModulus,
          (option) => time + span - (since[option] ??= time),
        );
        this.stage = { ...this.stage, since };
        const conditions = Float64Array.of(
          ...properties,
          density * (heat?.heatCapacity ?? 0),
          heat?.conductivity ?? 0,
          ...sides,
        );
        const { stable, temperature, ...fields } = await call<
          Record<'velocity' | 'pressureGradient' | 'temperature' | 'stable', Float64Array>
        >('fluidAdvance', { ...loads, span, conditions });
        const velocityGradient = needsGradient(physics) ? lattice.gradient(fields.velocity) : undefined;
        return { ...fields, velocityGradient, temperature: heat && temperature, stable: stable[0] };
      },
      describe: async () => {
        const { temperature, ...rest } = await call<Described>('fluidDescribe');
        return heat ? { ...rest, temperature } : rest;
      },
      save: async () => (await call<{ saved: Float64Array }>('fluidSave')).saved,
    };
  }

  private async ofFace(name: string, column: 'inflow' | 'facePressure', face: Face): Promise<number> {
    const side = faceNames.indexOf(check(name, oneOf(faceNames), face));
    return this.read(name, face, async (medium) => {
      if (column === 'facePressure' && this.inside.scene.cell.period[side >> 1] < Infinity)
        throw new ScreeError(
          `facePressure: ${face[0]} is periodic, so there is no such face. Use pressureAt.`,
        );
      return (await medium.describe())[column][side];
    });
  }
}

/** The volume-averaged Navier-Stokes equations, coupled both ways. */
export function navierStokes(input: NavierStokesOptions): PorousFlow {
  return new PorousFlow('navierStokes', check('navierStokes', navierStokesSchema, input));
}

/** Darcy's flow and the diffusion of its pressure, which a change of porosity drives. */
export function darcyFlow(input: DarcyOptions): PorousFlow {
  const forces = { drag: 'kozenyCarman', addedMass: false, lift: false, torque: false } as const;
  return new PorousFlow('darcyFlow', {
    ...check('darcyFlow', darcySchema, input),
    ...forces,
    velocity: {},
    slip: true,
    initialVelocity: [0, 0, 0],
  });
}
