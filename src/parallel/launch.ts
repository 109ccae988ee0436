// Where the processes that a launcher has started meet, and on which sockets.
import { rmSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { resolve } from 'node:path';
import { ScreeError } from '../scene/errors.js';
import { faultTimeoutFromEnvironment } from '../scene/settings.js';
import { dismissAtExit } from './dismissal.js';
import { newSecret } from './keys.js';
import type { Launch } from './launcher.js';
import { defaultMeetingFile, readInvitation, writeInvitation } from './meeting-file.js';
import { hostMeeting, joinMeeting, type Endpoint, type Invitation, type Seat } from './meeting.js';
import { folderOf, makeSocketFolder, removeSocketFolder, socketIn } from './socket-folder.js';
import type { World } from './world.js';

export interface MeetingOptions {
  /** A file, or tcp://HOST:PORT. */
  meet?: string;
  /** The name of a network interface. */
  interface?: string;
}

const shortestKey = 32;

/** How long rank 0 stays for ZeroMQ's thread to send the dismissal (ms). */
const timeToSend = 100;

function networkEndpoint(name: string | undefined, port: string = '*'): Endpoint {
  if (name === undefined) return { bind: `tcp://*:${port}`, host: hostname() };
  const interfaces = networkInterfaces();
  const address = interfaces[name]?.find(({ family }) => family === 'IPv4')?.address;
  if (address) return { bind: `tcp://${address}:${port}` };
  throw new ScreeError(
    `--interface is ${name}, but ${hostname()} has no IPv4 address on it. Its interfaces are ${Object.keys(interfaces).join(', ')}.`,
  );
}

/** With no file to carry a secret, the user gives one. The job's name makes the keys those of this run. */
function invitationTo(address: string, job: string): Invitation & { host: string; port: string } {
  const [, host, port] = /^tcp:\/\/([\w.-]+):([1-9]\d{0,4})$/.exec(address) ?? [];
  if (!host || !port || Number(port) > 65535) {
    throw new ScreeError(
      `--meet is ${address}; it must be a file, or tcp://HOST:PORT on the machine of rank 0.`,
    );
  }
  const key = process.env.SCREE_KEY ?? '';
  if (key.length < shortestKey) {
    throw new ScreeError(
      `--meet ${address} needs a secret of ${shortestKey} characters or more in SCREE_KEY, which has ${key.length}. ` +
        'Run: export SCREE_KEY=$(openssl rand -hex 32)',
    );
  }
  return { address, secret: `${key} ${job}`, host, port };
}

function isAddress(meet: string | undefined): meet is string {
  return meet?.includes('://') ?? false;
}

function meetingFile(launch: Launch, { meet }: MeetingOptions): string {
  return meet === undefined ? defaultMeetingFile(launch) : resolve(meet);
}

async function host(seat: Seat, launch: Launch, options: MeetingOptions): Promise<World> {
  if (isAddress(options.meet)) {
    const { secret, host, port } = invitationTo(options.meet, launch.job);
    return hostMeeting(seat, { ...networkEndpoint(options.interface, port), host }, secret, () => undefined);
  }
  const file = meetingFile(launch, options);
  const isPrivate = launch.isOnOneMachine && options.interface === undefined;
  const folder = isPrivate ? makeSocketFolder(launch.scratch) : undefined;
  if (folder) dismissAtExit(() => removeSocketFolder(folder));
  const endpoint = folder ? { bind: socketIn(folder, 0) } : networkEndpoint(options.interface);
  const removeFile = (): void => {
    if (readInvitation(file, launch.job)) rmSync(file, { force: true });
  };
  // A launcher sends SIGTERM when another rank has failed to start.
  const giveUp = (): never => process.exit(1);
  const forget = dismissAtExit(removeFile);
  process.on('SIGINT', giveUp).on('SIGTERM', giveUp);
  try {
    return await hostMeeting(seat, endpoint, newSecret(), (invitation) =>
      writeInvitation(file, launch.job, invitation),
    );
  } finally {
    process.off('SIGINT', giveUp).off('SIGTERM', giveUp);
    forget();
    removeFile();
  }
}

function join(seat: Seat, launch: Launch, options: MeetingOptions): Promise<World> {
  const { meet } = options;
  const onNetwork = networkEndpoint(options.interface);
  const endpointFor = ({ address }: Invitation): Endpoint => {
    const folder = folderOf(address);
    if (!folder) return onNetwork;
    process.on('exit', () => removeSocketFolder(folder));
    return { bind: socketIn(folder, seat.rank) };
  };
  if (isAddress(meet)) {
    const invitation = invitationTo(meet, launch.job);
    return joinMeeting(seat, () => invitation, endpointFor);
  }
  const file = meetingFile(launch, options);
  return joinMeeting(seat, () => readInvitation(file, launch.job), endpointFor);
}

/** Joins this process with the others of its job. When rank 0 ends, so does the world. */
export async function meetLaunched(launch: Launch, options: MeetingOptions): Promise<World> {
  const seat: Seat = { rank: launch.rank, size: launch.size, faultTimeout: faultTimeoutFromEnvironment() };
  if (launch.rank > 0) return join(seat, launch, options);
  const world = await host(seat, launch, options);
  dismissAtExit(() => {
    world.dismiss();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, timeToSend);
  });
  return world;
}
