export type Reduction = 'sum' | 'min' | 'max';

/** Messages and bytes that one rank has sent, heartbeats apart. */
export interface Traffic {
  messages: number;
  bytes: number;
}

/**
 * Messages among the ranks of one simulation. A value is plain data, with typed arrays anywhere in it.
 *
 * Every rank must start the same collectives in the same order. One may be started before the last has
 * ended, and messages may be sent meanwhile; leave the value given to a collective alone until it ends.
 * When a rank is lost, every pending and later call fails.
 */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  readonly sent: Traffic;
  /** Queues a message. The value may be changed as soon as this returns. */
  send(to: number, tag: string, value: unknown): void;
  /** Messages from one rank with one tag arrive in order. */
  receive<Value>(from: number, tag: string): Promise<Value>;
  /** Gives rank 0's value to every rank. */
  broadcast<Value>(value: Value): Promise<Value>;
  /** Gives each rank its own entry of rank 0's array. */
  scatter<Value>(values: readonly Value[]): Promise<Value>;
  /** Gives rank 0 the values of all ranks, in order; the others get an empty array. */
  gather<Value>(value: Value): Promise<Value[]>;
  /** Gives every rank the values of all ranks, in order. */
  allGather<Value>(value: Value): Promise<Value[]>;
  /** Combines the arrays of all ranks entry by entry, and gives the same bits to each. */
  allReduce(values: Float64Array, reduction: Reduction): Promise<Float64Array>;
  barrier(): Promise<void>;
}
