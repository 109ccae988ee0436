// The state of inlets and outlets, which checkpoints and snapshots hold. docs/packing.md describes it.

import * as v from 'valibot';
import { finite, flag, nonNegative, positive, text, vector, wholeNumber } from '../scene/check.js';
import { savedShapeSchema } from '../scene/grain-shapes.js';
import { regionSchema } from './regions.js';
import { sizesSchema } from './sizes.js';

const count = wholeNumber(0);

const common = { name: text, region: regionSchema, interval: v.optional(positive('s')), start: finite('s') };

const inletSchema = v.strictObject({
  kind: v.literal('inlet'),
  ...common,
  sizes: sizesSchema,
  material: count,
  shape: v.optional(v.array(savedShapeSchema)),
  numberRate: v.optional(positive('1/s')),
  massRate: v.optional(positive('kg/s')),
  totalCount: v.optional(count),
  totalMass: v.optional(positive('kg')),
  velocity: vector('m/s'),
  seed: count,
});

const outletSchema = v.strictObject({ kind: v.literal('outlet'), ...common, outside: flag });

const progressSchema = v.strictObject({
  /** Of the next batch, from `start` (s). */
  next: nonNegative('s'),
  stopped: flag,
  count,
  mass: nonNegative('kg'),
  // The rest stay 0 in an outlet.
  /** What the rate has called for. */
  dueCount: count,
  dueMass: nonNegative('kg'),
  /** The random numbers used for places. */
  drawn: count,
});

export type InletSetup = v.InferOutput<typeof inletSchema>;
export type OutletSetup = v.InferOutput<typeof outletSchema>;
export type PortSetup = InletSetup | OutletSetup;
export type Progress = Readonly<v.InferOutput<typeof progressSchema>>;

/** Both lists are in order of insertion. */
export interface PortsState {
  setups: readonly PortSetup[];
  progress: readonly Progress[];
}

export const noProgress: Progress = {
  next: 0,
  stopped: false,
  count: 0,
  mass: 0,
  dueCount: 0,
  dueMass: 0,
  drawn: 0,
};

export const portsSchema: v.GenericSchema<unknown, PortsState> = v.pipe(
  v.strictObject({
    setups: v.array(v.variant('kind', [inletSchema, outletSchema])),
    progress: v.array(progressSchema),
  }),
  v.check(({ setups, progress }) => setups.length === progress.length),
);
