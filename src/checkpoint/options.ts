import { extname } from 'node:path';
import * as v from 'valibot';
import { checkpointRequest } from '../engine/channels.js';
import { outputPath } from '../io/recorder.js';
import { check, flag, nonNegative, options } from '../scene/check.js';
import type { CheckpointOptions } from '../scene/settings.js';

export interface Plan extends Required<CheckpointOptions> {
  path: string;
  /** Shared by the attempts of one `scree run --retries`. */
  job: string | undefined;
  isRetry: boolean;
}

const checkpointOptions = options({
  path: v.unknown(),
  interval: v.optional(nonNegative('s')),
  resume: v.optional(flag, false),
  ignoreVariables: v.optional(flag, false),
});

/** The second simulation of a script saves to run.2.scree, and so on. */
function numbered(path: string, number: number): string {
  const ending = extname(path);
  return number === 1 ? path : `${path.slice(0, path.length - ending.length)}.${number}${ending}`;
}

/** Joins the option of one simulation with what the command line asks of all. */
export function planCheckpoints(input: unknown): Plan | undefined {
  const where = 'new Simulation (checkpoint)';
  const request = checkpointRequest();
  const given = input === undefined ? undefined : check(where, checkpointOptions, input);
  const path = given
    ? outputPath(where, given.path)
    : request && numbered(request.path, ++request.simulations);
  if (path === undefined) return undefined;
  return {
    path,
    interval: given?.interval ?? request?.interval ?? 600,
    resume: [given?.resume, request?.resume].includes(true),
    ignoreVariables: [given?.ignoreVariables, request?.ignoreVariables].includes(true),
    job: request?.job,
    isRetry: request?.isRetry ?? false,
  };
}
