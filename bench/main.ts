// The benchmark: `npm run bench -- --help`. Timings drift, so whatever is compared is measured in turn.
import { availableParallelism, cpus } from 'node:os';
import {
  isInstalled,
  medianSpeed,
  timeFrame,
  timeSteps,
  type Case,
  type Code,
  type Timing,
} from './codes.js';
import { compareDry } from './dry.js';
import { compareFluids } from './fluid.js';
import { compareHeat } from './heat.js';
import { describeTraffic, timeStart } from './limits.js';
import { parseOptions, type Options } from './options.js';
import { comparePores } from './pores.js';
import { compareShapes } from './shapes.js';
import { median, startTable } from './table.js';
import { timeViewer } from './viewer.js';
import { spheresPerTile } from './workloads.js';

const speedHeading = 'M sphere-steps/s';

function millions(value: number): string {
  return (value / 1e6).toFixed(2);
}

function speedRange(timings: readonly Timing[]): string {
  const speeds = timings.map((timing) => timing.cundall);
  return `${millions(Math.min(...speeds))} to ${millions(Math.max(...speeds))}`;
}

function countSpheres(tiles: number): string {
  return (tiles * tiles * spheresPerTile).toLocaleString('en-US');
}

function listCases({ workload: workloads, cores: coreCounts, tiles, warmup, steps }: Options): Case[] {
  return workloads.flatMap((workload) =>
    coreCounts.map((cores) => ({ workload, tiles, cores, warmup, steps })),
  );
}

function comparePeers(options: Options): void {
  const installed = options.only.filter(isInstalled);
  const absent = options.only.filter((code) => !installed.includes(code));
  if (absent.length > 0) console.log(`\nLeft out, until you run: apt-get install ${absent.join(' ')}`);
  const printRow = startTable(`${countSpheres(options.tiles)} spheres`, [
    'Workload',
    'Cores',
    'Code',
    speedHeading,
    'Slowest to fastest',
    'Times the fastest peer',
    'Translational energy (J)',
    'Traffic for each sphere',
  ]);
  for (const benchCase of listCases(options)) {
    const timings = new Map<Code, Timing[]>(installed.map((code) => [code, []]));
    for (let round = 0; round < options.repeats; round++) {
      for (const [code, list] of timings) {
        // Yade is ten times slower than the others, and never the peer to beat.
        if (code !== 'yade' || round === 0) list.push(timeSteps(code, benchCase));
      }
    }
    const peerSpeeds = [...timings].filter(([code]) => code !== 'scree').map(([, list]) => medianSpeed(list));
    for (const [code, list] of timings) {
      const speed = medianSpeed(list);
      const ratio = peerSpeeds.length > 0 ? (speed / Math.max(...peerSpeeds)).toFixed(2) : '';
      const energy = list[0].kineticEnergy.toPrecision(4);
      printRow(
        benchCase.workload,
        benchCase.cores,
        code,
        millions(speed),
        speedRange(list),
        ratio,
        energy,
        describeTraffic(list, benchCase.cores),
      );
    }
  }
}

function compareRanks(options: Options): void {
  const cores = Math.max(2, ...options.cores);
  const withLammps = options.only.includes('lammps') && isInstalled('lammps');
  const printRow = startTable(
    `${countSpheres(options.tiles)} spheres on ranks of one thread (${speedHeading})`,
    ['Workload', '1 rank', `${cores} ranks`, 'Gain', `LAMMPS, ${cores} ranks`, 'Times LAMMPS'],
  );
  for (const benchCase of listCases({ ...options, cores: [cores] })) {
    const [alone, together, peer]: Timing[][] = [[], [], []];
    for (let round = 0; round < options.repeats; round++) {
      alone.push(timeSteps('scree', { ...benchCase, cores: 1 }));
      together.push(timeSteps('scree', { ...benchCase, asRanks: true }));
      if (withLammps) peer.push(timeSteps('lammps', benchCase));
    }
    const [one, many] = [medianSpeed(alone), medianSpeed(together)];
    const comparison = withLammps
      ? [millions(medianSpeed(peer)), (many / medianSpeed(peer)).toFixed(2)]
      : ['', ''];
    printRow(benchCase.workload, millions(one), millions(many), (many / one).toFixed(2), ...comparison);
  }
}

function compareSizes(options: Options): void {
  const printRow = startTable(`${countSpheres(options.largeTiles)} spheres in scree`, [
    'Workload',
    'Cores',
    speedHeading,
    `With ${countSpheres(options.tiles)}`,
    'Relative speed',
    'Peak RSS (MB)',
  ]);
  for (const benchCase of listCases(options)) {
    const small: Timing[] = [];
    const large: Timing[] = [];
    for (let round = 0; round < options.repeats; round++) {
      small.push(timeSteps('scree', benchCase));
      large.push(timeSteps('scree', { ...benchCase, tiles: options.largeTiles }));
    }
    printRow(
      benchCase.workload,
      benchCase.cores,
      millions(medianSpeed(large)),
      millions(medianSpeed(small)),
      `${Math.round((100 * medianSpeed(large)) / medianSpeed(small))}%`,
      Math.round(Math.max(...large.map((timing) => timing.peakBytes ?? NaN)) / 1e6),
    );
  }
}

function timeFrames(options: Options): void {
  const title = `One vtkSeries frame of ${countSpheres(options.largeTiles)} spheres`;
  const printRow = startTable(title, ['Workload', 'Cores', 'Seconds', 'Size (MB)']);
  const benchCase = {
    ...listCases(options)[0],
    tiles: options.largeTiles,
    cores: Math.max(...options.cores),
  };
  const frames = Array.from({ length: options.repeats }, () => timeFrame(benchCase));
  const seconds = median(frames.map((frame) => frame.seconds));
  printRow(benchCase.workload, benchCase.cores, seconds.toFixed(3), (frames[0].bytes / 1e6).toFixed(1));
}

const options = parseOptions();
console.log(`${cpus()[0].model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}`);
console.log(`${options.warmup} steps of warm-up, ${options.steps} timed steps, median of ${options.repeats}`);
if (options.part.includes('peers')) comparePeers(options);
if (options.part.includes('dry')) await compareDry(options);
if (options.only.includes('scree')) {
  if (options.part.includes('ranks')) compareRanks(options);
  if (options.part.includes('million')) compareSizes(options);
  if (options.part.includes('start')) timeStart();
  if (options.part.includes('frame')) timeFrames(options);
}
if (options.part.includes('pores')) await comparePores(options);
if (options.part.includes('heat')) compareHeat(options);
if (options.part.includes('fluid')) await compareFluids(options);
if (options.part.includes('shapes')) await compareShapes(options);
if (options.part.includes('viewer')) await timeViewer(options);
