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
