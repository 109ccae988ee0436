// A user's own part. A law names its header by a digest, so that a checkpoint never carries code.

import * as v from 'valibot';
import { finite, nonNegative, oneOf, options, show, wholeNumber } from '../check.js';
import { ScreeError, warn } from '../errors.js';
import { definePart, type Part } from './part.js';

export const identifier: v.GenericSchema<string> = v.custom<string>(
  (value) => typeof value === 'string' && /^[A-Za-z_]\w*$/.test(value),
  'a C++ name, of letters, digits and underscores',
);

export const ownRoles = ['normal', 'tangential', 'bond', 'extra'] as const;

/** What a rank needs to compile it. */
export interface OwnSource {
  /** For messages. */
  path: string;
  text: string;
  type: string;
  /** Of its parameters, in the order in which they are sent. */
  names: string[];
}

const ownOptions = options({
  type: identifier,
  digest: v.string(),
  history: wholeNumber(0),
  role: oneOf(ownRoles),
  range: nonNegative('over 2 R*'),
  parameters: v.record(identifier, finite('a parameter')),
});
type OwnOptions = v.InferOutput<typeof ownOptions>;

const makeOwn = definePart('own', ownOptions, ({ history, role, range, parameters }) => ({
  role,
  range,
  holds: true,
  sizes: [Object.keys(parameters).length, history],
  timeScale: 'collision',
  numbers: () => namesOf(parameters).map((name) => parameters[name]),
}));

export function namesOf(parameters: object): string[] {
  return Object.keys(parameters).sort();
}

const sources = new Map<string, OwnSource & { history: number }>();

export function registerOwn(source: OwnSource, given: OwnOptions): Part {
  sources.delete(given.digest);
  sources.set(given.digest, { ...source, history: given.history });
  return makeOwn('ownPart', given);
}

/** Parts with one name share their history. */
export function slotNameOf({ kind, options: given }: Part): string {
  const { type, digest, role } = given as OwnOptions;
  return kind === 'own' ? `${type} ${role} ${digest}` : kind;
}

/** A header that has been edited since a checkpoint serves too, if its parameters and the size of its history are the same. */
export function sourceOf(part: Part): OwnSource {
  const { type, digest, history, parameters } = part.options as OwnOptions;
  const exact = sources.get(digest);
  if (exact) return exact;
  const alike = [...sources.values()].findLast(
    (source) =>
      source.type === type &&
      source.history === history &&
      String(source.names) === String(namesOf(parameters)),
  );
  if (!alike) {
    throw new ScreeError(
      `The law has the own part ${show(type)}, whose header this process has not seen. Await ownPart() with it first.`,
    );
  }
  warn(
    'SCREE_PART_CHANGED',
    `${alike.path} has changed since the law was made. The run goes on with the new ${type}.`,
  );
  sources.set(digest, alike);
  return alike;
}
