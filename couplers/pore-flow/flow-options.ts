import * as v from 'valibot';
import {
  check,
  finite,
  flag,
  nonNegative,
  oneOf,
  options,
  positive,
  show,
  vector,
  type VectorLike,
} from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { checkSignal, type CheckedSignal, type Signal } from '../../src/scene/signals.js';
import { poreEntries, type PoreOptions } from './solid.js';

/** Give one of `pressure` and `rate`. */
export interface Injection {
  /** m. It acts on the pore that holds this point. */
  point: VectorLike;
  /** Pa */
  pressure?: Signal;
  /** m3/s into the sample. */
  rate?: Signal;
}

export interface PoreFlowOptions extends PoreOptions {
  /** Pa s */
  viscosity: number;
  /** On the faces named (Pa). A face with neither a pressure nor a flux lets nothing through. */
  pressure?: Partial<Record<Face, Signal>>;
  /** Into the sample through the faces named (m3/s). Each takes the one pressure that gives its flux. */
  flux?: Partial<Record<Face, Signal>>;
  injection?: readonly Injection[];
  /** The mean gradient along periodic axes (Pa/m). Default: none. */
  pressureGradient?: VectorLike;
  /** Whether the fluid slides freely along the faces. Default: false. */
  slip?: boolean;
  /** Pa. Default: incompressible. */
  bulkModulus?: number;
  /** At the middle of the sample (Pa): that of a compressible fluid at first, or of one that nothing else gives a level. Default: 0. */
  initialPressure?: number;
  /** m2, in place of the one that the packing gives. */
  permeability?: number;
  /** That of a broken bond while it is shut (m). Its opening adds to this. Default: 0. */
  crackAperture?: number;
}

const byFace = v.optional(v.record(oneOf(faceNames), v.unknown(), "an object such as { 'z-': 100 }"), {});
const any = v.optional(v.unknown());

const entries = {
  viscosity: positive('Pa s'),
  pressure: byFace,
  flux: byFace,
  injection: v.optional(
    v.array(
      options({ point: vector('m'), pressure: any, rate: any }),
      'an array of { point, pressure } or { point, rate }',
    ),
    [],
  ),
  pressureGradient: v.optional(vector('Pa/m'), [0, 0, 0]),
  slip: v.optional(flag, false),
  bulkModulus: v.optional(positive('Pa')),
  initialPressure: v.optional(finite('Pa'), 0),
  permeability: v.optional(positive('m2')),
  crackAperture: v.optional(nonNegative('m')),
  ...poreEntries,
};
const schema = options(entries);

type Checked = v.InferOutput<typeof schema>;

export interface FlowOptions extends Omit<Checked, 'pressure' | 'flux' | 'injection'> {
  pressure: Partial<Record<Face, CheckedSignal>>;
  flux: Partial<Record<Face, CheckedSignal>>;
  injection: { point: number[]; byPressure: boolean; signal: CheckedSignal }[];
}

function withSignals(where: string, { pressure, flux, injection, ...rest }: Checked): FlowOptions {
  const signals = (
    name: string,
    unit: string,
    given: Partial<Record<Face, unknown>>,
  ): FlowOptions['pressure'] =>
    Object.fromEntries(
      faceNames.flatMap((face) =>
        given[face] === undefined
          ? []
          : [[face, checkSignal(`${where}: ${name} on ${show(face)}`, unit, given[face])]],
      ),
    );
  return {
    ...rest,
    pressure: signals('pressure', 'Pa', pressure),
    flux: signals('flux', 'm3/s', flux),
    injection: injection.map(({ point, pressure: held, rate }, index) => {
      const label = `${where}: injection point ${index}`;
      if ((held === undefined) === (rate === undefined))
        throw new ScreeError(`${label} needs either pressure or rate.`);
      return {
        point,
        byPressure: rate === undefined,
        signal: checkSignal(label, rate === undefined ? 'Pa' : 'm3/s', held ?? rate),
      };
    }),
  };
}

function consistent(where: string, given: FlowOptions): FlowOptions {
  const both = faceNames.find((face) => given.pressure[face] && given.flux[face]);
  if (both)
    throw new ScreeError(`${where}: the face ${show(both)} has both a pressure and a flux. Give it one.`);
  return given;
}

export function checkFlowOptions(input: PoreFlowOptions): FlowOptions {
  return consistent('poreFlow', withSignals('poreFlow', check('poreFlow', schema, input)));
}

/** Each option that `changes` names replaces the present one whole; `undefined` brings back its default. */
export function updateFlowOptions(present: FlowOptions, changes: Partial<PoreFlowOptions>): FlowOptions {
  check('update', v.record(v.string(), v.unknown(), 'an object of options'), changes);
  if ('name' in changes) throw new ScreeError('update: name cannot be changed. Leave it out.');
  const fresh = withSignals('update', check('update', schema, { viscosity: present.viscosity, ...changes }));
  const named = Object.keys(changes).map((name): [string, unknown] => [name, Reflect.get(fresh, name)]);
  return consistent('update', { ...present, ...Object.fromEntries(named) });
}
