import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { announce, root, runOrFail } from './commands.js';

function readJson(path) {
  return existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), 'utf8')) : undefined;
}

/** Whether package.json, the lock file and node_modules agree. */
function isInstalled() {
  const manifest = readJson('package.json');
  const { '': locked, ...packages } = readJson('package-lock.json')?.packages ?? {};
  return (
    ['dependencies', 'devDependencies'].every((kind) => isDeepStrictEqual(manifest[kind], locked?.[kind])) &&
    Object.entries(packages).every(
      ([path, entry]) => entry.optional || readJson(`${path}/package.json`)?.version === entry.version,
    )
  );
}

export async function installNpmPackages() {
  if (isInstalled()) return;
  announce('installing npm packages');
  const flags = ['--include=dev', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  // The `npm pack --dry-run` or `npm install --global` that started this script passes its settings on.
  await runOrFail('npm', ['install', ...flags, '--no-dry-run', '--no-global']);
}
