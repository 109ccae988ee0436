// How far scree is from the bandwidth of memory, and how soon it starts.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { besideThis, medianSpeed, type Timing } from './codes.js';
import { median } from './table.js';

let bandwidth: number | undefined;

/** Bytes a second that one core reads and writes, as it shifts an array far larger than the caches. */
function measureBandwidth(): number {
  const array = new Uint8Array(2 ** 30).fill(1);
  const rates = Array.from({ length: 5 }, () => {
    const start = performance.now();
    array.copyWithin(0, 4096);
    return (2000 * array.length) / (performance.now() - start);
  });
  return Math.max(...rates);
}

/** A step reads and writes 192 bytes for a sphere, and 32 of history for a contact, whose pair and standing it reads. */
export function describeTraffic(timings: readonly Timing[], cores: number): string {
  const [{ contactsPerSphere }, cundall] = [timings[0], medianSpeed(timings)];
  if (contactsPerSphere === undefined || cores > 1) return '';
  const bytes = 2 * 192 + (2 * 32 + 9) * contactsPerSphere;
  bandwidth ??= measureBandwidth();
  return `${bytes.toFixed(0)} B, ${((100 * bytes * cundall) / bandwidth).toFixed(0)}% of ${(bandwidth / 1e9).toFixed(0)} GB/s`;
}

const script = `import { Simulation, hertzMindlin } from 'scree';
const sim: Simulation = new Simulation({ law: hertzMindlin() });
const material = sim.addMaterial({ density: 2500, young: 2e7, poisson: 0.25, friction: 0.5, restitution: 0.5 });
sim.addSpheres([{ position: [0, 0, 0], radius: 0.001 }], { material });
await sim.run({ steps: 1 });
console.log(Date.now());
await sim.close();`;

export function timeStart(): void {
  const folder = mkdtempSync(join(tmpdir(), 'scree-bench-'));
  try {
    writeFileSync(join(folder, 'first.ts'), script);
    const times = Array.from({ length: 11 }, () => {
      const start = Date.now();
      const { stdout } = spawnSync(process.execPath, [besideThis('../bin/scree.js'), 'run', 'first.ts'], {
        cwd: folder,
        encoding: 'utf8',
      });
      return (parseInt(stdout) - start) / 1000;
    });
    console.log(
      `\nA script has made its first step after ${median(times)} s, the median of ${times.length}.`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
