// Conduction through contacts. Each rank keeps the temperatures of its own spheres, from `openHeat` to `keepHeat`,
// and no step or edit may come between those.

import type { Arguments } from '../engine/addon.js';
import { noBody } from '../engine/subdomain.js';
import { decompositionOf, exchange } from '../parallel/exchange.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';
import { runAlone, runTogether } from './commands.js';

export interface HeatTotals {
  /** The spheres' heat, and how much of it they did not have at the last `keepHeat` (J). */
  heat: number;
  unbooked: number;
  /** The number of those that had any then. */
  bookedCount: number;
  /** W */
  sources: number;
  losses: number;
  exchanged: number;
}

function totalsOf([heat, unbooked, bookedCount, sources, losses, exchanged]: number[]): HeatTotals {
  return { heat, unbooked, bookedCount, sources, losses, exchanged };
}

export interface Survey {
  /** The sum of each border's conductances (W/K). */
  weights: number[];
  /** The longest stable explicit step of the spheres (s). */
  stable: number;
  /** K */
  lowest: number;
  highest: number;
}

export function surveyOf(weights: number[], [stable, lowest, negated]: Float64Array): Survey {
  return { weights, stable, lowest, highest: -negated };
}

/** A step that has not been accepted yet. */
export interface Attempt extends Pick<Survey, 'lowest' | 'highest'> {
  /** The size of the change of temperature, as a mean over the heat that moves (K). */
  change: number;
  /** From whatever holds spheres at their temperatures, and from each border (W). */
  held: number;
  flows: number[];
}

export function attemptOf(
  [moved, squares, held, ...flows]: number[],
  [lowest, negated]: Float64Array,
): Attempt {
  return { change: moved === 0 ? 0 : squares / moved, held, flows, lowest, highest: -negated };
}

/** With `unfit`, the index of a material that lacks a property, nothing has been opened. */
export const openHeat: Operation<
  { borders: Uint32Array; lossRate: number },
  { unfit: number } | { totals: HeatTotals; survey: Survey }
> = defineOperation('openHeat', async (rank, { borders, lossRate }) => {
  const totals = await runTogether(rank, 'heatTotals', { lossRate });
  if (totals.limits[0] < noBody) return { unfit: totals.limits[0] };
  const { sums, limits, ghosts } = await runTogether(rank, 'heatOpen', { borders, lossRate });
  await runAlone(rank, 'heatTake', ghosts);
  return { totals: totalsOf(totals.sums), survey: surveyOf(sums, limits) };
});

export interface HeatStep {
  /** Whether the last attempt counts. */
  accept: boolean;
  /** s; infinite for the steady state. */
  span: number;
  /** By border: K, or W for each W/K of its weight. */
  values: Float64Array;
  stable: number;
}

const mostIterations = 200_000;

/** Gives the lowest id of a sphere that is heated and has no path to a given temperature, or `noBody`. */
async function findAnchors(rank: Rank, values: Float64Array): Promise<number> {
  for (let ghosts: Arguments = {}; ;) {
    const found = await runTogether(rank, 'heatAnchor', { ...ghosts, values });
    if (found.limits[0] === 0) return found.limits[1];
    ghosts = found.ghosts;
  }
}

/** Explicit where that is stable, and otherwise implicit. */
export const attemptHeat: Operation<HeatStep, Attempt | { adrift: number } | undefined> = defineOperation(
  'attemptHeat',
  async (rank, { accept, span, values, stable }) => {
    const adrift = span === Infinity ? await findAnchors(rank, values) : noBody;
    if (adrift !== noBody) return { adrift };
    const implicit = span > stable || span === Infinity;
    const relaxation = stable < Infinity ? stable : 1;
    let last = await runTogether(rank, 'heatStart', { accept, span, values, implicit, relaxation });
    // A residual is heat that is lost for the whole step.
    const tolerance = span === Infinity ? 1e-13 : Math.max(1e-15, 1e-11 * Math.min(1, (10 * stable) / span));
    const enough = last.sums[0] * tolerance ** 2;
    for (let [iteration, memory] = [0, 0]; implicit && last.sums[0] > enough; iteration++) {
      const [curvature] = (await runTogether(rank, 'heatTurn', { ...last.ghosts, memory })).sums;
      if (iteration === mostIterations || !(curvature > 0)) return undefined;
      const next = await runTogether(rank, 'heatDescend', { length: last.sums[0] / curvature });
      [memory, last] = [next.sums[0] / last.sums[0], next];
    }
    const { sums, limits } = await runTogether(rank, 'heatJudge', { ...last.ghosts, implicit });
    return attemptOf(sums, limits);
  },
);

export const outflowOf: Operation<{ ids: Uint32Array; values: Float64Array }, number> = defineOperation(
  'heatOutflow',
  async (rank, input) => (await runTogether(rank, 'heatOutflow', input)).sums[0],
);

/** One rank's spheres in order of id: five numbers for each, and three for each end of a contact and each wall's. */
export type HeatGraph = Record<'nodes' | 'entries' | 'links', Float64Array>;

export const gatherHeat: Operation<undefined, HeatGraph[]> = defineOperation('gatherHeat', async (rank) =>
  rank.communicator.gather(await runAlone<keyof HeatGraph>(rank, 'heatDescribe', {})),
);

/** For each rank, the temperatures of the spheres that `gatherHeat` gave. */
export const scatterHeat: Operation<undefined, void, Float64Array[]> = defineOperation(
  'scatterHeat',
  async (rank, _, shares) => {
    const temperature = await rank.communicator.scatter(shares ?? []);
    await runAlone(rank, 'heatTake', (await runTogether(rank, 'heatPut', { temperature })).ghosts);
  },
);

/** Gives the spheres their temperatures, and their sizes at those. */
export const keepHeat: Operation<{ accept: boolean; usedLosses: boolean }, HeatTotals> = defineOperation(
  'keepHeat',
  async (rank, input) => {
    const { sums, limits } = await runTogether(rank, 'heatKeep', input);
    if (decompositionOf(rank.subdomain).drift?.addClosing(-2 * limits[0])) await exchange(rank);
    return totalsOf(sums);
  },
);

/** That of the sphere whose surface is nearest to each point. */
export const temperaturesNear: Operation<Float64Array, Float64Array> = defineOperation(
  'temperaturesNear',
  async (rank, points) => {
    const all = await rank.communicator.gather(
      (await runAlone<'nearest'>(rank, 'heatNear', { points })).nearest,
    );
    return Float64Array.from({ length: all.length > 0 ? points.length / 3 : 0 }, (_, point) => {
      const at = 3 * point;
      return all.reduce((a, b) => (b[at] < a[at] || (b[at] === a[at] && b[at + 1] < a[at + 1]) ? b : a))[
        at + 2
      ];
    });
  },
);
