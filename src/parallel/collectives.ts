import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Communicator, Reduction, Traffic } from './communicator.js';
import type { World } from './world.js';

const reductions: Record<Reduction, (first: number, second: number) => number> = {
  sum: (first, second) => first + second,
  min: Math.min,
  max: Math.max,
};

/** The messages of one collective. */
interface Round {
  send(to: number, value: unknown): void;
  receive<Value>(from: number): Promise<Value>;
}

/** A promise may be awaited long after it is made, and its failure must not end the process meanwhile. */
function awaitedLater<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => undefined);
  return promise;
}

/** A communicator on one channel of a world. Collectives go up and down the world's tree. */
export class TreeCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;
  private rounds = 0;

  constructor(
    private readonly world: World,
    private channel: string,
    readonly sent: Traffic = { messages: 0, bytes: 0 },
  ) {
    this.rank = world.rank;
    this.size = world.size;
  }

  /** Leaves behind whatever was under way on another channel. */
  moveTo(channel: string): void {
    if (channel !== this.channel) [this.channel, this.rounds] = [channel, 0];
  }

  send(to: number, tag: string, value: unknown): void {
    this.checkRank('send', to);
    this.post(this.channel, to, `:${tag}`, value);
  }

  receive<Value>(from: number, tag: string): Promise<Value> {
    this.checkRank('receive', from);
    return awaitedLater(this.world.receive(this.channel, from, `:${tag}`) as Promise<Value>);
  }

  broadcast<Value>(value: Value): Promise<Value> {
    return this.collective((round) => this.down(round, value));
  }

  scatter<Value>(values: readonly Value[]): Promise<Value> {
    return this.collective(async (round) => {
      const { parent, children } = this.world.place;
      if (parent === undefined && values.length !== this.size) {
        throw new ScreeError(
          `scatter: there are ${values.length} values; give one for each of ${this.size} ranks.`,
        );
      }
      const own = parent === undefined ? values : await round.receive<Value[]>(parent);
      for (const { first, end } of children) round.send(first, own.slice(first - this.rank, end - this.rank));
      return own[0];
    });
  }

  gather<Value>(value: Value): Promise<Value[]> {
    return this.collective(async (round) => {
      const values = await this.up(round, [value], (first, second) => first.concat(second));
      return this.rank === 0 ? values : [];
    });
  }

  allGather<Value>(value: Value): Promise<Value[]> {
    return this.collective(async (round) =>
      this.down(round, await this.up(round, [value], (first, second) => first.concat(second))),
    );
  }

  allReduce(values: Float64Array, reduction: Reduction): Promise<Float64Array> {
    return this.collective(async (round) => {
      if (!Object.hasOwn(reductions, reduction)) {
        throw new ScreeError(
          `allReduce: the reduction is ${show(reduction)}; it must be 'sum', 'min' or 'max'.`,
        );
      }
      const reduce = reductions[reduction];
      const total = await this.up(round, Float64Array.from(values), (own, other) => {
        if (own.length !== other.length) {
          throw new ScreeError(
            `allReduce: rank ${this.rank} gave ${own.length} values and another rank ${other.length}; all must give as many.`,
          );
        }
        return own.map((value, index) => reduce(value, other[index]));
      });
      return this.down(round, total);
    });
  }

  barrier(): Promise<void> {
    return this.collective(async (round) => {
      await this.down(round, await this.up(round, null, () => null));
    });
  }

  /** Each collective has its number for a tag, so those that overlap do not mix. */
  private collective<Result>(work: (round: Round) => Promise<Result>): Promise<Result> {
    const { channel, world } = this;
    const tag = String(this.rounds++);
    return awaitedLater(
      work({
        send: (to, value) => this.post(channel, to, tag, value),
        receive: <Value>(from: number) => world.receive(channel, from, tag) as Promise<Value>,
      }),
    );
  }

  /** Combines the values of this rank's branch in order of rank, and passes the result to its parent. */
  private async up<Value>(
    round: Round,
    own: Value,
    combine: (first: Value, second: Value) => Value,
  ): Promise<Value> {
    const { parent, children } = this.world.place;
    let value = own;
    for (const { first } of children) value = combine(value, await round.receive(first));
    if (parent !== undefined) round.send(parent, value);
    return value;
  }

  private async down<Value>(round: Round, own: Value): Promise<Value> {
    const { parent, children } = this.world.place;
    const value = parent === undefined ? own : await round.receive<Value>(parent);
    for (const { first } of children) round.send(first, value);
    return value;
  }

  private post(channel: string, to: number, tag: string, value: unknown): void {
    this.sent.bytes += this.world.send(channel, to, tag, value);
    this.sent.messages++;
  }

  private checkRank(where: string, rank: number): void {
    if (Number.isInteger(rank) && rank >= 0 && rank < this.size) return;
    throw new ScreeError(
      `${where}: the rank is ${show(rank)}; it must be a whole number from 0 to ${this.size - 1}.`,
    );
  }
}
