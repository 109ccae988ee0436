import { ScreeError } from '../scene/errors.js';
import { decode, encode } from './codec.js';
import { Mailbox } from './mailbox.js';
import { killIfStopped, nameRank, shareOfCores, thisMember, type Member } from './member.js';
import { placeInTree, type Place } from './tree.js';

/** Carries frames to the other ranks of a world. */
export interface Transport {
  /** Starts to report to `listener`, and opens the links to `neighbours`. */
  start(listener: Listener, neighbours: readonly number[]): void;
  send(to: number, frames: Buffer[]): void;
  /** Reads for as long as the listener waits. Only that keeps the process alive. */
  read(): void;
  close(): void;
}

export interface Listener {
  isWaiting(): boolean;
  deliver(frames: Buffer[]): void;
  lose(rank: number, reason: string): void;
}

export interface Loss {
  rank: number;
  /** The rank that noticed. */
  witness: number;
  reason: string;
}

/** News for all ranks, which each passes on to its neighbours in the tree. */
type Notice = { kind: 'abort'; channel: string } | { kind: 'loss'; loss: Loss } | { kind: 'dismissal' };

type Envelope = [from: number, notice: Notice] | [from: number, channel: string, tag: string, value: unknown];

export class RankLostError extends ScreeError {
  readonly code = 'SCREE_RANK_LOST';

  constructor(name: string, reason: string) {
    super(
      `${name} is lost: ${reason}. The run has stopped. Check that machine's memory, its network and ` +
        "the scheduler's log, then resume from the last checkpoint.",
    );
  }
}

/** What a rank's calls fail with when the fault is another's. */
class AbortedError extends ScreeError {
  readonly code = 'SCREE_ABORTED';
}

/** The processes of a run, as one of them sees them. Channels keep their conversations apart. */
export class World {
  readonly size: number;
  readonly place: Place;
  /** This rank's share of its machine's cores. */
  readonly cores: number;
  /** Settles when rank 0 has dismissed the others, or with the loss of a rank. */
  readonly ended: Promise<Loss | undefined>;
  /** Set once it has ended. */
  failure: Error | undefined;

  private readonly mailbox = new Mailbox();
  private readonly neighbours: number[];
  private readonly guards = new Set<(error: Error) => void>();
  private settle: (loss?: Loss) => void = () => undefined;
  private channels = 0;

  /** By default, this process alone. */
  constructor(
    readonly rank: number = 0,
    readonly members: readonly Member[] = [thisMember()],
    private readonly transport?: Transport,
    readonly onOneMachine: boolean = true,
  ) {
    this.size = members.length;
    this.place = placeInTree(rank, this.size);
    this.cores = shareOfCores(members[rank], members);
    this.ended = new Promise((resolve) => (this.settle = resolve));
    const { parent, children } = this.place;
    this.neighbours = [...(parent === undefined ? [] : [parent]), ...children.map(({ first }) => first)];
    const listener: Listener = {
      isWaiting: () => this.mailbox.waiting > 0,
      deliver: (frames) => this.deliver(frames),
      lose: (lost, reason) => this.lose(lost, reason),
    };
    transport?.start(listener, this.neighbours);
  }

  /** A name that rank 0 has not used before. */
  newChannel(): string {
    return String(this.channels++);
  }

  /** Returns the number of bytes. */
  send(channel: string, to: number, tag: string, value: unknown): number {
    const failure = this.mailbox.failureOf(channel);
    if (failure) throw failure;
    const frames = encode([this.rank, channel, tag, value] satisfies Envelope);
    if (to === this.rank) this.deliver(frames);
    else this.transport?.send(to, frames);
    return frames.reduce((bytes, frame) => bytes + frame.length, 0);
  }

  receive(channel: string, from: number, tag: string): Promise<unknown> {
    const value = this.mailbox.take(channel, from, tag);
    this.transport?.read();
    return value;
  }

  /** Fails as soon as the world ends, whatever `work` is waiting for. */
  guard<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure);
      this.guards.add(reject);
      void work.then(resolve, reject).finally(() => this.guards.delete(reject));
    });
  }

  /** Fails every call on a channel, on all ranks. */
  abort(channel: string): void {
    this.announce({ kind: 'abort', channel });
  }

  lose(rank: number, reason: string): void {
    this.announce({ kind: 'loss', loss: { rank, witness: this.rank, reason } });
  }

  /** Ends the world on all ranks, with no fault. */
  dismiss(): void {
    this.announce({ kind: 'dismissal' });
  }

  private deliver(frames: Buffer[]): void {
    const envelope = decode(frames) as Envelope;
    if (envelope.length === 2) this.announce(envelope[1], envelope[0]);
    else this.mailbox.put(envelope[1], envelope[0], envelope[2], envelope[3]);
  }

  private announce(notice: Notice, from?: number): void {
    if (this.failure || (notice.kind === 'abort' && this.mailbox.failureOf(notice.channel))) return;
    for (const to of this.neighbours) {
      if (to !== from) this.transport?.send(to, encode([this.rank, notice] satisfies Envelope));
    }
    if (notice.kind === 'abort') {
      this.mailbox.fail(notice.channel, new AbortedError('The operation has failed on another rank.'));
    } else this.end(notice.kind === 'loss' ? notice.loss : undefined);
  }

  private end(loss?: Loss): void {
    this.failure = loss
      ? new RankLostError(nameRank(loss.rank, this.members[loss.rank]), loss.reason)
      : new AbortedError('The ranks of this simulation have ended. Make a new simulation.');
    this.mailbox.failAll(this.failure);
    for (const reject of this.guards) reject(this.failure);
    this.transport?.close();
    if (loss) killIfStopped(this.members[loss.rank]);
    this.settle(loss);
  }
}
