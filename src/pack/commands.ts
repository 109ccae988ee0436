// The commands of native/binding/pack_commands.cpp. Each is about the region that an engine keeps in a slot.

import { withEngine, type Arguments } from '../engine/addon.js';
import type { Subdomain } from '../engine/subdomain.js';
import { uprightCell } from '../scene/cell.js';
import type { Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { regionArguments } from './region-arguments.js';
import type { Region } from './regions.js';

export interface Scattered {
  /** Of the first spheres, as far as they found room. */
  position: Float64Array;
  /** How far the random stream has been used. */
  drawn: Float64Array;
}

interface Reports {
  spheresInside: { rows: Uint32Array };
  cloud: Scattered;
  regionVolume: { volume: Float64Array };
}

/** Of one rank's own spheres; see native/regions/contents.hpp. */
interface SceneReports {
  measureRegion: { sums: Float64Array };
  spheresIn: { id: Uint32Array; mass: Float64Array };
  spheresTouching: { spheres: Float64Array };
  findLeaper: { id: Float64Array };
  placeSpheres: Scattered;
}

export function askScene<Command extends keyof SceneReports>(
  subdomain: Subdomain,
  command: Command,
  parameters: Arguments & { slot: number },
): Promise<SceneReports[Command]> {
  return subdomain.command(command, parameters);
}

/** Of the upright cell with these periods. */
export function edgesOf(period: Vector): Float64Array {
  return Float64Array.from(uprightCell(period).edges.flat());
}

/** Runs a command that needs no simulation, off the event loop. */
export async function askRegion<Command extends keyof Reports>(
  region: Region,
  command: Command,
  parameters: Arguments,
): Promise<Reports[Command]> {
  return withEngine(async (engine) => {
    try {
      await engine.call('keepRegion', { slot: 0, ...regionArguments(region) });
      return (await engine.call(command, { slot: 0, ...parameters })) as Reports[Command];
    } catch (cause) {
      throw new ScreeError(`The work on a region failed: ${(cause as Error).message}`, { cause });
    }
  });
}
