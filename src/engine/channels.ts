import { channel, type Channel } from 'node:diagnostics_channel';

/** Published when a run starts, after each batch of steps, and when it ends for any reason. */
export interface Progress {
  phase: 'start' | 'step' | 'end';
  /** Simulated time (s). */
  time: number;
  step: number;
  /** Steps made since this run started. */
  stepsDone: number;
  spheres: number;
  /** From 0 to 1; undefined when only a condition ends the run. */
  fraction: number | undefined;
}

/** Published once for each recorder, when it has written its first output. */
export interface Output {
  /** The file to open. */
  path: string;
}

// Named channels reach the command line even when the script imports another copy of the package.
export const progressChannel: Channel = channel('scree:progress');
export const outputChannel: Channel = channel('scree:output');
/** Published with each new `Simulation`. */
export const simulationChannel: Channel = channel('scree:simulation');
/** Published with each plot: its `figure`, and its `path` without an ending. */
export const figureChannel: Channel = channel('scree:figure');
/** Published with the values of each `report`. */
export const reportChannel: Channel = channel('scree:report');
/** Published just before a signal is raised again, which ends the process without an 'exit' event. */
export const endingChannel: Channel = channel('scree:ending');

/** What the flags of `scree run` ask of every simulation of the script. */
export interface CheckpointRequest {
  path: string;
  /** s */
  interval: number | undefined;
  resume: boolean;
  ignoreVariables: boolean;
  job: string | undefined;
  isRetry: boolean;
  /** How many have taken it up. */
  simulations: number;
}

// Unlike the environment, a global does not reach the programs that the script starts.
const requestKey = Symbol.for('scree:checkpoints');

export function requestCheckpoints(request: CheckpointRequest): void {
  Reflect.set(globalThis, requestKey, request);
}

export function checkpointRequest(): CheckpointRequest | undefined {
  return Reflect.get(globalThis, requestKey) as CheckpointRequest | undefined;
}
/** Published with the ranks' timings as a simulation is closed, if anything listens. */
export const timingChannel: Channel = channel('scree:timing');
