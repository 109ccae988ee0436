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

export async function loadAddon(): Promise<Addon> {
  addon ??= createRequire(import.meta.url)(await ensureAddon()) as Addon;
  return addon;
}

export async function describeBuild(): Promise<Omit<Addon, 'Engine'> & { instructionSet: InstructionSet }> {
  const { compiler, openMp, instructionSets } = await loadAddon();
  return { compiler, openMp, instructionSets, instructionSet: instructionSets[instructionSets.length - 1] };
}
