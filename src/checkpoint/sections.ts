// What the sections of formats 1 and 2 hold. Files that fit these schemas must load in every later release.

import * as v from 'valibot';
import type { DriverState } from '../control/driver.js';
import type { ScheduleState } from '../control/schedule.js';
import { savedCouplersSchema, type SavedCoupler } from '../coupling/couplers.js';
import { portsSchema, type PortsState } from '../pack/port-state.js';
import { numberThat, wholeNumber, type Vector } from '../scene/check.js';
import { heatModelSchema } from '../scene/heat.js';
import { materialsStateSchema } from '../scene/materials.js';
import { savedShapeSchema } from '../scene/grain-shapes.js';
import { savedStructureSchema } from '../scene/structures.js';
import { lawSchema } from '../scene/parts/compose.js';
import type { SceneState } from '../scene/scene.js';
import { dampingSchema, type Settings } from '../scene/settings.js';
import { isPlainObject } from './encoding.js';
import type { Memory } from './memory.js';

/** The settings that bear on results and never change. */
export interface Physics extends Pick<Settings, 'law' | 'energyLedger'> {
  /** Of the cell at the start. */
  period: Vector;
}

/** What is the same on all ranks, or summed over them. */
export interface EngineState {
  shared: Record<string, Float64Array>;
  ledger: Float64Array;
  /** The rows of src/bonds/cracks.ts, if the laws are composed. */
  cracks?: Float64Array;
}

/** All of a simulation but its spheres and contacts. */
export interface State {
  scene: SceneState;
  control: DriverState;
  engine: EngineState;
  memory: Memory;
  /** Inlets and outlets. Format 1 has none. */
  ports?: PortsState;
  couplers?: SavedCoupler[];
}

export interface SnapshotState {
  number: number;
  state: State;
  schedule: ScheduleState;
}

const count = wholeNumber(0);
const finite = numberThat(() => true, 'finite');
const vector = v.strictTuple([finite, finite, finite]);
const reals = v.instance(Float64Array);
const wholes = v.instance(Uint32Array);
const period = v.pipe(v.number(), v.gtValue(0));

export const physicsSchema: v.GenericSchema<unknown, Physics> = v.strictObject({
  law: lawSchema,
  period: v.strictTuple([period, period, period]),
  energyLedger: v.boolean(),
});

const shape = v.variant('kind', [
  v.strictObject({ kind: v.literal('plane'), point: vector, normal: vector }),
  v.strictObject({
    kind: v.literal('cylinder'),
    from: vector,
    to: vector,
    radius: finite,
    open: v.array(v.picklist(['from', 'to'])),
  }),
  v.pipe(
    v.strictObject({ kind: v.literal('mesh'), vertices: reals, triangles: wholes }),
    v.check(
      ({ vertices, triangles }) =>
        triangles.length > 0 &&
        triangles.length % 3 === 0 &&
        vertices.every(Number.isFinite) &&
        triangles.every((corner) => 3 * corner + 2 < vertices.length),
    ),
  ),
]);

const wall = v.strictObject({ index: count, name: v.string(), shape, material: count, featureAngle: finite });

const estimates = v.strictObject({
  rayleigh: v.number(),
  waveSpeed: v.number(),
  contactStiffness: v.number(),
  stable: v.number(),
});

const stateParts = v.strictObject({
  scene: v.strictObject({
    materials: materialsStateSchema,
    walls: v.array(v.optional(wall)),
    demands: v.optional(
      v.strictObject({
        driven: v.array(count),
        needed: v.array(count),
        deformsCell: v.boolean(),
        grows: v.boolean(),
      }),
    ),
    immersion: v.optional(v.string()),
    heat: v.optional(heatModelSchema),
    joints: v.optional(
      v.strictObject({
        vertices: reals,
        triangles: wholes,
        cell: v.strictTuple([vector, vector, vector]),
        edition: count,
      }),
    ),
    shapes: v.optional(v.array(v.optional(savedShapeSchema))),
    structures: v.optional(v.array(savedStructureSchema)),
    cell: v.optional(v.strictTuple([vector, vector, vector])),
    gravity: vector,
    damping: dampingSchema,
    nextId: wholeNumber(0, 2 ** 32 - 1),
    sphereCount: count,
    removed: v.instance(Uint8Array),
  }),
  control: v.strictObject({
    step: count,
    time: finite,
    insertedEnergy: v.number(),
    review: v.strictObject({
      given: v.optional(finite),
      fromMaterials: v.optional(estimates),
      reviewedAt: finite,
      estimates,
      timeStep: finite,
      dampingRate: v.optional(finite),
      period: v.optional(finite),
    }),
  }),
  engine: v.strictObject({ shared: v.record(v.string(), reals), ledger: reals, cracks: v.optional(reals) }),
  memory: v.custom<Memory>(isPlainObject),
  ports: v.optional(portsSchema),
  couplers: v.optional(savedCouplersSchema),
});

export const stateSchema: v.GenericSchema<unknown, State> = v.pipe(
  stateParts,
  v.check(({ engine, control }) => 'clock' in engine.shared && engine.shared.clock[0] === control.step),
);

export const parcelSchema = v.record(v.string(), v.union([reals, wholes]));

export const scheduleSchema: v.GenericSchema<unknown, ScheduleState> = v.array(
  v.strictObject({ number: count, start: finite, due: finite }),
);

export const snapshotSchema: v.GenericSchema<unknown, SnapshotState> = v.strictObject({
  number: count,
  state: stateSchema,
  schedule: scheduleSchema,
});
