import * as v from 'valibot';
import { largestFit, type Cell } from './cell.js';
import {
  check,
  flag,
  isList,
  isNumberList,
  oneOf,
  options,
  show,
  vector,
  type Vector,
  type VectorLike,
} from './check.js';
import { ScreeError } from './errors.js';
import type { SphereColumns } from './sphere-table.js';

const freedoms = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;

/** A degree of freedom: motion along an axis, or rotation about one. */
export type Freedom = (typeof freedoms)[number];

/** What can be set on a sphere at any time. */
export interface SphereState {
  /** m/s, relative to the flow of a periodic cell that deforms. Default: 0. */
  velocity?: VectorLike;
  /** rad/s. Default: 0. */
  angularVelocity?: VectorLike;
  /** A fixed sphere ignores all forces and keeps its velocities, zero or not. Default: false. */
  fixed?: boolean;
  /** The degrees of freedom along which it does so. Default: none. */
  blocked?: readonly Freedom[];
  /** Applied at the centre in every step until it is changed (N). Default: 0. */
  force?: VectorLike;
  /** Likewise (N m). Default: 0. */
  torque?: VectorLike;
}

export interface Sphere extends SphereState {
  /** m */
  position: VectorLike;
  /** m */
  radius: number;
  /** A quaternion [x, y, z, w]. Default: [0, 0, 0, 1]. */
  orientation?: ArrayLike<number>;
}

/** Rows, or flat arrays such as `readSpheres` and `particles` give. */
export type Spheres =
  Iterable<Sphere> | (SphereColumns & { orientation?: Float64Array; fixed?: ArrayLike<number> });

/** `blocked` has one bit for each degree of freedom. */
export interface SphereChanges {
  velocity?: Vector;
  angularVelocity?: Vector;
  force?: Vector;
  torque?: Vector;
  blocked?: number;
}

/** Checked spheres for the engine. A column that would be all defaults is left out. */
export interface SphereBatch {
  position: Float64Array;
  radius: Float64Array;
  velocity?: Float64Array;
  angularVelocity?: Float64Array;
  orientation?: Float64Array;
  blocked?: Uint32Array;
  /** The rest are explained in native/step/edits.hpp. */
  shape?: Uint32Array;
  structure?: number;
  mass?: Float64Array;
  fullRadius?: Float64Array;
  growingSteps?: number;
}

export interface PackedSpheres {
  count: number;
  batches: SphereBatch[];
  /** Applied forces and torques, by row. */
  loads: Map<number, SphereChanges>;
}

const allBlocked = 63;
const batchSize = 16384;

const stateEntries = {
  velocity: v.optional(vector('m/s')),
  angularVelocity: v.optional(vector('rad/s')),
  fixed: v.optional(flag),
  blocked: v.optional(v.array(oneOf(freedoms), `an array of ${freedoms.map(show).join(', ')}`)),
  force: v.optional(vector('N')),
  torque: v.optional(vector('N m')),
};

function isRadius(value: unknown): value is number {
  return typeof value === 'number' && value >= 1e-12 && value <= 1e12;
}

function isQuaternion(value: unknown): value is ArrayLike<number> {
  return isNumberList(value, 4) && Math.abs(Math.hypot(value[0], value[1], value[2], value[3]) - 1) < 1e-3;
}

export const quaternionSchema: v.GenericSchema<ArrayLike<number>> = v.custom<ArrayLike<number>>(
  isQuaternion,
  'a unit quaternion [x, y, z, w]',
);

const sphereSchema = options({
  position: vector('m'),
  radius: v.custom<number>(isRadius, 'a number from 1e-12 to 1e12 (m)'),
  orientation: v.optional(quaternionSchema),
  ...stateEntries,
});

function blockedBits({ fixed, blocked }: SphereState): number | undefined {
  if (fixed) return allBlocked;
  if (blocked) return blocked.reduce((bits, freedom) => bits | (1 << freedoms.indexOf(freedom)), 0);
  return fixed === undefined ? undefined : 0;
}

export function checkChanges(where: string, input: SphereState): SphereChanges {
  const { fixed, blocked, ...vectors } = check(where, options(stateEntries), input);
  return { ...vectors, blocked: blockedBits({ fixed, blocked }) };
}

/** A quick test that passes the usual rows; the schema, which is slow, judges the others. */
function isPlainSphere(row: unknown): boolean {
  if (typeof row !== 'object' || row === null) return false;
  const fields = row as Record<string, unknown>;
  for (const name in fields) {
    const value = fields[name];
    if (name === 'position' || name === 'radius' || (name === 'fixed' && typeof value === 'boolean'))
      continue;
    if (name === 'orientation' && (value === undefined || isQuaternion(value))) continue;
    if (
      (name !== 'velocity' && name !== 'angularVelocity') ||
      !(value === undefined || isNumberList(value, 3))
    )
      return false;
  }
  return isNumberList(fields.position, 3) && isRadius(fields.radius);
}

function checkFit(
  where: string,
  row: number,
  { position, radius }: Sphere,
  { period }: Cell,
  largest: number,
): void {
  if (radius > largest) {
    const axis = period.indexOf(Math.min(...period));
    throw new ScreeError(
      `${where} (row ${row}): radius is ${radius}, too large for the period ${period[axis]} along ` +
        `${'xyz'[axis]}. A period must be at least two diameters, so that two spheres touch only once.`,
    );
  }
  for (let axis = 0; axis < 3; axis++) {
    if (Math.abs(position[axis]) > 1e11 * radius) {
      throw new ScreeError(
        `${where} (row ${row}): position is ${show(position)}, too far from the origin to resolve overlaps ` +
          `of a sphere of radius ${radius}. Move the scene to within 1e11 radii of the origin.`,
      );
    }
  }
}

