// Makes one measurement of scree and prints it as JSON. codes.ts starts it in a fresh process each time.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vtkSeries, type Simulation } from 'scree';
import { thermal } from 'scree/thermal';
import type { Case, FrameTiming, Timing } from './codes.js';
import { createWorkload, spheresPerTile } from './workloads.js';

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function timeSteps(simulation: Simulation, { tiles, steps }: Case): Promise<Timing> {
  const seconds = await secondsOf(() => simulation.run({ steps }));
  const { translationalEnergy, contacts, spheres } = await simulation.measure();
  return {
    cundall: (tiles * tiles * spheresPerTile * steps) / seconds,
    kineticEnergy: translationalEnergy,
    contactsPerSphere: contacts / spheres,
    peakBytes: process.resourceUsage().maxRSS * 1024,
    hash: await simulation.stateHash(),
  };
}

async function timeFrame(simulation: Simulation): Promise<FrameTiming> {
  const folder = mkdtempSync(join(tmpdir(), 'scree-bench-'));
  try {
    const seconds = await secondsOf(() => simulation.record(vtkSeries(join(folder, 'frame'))));
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .map((name) => statSync(join(folder, name)))
      .filter((entry) => entry.isFile());
    return { seconds, bytes: files.reduce((sum, file) => sum + file.size, 0) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [subject, json] = process.argv.slice(2);
const benchCase = JSON.parse(json) as Case;
const { workload, tiles, cores, asRanks } = benchCase;
const simulation = await createWorkload(
  workload,
  tiles,
  asRanks ? { ranks: cores, threads: 1 } : { threads: cores },
);
if (benchCase.withHeat) {
  const { id, fixed } = await simulation.particles();
  simulation.couple(thermal({ initialTemperature: 300 })).hold(
    id.filter((_, row) => fixed[row]),
    400,
  );
}
await simulation.run({ steps: benchCase.warmup });
const result = subject === 'frame' ? await timeFrame(simulation) : await timeSteps(simulation, benchCase);
await simulation.close();
console.log(JSON.stringify(result));
