// The link to one outside solver. scree listens, and the solver finds it through a file that only this user can read.
// As between ranks, a network link is encrypted by CURVE, and every message must start with the run's password.

import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID, timingSafeEqual } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as v from 'valibot';
import { Router } from 'zeromq';
import { deriveKeys, newSecret } from '../../src/parallel/keys.js';
import { makeSocketFolder, removeSocketFolder } from '../../src/parallel/socket-folder.js';
import { positive, show, text } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { pack, protocol, unpack, type Message } from './messages.js';

/** Give `command`, or `invitation` for a solver that is started by other means. */
export interface LinkOptions {
  /** The program and its arguments; no shell reads them. It finds the invitation's path in SCREE_INVITATION. */
  command?: readonly string[];
  /** The file in which scree says where it listens. Default: a temporary one. */
  invitation?: string;
  /** For a solver on another machine: 'tcp://ADDRESS:PORT' of this one, with * for any port. Default: a private local socket. */
  address?: string;
  /** The longest wait for the solver to arrive, and for each answer (s). Default: 600. */
  timeout?: number;
}

export const linkEntries = {
  command: v.optional(
    v.pipe(
      v.array(text, 'an array of a program and its arguments'),
      v.minLength(1, 'an array of a program and its arguments'),
    ),
  ),
  invitation: v.optional(text),
  address: v.optional(
    v.pipe(text, v.regex(/^tcp:\/\/[^*]+:(\d+|\*)$/, "an address such as 'tcp://10.0.0.1:*'")),
  ),
  timeout: v.optional(positive('s'), 600),
};

export type Linking = v.InferOutput<v.ObjectSchema<typeof linkEntries, undefined>>;

export function requireWayIn(where: string, { command, invitation }: Linking): void {
  if (!command && !invitation)
    throw new ScreeError(`${where}: the solver has no way to find scree. Give command, or invitation.`);
}

/** Between two looks at whether the solver is still there (ms). */
const pause = 250;

export class Link {
  // ZeroMQ's own threads answer the heartbeats, so a solver that is busy stays, and one whose machine is lost goes.
  private readonly socket = new Router({
    linger: 200,
    mandatory: true,
    receiveTimeout: pause,
    sendTimeout: pause,
    heartbeatInterval: 5000,
    heartbeatTimeout: 30_000,
  });
  private readonly keys = deriveKeys(newSecret());
  private readonly folder = makeSocketFolder();
  private readonly invitation: string;
  private child: ChildProcess | undefined;
  private peer: Buffer | undefined;
  private ending: string | undefined;
  private failure: Error | undefined;
  private readonly tidy = (): void => {
    if (!this.ending) this.child?.kill();
    if (!this.peer) rmSync(this.invitation, { force: true });
    removeSocketFolder(this.folder);
  };

  private constructor(
    private readonly where: string,
    private readonly options: Linking,
  ) {
    this.invitation = options.invitation ?? join(this.folder, 'invitation');
    process.on('exit', this.tidy);
  }

  /** Gives the link and the solver's greeting, once it has the `state` that it saved, if any. */
  static async open(
    where: string,
    options: Linking,
    trades: string,
    state: unknown,
  ): Promise<[Link, Message]> {
    const link = new Link(where, options);
    try {
      await link.invite();
      const hello = await link.receive(['hello'], 'connected');
      rmSync(link.invitation, { force: true });
      if (hello.protocol !== protocol || hello.trades !== trades) {
        throw new ScreeError(
          `${where}: the solver speaks protocol ${show(hello.protocol)} and trades ${show(hello.trades)}; this coupler needs ${protocol} and ${show(trades)}.`,
        );
      }
      if (state !== undefined) await link.ask({ type: 'restore', state });
      return [link, hello];
    } catch (error) {
      await link.close();
      throw error;
    }
  }

  ask(message: Message & { type: string }): Promise<Message> {
    return this.exchange(message, [message.type], `answered ${show(message.type)}`);
  }

  /** For a solver that leads: gives its next request, which is of one of these types. */
  answer(message: Message, types: string[]): Promise<Message> {
    return this.exchange(message, types, 'sent its next request');
  }

