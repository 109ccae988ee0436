import * as v from 'valibot';
import {
  check,
  flag,
  nonNegative,
  numberThat,
  oneOf,
  options,
  positive,
  show,
  text,
} from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { conductances, type HeatModel } from '../../src/scene/heat.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { checkColumn, checkSignal, type CheckedSignal, type Signal } from '../../src/scene/signals.js';

/** The fluid of the `poreFlow` that is coupled too. */
export interface ThermalFluid {
  /** kg/m3 */
  density: number;
  /** J/(kg K) */
  heatCapacity: number;
  /** W/(m K) */
  conductivity: number;
  /** Of volume (1/K). Default: 0. */
  thermalExpansion?: number;
  /** K. Default: that of `thermal`. */
  initialTemperature?: number;
  /** Of what enters through each face (K). Default: that of the pore which it enters. */
  inlet?: Partial<Record<Face, Signal>>;
  /** Likewise, for each of the flow's injection points in turn. */
  injection?: readonly Signal[];
  /** Pa s at rising temperatures (K), in place of the flow's. Its logarithm is interpolated, and its ends stay. */
  viscosity?: { temperature: ArrayLike<number>; value: ArrayLike<number> };
  /** Of the exchange with the spheres, by their diameter. Default: from each one's porosity and Reynolds number. */
  nusselt?: number;
}

export interface ThermalOptions {
  /** Of each sphere when it first takes part, unless its material has one (K). */
  initialTemperature: number;
  /** How a contact conducts. Default: 'hertz'. */
  conductance?: 'hertz' | 'radii' | 'overlap';
  /** Seconds of heat for each second of the spheres' motion, 1 or more. Default: 1. */
  timeScale?: number;
  /** Of the heat (s). Any is stable. Default: one that meets `tolerance`. */
  timeStep?: number;
  /** The change of temperature in a step, as a share of the range that temperatures have had. Default: 0.005. */
  tolerance?: number;
  /** Whether sliding and rolling warm the spheres. It needs the simulation's `energyLedger`. Default: false. */
  frictionalHeating?: boolean;
  /** The same for the contacts' dashpots. Default: false. */
  viscousHeating?: boolean;
  /** Required beside `poreFlow`; with `false`, its fluid carries no heat. */
  fluid?: ThermalFluid | false;
  /** Of its state in a checkpoint. Default: 'heat'. */
  name?: string;
}

export const kelvin: v.GenericSchema<number> = nonNegative('K, not degrees Celsius');

const fluidSchema = options({
  density: positive('kg/m3'),
  heatCapacity: positive('J/(kg K)'),
  conductivity: positive('W/(m K)'),
  thermalExpansion: v.optional(
    numberThat((value) => Math.abs(value) <= 0.1, 'a number from -0.1 to 0.1 (1/K)'),
    0,
  ),
  initialTemperature: v.optional(kelvin),
  inlet: v.optional(v.record(oneOf(faceNames), v.unknown(), "an object such as { 'z-': 350 }"), {}),
  injection: v.optional(v.array(v.unknown(), 'an array of temperatures'), []),
  viscosity: v.optional(options({ temperature: v.unknown(), value: v.unknown() })),
  nusselt: v.optional(positive('a Nusselt number')),
});

const schema = options({
  initialTemperature: kelvin,
  conductance: v.optional(oneOf(conductances), 'hertz'),
  timeScale: v.optional(
    numberThat((value) => value >= 1, 'a number of 1 or more'),
    1,
  ),
  timeStep: v.optional(positive('s')),
  tolerance: v.optional(
    numberThat((value) => value >= 1e-5 && value <= 0.2, 'a share from 1e-5 to 0.2'),
    0.005,
  ),
  frictionalHeating: v.optional(flag, false),
  viscousHeating: v.optional(flag, false),
  fluid: v.optional(v.unknown()),
  name: v.optional(text, 'heat'),
});

export interface Fluid extends Omit<v.InferOutput<typeof fluidSchema>, 'inlet' | 'injection' | 'viscosity'> {
  viscosity: { temperature: number[]; value: number[] };
}

export interface Options extends Omit<v.InferOutput<typeof schema>, 'fluid'> {
  fluid?: Fluid | false;
  /** By face, and then by injection point. */
  inlets: (CheckedSignal | undefined)[];
}

/** The part that the scene holds. */
export function modelOf({ name, fluid, ...rest }: Options): HeatModel {
  const { conductance, initialTemperature, frictionalHeating, viscousHeating, timeScale } = rest;
  return {
    owner: name,
    conductance,
    initialTemperature,
    frictionalHeating,
    viscousHeating,
    isWet: !!fluid,
    timeScale,
  };
}

export function checkTemperature(where: string, input: unknown): CheckedSignal {
  const signal = checkSignal(where, 'K', input);
  const { mean, amplitude, value } = signal;
  const lowest = value.length > 0 ? value.reduce((a, b) => Math.min(a, b)) : mean - Math.abs(amplitude);
  if (lowest >= 0) return signal;
  throw new ScreeError(`${where} goes down to ${lowest}; give it in K, not degrees Celsius.`);
}

function checkViscosity(table: { temperature: unknown; value: unknown } | undefined): Fluid['viscosity'] {
  if (!table) return { temperature: [], value: [] };
  const where = 'thermal: fluid.viscosity';
  const [temperature, value] = (['temperature', 'value'] as const).map((name) =>
    checkColumn(where, name, table[name]),
  );
  const rises = temperature.every((each, row) => row === 0 || each > temperature[row - 1]);
  if (rises && value.length === temperature.length && value.every((each) => each > 0))
    return { temperature, value };
  throw new ScreeError(
    `${where} is ${show(table)}; give rising temperatures (K), and a value above 0 for each (Pa s).`,
  );
}

export function checkOptions(input: ThermalOptions): Options {
  const { fluid: given, ...rest } = check('thermal', schema, input);
  if (given === undefined || given === false) return { ...rest, fluid: given, inlets: [] };
  const { inlet, injection, viscosity, ...fluid } = check('thermal: fluid', fluidSchema, given);
  const inlets = [...faceNames.map((face) => inlet[face]), ...injection].map((each, port) =>
    each === undefined
      ? undefined
      : checkTemperature(
          `thermal: fluid.${port < 6 ? `inlet on ${show(faceNames[port])}` : `injection ${port - 6}`}`,
          each,
        ),
  );
  return { ...rest, fluid: { ...fluid, viscosity: checkViscosity(viscosity) }, inlets };
}
