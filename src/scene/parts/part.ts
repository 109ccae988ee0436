// What a part of a composed law is, on this side of native/laws/part.hpp.

import * as v from 'valibot';
import { check } from '../check.js';
import type { ContactProperties, MaterialProperties } from '../materials.js';

/** One part of a contact law, for `compose`. */
export interface Part {
  readonly kind: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** In the order in which they act. A law has at most one part in each role but the last. */
// prettier-ignore
export const roles = [
  'bond', 'joint', 'normal', 'adhesion', 'dashpot', 'tangential', 'rolling', 'shape', 'bridge', 'doubleLayer', 'extra',
] as const;
export type Role = (typeof roles)[number];

/** The time scale that the default time step is a share of. */
export type TimeScale = 'rayleigh' | 'wave' | 'collision';

export type Coefficients = Required<ContactProperties>;

/** The two materials have the properties that the part reads. */
export interface Meeting {
  first: Required<MaterialProperties>;
  second: Required<MaterialProperties>;
  pair: Coefficients;
  /** Where the numbers that `make` gives start in the tables. It is called once for each key. */
  table: (key: unknown, make: () => ArrayLike<number>) => number;
}

export interface Behaviour {
  role: Role;
  /** How many numbers its header has as parameters, and keeps as history. */
  sizes: [number, number];
  numbers: (meeting: Meeting) => number[];
  reads?: (keyof MaterialProperties)[];
  timeScale?: TimeScale;
  /** The widest gap at which it acts without having touched, over 2 R*. */
  range?: number;
  /** Whether it can keep a pair that has parted. */
  holds?: boolean;
  /** A bond that takes the place of its contact; a joint that keeps a bond; a normal part that does the shear too. */
  covers?: boolean;
  /** Whether it needs a film or a swelling on the spheres, and the most of the latter over the radius. */
  swelling?: number;
  /** The kinds of normal part that it can go with. Default: any. */
  needs?: string[];
  /** What is beyond the part's theory for a pair of this 2 R* (m), if anything. */
  caution?: (radius: number) => string | undefined;
}

interface Kind {
  schema: v.GenericSchema;
  describe: (options: never) => Behaviour;
}

const kinds = new Map<string, Kind>();

/** Returns the function that checks the options and makes the part. */
export function definePart<Schema extends v.GenericSchema>(
  kind: string,
  schema: Schema,
  describe: (options: v.InferOutput<Schema>) => Behaviour,
): (where: string, input: unknown) => Part {
  kinds.set(kind, { schema, describe });
  return (where, input) => {
    const given = Object.entries(check(where, schema, input) as Part['options']);
    const options = structuredClone(Object.fromEntries(given.filter(([, value]) => value !== undefined)));
    return Object.freeze({ kind, options: Object.freeze(options) });
  };
}

export function isPart(value: unknown): value is Part {
  if (!v.is(v.strictObject({ kind: v.string(), options: v.unknown() }), value)) return false;
  const kind = kinds.get(value.kind);
  const checked = kind && v.safeParse(kind.schema, value.options);
  // No default may be missing.
  return (
    checked?.success === true &&
    Object.entries(checked.output as object).every(
      ([name, given]) => given === undefined || name in (value.options as object),
    )
  );
}

export function behaviourOf({ kind, options }: Part): Behaviour {
  const known = kinds.get(kind);
  if (!known) throw new Error(`There is no part ${kind}.`);
  return known.describe(options as never);
}
