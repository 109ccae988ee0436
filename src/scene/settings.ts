import * as v from 'valibot';
import { checkCell, matrixSchema, uprightCell, type Cell } from './cell.js';
import {
  check,
  flag,
  numberThat,
  oneOf,
  options,
  positive,
  vector,
  wholeNumber,
  type Vector,
  type VectorLike,
} from './check.js';
import { ScreeError } from './errors.js';
import type { Law } from './laws.js';
import { lawSchema } from './parts/compose.js';

const instructionSets = ['baseline', 'avx2', 'avx512'] as const;
export type InstructionSet = (typeof instructionSets)[number];

/** Periodic checkpoints, and one on SIGTERM, from which the same script can go on. */
export interface CheckpointOptions {
  path: string | URL;
  /** Seconds of real time from the end of one save to the next. Default: 600. */
  interval?: number;
  /** Go on from the checkpoint, if there is one. Default: false, or `scree run --resume`. */
  resume?: boolean;
  /** Resume although callbacks have changed variables outside `sim.memory`. Default: false. */
  ignoreVariables?: boolean;
}

export interface SimulationOptions {
  law: Law;
  /** m/s2. Default: none. */
  gravity?: VectorLike;
  /** s. Default: a stable one, which follows the scene. */
  timeStep?: number;
  /** Cundall's non-viscous damping, from 0 to below 1. Default: 0. */
  damping?: number;
  /** The period of each periodic axis (m), from the origin. Default: none. */
  periodic?: { x?: number; y?: number; z?: number };
  /** In place of `periodic`: the three edges of any periodic cell, from the origin (m), with zeros for an axis that is not periodic. */
  cell?: ArrayLike<VectorLike>;
  /** Keep the ledger that `energy()` reads, at some cost in speed. Default: false. */
  energyLedger?: boolean;
  /** Default: `scree run --threads`, or else as many cores as the scene can keep busy. */
  threads?: number;
  /** Processes. Results do not depend on it. Default: `scree run --ranks`, or those of `mpirun` or `srun`, or else 1. */
  ranks?: number;
  /** Whether ranks on one machine pass ghosts through shared memory. Results do not depend on it. Default: true. */
  sharedMemory?: boolean;
  /** Which vector kernels to use. Results do not depend on it. Default: the widest that the processor has. */
  instructionSet?: InstructionSet;
  /** The margin of the neighbour lists (m). Results do not depend on it. Default: it tunes itself. */
  listMargin?: number;
  /** Default: what the flags of `scree run` ask for, or else none. */
  checkpoint?: CheckpointOptions;
}

export interface Settings extends Pick<
  SimulationOptions,
  'law' | 'timeStep' | 'threads' | 'ranks' | 'instructionSet' | 'listMargin'
> {
  gravity: Vector;
  damping: number;
  /** At the start. */
  cell: Cell;
  energyLedger: boolean;
  sharedMemory: boolean;
  /** The part of its velocity that a sphere loses in each step. Only the dense packer has any. */
  drag?: number;
}

export const dampingSchema = numberThat((value) => value >= 0 && value < 1, 'a number from 0 to below 1');
const threadsSchema = wholeNumber(1, 1024);
const ranksSchema = wholeNumber(1, 65536);
const faultTimeoutSchema = numberThat(
  (value) => value >= 2 && value <= 1e6,
  'a number from 2 to 1000000 (s)',
);
const period = v.optional(positive('m'));

const simulationOptions = options({
  law: lawSchema,
  gravity: v.optional(vector('m/s2'), [0, 0, 0]),
  timeStep: v.optional(positive('s')),
  damping: v.optional(dampingSchema, 0),
  periodic: v.optional(options({ x: period, y: period, z: period })),
  cell: v.optional(matrixSchema('three edges, each of three finite numbers (m)')),
  energyLedger: v.optional(flag, false),
  threads: v.optional(threadsSchema),
  ranks: v.optional(ranksSchema),
  sharedMemory: v.optional(flag, true),
  instructionSet: v.optional(oneOf(instructionSets)),
  listMargin: v.optional(positive('m')),
  // It concerns rank 0 alone, which checks it.
  checkpoint: v.optional(
    v.pipe(
      v.unknown(),
      v.transform(() => undefined),
    ),
  ),
});

function fromEnvironment(name: string, schema: v.GenericSchema<number>): number | undefined {
  const given = process.env[name];
  if (!given) return undefined;
  const value = /^\d+(\.\d+)?$/.test(given) ? Number(given) : given;
  return check('The environment', options({ [name]: schema }), { [name]: value })[name];
}

/** The time within which the loss of a rank ends a run (s). */
export function faultTimeoutFromEnvironment(): number {
  return fromEnvironment('SCREE_FAULT_TIMEOUT', faultTimeoutSchema) ?? 30;
}

export function checkSettings(input: SimulationOptions): Settings {
  const { periodic, cell, ...given } = check('new Simulation', simulationOptions, input);
  if (periodic && cell)
    throw new ScreeError('new Simulation: periodic and cell say the same thing. Give only one.');
  return {
    ...given,
    cell: cell
      ? checkCell('new Simulation', cell)
      : uprightCell([periodic?.x ?? Infinity, periodic?.y ?? Infinity, periodic?.z ?? Infinity]),
    threads: given.threads ?? fromEnvironment('SCREE_THREADS', threadsSchema),
    ranks: given.ranks ?? fromEnvironment('SCREE_RANKS', ranksSchema),
  };
}