  /** After a fault, no later answer could be trusted. */
  private async exchange(message: Message, types: string[], wanted: string): Promise<Message> {
    if (this.failure) throw this.failure;
    try {
      await this.send(message);
      return await this.receive(types, wanted);
    } catch (error) {
      throw (this.failure = error as Error);
    }
  }

  async save(): Promise<Uint8Array> {
    const { state } = await this.ask({ type: 'save' });
    if (state instanceof Uint8Array) return new Uint8Array(state);
    throw new ScreeError(
      `${this.where}: the solver's state is ${show(state)}; it must be a string of bytes, which may be empty.`,
    );
  }

  async close(): Promise<void> {
    if (this.peer) await this.send({ type: 'close' }).catch(() => undefined);
    for (let wait = 0; this.child && this.peer && !this.failure && !this.ending && wait < 300; wait++)
      await setTimeout(10);
    this.socket.close();
    process.off('exit', this.tidy);
    this.tidy();
  }

  private async invite(): Promise<void> {
    const { address = `ipc://${join(this.folder, 'solver')}`, command } = this.options;
    const { publicKey, secretKey, password } = this.keys;
    const isEncrypted = address.startsWith('tcp:');
    if (isEncrypted) Object.assign(this.socket, { curveServer: true, curveSecretKey: secretKey });
    const draft = `${this.invitation}.${randomUUID()}`;
    try {
      await this.socket.bind(address);
      const content = {
        protocol,
        address: this.socket.lastEndpoint,
        password: password.toString('hex'),
        serverKey: isEncrypted ? publicKey.toString('hex') : undefined,
      };
      writeFileSync(draft, JSON.stringify(content), { mode: 0o600, flag: 'wx' });
      renameSync(draft, this.invitation);
    } catch (cause) {
      rmSync(draft, { force: true });
      throw new ScreeError(
        `${this.where}: cannot listen at ${address} and write ${this.invitation}: ${(cause as Error).message}. Check both.`,
        { cause },
      );
    }
    if (!command) return;
    const env = { ...process.env, SCREE_INVITATION: this.invitation };
    // In a group of its own, Ctrl-C does not end it before scree has finished its step.
    this.child = spawn(command[0], command.slice(1), {
      env,
      stdio: ['ignore', 'inherit', 'inherit'],
      detached: true,
    });
    this.child.on('error', (error) => (this.ending = `could not be started (${error.message})`));
    this.child.on(
      'exit',
      (code, signal) => (this.ending = `has ended ${signal ? `by ${signal}` : `with the code ${code}`}`),
    );
    this.child.unref();
  }

  private async send(message: Message): Promise<void> {
    await this.socket.send([this.peer ?? null, this.keys.password, pack(message)]).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN' || message.type !== 'ping')
        throw new ScreeError(`${this.where}: the solver ${this.ending ?? 'has gone'}. See its own output.`);
    });
  }

  private async receive(types: string[], wanted: string): Promise<Message> {
    const { where, keys, options } = this;
    for (const deadline = performance.now() + 1000 * options.timeout; performance.now() < deadline;) {
      const frames = await this.socket.receive().catch((error: unknown) => {
        if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
        throw error;
      });
      if (!frames && this.ending)
        throw new ScreeError(`${where}: the solver ${this.ending}. See its own output.`);
      if (!frames && this.peer) await this.send({ type: 'ping' });
      if (
        frames?.length !== 3 ||
        frames[1].length !== keys.password.length ||
        !timingSafeEqual(frames[1], keys.password)
      )
        continue;
      if (!(this.peer ??= frames[0]).equals(frames[0])) continue;
      const message = unpack(where, frames[2]);
      if (types.includes(message.type as string)) return message;
      throw new ScreeError(
        message.type === 'error'
          ? `${where}: the solver has failed: ${String(message.message)}`
          : `${where}: the solver has sent ${show(message.type)} in place of ${types.map(show).join(' or ')}.`,
      );
    }
    throw new ScreeError(
      `${where}: the solver has not ${wanted} within ${options.timeout} s. Check it, or give a longer timeout.`,
    );
  }
}
