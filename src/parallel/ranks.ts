import { ScreeError } from '../scene/errors.js';
import type { Settings } from '../scene/settings.js';
import { launchedWorld } from './launched.js';
import type { Operation } from './operations.js';
import { closeOthers, openSession, type Session } from './session.js';
import { World } from './world.js';

export { defineOperation, type Operation, type Rank } from './operations.js';

/** A world that a simulation uses, and how to give it back. */
interface Lease {
  world: World;
  release?: () => Promise<void>;
}

async function leaseWorld(ranks: number | undefined): Promise<Lease> {
  const launched = ranks === 1 ? undefined : launchedWorld();
  if (launched && ranks !== undefined && ranks !== launched.size) {
    throw new ScreeError(
      `new Simulation: ranks is ${ranks}, but the launcher started ${launched.size}. Leave the option out, or give 1.`,
    );
  }
  if (launched) return { world: launched };
  if (ranks === undefined || ranks === 1) return { world: new World() };
  return (await import('./spawn.js')).spawnWorld(ranks);
}

/**
 * Frees the other ranks of a simulation that the script has dropped without closing it. What this holds
 * must not lead to rank 0's subdomain, which leads back to the simulation.
 */
const forgotten = new FinalizationRegistry<[Session['control'], Lease]>(([control, { release }]) => {
  (release?.() ?? closeOthers(control)).catch(() => undefined);
});

/** All the ranks of a simulation, as rank 0 sees them. One operation runs at a time. */
export class Ranks {
  private constructor(
    private readonly session: Session,
    private readonly lease: Lease,
  ) {
    if (this.size > 1) forgotten.register(this, [session.control, lease], this);
  }

  static async start(settings: Settings): Promise<Ranks> {
    const lease = await leaseWorld(settings.ranks);
    const ranks = new Ranks(openSession(lease.world), lease);
    try {
      await ranks.session.lead({ kind: 'open', settings });
    } catch (error) {
      await ranks.close().catch(() => undefined);
      throw error;
    }
    return ranks;
  }

  get size(): number {
    return this.lease.world.size;
  }

  /** Returns when every rank has finished. `local` reaches only rank 0's operation, and is not copied. */
  run<Input, Result, Local = undefined>(
    { name }: Operation<Input, Result, Local>,
    input: Input,
    local?: Local,
  ): Promise<Result> {
    return this.session.lead({ kind: 'run', name, input }, local) as Promise<Result>;
  }

  async close(): Promise<void> {
    forgotten.unregister(this);
    try {
      if (!this.lease.world.failure) await this.session.lead({ kind: 'close' });
    } finally {
      await this.lease.release?.();
      await this.session.abandon();
    }
  }
}
