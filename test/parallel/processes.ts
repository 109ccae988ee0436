import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { Project } from '../cli/project.js';

/** The start of a script: `make(options)` gives a simulation of a small collapsing pile. */
export const pile = `
import { Simulation, hertzMindlin, plane, vtkSeries } from 'scree';
function make(options) {
  const sim = new Simulation({ law: hertzMindlin(), gravity: [2, 1, -9.81], threads: 1, ...options });
  const material = sim.addMaterial({ density: 2500, young: 1e6, poisson: 0.25, friction: 0.5, restitution: 0.5 });
  sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material });
  sim.addSpheres(Array.from({ length: 300 }, (_, index) => ({
    position: [index % 10, Math.floor(index / 10) % 10, 0.5 + Math.floor(index / 100)].map((cell) => 0.0201 * cell),
    velocity: [0.3 * Math.sin(index), 0.3 * Math.cos(3 * index), 0],
    radius: 0.01,
  })), { material });
  return sim;
}
`;

/** Prints a line once all ranks are stepping, and never ends. */
export const endless = `${pile}
const sim = make();
await sim.run({ steps: 1 });
console.log('running');
await sim.run({ time: 1e9 });
`;

export async function until(condition, seconds, what) {
  for (const deadline = performance.now() + 1000 * seconds; !condition(); await setTimeout(20)) {
    assert.ok(performance.now() < deadline, `${what} within ${seconds} s`);
  }
}

/** A project whose runs have a temporary folder of their own, and whose processes can be found. */
export class RanksProject extends Project {
  start(command, commandArguments, variables = {}) {
    return super.start(command, commandArguments, { TMPDIR: this.folder, ...variables });
  }

  /** The pids of the living processes that work in this folder. */
  processes() {
    return readdirSync('/proc')
      .filter((pid) => {
        try {
          return /^\d+$/.test(pid) && readlinkSync(`/proc/${pid}/cwd`) === this.folder;
        } catch {
          return false;
        }
      })
      .map(Number);
  }

  workers() {
    return this.processes().filter((pid) =>
      readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('worker.js'),
    );
  }

  pidOfMpiRank(rank) {
    return this.processes().find((pid) =>
      readFileSync(`/proc/${pid}/environ`, 'utf8').includes(`\0OMPI_COMM_WORLD_RANK=${rank}\0`),
    );
  }

  /** Socket folders and meeting files, at any depth. */
  litter() {
    return readdirSync(this.folder, { recursive: true }).filter((name) => /(^|\/)\.?scree-[^/]*$/.test(name));
  }

  async leavesNothing() {
    await until(() => this.processes().length === 0, 5, 'all processes end');
    assert.deepEqual(this.litter(), []);
  }

  remove() {
    for (const pid of this.processes()) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has just ended.
      }
    }
    super.remove();
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
