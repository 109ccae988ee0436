import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packageRoot } from './package-root.js';

export const version: string = (
  createRequire(import.meta.url)(join(packageRoot, 'package.json')) as { version: string }
).version;
