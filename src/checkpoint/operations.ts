// What the ranks do to save and restore a state.

import { gatherCracks } from '../bonds/cracks.js';
import { Subdomain, type Parcel } from '../engine/subdomain.js';
import type { Communicator } from '../parallel/communicator.js';
import { defineOperation, type Operation, type Rank } from '../parallel/ranks.js';
import type { MaterialTable } from '../scene/materials.js';
import type { SceneState } from '../scene/scene.js';
import type { EngineState } from './sections.js';

/** Spheres in one parcel: some tens of MB with their contacts. */
const parcelSize = 100_000;

/** This rank's share of each snapshot. */
const shelves = new WeakMap<Communicator, Map<number, Parcel[]>>();

function shelf({ communicator }: Rank, snapshot: number): Parcel[] {
  const all = shelves.get(communicator) ?? new Map<number, Parcel[]>();
  const parcels = all.get(snapshot) ?? [];
  shelves.set(communicator, all.set(snapshot, parcels));
  return parcels;
}

export const readEngine: Operation<undefined, EngineState> = defineOperation('readEngine', async (rank) => ({
  ledger: await rank.communicator.allReduce((await rank.subdomain.totals()).ledger, 'sum'),
  shared: await rank.subdomain.sharedState(),
  ...(rank.subdomain.isComposed ? { cracks: await gatherCracks.run(rank, undefined) } : {}),
}));

/** How many parcels each rank has, of a snapshot or else of the present state. */
export const countParcels: Operation<{ snapshot?: number }, number[]> = defineOperation(
  'countParcels',
  async (rank, { snapshot }) =>
    rank.communicator.gather(
      snapshot === undefined
        ? Math.ceil((await rank.subdomain.countOwn()) / parcelSize)
        : shelf(rank, snapshot).length,
    ),
);

async function copyParcel({ subdomain }: Rank, index: number): Promise<Parcel> {
  const first = index * parcelSize;
  return subdomain.copyParcel(first, Math.min(parcelSize, (await subdomain.countOwn()) - first));
}

export const fetchParcel: Operation<{ from: number; index: number; snapshot?: number }, Parcel | undefined> =
  defineOperation('fetchParcel', async (rank, { from, index, snapshot }) => {
    const { communicator } = rank;
    if (communicator.rank !== from)
      return communicator.rank === 0 ? communicator.receive<Parcel>(from, 'savedParcel') : undefined;
    const parcel = snapshot === undefined ? await copyParcel(rank, index) : shelf(rank, snapshot)[index];
    if (from !== 0) communicator.send(0, 'savedParcel', parcel);
    return parcel;
  });

/** Deals parcels out in turn, to a snapshot or else to the present state. Only rank 0 is given the parcel. */
export const dealParcel: Operation<{ turn: number; snapshot?: number }, void, Parcel> = defineOperation(
  'dealParcel',
  async (rank, { turn, snapshot }, parcel) => {
    const { communicator } = rank;
    const to = turn % communicator.size;
    if (communicator.rank === to) {
      const own = parcel ?? (await communicator.receive<Parcel>(0, 'loadedParcel'));
      if (snapshot === undefined) await rank.subdomain.addParcel(own);
      else shelf(rank, snapshot).push(own);
    } else if (parcel) communicator.send(to, 'loadedParcel', parcel);
  },
);

export interface Setting
  extends
    Pick<
      SceneState,
      'walls' | 'gravity' | 'damping' | 'heat' | 'immersion' | 'joints' | 'shapes' | 'structures'
    >,
    EngineState {
  table: MaterialTable | undefined;
  timeStep: number;
}

/** Replaces all that the ranks hold by a scene with no spheres. */
export const rebuild: Operation<Setting, void> = defineOperation(
  'rebuild',
  async (
    rank,
    {
      table,
      walls,
      gravity,
      damping,
      heat,
      immersion,
      joints,
      shapes = [],
      structures = [],
      timeStep,
      shared,
      ledger,
      cracks,
    },
  ) => {
    const old = rank.subdomain;
    const subdomain = (rank.subdomain = await Subdomain.create(old.settings, rank.cores));
    await old.close();
    if (table) await subdomain.apply({ kind: 'setMaterials', table });
    await subdomain.apply({ kind: 'setConditions', gravity, damping, timeStep });
    await subdomain.apply({ kind: 'setHeat', model: heat });
    await subdomain.apply({ kind: 'setImmersion', isOn: immersion !== undefined });
    if (joints) await subdomain.apply({ kind: 'setJoints', joints });
    for (const [index, shape] of shapes.entries())
      await subdomain.apply({ kind: 'setShape', index, shape: shape ?? undefined });
    for (const structure of structures) await subdomain.apply({ kind: 'addStructure', structure });
    for (const wall of walls)
      await (wall ? subdomain.apply({ kind: 'addWall', wall }) : subdomain.skipWall());
    await subdomain.restoreShared(shared);
    if (rank.communicator.rank === 0) await subdomain.addLedger(ledger);
    if (rank.communicator.rank === 0 && cracks) await subdomain.command('addCracks', { rows: cracks });
  },
);

export const countSpheres: Operation<undefined, number> = defineOperation(
  'countSpheres',
  async ({ communicator, subdomain }) =>
    (await communicator.allReduce(Float64Array.of(await subdomain.countOwn()), 'sum'))[0],
);

export const takeSnapshot: Operation<number, void> = defineOperation('snapshot', async (rank, snapshot) => {
  const count = Math.ceil((await rank.subdomain.countOwn()) / parcelSize);
  for (let index = 0; index < count; index++) shelf(rank, snapshot).push(await copyParcel(rank, index));
});

export const addSnapshot: Operation<number, void> = defineOperation('addSnapshot', async (rank, snapshot) => {
  for (const parcel of shelf(rank, snapshot)) await rank.subdomain.addParcel(parcel);
});

export const dropSnapshot: Operation<number, void> = defineOperation(
  'dropSnapshot',
  ({ communicator }, snapshot) => Promise.resolve(void shelves.get(communicator)?.delete(snapshot)),
);
