import * as v from 'valibot';
import type { Driver } from '../control/driver.js';
import type { Schedule } from '../control/schedule.js';
import type { Parcel } from '../engine/subdomain.js';
import type { Ranks } from '../parallel/ranks.js';
import { ScreeError } from '../scene/errors.js';
import { copyMemory, restoreMemory, type Memory } from './memory.js';
import * as operations from './operations.js';
import { CheckpointReader } from './read-file.js';
import * as sections from './sections.js';
import type { Physics, SnapshotState, State } from './sections.js';
import { writeCheckpoint, type AddSection } from './write-file.js';

/** A checkpoint that has been read up to its spheres. */
export interface Opened<Script = unknown> {
  reader: CheckpointReader;
  physics: Physics;
  state: State;
  /** Where the script was; only periodic checkpoints say. */
  script: Script | undefined;
}

export function openCheckpoint<Script>(
  path: string,
  script: v.GenericSchema<unknown, Script>,
): Opened<Script> {
  const reader = new CheckpointReader(path);
  return {
    reader,
    physics: reader.required('physics', sections.physicsSchema),
    state: reader.required('state', sections.stateSchema),
    script: reader.optional('script', script),
  };
}

/** A whole simulation as plain data. */
export interface Whole {
  physics: Physics;
  state: State;
  parcels: Parcel[];
}

export async function writeWhole({ physics, state, parcels }: Whole, add: AddSection): Promise<void> {
  await add('physics', physics);
  await add('state', state);
  for (const parcel of parcels) await add('spheres', parcel);
}

export function readWhole(reader: CheckpointReader): Whole {
  const whole: Whole = {
    physics: reader.required('physics', sections.physicsSchema),
    state: reader.required('state', sections.stateSchema),
    parcels: [],
  };
  for (let parcel; (parcel = reader.optional('spheres', sections.parcelSchema));) whole.parcels.push(parcel);
  return whole;
}

async function writeParcels(ranks: Ranks, add: AddSection, snapshot?: number): Promise<void> {
  for (const [from, count] of (await ranks.run(operations.countParcels, { snapshot })).entries()) {
    for (let index = 0; index < count; index++)
      await add('spheres', await ranks.run(operations.fetchParcel, { from, index, snapshot }));
  }
}

async function readParcels(ranks: Ranks, reader: CheckpointReader, snapshot?: number): Promise<void> {
  for (let turn = 0, parcel; (parcel = reader.optional('spheres', sections.parcelSchema)); turn++)
    await ranks.run(operations.dealParcel, { turn, snapshot }, parcel);
}

/** Copies the state of one simulation to and from files and snapshots. */
export class Store {
  readonly memory: Memory = {};
  /** Numbers are never reused. */
  nextSnapshot = 0;
  private readonly snapshots = new Map<number, SnapshotState>();

  constructor(
    private readonly driver: Driver,
    private readonly schedule: Schedule,
  ) {}

  /** With `script`, the snapshots are saved too, since the script may go back to them. */
  save(path: string, script?: unknown): Promise<void> {
    return this.withState((ranks, state) =>
      writeCheckpoint(path, async (add) => {
        await add('physics', this.physics);
        await add('state', state);
        if (script) await add('script', script);
        await writeParcels(ranks, add);
        for (const snapshot of script ? this.snapshots.values() : []) {
          await add('snapshot', snapshot);
          await writeParcels(ranks, add, snapshot.number);
        }
      }),
    );
  }

  whole(): Promise<Whole> {
    return this.withState(async (ranks, state) => {
      const parcels: Parcel[] = [];
      await writeParcels(ranks, (_, parcel) => Promise.resolve(void parcels.push(parcel as Parcel)));
      return { physics: this.physics, state, parcels };
    });
  }

  takeIn({ state, parcels }: Whole): Promise<void> {
    return this.replace(state, async (ranks) => {
      for (const [turn, parcel] of parcels.entries())
        await ranks.run(operations.dealParcel, { turn }, parcel);
    });
  }

  /** If this fails, so does every later request. */
  async load({ reader, state }: Opened, withSnapshots: boolean): Promise<void> {
    try {
      await this.replace(state, async (ranks) => {
        await readParcels(ranks, reader);
        for (let snapshot; (snapshot = reader.optional('snapshot', sections.snapshotSchema));) {
          if (withSnapshots) {
            this.snapshots.set(snapshot.number, snapshot);
            await readParcels(ranks, reader, snapshot.number);
          } else while (reader.optional('spheres', v.unknown()));
        }
        reader.finish();
        const count = await ranks.run(operations.countSpheres, undefined);
        if (count !== state.scene.sphereCount)
          reader.damaged(`it holds ${count} of ${state.scene.sphereCount} spheres`);
      });
    } finally {
      reader.close();
    }
  }

  snapshot(): Promise<{ number: number; step: number; time: number }> {
    const [number, schedule] = [this.nextSnapshot++, this.schedule.describe()];
    return this.withState(async (ranks, state) => {
      await ranks.run(operations.takeSnapshot, number);
      this.snapshots.set(number, { number, state, schedule });
      return { number, step: state.control.step, time: state.control.time };
    });
  }

  async restore(number: number): Promise<void> {
    const snapshot = this.snapshots.get(number);
    if (!snapshot)
      throw new ScreeError('restore: this snapshot has been released. Release it only after its last use.');
    const replaced = this.replace(snapshot.state, (ranks) => ranks.run(operations.addSnapshot, number));
    this.schedule.rewind(snapshot.schedule, snapshot.state.control);
    await replaced;
  }

  async release(number: number): Promise<void> {
    if (this.snapshots.delete(number)) await this.driver.run(operations.dropSnapshot, number);
  }

  private get physics(): Physics {
    const { law, cell, energyLedger } = this.driver.scene.settings;
    return { law, period: cell.period, energyLedger };
  }

  /** The scene is described at once, since the script may change it while the request waits. */
  private async withState<Result>(work: (ranks: Ranks, state: State) => Promise<Result>): Promise<Result> {
    const { driver } = this;
    const [scene, memory, ports] = [
      driver.scene.describe(),
      copyMemory(this.memory),
      driver.ports.describe(),
    ];
    return driver.request(async (ranks) => {
      const control = driver.describe();
      return work(ranks, {
        // A step may have been under way.
        scene: { ...scene, cell: driver.scene.cell.edges },
        control,
        engine: await ranks.run(operations.readEngine, undefined),
        memory,
        ports,
        couplers: await driver.couplers.describe(ranks),
      });
    });
  }

  private replace(state: State, addSpheres: (ranks: Ranks) => Promise<void>): Promise<void> {
    const { scene } = this.driver;
    this.driver.requireOpen();
    scene.adopt(state.scene);
    this.driver.ports.adopt(state.ports);
    this.driver.couplers.adopt(state.couplers);
    restoreMemory(this.memory, state.memory);
    const { walls, gravity, damping, heat, immersion, joints, shapes, structures } = state.scene;
    const table = scene.materials.all.length > 0 ? scene.materials.table() : undefined;
    const { timeStep } = state.control.review;
    return this.driver.replace(state.control, async (ranks) => {
      await ranks.run(operations.rebuild, {
        table,
        walls,
        gravity,
        damping,
        heat,
        immersion,
        joints,
        shapes,
        structures,
        timeStep,
        ...state.engine,
      });
      await addSpheres(ranks);
    });
  }
}
