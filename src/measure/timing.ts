import { decompositionOf } from '../parallel/exchange.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';

/** Where one rank's time has gone since the simulation was made or loaded. */
export interface RankTiming {
  rank: number;
  threads: number;
  /** Now. */
  spheres: number;
  ghosts: number;
  neighbours: number;
  /** So far. */
  steps: number;
  listBuilds: number;
  exchanges: number;
  /** The exchanges at which the scene was cut anew. */
  balancings: number;
  /** Spheres that it has handed to other ranks. */
  migrated: number;
  messagesSent: number;
  bytesSent: number;
  /** Wall-clock time by phase (s). */
  seconds: {
    /** Contacts and motion of the spheres that no ghost is near. */
    interior: number;
    /** Contacts with ghosts, the motion of the spheres near them, and packing. */
    border: number;
    /** Building neighbour lists. */
    lists: number;
    /** Balancing, migration and choosing ghosts. */
    exchange: number;
    /** The rest of stepping: mostly waiting for other ranks. */
    waiting: number;
  };
}

export const gatherTimings: Operation<undefined, RankTiming[]> = defineOperation(
  'timing',
  async ({ communicator, subdomain }) => {
    const { counts, seconds } = await subdomain.work();
    const [spheres, ghosts, threads, listBuilds] = counts;
    const [lists, interior, border, stepping] = seconds;
    const { neighbours, steps, exchanges, balancings, migrated, exchangeSeconds, advanceSeconds } =
      decompositionOf(subdomain);
    return communicator.gather({
      rank: communicator.rank,
      threads,
      spheres,
      ghosts,
      neighbours: neighbours.filter(({ outgoing, receives }) => outgoing[0].length > 0 || receives).length,
      steps,
      listBuilds,
      exchanges,
      balancings,
      migrated,
      messagesSent: communicator.sent.messages,
      bytesSent: communicator.sent.bytes,
      seconds: {
        interior,
        border,
        lists,
        exchange: exchangeSeconds,
        waiting: Math.max(0, advanceSeconds - stepping),
      },
    });
  },
);
