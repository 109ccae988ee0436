import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds src/ and couplers/: the package's own, or its dist/. */
export const codeRoot: URL = new URL('../..', import.meta.url);

/** The folder that holds scree's package.json. */
export const packageRoot: string = resolve(
  fileURLToPath(codeRoot),
  import.meta.url.endsWith('.ts') ? '.' : '..',
);
