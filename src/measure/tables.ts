import type { Column } from '../engine/addon.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';

/** The spheres as flat arrays, in order of id. A vector takes three entries a sphere. */
export interface Particles {
  count: number;
  id: Uint32Array;
  /** The `index` of each sphere's material. */
  material: Uint32Array;
  /** 1 or 0. */
  fixed: Uint32Array;
  /** m. Of a grain, that of the sphere that holds it; of a node, that of its surface. */
  radius: Float64Array;
  /** kg */
  mass: Float64Array;
  /** m; within the cell along a periodic axis. */
  position: Float64Array;
  /** m/s, half a step behind the position. It includes the flow of a periodic cell that deforms. */
  velocity: Float64Array;
  /** rad/s, likewise. */
  angularVelocity: Float64Array;
  /** Quaternions x, y, z, w: four entries a sphere. */
  orientation: Float64Array;
  /** The sum of the contact forces that the next step applies (N). */
  contactForce: Float64Array;
  /** The sum of their torques about the centre (N m). */
  contactTorque: Float64Array;
  /** K, while `thermal` is coupled. */
  temperature?: Float64Array;
  /** N, while a fluid is coupled. */
  fluidForce?: Float64Array;
  /** The liquid on each sphere (m3) and its bulge (m), once a law has migrating bridges or deformable spheres. */
  film?: Float64Array;
  swelling?: Float64Array;
  /** These four come once there are grains or structures. An index into `sim.shapes` plus 1; 0 for a sphere or a node. */
  shape?: Uint32Array;
  /** For a node, the `index` of its structure plus 1; or else 0. */
  structure?: Uint32Array;
  /** m3 */
  volume?: Float64Array;
  /** About its centre (kg m2/s), half a step behind. */
  angularMomentum?: Float64Array;
}

/** What the contacts do to each sphere, as flat arrays in order of id. */
export interface ParticleStresses {
  count: number;
  id: Uint32Array;
  /** The number of its contacts, those with walls included. */
  coordination: Uint32Array;
  /** The mean over the sphere's own volume, tension positive (Pa): nine entries a sphere, row by row. */
  stress: Float64Array;
}

/** The contacts as flat arrays, in order of `second`, with the forces that the next step applies. */
export interface Contacts {
  count: number;
  /** The lower id of two spheres, or the `index` of a wall. */
  first: Uint32Array;
  /** The id of the other sphere. */
  second: Uint32Array;
  /** 1 where `first` is a wall, or else 0. */
  againstWall: Uint32Array;
  /** Where the force acts (m). */
  point: Float64Array;
  /** Unit vectors from `first` to `second`. */
  normal: Float64Array;
  /** m; negative where a composed law acts across a gap. */
  overlap: Float64Array;
  /** On `second` (N). */
  force: Float64Array;
  /** Its part along the normal (N), compression positive. */
  normalForce: Float64Array;
  /** The length of the rest (N). */
  shearForce: Float64Array;
  /** Of rolling and twisting resistance and of a bond, on `second` (N m). */
  couple: Float64Array;
  /** These three come with composed laws. 0 for no bond, 1 if it is intact, 2 if broken, 3 for a joint. */
  bond?: Uint32Array;
  /** From 0 to 1, at which the bond breaks. */
  damage?: Float64Array;
  /** In the bridge (m3). */
  liquid?: Float64Array;
}

type Table = Record<string, Column>;

function mapColumns(table: Table, change: (column: Column, name: string) => Column): Table {
  return Object.fromEntries(Object.entries(table).map(([name, column]) => [name, change(column, name)]));
}

function emptyLike(column: Column, length: number): Column {
  return new (column.constructor as new (length: number) => Column)(length);
}

function concatenate(parts: Table[]): Table {
  if (parts.length === 1) return parts[0];
  return mapColumns(parts[0] ?? {}, (first, name) => {
    const whole = emptyLike(
      first,
      parts.reduce((length, part) => length + part[name].length, 0),
    );
    parts.reduce((offset, part) => (whole.set(part[name], offset), offset + part[name].length), 0);
    return whole;
  });
}

/** Joins the ranks' tables and sorts the rows by the columns `keys`. Equal rows keep their order. */
function merge(parts: Table[], keys: string[]): unknown {
  const table = concatenate(parts);
  if (parts.length === 0) return table;
  const columns = keys.map((key) => table[key]);
  const count = columns[0].length;
  const compare = (a: number, b: number): number => {
    for (const column of columns) if (column[a] !== column[b]) return column[a] - column[b];
    return a - b;
  };
  const order = new Uint32Array(count).map((_, row) => row);
  if (order.every((row) => row === 0 || compare(row - 1, row) < 0)) return { count, ...table };
  order.sort(compare);
  const sorted = mapColumns(table, (column) => {
    const width = column.length / count;
    const result = emptyLike(column, column.length);
    for (let row = 0; row < count; row++) {
      for (let entry = 0; entry < width; entry++)
        result[row * width + entry] = column[order[row] * width + entry];
    }
    return result;
  });
  return { count, ...sorted };
}

// prettier-ignore
const stateFields = [
  'id', 'material', 'fixed', 'radius', 'mass', 'position', 'velocity', 'angularVelocity', 'orientation',
  'contactForce', 'contactTorque',
] as const;

export const gatherParticles: Operation<undefined, Particles> = defineOperation(
  'particles',
  async ({ communicator, subdomain }) =>
    merge(await communicator.gather(await subdomain.spheresInFull(stateFields)), ['id']) as Particles,
);

export const gatherStresses: Operation<undefined, ParticleStresses> = defineOperation(
  'particleStresses',
  async ({ communicator, subdomain }) =>
    merge(await communicator.gather(await subdomain.spheres(['id', 'coordination', 'stress'])), [
      'id',
    ]) as ParticleStresses,
);

// prettier-ignore
const contactFields = [
  'first', 'second', 'againstWall', 'point', 'normal', 'overlap', 'force', 'normalForce', 'shearForce', 'couple',
] as const;

export const gatherContacts: Operation<undefined, Contacts> = defineOperation(
  'contacts',
  async ({ communicator, subdomain }) =>
    merge(await communicator.gather(await subdomain.contacts(contactFields, false)), [
      'second',
      'againstWall',
      'first',
    ]) as Contacts,
);
