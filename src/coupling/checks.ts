// Nothing that a coupler gives is believed unchecked: a NaN would pass into the run.

import * as v from 'valibot';
import { sphereFields } from '../engine/subdomain.js';
import {
  callable,
  check,
  nonNegative,
  oneOf,
  options,
  positive,
  show,
  vector,
  wholeNumber,
} from '../scene/check.js';
import type { Forms } from '../scene/forms.js';
import { ScreeError } from '../scene/errors.js';
import { faceNames } from '../scene/shapes.js';
import type { Coupler, CouplerGrid } from './coupler.js';

const method = v.optional(callable('a function'));
const isFreeName = (name: unknown, taken: readonly string[], pattern: RegExp): boolean =>
  typeof name === 'string' && pattern.test(name) && !taken.includes(name);

const couplerSchema = v.looseObject(
  {
    name: v.custom<string>(
      (name) =>
        isFreeName(
          name,
          ['particles', 'contacts', 'walls', 'cracks', 'grains', 'structures'],
          /^[A-Za-z][A-Za-z\d-]{0,63}$/,
        ),
      "up to 64 letters, digits and hyphens, from a letter on, other than 'particles', 'contacts', 'walls', 'cracks', 'grains' and 'structures'",
    ),
    reads: v.array(oneOf(sphereFields), 'an array of names'),
    adds: v.optional(
      v.record(
        v.custom<string>(
          (name) =>
            isFreeName(
              name,
              [
                ...sphereFields,
                'count',
                'film',
                'swelling',
                'shape',
                'structure',
                'volume',
                'angularMomentum',
              ],
              /^[A-Za-z]\w*$/,
            ),
          'a name of letters and digits that particles() does not have',
        ),
        wholeNumber(1, 9),
        'an object of names',
      ),
    ),
    handles: v.optional(v.array(oneOf(['grains', 'structures']), 'an array of names')),
    advance: callable('a function'),
    attach: method,
    output: method,
    save: method,
    restore: method,
    close: method,
  },
  'a coupler, such as poreFlow(...), with name, reads and advance',
);

export function checkCoupler(coupler: Coupler): void {
  check('couple', couplerSchema, coupler);
  if (!coupler.save !== !coupler.restore)
    throw new ScreeError(
      `couple: the coupler ${show(coupler.name)} has only one of save and restore. Give it both.`,
    );
}

export function requireHandled({ name, handles = [] }: Coupler, { shapes, structures }: Forms): void {
  const lacking =
    (shapes.length > 0 && !handles.includes('grains') && 'grains that are no spheres') ||
    (structures.length > 0 && !handles.includes('structures') && 'structures');
  if (lacking)
    throw new ScreeError(
      `The coupler ${show(name)} cannot handle ${lacking}, and this scene has some. Uncouple it, or use spheres.`,
    );
}

const reals = v.custom<Float64Array>((value) => value instanceof Float64Array, 'a Float64Array');
const faceLoad = options({
  force: vector('N'),
  stiffness: v.optional(nonNegative('N/m'), 0),
  damping: v.optional(nonNegative('N s/m'), 0),
  volumeStiffness: v.optional(nonNegative('N/m'), 0),
});

export const resultSchema = options({
  force: v.optional(reals),
  torque: v.optional(reals),
  faces: v.optional(v.record(oneOf(faceNames), v.optional(faceLoad)), {}),
  fields: v.optional(v.record(v.string(), reals), {}),
  timeStep: v.optional(positive('s')),
  period: v.optional(positive('s')),
  dampingRate: v.optional(nonNegative('1/s'), 0),
});

export type CheckedResult = v.InferOutput<typeof resultSchema>;

/** Returns a copy, since the coupler may use its arrays again. */
export function checkResult(
  { name, adds = {} }: Coupler,
  result: unknown,
  id: Uint32Array,
  step: number,
): CheckedResult {
  const where = `The coupler ${show(name)} at step ${step}`;
  const given = check(where, resultSchema, result);
  const column = (label: string, values: Float64Array | undefined, width: number): Float64Array => {
    if (values?.length !== width * id.length) {
      throw new ScreeError(
        `${where}: ${label} has ${values?.length ?? 'no'} entries; it must have ${width} for each of ${id.length} spheres.`,
      );
    }
    for (let at = 0; at < values.length; at++) {
      if (Number.isFinite(values[at])) continue;
      throw new ScreeError(
        `${where}: ${label} is ${values[at]} for sphere ${id[Math.floor(at / width)]}. Check its formula.`,
      );
    }
    return values.slice();
  };
  const stray = Object.keys(given.fields).find((field) => !Object.hasOwn(adds, field));
  if (stray !== undefined)
    throw new ScreeError(`${where}: the field ${show(stray)} is not in its adds. List it there.`);
  return {
    ...given,
    force: given.force && column('force', given.force, 3),
    torque: given.torque && column('torque', given.torque, 3),
    fields: Object.fromEntries(
      Object.entries(adds).map(([field, width]) => [field, column(field, given.fields[field], width)]),
    ),
  };
}

const wholes = v.instance(Uint32Array, 'a Uint32Array');
const gridSchema = options({
  points: reals,
  connectivity: wholes,
  offsets: wholes,
  types: v.instance(Uint8Array, 'a Uint8Array'),
  cellData: v.record(v.string(), v.union([reals, wholes], 'a Float64Array or a Uint32Array')),
});

export function checkGrid(name: string, grid: unknown): CouplerGrid {
  const where = `The output of the coupler ${show(name)}`;
  const given = check(where, gridSchema, grid);
  const { points, connectivity, offsets, types, cellData } = given;
  const fits =
    points.length % 3 === 0 &&
    types.length === offsets.length &&
    (offsets.at(-1) ?? 0) === connectivity.length &&
    offsets.every((end, cell) => cell === 0 || end >= offsets[cell - 1]) &&
    connectivity.every((point) => 3 * point < points.length) &&
    Object.values(cellData).every(({ length }) =>
      types.length === 0 ? length === 0 : length > 0 && length % types.length === 0,
    );
  if (fits) return given;
  throw new ScreeError(
    `${where}: the lengths of its arrays do not agree, or a cell names a point that it lacks.`,
  );
}
