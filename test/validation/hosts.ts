import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ip = (words) => execFileSync('ip', words.split(' '));

/** Machines made of network namespaces, on a bridge in one more. Nothing connects them to this machine's network. */
export class Hosts {
  readonly prefix = `scree-${process.pid}-`;
  /** A shell script that runs a command on the host with the given number, under that host's name. */
  readonly enter;
  private readonly made = [];

  constructor(
    folder,
    readonly count,
  ) {
    this.enter = join(folder, 'enter.sh');
    const names = Array.from({ length: count }, (_, host) => `${this.address(host)} node${host}\n`);
    writeFileSync(join(folder, 'hosts'), `127.0.0.1 localhost\n${names.join('')}`);
    // `ip netns exec` gives the command mounts of its own.
    writeFileSync(
      this.enter,
      `#!/bin/sh
      host=$1; shift
      exec ip netns exec ${this.prefix}$host unshare --uts sh -ec \\
        'hostname "$0"; mount --bind "$1" /etc/hosts; shift; exec "$@"' node$host "$(dirname "$0")/hosts" "$@"\n`,
      { mode: 0o755 },
    );
  }

  address(host) {
    return `10.213.0.${host + 1}`;
  }

  make() {
    const hub = this.addNamespace('hub');
    ip(`-n ${hub} link add bridge0 up type bridge`);
    for (let host = 0; host < this.count; host++) {
      const own = this.addNamespace(host);
      ip(`-n ${hub} link add port${host} type veth peer name eth0 netns ${own}`);
      ip(`-n ${hub} link set port${host} master bridge0 up`);
      ip(`-n ${own} address add ${this.address(host)}/24 dev eth0`);
      for (const device of ['eth0', 'lo']) ip(`-n ${own} link set ${device} up`);
    }
  }

  /** Pulls a host's cable out of the bridge, or puts it back. */
  plug(host, isPlugged) {
    ip(`-n ${this.prefix}hub link set port${host} ${isPlugged ? 'master bridge0' : 'nomaster'}`);
  }

  /** Drops what one host sends to one other, or stops doing so. */
  block(from, to, isBlocked) {
    ip(`-n ${this.prefix}${from} route ${isBlocked ? 'add' : 'delete'} blackhole ${this.address(to)}`);
  }

  bytesSent(host) {
    return JSON.parse(ip(`-n ${this.prefix}${host} -json -statistics link show eth0`))[0].stats64.tx.bytes;
  }

  remove() {
    for (const name of this.made.splice(0)) spawnSync('ip', ['netns', 'delete', name]);
  }

  private addNamespace(name) {
    ip(`netns add ${this.prefix}${name}`);
    this.made.push(this.prefix + name);
    return this.prefix + name;
  }
}
