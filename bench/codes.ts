// Runs scree or a peer on one case, in a process of its own.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median } from './table.js';
import type { Workload } from './workloads.js';

export const codes = ['scree', 'lammps', 'liggghts', 'yade'] as const;

export type Code = (typeof codes)[number];

export interface Case {
  workload: Workload;
  /** Along each side. */
  tiles: number;
  cores: number;
  /** Whether scree uses the cores as ranks of one thread, not as threads of one rank. */
  asRanks?: boolean;
  /** Whether the fixed spheres are hot, and conduct. */
  withHeat?: boolean;
  warmup: number;
  steps: number;
}

export interface Timing {
  /** Of scree's state at the end. */
  hash?: string;
  /** Sphere-steps a second. */
  cundall: number;
  /** Translational, after the last step (J). */
  kineticEnergy: number;
  /** The process's peak resident memory. Only scree reports it. */
  peakBytes?: number;
  /** Likewise. */
  contactsPerSphere?: number;
}

export interface FrameTiming {
  seconds: number;
  bytes: number;
}

export function medianSpeed(timings: readonly Timing[]): number {
  return median(timings.map((timing) => timing.cundall));
}

export function isInstalled(code: Code): boolean {
  if (code === 'scree') return true;
  return spawnSync('/bin/sh', ['-c', `command -v ${code === 'lammps' ? 'lmp' : code}`]).status === 0;
}

export function timeSteps(code: Code, benchCase: Case): Timing {
  if (code === 'scree') return runScree('steps', benchCase) as Timing;
  const { workload, tiles, cores, warmup, steps } = benchCase;
  const options = Object.entries({ tiles, cores, warmup, steps }).map(
    ([name, value]) => `--${name}=${value}`,
  );
  return readResult('python3', [besideThis('peers.py'), workload, `--peer=${code}`, ...options]) as Timing;
}

export function timeFrame(benchCase: Case): FrameTiming {
  return runScree('frame', benchCase) as FrameTiming;
}

function runScree(subject: 'steps' | 'frame', benchCase: Case): unknown {
  const command = [besideThis('../bin/scree.js'), 'run', besideThis('measure.ts')];
  return readResult(process.execPath, [...command, subject, JSON.stringify(benchCase)]);
}

export function besideThis(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

export function readResult(command: string, commandArguments: string[]): unknown {
  const { status, stdout, stderr, error } = spawnSync(command, commandArguments, { encoding: 'utf8' });
  if (status !== 0) {
    throw new Error(`${command} ${commandArguments.join(' ')} failed:\n${error?.message ?? stderr}`);
  }
  return JSON.parse(stdout);
}
