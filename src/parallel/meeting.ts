// How processes become a world: each tells rank 0 where it listens, and the list goes down the tree.
import { setTimeout } from 'node:timers/promises';
import { version } from '../engine/version.js';
import { ScreeError } from '../scene/errors.js';
import { decode, encode } from './codec.js';
import { TreeCommunicator } from './collectives.js';
import { deriveKeys, type Keys } from './keys.js';
import { nameRank, thisMember, type Member } from './member.js';
import { SocketTransport, patienceFor } from './socket-transport.js';
import { Inbox, Link } from './sockets.js';
import { placeInTree } from './tree.js';
import { RankLostError, World } from './world.js';

/** All that a process needs to join. */
export interface Invitation {
  address: string;
  secret: string;
}

export interface Seat {
  rank: number;
  size: number;
  /** s */
  faultTimeout: number;
  /** Gives up on the meeting. */
  signal?: AbortSignal;
}

/** Where a rank binds its inbox, and the host name by which others reach it, if that differs. */
export interface Endpoint {
  bind: string;
  host?: string;
}

interface Arrival extends Member {
  rank: number;
  size: number;
  version: string;
  address: string;
}

/** Rank 0's answer. Its timeout holds for all. */
type Roster = { arrivals: Arrival[]; faultTimeout: number } | { refusal: string };

/** Starting may take this many times the fault timeout. */
const startFactor = 10;

function deadlineOf({ faultTimeout }: Seat): number {
  return performance.now() + 1000 * startFactor * faultTimeout;
}

function arrive({ rank, size }: Seat, inbox: Inbox, { host }: Endpoint): Arrival {
  const address = host ? inbox.address.replace(/\/\/.*:/, `//${host}:`) : inbox.address;
  return { ...thisMember(), rank, size, version, address };
}

function objection(arrival: Arrival, size: number, earlier?: Arrival): string | undefined {
  const name = nameRank(arrival.rank, arrival);
  if (arrival.version !== version) {
    return `${name} runs scree ${arrival.version}, and rank 0 runs ${version}. Install one version on all machines.`;
  }
  if (arrival.size === size && !earlier) return undefined;
  return `${name} belongs to another run, of ${arrival.size} ranks. Give each run its own --meet.`;
}

function lateness(seat: Seat, who: string): RankLostError {
  return new RankLostError(
    who,
    `it did not come to the meeting within ${startFactor * seat.faultTimeout} s. Every rank must be able to read ` +
      'the meeting file or reach the --meet address, and to reach the others by host name or by --interface',
  );
}

/** Closes the links once they have handed over what is queued. */
async function tell(addresses: string[], roster: Roster, keys: Keys, seat: Seat): Promise<void> {
  const patience = patienceFor(seat.faultTimeout);
  const links = addresses.map((address) => new Link(address, keys, patience));
  for (const link of links) link.send(encode(roster));
  await Promise.race([
    Promise.all(links.map(({ opened }) => opened)),
    setTimeout(patience, 0, { ref: false }),
  ]);
  for (const link of links) link.close();
}

/** Passes the roster on, and waits until every rank has it and every link of the tree is open. */
async function complete(
  seat: Seat,
  inbox: Inbox,
  keys: Keys,
  roster: Exclude<Roster, { refusal: string }>,
): Promise<World> {
  const { arrivals, faultTimeout } = roster;
  const addresses = arrivals.map(({ address }) => address);
  const transport = new SocketTransport(inbox, addresses, keys, faultTimeout);
  for (const { first } of placeInTree(seat.rank, seat.size).children) transport.send(first, encode(roster));
  const world = new World(
    seat.rank,
    arrivals,
    transport,
    addresses.every((address) => address.startsWith('ipc:')),
  );
  await new TreeCommunicator(world, 'meeting').barrier();
  return world;
}

/** Rank 0's side. `invite` passes the invitation to the others. */
export async function hostMeeting(
  seat: Seat,
  endpoint: Endpoint,
  secret: string,
  invite: (invitation: Invitation) => void,
): Promise<World> {
  const keys = deriveKeys(secret);
  const inbox = await Inbox.bind(endpoint.bind, keys);
  const own = arrive(seat, inbox, endpoint);
  const arrivals = new Map<number, Arrival>([[0, own]]);
  const guests: string[] = [];
  try {
    invite({ address: own.address, secret });
    for (const deadline = deadlineOf(seat); arrivals.size < seat.size;) {
      const frames = await inbox.next();
      seat.signal?.throwIfAborted();
      if (frames) {
        const arrival = decode(frames) as Arrival;
        guests.push(arrival.address);
        const refusal = objection(arrival, seat.size, arrivals.get(arrival.rank));
        if (refusal) throw new ScreeError(refusal);
        arrivals.set(arrival.rank, arrival);
      } else if (performance.now() > deadline && !inbox.hasMessage) {
        const missing = Array.from({ length: seat.size }, (_, rank) => rank).filter(
          (rank) => !arrivals.has(rank),
        );
        throw lateness(
          seat,
          `Rank ${missing[0]}${missing.length > 1 ? `, with ${missing.length - 1} more,` : ''}`,
        );
      }
    }
  } catch (error) {
    if (!seat.signal?.aborted) await tell(guests, { refusal: (error as Error).message }, keys, seat);
    inbox.close();
    throw error;
  }
  const inOrder = [...arrivals.values()].sort((first, second) => first.rank - second.rank);
  return complete(seat, inbox, keys, { arrivals: inOrder, faultTimeout: seat.faultTimeout });
}

/** Tries again until rank 0 answers, since an invitation may be early, or left from an earlier run. */
async function reachHost(
  seat: Seat,
  find: () => Invitation | undefined,
): Promise<{ link: Link; invitation: Invitation }> {
  for (let [wait, deadline] = [250, deadlineOf(seat)]; performance.now() < deadline;) {
    seat.signal?.throwIfAborted();
    const invitation = find();
    if (!invitation) {
      await setTimeout(50);
      continue;
    }
    const link = new Link(invitation.address, deriveKeys(invitation.secret), patienceFor(seat.faultTimeout));
    if (await Promise.race([link.opened, setTimeout(wait, false, { ref: false })]))
      return { link, invitation };
    link.close();
    wait = Math.min(1.5 * wait, patienceFor(seat.faultTimeout));
  }
  throw lateness(seat, 'Rank 0');
}

/** The side of every other rank. `find` gives the invitation, once there is one. */
export async function joinMeeting(
  seat: Seat,
  find: () => Invitation | undefined,
  endpointFor: (invitation: Invitation) => Endpoint,
): Promise<World> {
  const { link, invitation } = await reachHost(seat, find);
  const keys = deriveKeys(invitation.secret);
  let inbox: Inbox | undefined;
  let roster: Roster | undefined;
  try {
    const endpoint = endpointFor(invitation);
    inbox = await Inbox.bind(endpoint.bind, keys);
    link.send(encode(arrive(seat, inbox, endpoint)));
    for (let looksBroken = 0; !roster;) {
      const frames = await inbox.next();
      if (frames) roster = decode(frames) as Roster;
      else if (link.state === 'broken' && ++looksBroken > 2) {
        throw new RankLostError(`Rank 0 (at ${invitation.address})`, 'it left before all ranks had met');
      }
    }
    if ('refusal' in roster) throw new ScreeError(roster.refusal);
  } catch (error) {
    inbox?.close();
    throw error;
  } finally {
    link.close();
  }
  return complete(seat, inbox, keys, roster);
}
