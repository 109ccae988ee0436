import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { announce, root, runOrFail } from './commands.js';

const dist = join(root, 'dist');
const stamp = join(dist, '.source-hash');

function hashSources() {
  const sources = ['src', 'couplers']
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((path) => `${folder}/${path}`),
    )
    .filter((path) => path.endsWith('.ts'));
  const hash = createHash('sha256');
  for (const path of [
    'tsconfig.json',
    'bin/bundle.js',
    'package.json',
    'package-lock.json',
    ...sources.sort(),
  ]) {
    if (existsSync(join(root, path))) hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

/** Compiles src/ and couplers/ to dist/ when they have changed. Checking types is left to `npm run lint`. */
export async function compileTypeScript() {
  const hash = hashSources();
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) return;
  announce('compiling TypeScript');
  rmSync(dist, { recursive: true, force: true });
  await (await import('../../bin/bundle.js')).bundle();
  await runOrFail(process.execPath, [
    'node_modules/typescript/bin/tsc',
    '--noCheck',
    '--emitDeclarationOnly',
  ]);
  writeFileSync(stamp, hash);
}
