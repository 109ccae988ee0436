import { Subdomain } from '../engine/subdomain.js';
import type { Settings } from '../scene/settings.js';
import { inProcessCommunicator, type Communicator } from './communicator.js';

/** What an operation has to work with on each rank. */
export interface Rank {
  communicator: Communicator;
  subdomain: Subdomain;
}

/**
 * Work that all ranks do together. Only its name and plain-data input are sent, never code. Its
 * result is the one on rank 0.
 */
export interface Operation<Input, Result> {
  name: string;
  run: (rank: Rank, input: Input) => Promise<Result>;
}

const operations = new Map<string, Operation<never, unknown>>();

export function defineOperation<Input, Result>(
  name: string,
  run: Operation<Input, Result>['run'],
): Operation<Input, Result> {
  if (operations.has(name)) throw new Error(`The operation ${name} is defined twice.`);
  operations.set(name, { name, run });
  return { name, run };
}

/** Takes part in the next operation, which rank 0 names. */
async function takePart(rank: Rank, order?: { name: string; input: unknown }): Promise<unknown> {
  const received = await rank.communicator.broadcast(order);
  const operation = received && operations.get(received.name);
  if (!operation) throw new Error(`There is no operation ${String(received?.name)}.`);
  return operation.run(rank, received.input as never);
}

/** All the ranks of a simulation, as rank 0 sees them. One operation runs at a time. */
export class Ranks {
  private constructor(private readonly own: Rank) {}

  static async start(settings: Settings): Promise<Ranks> {
    const communicator = inProcessCommunicator();
    return new Ranks({
      communicator,
      subdomain: await Subdomain.create(await communicator.broadcast(settings)),
    });
  }

  run<Input, Result>({ name }: Operation<Input, Result>, input: Input): Promise<Result> {
    return takePart(this.own, { name, input }) as Promise<Result>;
  }

  async close(): Promise<void> {
    await this.run(closeSubdomain, undefined);
    await this.own.communicator.close();
  }
}

const closeSubdomain = defineOperation('close', ({ subdomain }) => subdomain.close());
