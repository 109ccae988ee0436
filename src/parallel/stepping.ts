import { noBody } from '../engine/subdomain.js';
import type { Communicator } from './communicator.js';
import { isLost, lag, type Drift } from './drift.js';
import { decompositionOf, exchange, type Decomposition } from './exchange.js';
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
  /** The id of a sphere whose state is not finite after `step`, or that is too large for the cell. */
  lost?: number;
  /** Whether it is the second. */
  tooLarge: boolean;
  /** A sphere that was pressed so far into a wall that it may pass through. */
  breach?: { sphere: number; wall: number };
  /** The edges of the periodic cell. */
  cell: Float64Array;
  /** A contact between ranks may have been missed. */
  outrun: boolean;
}

type Ghosts = (Float64Array | undefined)[];

/** Steps a rank that has neighbours. A step's ghosts travel while the next step's interior is computed. */
class Stepper {
  private readonly state: Decomposition;
  private ghosts: Ghosts = [];
  private begun: Promise<void> | undefined;

  constructor(private readonly rank: Rank) {
    this.state = decompositionOf(rank.subdomain);
  }

  /** Returns whether a sphere outran the halo. */
  async run({ steps, timeStep, cautious }: Batch): Promise<boolean> {
    const { state } = this;
    state.timeStep = timeStep;
    let drift = state.drift ?? (await exchange(this.rank));
    const [interval, firstStep] = await this.rank.subdomain.steering();
    // The script may have changed speeds, so it takes two steps to know them and their growth.
    for (let left = steps, watched = 0; left > 0;) {
      // No rank may begin a step before all have steered.
      const toSteering = interval > 0 ? interval - ((firstStep + steps - left) % interval) : Infinity;
      const mayRunAhead = (count: number): boolean =>
        !cautious && watched >= 2 && count < Math.min(left, toSteering) && drift.vouchesFor(count);
      const count = state.sharesMemory && mayRunAhead(lag) ? lag : 1;
      const runsAhead = mayRunAhead(count);
      const [ghosts] = await this.make(count, runsAhead, drift);
      const reducing = runsAhead ? drift.reduceInBackground(timeStep) : drift.reduceNow(timeStep);
      const [arrived, needsExchange] = await Promise.all([ghosts, reducing]);
      this.ghosts = arrived;
      left -= count;
      watched += count;
      if (runsAhead) continue;
      if (drift.lost || drift.outrun) return drift.outrun;
      if (count === toSteering) await steer(this.rank);
      if (!needsExchange) continue;
      drift = await exchange(this.rank);
      [this.ghosts, watched] = [[], 0];
    }
    await this.rank.subdomain.updateGhosts(this.ghosts);
    return false;
  }

  /** Makes `count` steps, starts the next if `runsAhead`, and gives the promise of that one's ghosts. */
  private async make(count: number, runsAhead: boolean, drift: Drift): Promise<[Promise<Ghosts>]> {
    const { communicator, subdomain } = this.rank;
    const { state } = this;
    const messengers = state.sharesMemory ? [] : state.neighbours;
    const rooms = messengers.map(({ outgoing }) => outgoing[state.stepsSince % 2]);
    let lost = false;
    for (let left = count; left > 0;) {
      const finishing = subdomain.finishSteps(left, this.ghosts, rooms);
      // It is queued at once, so that the engine never waits for this thread, and is awaited with the next.
      const earlier = this.begun;
      this.begun = runsAhead ? subdomain.beginStep() : undefined;
      this.begun?.catch(() => undefined);
      const [{ steps, pace }] = await Promise.all([finishing, earlier]);
      drift.add(pace, steps[0]);
      lost = isLost(pace);
      left -= steps[0];
      if (left > 0) await requireOthers(communicator);
    }
    state.stepsSince += count;
    for (const { outgoing } of state.sharesMemory ? state.neighbours : []) {
      communicator.sent.messages += count;
      communicator.sent.bytes += count * outgoing[0].byteLength;
    }
    for (const [number, room] of rooms.entries()) {
      // A rank that has lost a sphere keeps in step, but passes on nothing.
      if (room.length > 0) communicator.send(messengers[number].rank, 'ghosts', lost ? undefined : room);
    }
    const arriving = messengers.map(async ({ rank, receives }) =>
      receives ? communicator.receive<Float64Array | undefined>(rank, 'ghosts') : undefined,
    );
    return [Promise.all(arriving)];
  }
}

async function steer({ communicator, subdomain }: Rank): Promise<void> {
  await subdomain.steer(await communicator.allReduce(await subdomain.sensors(), 'sum'));
}

/** A neighbour is late. This throws if it, or the operation, has failed. */
async function requireOthers(communicator: Communicator): Promise<void> {
  communicator.send(communicator.rank, 'still there', undefined);
  await communicator.receive(communicator.rank, 'still there');
}

export const advance: Operation<Batch, Advance> = defineOperation('advance', async (rank, batch) => {
  const { communicator, subdomain } = rank;
  const state = decompositionOf(subdomain);
  const [started, exchanging] = [performance.now(), state.exchangeSeconds];
  // A rank with nobody to talk to stays inside the addon for the whole batch.
  const alone = communicator.size === 1;
  const outrun = !alone && (await new Stepper(rank).run(batch));
  const own = await subdomain.advance(alone ? batch.steps : 0);
  const result: Advance = { step: 0, time: 0, tooLarge: false, cell: own.cell, outrun };
  state.advanceSeconds += (performance.now() - started) / 1000 - (state.exchangeSeconds - exchanging);
  state.steps += batch.steps;

  // A rank that loses a sphere stops at that step, and the others a little later.
  const reports = (await communicator.gather(own)).sort(
    (a, b) => a.clock[0] - b.clock[0] || a.lost[0] - b.lost[0],
  );
  for (const { clock, lost, cell } of reports.slice(0, 1)) {
    result.cell = cell;
    [result.step, result.time] = clock;
    if (lost[0] !== noBody) [result.lost, result.tooLarge] = [lost[0], lost[1] > 0];
  }
  for (const { breach } of reports) {
    if (breach[0] < (result.breach?.sphere ?? noBody)) result.breach = { sphere: breach[0], wall: breach[1] };
  }
  return result;
});
