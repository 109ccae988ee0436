#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

// An install from git has no dist/ when npm was told to skip scripts.
if (!existsSync(`${root}dist/src/cli/main.js`)) {
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints: ['src/**/*.ts', 'couplers/**/*.ts'],
    outbase: '.',
    outdir: 'dist',
    target: 'node20',
  });
}

await import('../dist/src/cli/main.js');
