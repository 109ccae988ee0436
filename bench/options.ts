import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { codes, type Code } from './codes.js';
import { tilts, type Workload } from './workloads.js';

const parts = [
  'peers',
  'dry',
  'ranks',
  'million',
  'start',
  'frame',
  'pores',
  'heat',
  'fluid',
  'shapes',
  'viewer',
] as const;

export type Part = (typeof parts)[number];

export interface Options {
  part: Part[];
  only: Code[];
  workload: Workload[];
  cores: number[];
  tiles: number;
  largeTiles: number;
  warmup: number;
  steps: number;
  repeats: number;
  dosta?: string;
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number of 1 or more.');
  return Number(text);
}

function anyOf(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices, 'all');
}

export function parseOptions(): Options {
  const defaultCores = availableParallelism() > 1 ? [1, 2] : [1];
  const addCores = (text: string, earlier: number[]): number[] => [
    ...(earlier === defaultCores ? [] : earlier),
    parseCount(text),
  ];
  return new Command('npm run bench --')
    .description('Times scree, beside whichever of LAMMPS, LIGGGHTS and Yade are installed.')
    .addOption(anyOf('--part <parts...>', 'what to measure', parts))
    .addOption(anyOf('--only <codes...>', 'the codes to compare', codes))
    .addOption(anyOf('--workload <names...>', 'the workloads', Object.keys(tilts)))
    .option('--cores <counts...>', 'the numbers of cores', addCores, defaultCores)
    .option('--tiles <count>', 'tiles a side, of 4,000 spheres each', parseCount, 5)
    .option('--large-tiles <count>', 'tiles a side for the million and the frame', parseCount, 16)
    .option('--warmup <steps>', 'steps before the clock starts', parseCount, 20)
    .option('--steps <steps>', 'timed steps', parseCount, 300)
    .option('--repeats <count>', 'measurements for each median; Yade runs once', parseCount, 3)
    .option('--dosta <folder>', "the files of Dosta's drum")
    .parse()
    .opts<Options>();
}
