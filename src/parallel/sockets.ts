// The only importer of zeromq. A run on one rank never loads this file.
import { timingSafeEqual } from 'node:crypto';
import { Context, Pull, Push, curveKeyPair, type SocketOptions } from 'zeromq';
import { ScreeError } from '../scene/errors.js';
import type { Keys } from './keys.js';

/** How long a closed link goes on sending what is queued (ms). zeromq warns of an exit that waits 500. */
const linger = 300;

/** How long the inbox outlasts the last request, if something other than a message met it (ms). */
const readingPause = 250;

// The default of 1,023 is too few for a rank that sends to all others.
const context = new Context({ blocky: false, maxSockets: 65535 });

/** zeromq takes a key as 32 bytes too, though its types ask for Z85 text. */
function asOption(key: Buffer): string {
  return key as unknown as string;
}

function needsCurve(address: string): boolean {
  return !address.startsWith('ipc:');
}

/** The one socket at which a rank receives, with its one reader. */
export class Inbox {
  // With no limit on the queue, ZeroMQ's thread never stops reading, and so never stops answering heartbeats.
  private readonly socket = new Pull({
    context,
    linger: 0,
    receiveHighWaterMark: 0,
    receiveTimeout: readingPause,
    backlog: 4096,
  });

  private constructor(private readonly keys: Keys) {}

  static async bind(address: string, keys: Keys): Promise<Inbox> {
    const inbox = new Inbox(keys);
    const { socket } = inbox;
    if (needsCurve(address)) {
      socket.curveServer = true;
      socket.curveSecretKey = asOption(keys.secretKey);
    }
    try {
      await socket.bind(address);
    } catch (cause) {
      socket.close();
      throw new ScreeError(
        `Cannot listen at ${address} for the other ranks: ${(cause as Error).message}. Check the address, or choose another.`,
        { cause },
      );
    }
    return inbox;
  }

  /** With the port that the system chose. */
  get address(): string {
    return this.socket.lastEndpoint ?? '';
  }

  /** Must not be asked during `next`, whose wake-up it would swallow. */
  get hasMessage(): boolean {
    return this.socket.readable;
  }

  /** One call at a time. Gives nothing after a pause, or for a message without the run's password. */
  async next(): Promise<Buffer[] | undefined> {
    try {
      const [password, ...frames] = await this.socket.receive();
      const expected = this.keys.password;
      return password.length === expected.length && timingSafeEqual(password, expected) ? frames : undefined;
    } catch (error) {
      if (this.socket.closed || (error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
      throw error;
    }
  }

  close(): void {
    this.socket.close();
  }
}

/** A connection that is never made again, since messages might be missing. */
function connect(address: string, keys: Keys, options: SocketOptions<Push>): Push {
  const socket = new Push({
    context,
    immediate: true,
    reconnectInterval: -1,
    handshakeInterval: 0,
    ...options,
  });
  if (needsCurve(address)) {
    const { publicKey, secretKey } = curveKeyPair();
    socket.curveServerKey = asOption(keys.publicKey);
    socket.curvePublicKey = publicKey;
    socket.curveSecretKey = secretKey;
  }
  try {
    socket.connect(address);
  } catch (cause) {
    socket.close();
    throw new ScreeError(`Cannot connect to ${address}: ${(cause as Error).message}. Check the address.`, {
      cause,
    });
  }
  return socket;
}

/**
 * The way to one rank's inbox. ZeroMQ's own threads exchange its heartbeats, so it stays up however long
 * either event loop is blocked.
 */
export class Link {
  private readonly socket: Push;
  /** Carries only heartbeats. Behind messages that a frozen rank does not read, none would ever be timed. */
  private readonly pulse: Push;
  /** Messages that wait for the handshake. */
  private queue: Buffer[][] | undefined = [];
  private hasDropped = false;
  /** Whether the handshake succeeded before the link was closed. */
  readonly opened: Promise<boolean>;

  /** A rank that stops answering is dropped within `patience` (ms). */
  constructor(
    address: string,
    private readonly keys: Keys,
    patience: number,
  ) {
    this.socket = connect(address, keys, { linger, sendHighWaterMark: 0 });
    this.pulse = connect(address, keys, {
      linger: 0,
      heartbeatInterval: Math.ceil(0.25 * patience),
      heartbeatTimeout: Math.ceil(0.75 * patience),
    });
    this.opened = this.open();
  }

  get state(): 'opening' | 'open' | 'broken' {
    if (this.queue) return 'opening';
    return !this.hasDropped && this.socket.writable && this.pulse.writable ? 'open' : 'broken';
  }

  /** The frames must never be changed again. */
  send(frames: Buffer[]): void {
    if (this.queue) this.queue.push(frames);
    else this.socket.send([this.keys.password, ...frames]).catch(() => (this.hasDropped = true));
  }

  close(): void {
    this.socket.close();
    this.pulse.close();
  }

  private async open(): Promise<boolean> {
    try {
      // Each waits for its handshake; the inbox ignores them.
      await Promise.all([this.socket.send(null), this.pulse.send(null)]);
    } catch {
      return false;
    }
    if (this.socket.closed) return false;
    // From now on a send is over when it returns, so two never overlap.
    this.socket.sendTimeout = 0;
    const queue = this.queue ?? [];
    this.queue = undefined;
    for (const frames of queue) this.send(frames);
    return true;
  }
}
