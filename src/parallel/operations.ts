import type { Subdomain } from '../engine/subdomain.js';
import type { Communicator } from './communicator.js';

/** What an operation has to work with on each rank. It is the same object for a simulation's whole life. */
export interface Rank {
  communicator: Communicator;
  subdomain: Subdomain;
  /** This rank's fair share of its machine's cores. */
  cores: number;
  /** Whether all ranks are on one machine. */
  onOneMachine: boolean;
}

/**
 * Work that all ranks do together. Only its name and plain-data input are sent, never code. Its
 * result is the one on rank 0, and only there is `local` given.
 */
export interface Operation<Input, Result, Local = undefined> {
  name: string;
  run: (rank: Rank, input: Input, local?: Local) => Promise<Result>;
}

const operations = new Map<string, Operation<never, unknown, never>>();

export function defineOperation<Input, Result, Local = undefined>(
  name: string,
  run: Operation<Input, Result, Local>['run'],
): Operation<Input, Result, Local> {
  if (operations.has(name)) throw new Error(`The operation ${name} is defined twice.`);
  operations.set(name, { name, run });
  return { name, run };
}

export function findOperation(name: string): Operation<never, unknown, never> {
  const operation = operations.get(name);
  if (!operation)
    throw new Error(`There is no operation ${name}. Workers know those that src/worker.ts imports.`);
  return operation;
}
