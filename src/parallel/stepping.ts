import { noBody } from '../engine/subdomain.js';
import type { Edit } from '../scene/edits.js';
import { defineOperation, type Operation } from './ranks.js';

export const applyEdit: Operation<Edit, void> = defineOperation('edit', ({ subdomain }, edit) =>
  subdomain.apply(edit),
);

export interface Advance {
  step: number;
  time: number;
  /** The id of a sphere whose state is not finite after `step`. */
  lost?: number;
  /** A sphere that was pressed so far into a wall that it may pass through. */
  breach?: { sphere: number; wall: number };
}

export const advance: Operation<number, Advance> = defineOperation(
  'advance',
  async ({ communicator, subdomain }, steps) => {
    const reports = await communicator.gather(await subdomain.advance(steps));
    const result: Advance = { step: 0, time: 0 };
    for (const { clock, lost, breach } of reports) {
      [result.step, result.time] = clock;
      if (lost[0] < (result.lost ?? noBody)) result.lost = lost[0];
      if (breach[0] < (result.breach?.sphere ?? noBody))
        result.breach = { sphere: breach[0], wall: breach[1] };
    }
    return result;
  },
);
