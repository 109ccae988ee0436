import * as v from 'valibot';
import type { RunPosition } from '../control/run.js';
import type { ScheduleState } from '../control/schedule.js';
import type { Call } from './journal.js';
import type { SavedOutput } from './outputs.js';
import { scheduleSchema } from './sections.js';

/** Where the script was when a periodic checkpoint was saved. */
export interface Script {
  job?: string;
  /** Why it cannot be resumed. */
  obstacle?: string;
  /** Those outside the memory that callbacks have changed. */
  variables: string[];
  calls: Call[];
  /** Of the last call, if that is a run under way. */
  position?: RunPosition;
  schedule: ScheduleState;
  nextAction: number;
  nextSnapshot: number;
  outputs: SavedOutput[];
}

export const scriptSchema: v.GenericSchema<unknown, Script> = v.object({
  job: v.optional(v.string()),
  obstacle: v.optional(v.string()),
  variables: v.array(v.string()),
  calls: v.array(
    v.object({ name: v.string(), digest: v.string(), outcome: v.optional(v.instance(Uint8Array)) }),
  ),
  position: v.optional(v.object({ time: v.number(), step: v.number(), checked: v.number() })),
  schedule: scheduleSchema,
  nextAction: v.number(),
  nextSnapshot: v.number(),
  outputs: v.array(v.object({ path: v.string(), number: v.optional(v.number()), state: v.unknown() })),
});
