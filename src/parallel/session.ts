import { Subdomain } from '../engine/subdomain.js';
import { ScreeError } from '../scene/errors.js';
import type { Settings } from '../scene/settings.js';
import { TreeCommunicator } from './collectives.js';
import { nameRank } from './member.js';
import { findOperation, type Rank } from './operations.js';
import type { World } from './world.js';

/** What rank 0 asks of all ranks. */
export type Order =
  { kind: 'open'; settings: Settings } | { kind: 'run'; name: string; input: unknown } | { kind: 'close' };

interface Dispatch {
  order: Order;
  failures: number;
}

const closing: Dispatch = { order: { kind: 'close' }, failures: 0 };

interface Fault {
  rank: number;
  message: string;
  code?: string;
  /** It only follows from the fault of another rank. */
  isEcho: boolean;
}

/** One rank's part in one simulation. */
export class Session {
  /** For orders and their outcomes; it outlives a failed operation. */
  readonly control: TreeCommunicator;
  private readonly communicator: TreeCommunicator;
  /** Operations that have failed. After each, the communicator starts afresh on a new channel. */
  private failures = 0;
  private own: Rank | undefined;

  constructor(
    private readonly world: World,
    private readonly channel: string,
  ) {
    this.control = new TreeCommunicator(world, channel);
    this.communicator = new TreeCommunicator(world, this.workChannel, this.control.sent);
  }

  /** On rank 0: has all ranks carry out an order, and returns when all have. */
  async lead(order: Order, local?: unknown): Promise<unknown> {
    const { world } = this;
    if (world.size === 1) return this.carryOut(order, local);
    await this.control.broadcast<Dispatch>({ order, failures: this.failures });
    const { result, error, faults } = await world.guard(this.takePart(order, local));
    const fault = faults.find(({ isEcho }) => !isEcho) ?? faults.at(0);
    if (!fault) return result;
    this.failures++;
    const message = `${nameRank(fault.rank, world.members[fault.rank])}: ${fault.message}`;
    const failure = new ScreeError(message, fault.rank === 0 ? { cause: error } : undefined);
    throw fault.code === undefined ? failure : Object.assign(failure, { code: fault.code });
  }

  /** On the other ranks: carries out orders until the simulation is closed. */
  async follow(): Promise<void> {
    for (;;) {
      // Only rank 0's value counts.
      const { order, failures } = await this.control.broadcast<Dispatch>(closing);
      this.failures = failures;
      await this.takePart(order);
      if (order.kind === 'close') return;
    }
  }

  /** Frees this rank's bodies, whatever has become of the others. */
  async abandon(): Promise<void> {
    const subdomain = this.own?.subdomain;
    this.own = undefined;
    await subdomain?.close();
  }

  private get workChannel(): string {
    return `${this.channel}.${this.failures}`;
  }

  private async takePart(
    order: Order,
    local?: unknown,
  ): Promise<{ result?: unknown; error?: unknown; faults: Fault[] }> {
    const { world, workChannel } = this;
    this.communicator.moveTo(workChannel);
    let result: unknown, error: unknown, fault: Fault | undefined;
    try {
      result = await this.carryOut(order, local);
    } catch (thrown) {
      error = thrown;
      const { message, code } = Object(thrown) as { message?: unknown; code?: unknown };
      fault = {
        rank: world.rank,
        message: typeof message === 'string' ? message : String(thrown),
        code: typeof code === 'string' ? code : undefined,
        isEcho: code === 'SCREE_ABORTED',
      };
      // The others may be waiting for a message from this rank.
      world.abort(workChannel);
    }
    const faults = await this.control.gather(fault);
    return { result, error, faults: faults.filter((entry) => entry !== undefined) };
  }

  private async carryOut(order: Order, local: unknown): Promise<unknown> {
    if (order.kind === 'close') return this.abandon();
    if (order.kind === 'open') {
      const { cores, onOneMachine } = this.world;
      this.own = {
        communicator: this.communicator,
        cores,
        onOneMachine,
        subdomain: await Subdomain.create(order.settings, cores),
      };
      return undefined;
    }
    if (!this.own) throw new ScreeError('This simulation has been closed. Make a new one.');
    return findOperation(order.name).run(this.own, order.input as never, local as never);
  }
}

/** Closes a simulation on the other ranks alone, given its session's `control`. */
export async function closeOthers(control: TreeCommunicator): Promise<void> {
  await control.broadcast(closing);
  await control.gather(undefined);
}

/** Tells the other ranks to serve a new simulation. */
export function openSession(world: World): Session {
  const channel = world.newChannel();
  for (const { first } of world.place.children) world.send('sessions', first, 'open', channel);
  return new Session(world, channel);
}

/** Serves every simulation that rank 0 opens, several at once if need be, until the world ends. */
export async function serveSessions(world: World): Promise<void> {
  const unlessEnded = (error: unknown): void => {
    if (!world.failure) throw error;
  };
  try {
    for (;;) {
      const channel = (await world.receive('sessions', world.place.parent ?? 0, 'open')) as string;
      for (const { first } of world.place.children) world.send('sessions', first, 'open', channel);
      void new Session(world, channel).follow().catch(unlessEnded);
    }
  } catch (error) {
    unlessEnded(error);
  }
}
