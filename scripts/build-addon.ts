import { ensureAddon } from '../src/engine/build.js';
import { ensurePoreAddon, missingPoreLibraries } from '../src/engine/pore-addon.js';
import { ScreeError } from '../src/scene/errors.js';

try {
  await ensureAddon();
  if (missingPoreLibraries().length === 0) await ensurePoreAddon();
} catch (error) {
  if (!(error instanceof ScreeError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
