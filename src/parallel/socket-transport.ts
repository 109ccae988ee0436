import type { Keys } from './keys.js';
import { Link, type Inbox } from './sockets.js';
import type { Listener, Transport } from './world.js';

/** Between two looks at the links (ms). */
const lookInterval = 100;

/** A rank that ends because of another says so first. A broken link waits this many looks for that news. */
const looksForNews = 4;

interface Peer {
  link: Link;
  /** Looks, not time, so that a pause of this process counts against nobody. */
  looksOpening: number;
  looksBroken: number;
}

/** The time within which a silent rank's links break (ms), leaving the rest of `faultTimeout` (s) to end the run. */
export function patienceFor(faultTimeout: number): number {
  return 600 * faultTimeout;
}

/** Links to other ranks, each made when first needed and watched from then on. */
export class SocketTransport implements Transport {
  private readonly peers = new Map<number, Peer>();
  private readonly patience: number;
  private listener: Listener | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isReading = false;

  constructor(
    private readonly inbox: Inbox,
    private readonly addresses: readonly string[],
    private readonly keys: Keys,
    faultTimeout: number,
  ) {
    this.patience = patienceFor(faultTimeout);
  }

  start(listener: Listener, neighbours: readonly number[]): void {
    this.listener = listener;
    for (const rank of neighbours) this.linkTo(rank);
    this.timer = setInterval(() => this.look(), lookInterval).unref();
  }

  send(to: number, frames: Buffer[]): void {
    this.linkTo(to).send(frames);
  }

  read(): void {
    if (!this.isReading) void this.readWhileWanted();
  }

  close(): void {
    this.listener = undefined;
    clearInterval(this.timer);
    for (const { link } of this.peers.values()) link.close();
    this.inbox.close();
  }

  private linkTo(rank: number): Link {
    let peer = this.peers.get(rank);
    if (!peer) {
      peer = {
        link: new Link(this.addresses[rank], this.keys, this.patience),
        looksOpening: 0,
        looksBroken: 0,
      };
      this.peers.set(rank, peer);
    }
    return peer.link;
  }

  // A pending receive cannot be unref'ed, so there is one only while something waits for a message.
  private async readWhileWanted(): Promise<void> {
    this.isReading = true;
    while (this.listener && (this.listener.isWaiting() || this.inbox.hasMessage)) {
      const frames = await this.inbox.next();
      if (frames) this.deliver(frames);
    }
    this.isReading = false;
  }

  private deliver(frames: Buffer[]): void {
    this.listener?.deliver(frames);
  }

  private look(): void {
    this.read();
    for (const [rank, peer] of this.peers) {
      if (!this.listener) return;
      const { state } = peer.link;
      if (state === 'opening' && ++peer.looksOpening * lookInterval > this.patience) {
        this.listener.lose(rank, `no connection could be made to ${this.addresses[rank]}`);
      } else if (state === 'broken' && ++peer.looksBroken > looksForNews) {
        this.listener.lose(rank, 'it has ended, is frozen or is cut off');
      }
    }
  }
}
