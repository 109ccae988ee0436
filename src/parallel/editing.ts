import type { Edit } from '../scene/edits.js';
import { releaseBatch } from '../scene/spheres.js';
import { exchange } from './exchange.js';
import { defineOperation, type Operation, type Ranks } from './ranks.js';

const applyEverywhere: Operation<Edit, void> = defineOperation('edit', ({ subdomain }, edit) =>
  subdomain.apply(edit),
);

/** New spheres go to one rank, by turns; the next exchange takes each to its owner. */
const applyOnOne: Operation<number, void, Edit> = defineOperation(
  'edit one',
  async ({ communicator, subdomain }, turn, edit) => {
    const taker = turn % communicator.size;
    if (edit && taker === 0) await subdomain.apply(edit);
    else if (edit) communicator.send(taker, 'spheres', edit);
    else if (taker === communicator.rank)
      await subdomain.apply(await communicator.receive<Edit>(0, 'spheres'));
    // So that rank 0 does not read on while spheres pile up in queues.
    await communicator.barrier();
  },
);

let turn = 0;

export async function applyEdit(ranks: Ranks, edit: Edit): Promise<void> {
  if (edit.kind !== 'addSpheres') return ranks.run(applyEverywhere, edit);
  await ranks.run(applyOnOne, turn++, edit);
  releaseBatch(edit.batch);
}

/** Makes an exchange if spheres have come or gone on any rank. Contacts are complete only after it. */
export const spread: Operation<undefined, void> = defineOperation('spread', async (rank) => {
  if (rank.communicator.size === 1) return;
  const [needed] = await rank.communicator.allReduce(
    Float64Array.of(Number(rank.subdomain.needsExchange)),
    'max',
  );
  if (needed) await exchange(rank);
});
