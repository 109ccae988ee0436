import { defineOperation, type Operation } from '../parallel/ranks.js';

/** Of each material, by index; infinite where there is no such sphere. */
export const smallestRadii: Operation<undefined, { movable: Float64Array; all: Float64Array }> =
  defineOperation('smallestRadii', async ({ communicator, subdomain }) => {
    const own = await subdomain.smallestRadii();
    return {
      movable: await communicator.allReduce(own.movable, 'min'),
      all: await communicator.allReduce(own.all, 'min'),
    };
  });

/** The length of the last step that was made (s); 0 before the first. */
export const lastTimeStep: Operation<undefined, number> = defineOperation(
  'lastTimeStep',
  async ({ subdomain }) => (await subdomain.sharedState()).clock[3],
);

/** A sphere packed among partners of one material. */
export interface Packing {
  material: number;
  radius: number;
  partner: number;
  wall: boolean;
}

/** The least critical time step, and the shortest undamped contact, of these packings (s). */
export const packingLimits: Operation<Packing[], { critical: number; contactTime: number }> = defineOperation(
  'packingLimits',
  async ({ subdomain }, packings) => {
    const least = { critical: Infinity, contactTime: Infinity };
    for (const { limits } of await Promise.all(
      packings.map((packing) => subdomain.packingLimit({ ...packing })),
    )) {
      least.critical = Math.min(least.critical, limits[0]);
      least.contactTime = Math.min(least.contactTime, limits[1]);
    }
    return least;
  },
);

/** The largest of some measure, and the one or two bodies that show it. */
export interface Extreme {
  value: number;
  first: number;
  second: number;
}

// In the order of native/measure/stability.cpp.
const kinds = ['frequency', 'pairOverlap', 'wallOverlap', 'coincidence', 'pace'] as const;

/**
 * `frequency`: one over the critical time step (1/s). `pairOverlap` and `wallOverlap`: over the smaller
 * radius; `first` is the wall. `coincidence`: 1 if two centres are the same. `pace`: speed over radius (1/s).
 */
export type Findings = Record<(typeof kinds)[number], Extreme>;

export const inspect: Operation<undefined, Findings> = defineOperation(
  'inspect',
  async ({ communicator, subdomain }) => {
    const reports = await communicator.gather(await subdomain.inspect());
    const largest = (kind: number): Extreme =>
      reports
        .map(({ extremes }) => ({
          value: extremes[3 * kind],
          first: extremes[3 * kind + 1],
          second: extremes[3 * kind + 2],
        }))
        .sort((a, b) => b.value - a.value || a.first - b.first || a.second - b.second)[0];
    return Object.fromEntries(kinds.map((name, kind) => [name, largest(kind)])) as Findings;
  },
);
