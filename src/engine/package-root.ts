import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds scree's package.json, whether this file runs from src/ or from dist/. */
export const packageRoot: string = resolve(fileURLToPath(new URL('../..', import.meta.url)));
