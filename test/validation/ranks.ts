// Long runs on many ranks: the same bits, memory at ten million spheres, and traffic as ranks are added.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as api from 'scree';
import { chute, drum, flow, outcome } from '../parallel/scenes.js';
import { verdict } from './verdict.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

export async function sameBits() {
  const folder = mkdtempSync(join(tmpdir(), 'scree-ranks-'));
  const scenes = [
    ['flow', (options) => flow(api, options, 2), 3000],
    ['drum', (options) => drum(api, options), 6000],
  ];
  for (const [name, build, steps] of scenes) {
    const hashes = new Set();
    for (const ranks of [1, 2, 3, 4, 8]) {
      const { hash, migrated, balancings } = await outcome(await build({ ranks }), steps);
      console.log(`${name}, ${ranks} ranks: ${hash}; ${migrated} migrations, ${balancings} cuts`);
      hashes.add(hash);
    }
    const sim = await build({ ranks: 3 });
    await sim.run({ steps: steps / 3 });
    await sim.save(join(folder, name));
    await sim.close();
    const { hash } = await outcome(
      await api.Simulation.load(join(folder, name), { ranks: 2, threads: 1 }),
      (2 * steps) / 3,
    );
    console.log(`${name}, saved on 3 ranks and resumed on 2: ${hash}`);
    verdict(hashes.add(hash).size === 1, `${name} has one state hash after ${steps} steps.`);
  }
  rmSync(folder, { recursive: true });
}

/** A chute flow of `along` x `across` tiles of 4,000 spheres, which no process ever holds whole. */
async function wideFlow(ranks, along, across) {
  // Without shared memory, as between machines.
  const { sim, material, tile, period } = await chute(api, { ranks, sharedMemory: false }, along, across);
  function* strip(column) {
    for (let row = 0; row < across; row++) {
      for (const {
        position: [x, y, z],
        radius,
        velocity,
        angularVelocity,
      } of tile) {
        yield {
          position: [x + column * period, y + row * period, z],
          radius,
          velocity,
          angularVelocity,
          fixed: z < 0.003,
        };
      }
    }
  }
  await sim.addSpheresInPieces(
    Array.from({ length: along }, (_, column) => strip(column)),
    { material },
  );
  return sim;
}

export async function tenMillion() {
  const sim = await wideFlow(4, 50, 50);
  await sim.run({ steps: 5 });
  const started = performance.now();
  await sim.run({ steps: 60 });
  const seconds = (performance.now() - started) / 1000;
  const [{ spheres }, timings] = [await sim.measure(), await sim.timing()];
  const children = execFileSync('pgrep', ['-P', String(process.pid), '-f', 'worker'], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const peaks = [process.pid, ...children].map(
    (pid) => 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]),
  );
  await sim.close();
  console.log(
    `Spheres by rank: ${timings.map((timing) => timing.spheres).join(', ')}; list builds: ${timings[0].listBuilds}`,
  );
  console.log(`Peak memory by rank (MB): ${peaks.map((peak) => Math.round(peak / 1e6)).join(', ')}`);
  console.log(`${((60 * spheres) / seconds / 1e6).toFixed(1)} million sphere-steps a second`);
  verdict(
    spheres === 1e7 && peaks.length === 4 && sum(peaks) <= 8e9,
    `${spheres} spheres step on 4 ranks in ${(sum(peaks) / 1e9).toFixed(2)} GB, the sum of the peaks; the limit is 8 GB.`,
  );
}

export async function traffic() {
  const steps = 250;
  console.log('16,000 spheres for each rank; the mean and the most that a rank sends in a step');
  console.log('Ranks  Neighbours     Messages          kB');
  const rows = new Map();
  for (const [along, across] of [
    [2, 1],
    [2, 2],
    [4, 2],
    [4, 4],
    [6, 4],
    [8, 4],
  ]) {
    const ranks = along * across;
    const sim = await wideFlow(ranks, 2 * along, 2 * across);
    await sim.run({ steps: 10 });
    const before = await sim.timing();
    await sim.run({ steps });
    const after = await sim.timing();
    await sim.close();
    const perStep = (name, unit) =>
      after.map((timing, rank) => (timing[name] - before[rank][name]) / steps / unit);
    const columns = [
      after.map(({ neighbours }) => neighbours),
      perStep('messagesSent', 1),
      perStep('bytesSent', 1000),
    ];
    const cells = columns.map(
      (values) => `${(sum(values) / ranks).toFixed(1)} / ${Math.max(...values).toFixed(1)}`,
    );
    console.log(String(ranks).padStart(5) + cells.map((cell) => cell.padStart(15)).join(''));
    rows.set(
      ranks,
      columns.slice(1).map((values) => sum(values) / ranks),
    );
  }
  const growth = rows.get(32).map((value, column) => value / rows.get(16)[column]);
  verdict(
    growth.every((factor) => factor < 1.25),
    `from 16 to 32 ranks, messages grow by the factor ${growth[0].toFixed(2)} and bytes by ${growth[1].toFixed(2)}; the limit is 1.25.`,
  );
}
