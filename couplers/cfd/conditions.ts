// The conditions on the faces of the built-in solvers' box.

import * as v from 'valibot';
import { flag, oneOf, show, vector, type Vector, type VectorLike } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { checkSignal, valueAt, type CheckedSignal, type Signal } from '../../src/scene/signals.js';
import { checkTemperature } from '../thermal/options.js';
import type { Lattice } from './lattice.js';

/** A face that is not periodic and has no condition is a wall. */
export interface FaceConditions {
  /** Pa, without the hydrostatic part. */
  pressure?: Partial<Record<Face, Signal>>;
  /** m3/s into the box, evenly over the face. */
  flux?: Partial<Record<Face, Signal>>;
  /** m/s. Along the face it is a moving wall's; across it, the flux through a unit of area. */
  velocity?: Partial<Record<Face, VectorLike>>;
  /** The faces along which the fluid slides freely, or `true` for all that have no `velocity`. Default: none. */
  slip?: boolean | readonly Face[];
  /** Of the fluid at a face (K); it needs the option `heat`. Default: no heat is conducted there. */
  temperature?: Partial<Record<Face, Signal>>;
  /** The mean along periodic axes (Pa/m). Default: none. */
  pressureGradient?: VectorLike;
}

const byFace = <Schema extends v.GenericSchema>(
  schema: Schema,
): v.RecordSchema<v.GenericSchema<Face>, Schema, string> =>
  v.record(oneOf(faceNames), schema, "an object such as { 'z-': 100 }");

export const conditionEntries = {
  pressure: v.optional(byFace(v.unknown()), {}),
  flux: v.optional(byFace(v.unknown()), {}),
  velocity: v.optional(byFace(v.optional(vector('m/s'))), {}),
  slip: v.optional(v.union([flag, v.array(oneOf(faceNames))], 'true, false, or an array of faces'), false),
  temperature: v.optional(byFace(v.unknown()), {}),
  pressureGradient: v.optional(vector('Pa/m'), [0, 0, 0]),
};

type Given = v.InferOutput<v.ObjectSchema<typeof conditionEntries, undefined>>;
type Signals = Partial<Record<Face, CheckedSignal>>;

export interface Conditions extends Omit<Given, 'pressure' | 'flux' | 'temperature'> {
  pressure: Signals;
  flux: Signals;
  temperature: Signals;
}

export function conditionsOf(
  where: string,
  { pressure, flux, velocity, slip, temperature, pressureGradient }: Given,
): Conditions {
  const signals = (
    name: string,
    given: Partial<Record<Face, unknown>>,
    check: (label: string, input: unknown) => CheckedSignal,
  ): Signals =>
    Object.fromEntries(
      faceNames.flatMap((face) =>
        given[face] === undefined ? [] : [[face, check(`${where}: ${name} on ${show(face)}`, given[face])]],
      ),
    );
  return {
    pressure: signals('pressure', pressure, (label, input) => checkSignal(label, 'Pa', input)),
    flux: signals('flux', flux, (label, input) => checkSignal(label, 'm3/s', input)),
    temperature: signals('temperature', temperature, checkTemperature),
    velocity,
    slip,
    pressureGradient,
  };
}

export function requireConsistent(
  where: string,
  { pressure, flux, velocity, temperature }: Conditions,
  hasHeat: boolean,
): void {
  const crowded = faceNames.find(
    (face) => [pressure, flux, velocity].filter((given) => given[face]).length > 1,
  );
  if (crowded)
    throw new ScreeError(
      `${where}: the face ${show(crowded)} has more than one of pressure, flux and velocity. Give it one.`,
    );
  if (!hasHeat && Object.keys(temperature).length > 0)
    throw new ScreeError(
      `${where}: a face has a temperature, but the fluid has none. Give it the option heat.`,
    );
}

/** The `drive` and `sides` of native/grid/porous_flow.hpp. `since` gives the time from which an option's signals count. */
export function sidesAt(
  where: string,
  conditions: Conditions,
  lattice: Lattice,
  isCompressible: boolean,
  time: (option: string) => number,
): number[] {
  const { pressure, flux, velocity, slip, temperature, pressureGradient } = conditions;
  const across = pressureGradient.findIndex((part, axis) => part !== 0 && !lattice.periodic[axis]);
  if (across >= 0) {
    throw new ScreeError(
      `${where}: pressureGradient is ${show(pressureGradient)}, but ${'xyz'[across]} is not periodic. Give its two faces a pressure instead.`,
    );
  }
  let [net, gross] = [0, 0];
  const sides = faceNames.flatMap((face, side) => {
    const [axis, inward] = [side >> 1, side & 1 ? -1 : 1];
    if (lattice.periodic[axis] && (pressure[face] ?? flux[face] ?? velocity[face] ?? temperature[face]))
      throw new ScreeError(
        `${where}: ${face[0]} is periodic, so there is no face ${show(face)}. Leave it out.`,
      );
    const area = (lattice.volume * lattice.size) / (lattice.spacing[axis] * lattice.counts[axis]);
    const moving: Vector = [...(velocity[face] ?? [0, 0, 0])];
    if (flux[face]) moving[axis] = (inward * valueAt(flux[face], time('flux'))) / area;
    net += inward * moving[axis] * area;
    gross += Math.abs(moving[axis] * area);
    const slides = !velocity[face] && (slip === true || (slip !== false && slip.includes(face)));
    return [
      pressure[face] ? 2 : Number(slides),
      ...moving,
      pressure[face] ? valueAt(pressure[face], time('pressure')) : 0,
      temperature[face] ? valueAt(temperature[face], time('temperature')) : -1,
    ];
  });
  if (!isCompressible && Object.keys(pressure).length === 0 && Math.abs(net) > 1e-9 * gross)
    throw new ScreeError(
      `${where}: ${net.toPrecision(4)} m3/s enter a box that has no other way in or out. Give a face a pressure.`,
    );
  return [...pressureGradient.map((part) => -part), ...sides];
}
