import { ensureAddon } from '../src/engine/build.js';
import { ScreeError } from '../src/scene/errors.js';

try {
  await ensureAddon();
} catch (error) {
  if (!(error instanceof ScreeError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
