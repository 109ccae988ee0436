// How far scree is from the bandwidth of memory, and how soon it starts.
import { besideThis, medianSpeed, readResult, type Timing } from './codes.js';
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

export function timeStart(): void {
  const command = [besideThis('../bin/scree.js'), 'run', besideThis('first-step.ts')];
  const times = Array.from({ length: 11 }, () => {
    const start = Date.now();
    return ((readResult(process.execPath, command) as number) - start) / 1000;
  });
  console.log(`\nA script has made its first step after ${median(times)} s, the median of ${times.length}.`);
}
