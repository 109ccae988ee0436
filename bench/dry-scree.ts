// Steps a case of dry-cases.ts, from a file, on some threads. dry-peers.py does the same in the other codes.
import { readFileSync } from 'node:fs';
import type { Timing } from './codes.js';
import { sceneOf, type DryCase } from './dry-cases.js';

const given = JSON.parse(readFileSync(process.argv[2], 'utf8')) as DryCase;
const sim = await sceneOf(given, { threads: Number(process.argv[3]) });
await sim.run({ steps: given.warmup });
const start = performance.now();
await sim.run({ steps: given.steps });
const cundall = (1000 * given.spheres.length * given.steps) / (performance.now() - start);
const { translationalEnergy, contacts, spheres } = await sim.measure();
console.log(
  JSON.stringify({
    cundall,
    kineticEnergy: translationalEnergy,
    contactsPerSphere: contacts / spheres,
  } satisfies Timing),
);
await sim.close();
