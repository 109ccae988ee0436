import { createRequire } from 'node:module';
import type { InstructionSet } from '../scene/settings.js';
import { ensureAddon } from './build.js';

export type Column = Float64Array | Float32Array | Uint32Array;
export type Arguments = Record<
  string,
  number | boolean | string | readonly string[] | Float64Array | Uint32Array | undefined
>;

/** One subdomain and its thread. Commands run in order; see native/binding/commands.cpp. */
export interface Engine {
  call(command: string, parameters: Arguments): Promise<unknown>;
  /** Gives a buffer's memory back at once, and leaves it empty. */
  free(buffer: ArrayBufferLike): void;
}

interface Addon {
  Engine: new () => Engine;
  compiler: string;
  /** The version, as year and month. */
  openMp: number;
  /** Those that this processor has, the widest last. */
  instructionSets: InstructionSet[];
}

let addon: Addon | undefined;

/**
 * By default GNU OpenMP spins for milliseconds at each barrier, which ruins a run whenever another
 * process takes a core. It reads its setting once, as the addon is loaded.
 */
function withShortSpin(load: () => Addon): Addon {
  if (process.env.GOMP_SPINCOUNT !== undefined || process.env.OMP_WAIT_POLICY !== undefined) return load();
  process.env.GOMP_SPINCOUNT = '3000';
  try {
    return load();
  } finally {
    delete process.env.GOMP_SPINCOUNT;
  }
}

export async function loadAddon(): Promise<Addon> {
  if (addon) return addon;
  const path = await ensureAddon();
  addon = withShortSpin(() => createRequire(import.meta.url)(path) as Addon);
  return addon;
}

/** Lends an empty engine, for commands that need no simulation. */
export async function withEngine<Result>(work: (engine: Engine) => Promise<Result>): Promise<Result> {
  const engine = new (await loadAddon()).Engine();
  try {
    return await work(engine);
  } finally {
    await engine.call('destroy', {});
  }
}

export async function describeBuild(): Promise<Omit<Addon, 'Engine'> & { instructionSet: InstructionSet }> {
  const { compiler, openMp, instructionSets } = await loadAddon();
  return { compiler, openMp, instructionSets, instructionSet: instructionSets[instructionSets.length - 1] };
}