function* rowsOf(where: string, columns: Exclude<Spheres, Iterable<Sphere>>): Iterable<Sphere> {
  const widths = { position: 3, radius: 1, velocity: 3, angularVelocity: 3, orientation: 4, fixed: 1 };
  for (const [name, width] of Object.entries(widths)) {
    const column: unknown = columns[name as keyof typeof widths];
    if (column === undefined && name !== 'position' && name !== 'radius') continue;
    if (isList(column) && column.length === width * columns.count) continue;
    throw new ScreeError(
      `${where}: ${name} is ${show(column)}; it must hold ${width} x ${columns.count} numbers.`,
    );
  }
  const part = (column: Float64Array | undefined, row: number, width: number): Float64Array | undefined =>
    column?.slice(width * row, width * row + width);
  for (let row = 0; row < columns.count; row++) {
    yield {
      position: columns.position.slice(3 * row, 3 * row + 3),
      radius: columns.radius[row],
      velocity: part(columns.velocity, row, 3),
      angularVelocity: part(columns.angularVelocity, row, 3),
      orientation: part(columns.orientation, row, 4),
      ...(columns.fixed?.[row] ? { fixed: true } : {}),
    };
  }
}

export function iterate(where: string, spheres: unknown): Iterable<Sphere> {
  if (typeof spheres === 'object' && spheres !== null) {
    if (Symbol.iterator in spheres) return spheres as Iterable<Sphere>;
    if ('count' in spheres && Number.isInteger(spheres.count)) return rowsOf(where, spheres as SphereColumns);
  }
  throw new ScreeError(
    `${where}: the spheres are ${show(spheres)}; give an array of { position, radius }, or the result of ` +
      'await readSpheres().',
  );
}

/** A large column can shrink, and so give its memory back without waiting for the garbage collector. */
function newColumn(length: number): Float64Array {
  if (length < batchSize) return new Float64Array(length);
  return new Float64Array(new ArrayBuffer(8 * length, { maxByteLength: 8 * length }), 0, length);
}

/** Frees a batch that the engine has copied. */
export function releaseBatch(batch: SphereBatch): void {
  for (const column of [batch.position, batch.radius, batch.velocity, batch.angularVelocity]) {
    if (column?.buffer instanceof ArrayBuffer && column.buffer.resizable) column.buffer.resize(0);
  }
}

function putRow(batch: SphereBatch, slot: number, sphere: Sphere, blocked: number): void {
  const capacity = batch.radius.length;
  batch.radius[slot] = sphere.radius;
  for (let axis = 0; axis < 3; axis++) {
    batch.position[3 * slot + axis] = sphere.position[axis];
    const speed = sphere.velocity?.[axis];
    const spin = sphere.angularVelocity?.[axis];
    if (speed) (batch.velocity ??= newColumn(3 * capacity))[3 * slot + axis] = speed;
    if (spin) (batch.angularVelocity ??= newColumn(3 * capacity))[3 * slot + axis] = spin;
  }
  if (blocked) (batch.blocked ??= new Uint32Array(capacity))[slot] = blocked;
  if (sphere.orientation) {
    batch.orientation ??= new Float64Array(4 * capacity).map((_, entry) => (entry % 4 === 3 ? 1 : 0));
    const quaternion = Array.from(sphere.orientation);
    const length = Math.hypot(...quaternion);
    batch.orientation.set(
      quaternion.map((value) => value / length),
      4 * slot,
    );
  }
}

function shorten(batch: SphereBatch, count: number): SphereBatch {
  return {
    position: batch.position.slice(0, 3 * count),
    radius: batch.radius.slice(0, count),
    velocity: batch.velocity?.slice(0, 3 * count),
    angularVelocity: batch.angularVelocity?.slice(0, 3 * count),
    orientation: batch.orientation?.slice(0, 4 * count),
    blocked: batch.blocked?.slice(0, count),
  };
}

/** Checks every sphere and copies them into batches. `fixed` is for rows that do not say. */
export function packSpheres(
  where: string,
  spheres: Spheres,
  fixed: boolean,
  cell: Cell,
  room: number,
): PackedSpheres {
  const packed: PackedSpheres = { count: 0, batches: [], loads: new Map() };
  const { batches } = packed;
  const largest = largestFit(cell);
  const expected = Array.isArray(spheres) ? spheres.length : Infinity;
  for (const sphere of iterate(where, spheres)) {
    const row = packed.count++;
    if (row === room) throw new ScreeError(`${where}: there is room for only ${room} more spheres.`);
    if (!isPlainSphere(sphere)) {
      const { force, torque } = check(`${where} (row ${row})`, sphereSchema, sphere);
      if (force || torque) packed.loads.set(row, { force, torque });
    }
    checkFit(where, row, sphere, cell, largest);
    if (row % batchSize === 0) {
      const capacity = Math.min(batchSize, expected - row);
      batches.push({ position: newColumn(3 * capacity), radius: newColumn(capacity) });
    }
    putRow(
      batches[batches.length - 1],
      row % batchSize,
      sphere,
      blockedBits(sphere) ?? (fixed ? allBlocked : 0),
    );
  }
  const last = packed.count % batchSize;
  if (last > 0) batches[batches.length - 1] = shorten(batches[batches.length - 1], last);
  return packed;
}
