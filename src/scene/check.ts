import { inspect } from 'node:util';
import * as v from 'valibot';
import { ScreeError } from './errors.js';

/** Three components, along x, y and z. */
export type Vector = [number, number, number];

/** Three vectors: the rows of a tensor, or the edges of a cell. */
export type Matrix = [Vector, Vector, Vector];

/** A vector as an argument: any array or typed array of three numbers. */
export type VectorLike = ArrayLike<number>;

export function show(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 6, maxStringLength: 60, breakLength: Infinity });
}

/** A number that passes `test`. `wanted` completes the sentence "it must be ...". */
export function numberThat(test: (value: number) => boolean, wanted: string): v.GenericSchema<number> {
  return v.custom<number>(
    (value) => typeof value === 'number' && Number.isFinite(value) && test(value),
    wanted,
  );
}

export function finite(unit: string): v.GenericSchema<number> {
  return numberThat(() => true, `a finite number (${unit})`);
}

export function positive(unit: string): v.GenericSchema<number> {
  return numberThat((value) => value > 0, `a number above 0 (${unit})`);
}

export function nonNegative(unit: string): v.GenericSchema<number> {
  return numberThat((value) => value >= 0, `a number of 0 or more (${unit})`);
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return numberThat(
    (value) => Number.isInteger(value) && value >= least && value <= most,
    `a whole number ${range}`,
  );
}

export const flag: v.GenericSchema<boolean> = v.boolean('true or false');

export const text: v.GenericSchema<string> = v.custom<string>(
  (value) => typeof value === 'string' && value !== '',
  'a string that is not empty',
);

export function oneOf<const Choice extends string>(choices: readonly Choice[]): v.GenericSchema<Choice> {
  return v.picklist(choices, `one of ${choices.map(show).join(', ')}`);
}

export function callable<Signature>(wanted: string): v.GenericSchema<Signature> {
  return v.custom<Signature>((value) => typeof value === 'function', wanted);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

export function isNumberList(value: unknown, length: number): value is ArrayLike<number> {
  if (!isList(value) || value.length !== length) return false;
  for (let index = 0; index < length; index++) if (!Number.isFinite(value[index])) return false;
  return true;
}

export function vector(unit: string): v.GenericSchema<VectorLike, Vector> {
  return v.pipe(
    v.custom<VectorLike>((value) => isNumberList(value, 3), `three finite numbers [x, y, z] (${unit})`),
    v.transform((value): Vector => [value[0], value[1], value[2]]),
  );
}

/** Three numbers for each point. */
export function checkPoints(where: string, points: unknown): Float64Array {
  const rows = isList(points) ? Array.from(points) : [undefined];
  if (rows.every((point) => isNumberList(point, 3)))
    return Float64Array.from(rows.flatMap((point) => Array.from(point)));
  throw new ScreeError(`${where}: the points are ${show(points)}; give an array of [x, y, z] (m).`);
}

/** Any vector but zero, scaled to unit length. */
export const direction: v.GenericSchema<VectorLike, Vector> = v.pipe(
  vector('a direction'),
  v.check((value) => Math.hypot(...value) > 0, 'a direction, and so not all zeros'),
  v.transform((value): Vector => {
    const length = Math.hypot(...value);
    return [value[0] / length, value[1] / length, value[2] / length];
  }),
);

/** An object of named options. A name that is not listed is refused, so that a typing slip cannot pass. */
export function options<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, string> {
  return v.strictObject(entries, Object.keys(entries).join(', '));
}

function describe(issue: v.BaseIssue<unknown>): string {
  const name = v.getDotPath(issue);
  if (issue.type !== 'strict_object') {
    return `${name ?? 'the argument'} is ${show(issue.input)}; it must be ${issue.message}.`;
  }
  if (issue.expected === 'never') return `${show(name)} is not an option. The options are: ${issue.message}.`;
  if (issue.expected === 'Object') {
    return `${name ?? 'the argument'} is ${show(issue.input)}; it must be an object with the options ${issue.message}.`;
  }
  return `${name ?? 'an option'} is missing; give it.`;
}

/** Returns `input` with defaults filled in, or throws a message that starts with `where`. */
export function check<Schema extends v.GenericSchema>(
  where: string,
  schema: Schema,
  input: unknown,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input);
  if (result.success) return result.output;
  // A misspelt name also shows as a missing one; the misspelling is the cause.
  const issue = result.issues.find((candidate) => candidate.expected === 'never') ?? result.issues[0];
  throw new ScreeError(`${where}: ${describe(issue)}`);
}
