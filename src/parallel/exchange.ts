// An exchange sends each sphere to the rank whose region it is in, and gives every rank new ghosts.

import { randomUUID } from 'node:crypto';
import type { Parcel, Subdomain } from '../engine/subdomain.js';
import { lend } from './codec.js';
import { chooseSkin, Drift, spreadOf } from './drift.js';
import { bisect } from './partition.js';
import type { Rank } from './ranks.js';

export interface Neighbour {
  rank: number;
  /** Two rooms, used by turns, for the states of the spheres that it has ghosts of. */
  outgoing: Float64Array[];
  /** Whether we have ghosts of its spheres. */
  receives: boolean;
}

/** How one rank stands among the others. */
export interface Decomposition {
  cuts?: Float64Array;
  /** The number of spheres when the cuts were made, and the steps from then to the last exchange. */
  spheresAtCut: number;
  stepsSinceCut: number;
  neighbours: Neighbour[];
  /** Whether ghosts pass through shared memory, and not through the communicator. */
  sharesMemory: boolean;
  drift?: Drift;
  /** Of the next step (s). */
  timeStep: number;
  /** Time spent computing up to the last exchange (s), and the steps since. */
  busyBefore: number;
  stepsSince: number;
  /** Running totals, for the timing report. */
  exchanges: number;
  balancings: number;
  migrated: number;
  exchangeSeconds: number;
  advanceSeconds: number;
  steps: number;
}

const decompositions = new WeakMap<Subdomain, Decomposition>();

export function decompositionOf(subdomain: Subdomain): Decomposition {
  let decomposition = decompositions.get(subdomain);
  if (!decomposition) {
    const totals = {
      exchanges: 0,
      balancings: 0,
      migrated: 0,
      exchangeSeconds: 0,
      advanceSeconds: 0,
      steps: 0,
    };
    decomposition = {
      spheresAtCut: 0,
      stepsSinceCut: 0,
      sharesMemory: false,
      neighbours: [],
      timeStep: 0,
      busyBefore: 0,
      stepsSince: 0,
      ...totals,
    };
    decompositions.set(subdomain, decomposition);
  }
  return decomposition;
}

/** Centre, half size and largest radius. */
const regionSize = 7;

/** Cuts the scene anew if the ranks' loads differ, or if many spheres have come or gone. */
async function balance({ communicator, subdomain }: Rank, state: Decomposition): Promise<Float64Array> {
  const { counts, seconds } = await subdomain.work();
  const [count, busy] = [counts[0], seconds[1] + seconds[2] - state.busyBefore];
  state.busyBefore += busy;
  const [spheres, allBusy] = await communicator.allReduce(Float64Array.of(count, busy), 'sum');
  // Contacts, walls and the speed of the machine all show in the time that a sphere has been costing.
  const timed = state.stepsSince >= 10 && count > 0 && allBusy > 0;
  const cost = timed ? 0.25 + 0.75 * Math.min(Math.max(busy / count / (allBusy / spheres), 0.25), 4) : 1;
  const [heaviest] = await communicator.allReduce(Float64Array.of(cost * count), 'max');
  // A cut costs rank 0 about a millisecond for each rank, so many ranks bear a mild excess for longer.
  state.stepsSinceCut += state.stepsSince;
  const bearable = state.stepsSinceCut < 10 * communicator.size ? 1.5 : 1.08;
  const even = heaviest <= (bearable * spheres) / communicator.size;
  if (state.cuts && even && Math.abs(spheres - state.spheresAtCut) <= 0.1 * spheres) return state.cuts;

  const { positions } = await subdomain.sample(Math.min(1024, Math.max(256, 32768 / communicator.size)));
  const weight = positions.length > 0 ? (3 * cost * count) / positions.length : 0;
  const samples = await communicator.gather({ positions, weight });
  [state.spheresAtCut, state.stepsSinceCut] = [spheres, 0];
  state.balancings++;
  return communicator.broadcast(bisect(samples, state.cuts));
}

async function migrate(
  { communicator, subdomain }: Rank,
  state: Decomposition,
  cuts: Float64Array,
): Promise<void> {
  const parcels = await subdomain.emigrate(cuts, communicator.rank);
  const destinations = await communicator.allGather([...parcels.keys()]);
  for (const [rank, parcel] of parcels) {
    state.migrated += parcel.id.length;
    communicator.send(rank, 'migrants', parcel);
    parcels.delete(rank);
  }
  for (const [rank, ranks] of destinations.entries()) {
    if (ranks.includes(communicator.rank))
      await subdomain.addParcel(await communicator.receive<Parcel>(rank, 'migrants'));
  }
}

