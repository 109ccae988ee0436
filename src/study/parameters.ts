// The values that a script takes from the command line or a table, and those that it gives back.

import * as v from 'valibot';
import { reportChannel } from '../engine/channels.js';
import { parseNumber } from '../io/number-reader.js';
import { check, flag, numberThat, options, show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

export type Value = number | string | boolean;

/** A default, whose type is the parameter's, or a default with limits. */
export type Parameter =
  | Value
  | { default: number; min?: number; max?: number; whole?: boolean }
  | { default: string; choices: readonly string[] };

type ValueOf<Given> = Given extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Given extends number | { default: number }
    ? number
    : Given extends boolean
      ? boolean
      : string;

export interface Declaration {
  default: Value;
  min?: number;
  max?: number;
  whole?: boolean;
  choices?: string[];
}

/** What the command line asks of a script. */
export interface ParameterRequest {
  texts: Map<string, string>;
  onDeclared(declarations: Record<string, Declaration>): void;
}

// A global reaches another copy of the package too.
const requestKey = Symbol.for('scree:parameters');

export function requestParameters(request: ParameterRequest): void {
  Reflect.set(globalThis, requestKey, request);
}

const finite = numberThat(() => true, 'a finite number');
const withLimits = options({
  default: finite,
  min: v.optional(finite),
  max: v.optional(finite),
  whole: v.optional(flag),
});
const withChoices = options({
  default: v.string('text'),
  choices: v.array(v.string('text'), 'an array of texts'),
});

export function isValue(value: unknown): value is Value {
  return Number.isFinite(value) || typeof value === 'string' || typeof value === 'boolean';
}

/** What the value should have been, or undefined if it will do. */
export function faultOf(declared: Declaration, value: Value): string | undefined {
  const { min = -Infinity, max = Infinity, whole, choices } = declared;
  if (typeof declared.default === 'boolean') return typeof value === 'boolean' ? undefined : 'true or false';
  if (typeof declared.default === 'string')
    return !choices || choices.includes(String(value)) ? undefined : `one of ${choices.map(show).join(', ')}`;
  if (typeof value === 'number' && value >= min && value <= max && (!whole || Number.isInteger(value)))
    return undefined;
  const limits = [min > -Infinity && `at least ${min}`, max < Infinity && `at most ${max}`]
    .filter(Boolean)
    .join(' and ');
  return `a ${whole ? 'whole ' : ''}number${limits ? ` of ${limits}` : whole ? '' : ', such as 0.25 or 2e7'}`;
}

/** Text that does not fit the type stays text. Spreadsheets write truth in their user's language. */
export function fromText(declared: Declaration, text: string): Value {
  if (typeof declared.default === 'number')
    return text.includes(',') || !Number.isFinite(parseNumber(text)) ? text : parseNumber(text);
  if (typeof declared.default === 'string') return text;
  if (/^(true|yes|1|wahr|vrai|verdadero|vero)$/i.test(text)) return true;
  return /^(false|no|0|falsch|faux|falso)$/i.test(text) ? false : text;
}

export function unknownParameter(name: string, declarations: object): string {
  const names = Object.keys(declarations);
  return `the script has no parameter ${show(name)}. ${names.length > 0 ? `It has ${names.join(', ')}.` : 'Declare it with parameters(), before the first run.'}`;
}

function declare(name: string, given: unknown): Declaration {
  const where = `parameters (${name})`;
  if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name))
    throw new ScreeError(`${where}: a name must be of letters, digits and underscores.`);
  if (isValue(given)) return { default: given };
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new ScreeError(
      `${where}: the default is ${show(given)}; it must be a finite number, text, true or false.`,
    );
  const declared = 'choices' in given ? check(where, withChoices, given) : check(where, withLimits, given);
  const fault = faultOf(declared, declared.default);
  if (fault) throw new ScreeError(`${where}: the default is ${show(declared.default)}; it must be ${fault}.`);
  return declared;
}

/** Declares all of a script's parameters, and gives their values: the defaults, unless `--set` or a table has others. */
export function parameters<const Given extends Record<string, Parameter>>(
  given: Given,
): { [Name in keyof Given]: ValueOf<Given[Name]> } {
  const entries = Object.entries(
    check('parameters', v.record(v.string(), v.unknown(), 'an object of defaults by name'), given),
  );
  const declarations = Object.fromEntries(entries.map(([name, each]) => [name, declare(name, each)]));
  const request = Reflect.get(globalThis, requestKey) as ParameterRequest | undefined;
  request?.onDeclared(declarations);
  const values = Object.entries(declarations).map(([name, declared]) => {
    const text = request?.texts.get(name);
    const value = text === undefined ? declared.default : fromText(declared, text);
    const fault = faultOf(declared, value);
    if (fault) throw new ScreeError(`--set: ${name} is ${show(text)}; it must be ${fault}.`);
    return [name, value];
  });
  return Object.fromEntries(values) as { [Name in keyof Given]: ValueOf<Given[Name]> };
}

/** Prints results, and puts them in the job's row of a batch's summary. */
export function report(results: Readonly<Record<string, Value>>): void {
  const schema = v.record(
    v.string(),
    v.custom<Value>(isValue, 'a finite number, text, true or false'),
    'an object of results by name',
  );
  const checked = check('report', schema, results);
  for (const [name, value] of Object.entries(checked)) console.log(`${name} = ${String(value)}`);
  reportChannel.publish(checked);
}
