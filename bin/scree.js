#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../dist/src/cli/main.js', import.meta.url);

// An install from git has no dist/ when npm was told to skip scripts.
if (!existsSync(main)) await (await import('./bundle.js')).bundle();

await import(main.href);
