import { version } from '../engine/version.js';
import { ScreeError } from '../scene/errors.js';
import type { World } from './world.js';

// Shared by all copies of the package: the script may import another than the one that `scree run` is.
const key: unique symbol = Symbol.for('scree.launched');
const shared = globalThis as { [key]?: { world: World; version: string } };

/** Offers the processes that a launcher started to every simulation that this one makes. */
export function setLaunchedWorld(world: World): void {
  shared[key] = { world, version };
}

export function launchedWorld(): World | undefined {
  const launched = shared[key];
  if (launched && launched.version !== version) {
    throw new ScreeError(
      `The script imports scree ${version}, and the launcher started scree ${launched.version}. ` +
        "Launch the project's own copy, node_modules/.bin/scree.",
    );
  }
  return launched?.world;
}
