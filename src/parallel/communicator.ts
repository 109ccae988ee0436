export type Reduction = 'sum' | 'min' | 'max';

/** Collective operations among the ranks of one simulation. Every rank must make the same calls in order. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Gives rank 0's value to every rank. */
  broadcast<Value>(value: Value): Promise<Value>;
  /** Gives rank 0 the values of all ranks, in order; the others get an empty array. */
  gather<Value>(value: Value): Promise<Value[]>;
  /** Combines the arrays of all ranks entry by entry, and gives the result to each. */
  allReduce(values: Float64Array, reduction: Reduction): Promise<Float64Array>;
  close(): Promise<void>;
}

/** The communicator of a simulation that has one rank. */
export function inProcessCommunicator(): Communicator {
  return {
    rank: 0,
    size: 1,
    broadcast: (value) => Promise.resolve(value),
    gather: (value) => Promise.resolve([value]),
    allReduce: (values) => Promise.resolve(values),
    close: () => Promise.resolve(),
  };
}
