import { readFileSync, readlinkSync } from 'node:fs';
import { availableParallelism, hostname } from 'node:os';

/** The process behind a rank. */
export interface Member {
  host: string;
  pid: number;
  /** Tells it from any other process with that pid, anywhere. */
  birth?: string;
  /** How many cores it may use, and on Linux which, as in '0-3,8'. */
  cores: number;
  affinity?: string;
}

/** The fields of /proc/PID/stat from the state on. */
function readStatus(pid: number): string[] {
  const text = readFileSync(`/proc/${pid}/stat`, 'utf8');
  return text.slice(text.lastIndexOf(')') + 2).split(' ');
}

function birthOf(pid: number): string {
  const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  return `${boot} ${readlinkSync('/proc/self/ns/pid')} ${readStatus(pid)[19]}`;
}

/** For what needs /proc, or a process that may have gone. */
function ifPossible<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function thisMember(): Member {
  return {
    host: hostname(),
    pid: process.pid,
    birth: ifPossible(() => birthOf(process.pid)),
    cores: availableParallelism(),
    affinity: ifPossible(
      () => /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1],
    ),
  };
}

export function nameRank(rank: number, { host, pid }: Pick<Member, 'host' | 'pid'>): string {
  return `Rank ${rank} (host ${host}, pid ${pid})`;
}

function allowedCores({ cores, affinity = `0-${cores - 1}` }: Member): number[] {
  return affinity.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** Each core is shared equally among the ranks that may use it. */
export function shareOfCores(own: Member, members: readonly Member[]): number {
  const users = new Map<number, number>();
  for (const core of members.filter(({ host }) => host === own.host).flatMap(allowedCores)) {
    users.set(core, (users.get(core) ?? 0) + 1);
  }
  const share = allowedCores(own).reduce((sum, core) => sum + 1 / (users.get(core) ?? 1), 0);
  return Math.max(1, Math.min(own.cores, Math.floor(share + 1e-9)));
}

/** A rank that a signal has stopped cannot end by itself, so the ranks on its machine end it. */
export function killIfStopped({ pid, birth }: Member): void {
  ifPossible(() => birthOf(pid) === birth && readStatus(pid)[0] === 'T' && process.kill(pid, 'SIGKILL'));
}
