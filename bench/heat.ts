// What dry conduction adds to `flow`; and hot water through a bed on one core, beside Yade's ThermalEngine.
import { runOnOneCore } from './boxed-bed.js';
import { besideThis, isInstalled, timeSteps } from './codes.js';
import type { Options } from './options.js';
import { median, startTable } from './table.js';

export interface HeatTiming {
  /** From the coupling on, meshing included. */
  seconds: number;
  stable: boolean;
  /** Of the spheres, at the end (K). */
  meanTemperature: number;
}

/** 2,000 spheres that fill their box. On the ragged edges of `bed`, Yade is unstable at every step down to 0.5 µs. */
const packing = besideThis('../test/fixtures/permeability/spheres.txt');
/** s. The front gets nearly through. */
const duration = 2;

function compareDry({ tiles, warmup, steps, repeats, cores: coreCounts }: Options): void {
  const printRow = startTable('Conduction in `flow` (M sphere-steps/s)', [
    'Cores',
    'Without',
    'With',
    'Added time',
  ]);
  for (const cores of coreCounts) {
    const rounds = Array.from({ length: repeats }, () =>
      [false, true].map(
        (withHeat) => timeSteps('scree', { workload: 'flow', tiles, cores, warmup, steps, withHeat }).cundall,
      ),
    );
    const speeds = [0, 1].map((index) => (median(rounds.map((round) => round[index])) / 1e6).toFixed(2));
    printRow(cores, ...speeds, `${Math.round(100 * median(rounds.map(([cold, warm]) => cold / warm - 1)))}%`);
  }
}

export function compareHeat(options: Options): void {
  if (options.only.includes('scree')) compareDry(options);
  const printRow = startTable(`Hot water through a bed for ${duration} s`, [
    'Code',
    'Step (s)',
    'Seconds',
    'Mean of the spheres (K)',
  ]);
  const print = (code: string, step: number | string, { seconds, meanTemperature }: HeatTiming): void => {
    printRow(code, step, seconds.toPrecision(3), meanTemperature.toFixed(2));
  };
  if (options.only.includes('scree'))
    print('scree', 'Its own', runOnOneCore('scree', 'heat', packing, duration) as HeatTiming);
  // Yade gets the longest step, of those that halve, at which it is stable. Only that run is timed.
  for (let step = 0.008; step > 1e-6 && options.only.includes('yade') && isInstalled('yade'); step /= 2) {
    const timing = runOnOneCore('yade', 'heat', packing, duration, step) as HeatTiming;
    if (!timing.stable) continue;
    print('yade', step, timing);
    break;
  }
}
