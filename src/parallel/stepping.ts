import { noBody } from '../engine/subdomain.js';
import { isLost } from './drift.js';
import { decompositionOf, exchange } from './exchange.js';
import { defineOperation, type Operation, type Rank } from './ranks.js';

export interface Batch {
  steps: number;
  timeStep: number;
  /** Spheres may speed up without warning, so the ranks must agree after every step. */
  cautious: boolean;
}

export interface Advance {
  step: number;
  time: number;
  /** The id of a sphere whose state is not finite after `step`. */
  lost?: number;
  /** A sphere that was pressed so far into a wall that it may pass through. */
  breach?: { sphere: number; wall: number };
  /** A contact between ranks may have been missed. */
  outrun: boolean;
}

type Ghosts = (Float64Array | undefined)[];

/**
 * Each step sends one message to each neighbour, which travels while the next step's interior is
 * computed. Returns whether a sphere outran the halo.
 */
async function stepTogether(rank: Rank, { steps, timeStep, cautious }: Batch): Promise<boolean> {
  const { communicator, subdomain } = rank;
  const state = decompositionOf(subdomain);
  state.timeStep = timeStep;
  let drift = state.drift ?? (await exchange(rank));
  let ghosts: Ghosts = [];
  let begun: Promise<void> | undefined;
  // The script may have changed speeds, so it takes two steps to know them and their growth.
  for (let done = 0, watched = 0; done < steps; done++, watched++) {
    const runsAhead = !cautious && watched >= 2 && done + 1 < steps && drift.vouchesFor(1);
    const rooms = state.neighbours.map(({ outgoing }) => outgoing[state.stepsSince % 2]);
    const finishing = subdomain.finishStep(ghosts, rooms);
    const beginning = runsAhead ? subdomain.beginStep() : undefined;
    const receiving = finishing.then(({ pace }) => {
      for (const [number, room] of rooms.entries()) {
        // A rank that has lost a sphere keeps in step, but passes on nothing.
        if (room.length > 0)
          communicator.send(state.neighbours[number].rank, 'ghosts', isLost(pace) ? undefined : room);
      }
      drift.add(pace);
      const messages = state.neighbours.map(async (neighbour) =>
        neighbour.receives
          ? communicator.receive<Float64Array | undefined>(neighbour.rank, 'ghosts')
          : undefined,
      );
      return Promise.all([
        Promise.all(messages),
        runsAhead ? drift.reduceInBackground(timeStep) : drift.reduceNow(timeStep),
      ]);
    });
    // The next call is queued behind `beginning` as soon as the ghosts are here, so it is awaited a step later.
    beginning?.catch(() => undefined);
    const [[arrived, needsExchange]] = await Promise.all([receiving, begun]);
    begun = beginning;
    ghosts = arrived;
    state.stepsSince++;
    if (runsAhead) continue;
    if (drift.lost || drift.outrun) return drift.outrun;
    if (!needsExchange) continue;
    drift = await exchange(rank);
    [ghosts, watched] = [[], -1];
  }
  await subdomain.updateGhosts(ghosts);
  return false;
}

export const advance: Operation<Batch, Advance> = defineOperation('advance', async (rank, batch) => {
  const { communicator, subdomain } = rank;
  const state = decompositionOf(subdomain);
  const [started, exchanging] = [performance.now(), state.exchangeSeconds];
  // A rank with nobody to talk to stays inside the addon for the whole batch.
  const alone = communicator.size === 1;
  const result: Advance = { step: 0, time: 0, outrun: !alone && (await stepTogether(rank, batch)) };
  const own = await subdomain.advance(alone ? batch.steps : 0);
  state.advanceSeconds += (performance.now() - started) / 1000 - (state.exchangeSeconds - exchanging);
  state.steps += batch.steps;

  // A rank that loses a sphere stops at that step, and the others a little later.
  const reports = (await communicator.gather(own)).sort(
    (a, b) => a.clock[0] - b.clock[0] || a.lost[0] - b.lost[0],
  );
  for (const { clock, lost } of reports.slice(0, 1)) {
    [result.step, result.time] = clock;
    if (lost[0] !== noBody) result.lost = lost[0];
  }
  for (const { breach } of reports) {
    if (breach[0] < (result.breach?.sphere ?? noBody)) result.breach = { sphere: breach[0], wall: breach[1] };
  }
  return result;
});