/** The same on both ranks, to the bit, so that they agree on being neighbours. `cell` is that of `describeOwn`. */
function areNear(ours: Float64Array, theirs: Float64Array, skin: number, cell: Float64Array): boolean {
  const skewed = cell[3] > 0;
  for (let a = 0; a < ours.length; a += regionSize) {
    for (let b = 0; b < theirs.length; b += regionSize) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const apart = Math.abs(ours[a + axis] - theirs[b + axis]);
        const gap = Math.max(
          0,
          Math.min(apart, cell[axis] - apart) - (ours[a + 3 + axis] + theirs[b + 3 + axis]),
        );
        squared = skewed ? Math.max(squared, gap * gap) : squared + gap * gap;
      }
      if (Math.sqrt(squared) <= ours[a + 6] + theirs[b + 6] + skin) return true;
    }
  }
  return false;
}

async function shareGhosts(
  { communicator, subdomain }: Rank,
  regions: Float64Array[],
  skin: number,
  held: number,
  cell: Float64Array,
): Promise<Neighbour[]> {
  const own = regions[communicator.rank];
  const ranks = [...regions.keys()].filter(
    (rank) => rank !== communicator.rank && areNear(own, regions[rank], skin + held, cell),
  );
  let end = 0;
  const ends = Uint32Array.from(ranks, (rank) => (end += regions[rank].length / regionSize));
  const parcels = await subdomain.chooseGhosts(
    Float64Array.from(ranks.flatMap((rank) => [...regions[rank]])),
    ends,
    skin,
    held,
  );
  for (const [number, parcel] of parcels) communicator.send(ranks[number], 'new ghosts', parcel);
  for (const rank of ranks) await subdomain.addGhosts(await communicator.receive<Parcel>(rank, 'new ghosts'));

  const needed = await subdomain.keepNeededGhosts();
  for (const [number, rank] of ranks.entries()) communicator.send(rank, 'needed ghosts', needed[number]);
  const neighbours: Neighbour[] = [];
  for (const [number, rank] of ranks.entries()) {
    const rows = await communicator.receive<Uint32Array>(rank, 'needed ghosts');
    await subdomain.trimExports(number, rows);
    const receives = needed[number].length > 0;
    // Its answer to one step shows that the last has arrived, so a room can be sent without a copy.
    const rooms = [0, 1].map(() => new Float64Array(subdomain.ghostStateSize * rows.length));
    neighbours.push({ rank, outgoing: receives ? rooms.map(lend) : rooms, receives });
  }
  return neighbours;
}

/** All ranks get channels, or none does. */
async function shareMemory({ communicator, subdomain }: Rank, neighbours: Neighbour[]): Promise<boolean> {
  const names = neighbours.map(() => randomUUID());
  const created = await subdomain.openChannels(names, true);
  for (const [number, { rank }] of neighbours.entries()) communicator.send(rank, 'channel', names[number]);
  const theirs = await Promise.all(
    neighbours.map(({ rank }) => communicator.receive<string>(rank, 'channel')),
  );
  const opened = await subdomain.openChannels(theirs, false);
  const [everywhere] = await communicator.allReduce(Float64Array.of(Number(created && opened)), 'min');
  if (!everywhere) await subdomain.closeChannels();
  return everywhere > 0;
}

/** Collective. Returns the watch on the new halo. */
export async function exchange(rank: Rank): Promise<Drift> {
  const { communicator, subdomain } = rank;
  const started = performance.now();
  const state = decompositionOf(subdomain);
  state.cuts = await balance(rank, state);
  await migrate(rank, state, state.cuts);

  const all = await communicator.allGather(await subdomain.describeOwn());
  let [spheres, radii, timeStep, held, extent] = [0, 0, state.timeStep, 0, 0];
  let bounds = new Float64Array(6).fill(-Infinity);
  for (const { regions, totals, velocities } of all) {
    spheres += totals[0];
    radii += totals[1];
    timeStep = Math.max(timeStep, totals[2]);
    held = Math.max(held, totals[3]);
    bounds = bounds.map((bound, entry) => Math.max(bound, velocities[entry]));
    for (const value of regions) extent = Math.max(extent, Math.abs(value));
  }
  // The skin must also hold a pair that parted in the last step, since the ledger has yet to see it open.
  const widths = chooseSkin(spheres > 0 ? radii / spheres : 1, spreadOf(bounds) * timeStep);
  state.neighbours = await shareGhosts(
    rank,
    all.map(({ regions }) => regions),
    widths.skin,
    held,
    all[0].cell,
  );

  state.sharesMemory =
    subdomain.settings.sharedMemory && rank.onOneMachine && (await shareMemory(rank, state.neighbours));

  const seconds = (performance.now() - started) / 1000;
  subdomain.needsExchange = false;
  state.stepsSince = 0;
  state.exchanges++;
  state.exchangeSeconds += seconds;
  state.drift = new Drift(communicator, { ...widths, roundOff: 16 * Number.EPSILON * extent, seconds });
  return state.drift;
}
