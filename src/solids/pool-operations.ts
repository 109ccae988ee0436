// Each rank's share of a pool of samples. Sample i lives on rank i modulo the number of ranks.

import type { Whole } from '../checkpoint/store.js';
import type { Communicator } from '../parallel/communicator.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';
import { SampleCell, type Pacing, type Response } from './sample-cell.js';

/** States are never changed, so samples may share one. */
interface Shelf {
  committed: Map<number, Whole>;
  tried: Map<number, Whole>;
  cells: SampleCell[];
}

const shelves = new WeakMap<Communicator, Shelf>();

function shelfOf({ communicator }: Rank): Shelf {
  const shelf = shelves.get(communicator) ?? { committed: new Map(), tried: new Map(), cells: [] };
  shelves.set(communicator, shelf);
  return shelf;
}

const owns = ({ communicator }: Rank, index: number): boolean =>
  index % communicator.size === communicator.rank;

export const fillPool: Operation<{ templates: Whole[]; kinds: Uint32Array }, void> = defineOperation(
  'fillPool',
  (rank, { templates, kinds }) => {
    for (const [index, kind] of kinds.entries())
      if (owns(rank, index)) shelfOf(rank).committed.set(index, templates[kind]);
    return Promise.resolve();
  },
);

export const putSample: Operation<number, void, Whole> = defineOperation(
  'putSample',
  async (rank, index, given) => {
    const { communicator } = rank;
    if (owns(rank, index))
      shelfOf(rank).committed.set(index, given ?? (await communicator.receive<Whole>(0, 'sample')));
    else if (given) communicator.send(index % communicator.size, 'sample', given);
  },
);

export const fetchSample: Operation<number, Whole | undefined> = defineOperation(
  'fetchSample',
  async (rank, index) => {
    const { communicator } = rank;
    const own = shelfOf(rank).committed.get(index);
    if (own && communicator.rank > 0) communicator.send(0, 'sample', own);
    return (
      own ??
      (communicator.rank === 0 ? communicator.receive<Whole>(index % communicator.size, 'sample') : undefined)
    );
  },
);

/** In order of index; text for a sample that has failed. Rank 0 is given nine entries for each. */
export const trySamples: Operation<Pacing, (Response | string)[], Float64Array> = defineOperation(
  'trySamples',
  async (rank, pacing, all) => {
    const { communicator, subdomain, cores } = rank;
    const { size } = communicator;
    const shares = Array.from({ length: all ? size : 0 }, (_, owner) =>
      all?.filter((__, at) => Math.floor(at / 9) % size === owner),
    );
    const gradients = (await communicator.scatter(shares)) ?? new Float64Array();
    const { committed, tried, cells } = shelfOf(rank);
    const responses: (Response | string)[] = [];
    // The cells of a rank share one queue.
    const queue = [...committed].sort(([a], [b]) => a - b).entries();
    const work = async (_: unknown, thread: number): Promise<void> => {
      for (const [row, [index, start]] of queue) {
        try {
          const [end, response] = await (cells[thread] ??= new SampleCell(start)).deform(
            start,
            gradients.subarray(9 * row, 9 * row + 9),
            pacing,
          );
          tried.set(index, end);
          responses[row] = response;
        } catch (error) {
          if (!(error instanceof Error && error.name === 'ScreeError')) throw error;
          responses[row] = error.message;
        }
      }
    };
    await Promise.all(
      Array.from({ length: Math.min(committed.size, subdomain.settings.threads ?? cores) }, work),
    );
    const byRank = await communicator.gather(responses);
    return Array.from(
      { length: (all?.length ?? 0) / 9 },
      (_, index) => byRank[index % size][Math.floor(index / size)],
    );
  },
);

export const endTrial: Operation<{ commit: boolean }, void> = defineOperation(
  'endTrial',
  (rank, { commit }) => {
    const { committed, tried } = shelfOf(rank);
    for (const [index, state] of commit ? tried : []) committed.set(index, state);
    tried.clear();
    return Promise.resolve();
  },
);

export const emptyPool: Operation<undefined, void> = defineOperation('emptyPool', async (rank) => {
  const { cells } = shelfOf(rank);
  shelves.delete(rank.communicator);
  await Promise.all(cells.map((cell) => cell.close()));
});
