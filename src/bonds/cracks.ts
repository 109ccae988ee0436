// The log of cracks. Each rank keeps the rows of native/bonds/crack.hpp for the bonds that broke on it.

import { defineOperation, type Operation } from '../parallel/ranks.js';

/** The bonds that have broken, as flat arrays in order of time. */
export interface Cracks {
  count: number;
  step: Float64Array;
  /** s */
  time: Float64Array;
  /** The lower id of two spheres, or the `index` of a wall. */
  first: Uint32Array;
  second: Uint32Array;
  /** 1 where `first` is a wall, or else 0. */
  againstWall: Uint32Array;
  /** 1 for tension or bending, 2 for shear or twisting, 3 for crushing. */
  mode: Uint32Array;
  /** 1 or 0. */
  onJoint: Uint32Array;
  /** Where the bond was (m). */
  point: Float64Array;
  /** Unit vectors across the crack. */
  normal: Float64Array;
  /** The bond's section (m2). */
  area: Float64Array;
  /** The elastic energy that it held (J). */
  energy: Float64Array;
}

export const crackSize = 16;

/** Where each field starts in a row. */
// prettier-ignore
export const crackFields = {
  step: 0, time: 1, first: 2, second: 3, againstWall: 4, mode: 5, onJoint: 6, point: 7, normal: 10, area: 13, energy: 14,
  restLength: 15,
} as const;

/** The mode of a bond that a joint has cut. Fluid flows there, but it is no event. */
const jointLaid = 4;

export function rowsOf(log: Float64Array): Float64Array[] {
  return Array.from({ length: log.length / crackSize }, (_, row) =>
    log.subarray(crackSize * row, crackSize * (row + 1)),
  );
}

export const countCracks: Operation<undefined, number> = defineOperation(
  'countCracks',
  async ({ communicator, subdomain }) => {
    const { count } = await subdomain.command<{ count: Float64Array }>('cracks', { onlyCount: true });
    return (await communicator.allReduce(count, 'sum'))[0];
  },
);

/** All rows, in an order that does not depend on the ranks. */
export const gatherCracks: Operation<undefined, Float64Array> = defineOperation(
  'gatherCracks',
  async ({ communicator, subdomain }) => {
    const own = await subdomain.command<{ rows: Float64Array }>('cracks', { onlyCount: false });
    const rows = (await communicator.gather(own.rows)).flatMap(rowsOf).sort((a, b) => {
      const differing = a.findIndex((value, entry) => value !== b[entry]);
      return differing < 0 ? 0 : a[differing] - b[differing];
    });
    const log = new Float64Array(crackSize * rows.length);
    rows.forEach((row, index) => log.set(row, crackSize * index));
    return log;
  },
);

export function cracksOf(log: Float64Array): Cracks {
  const rows = rowsOf(log).filter((row) => row[crackFields.mode] !== jointLaid);
  const reals = (name: keyof typeof crackFields, width = 1): Float64Array =>
    Float64Array.from(
      { length: width * rows.length },
      (_, at) => rows[Math.floor(at / width)][crackFields[name] + (at % width)],
    );
  const wholes = (name: keyof typeof crackFields): Uint32Array => Uint32Array.from(reals(name));
  return {
    count: rows.length,
    step: reals('step'),
    time: reals('time'),
    first: wholes('first'),
    second: wholes('second'),
    againstWall: wholes('againstWall'),
    mode: wholes('mode'),
    onJoint: wholes('onJoint'),
    point: reals('point', 3),
    normal: reals('normal', 3),
    area: reals('area'),
    energy: reals('energy'),
  };
}
