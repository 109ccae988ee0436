// Compiles src/ and couplers/ to a few files in dist/, which load several times faster than the modules one by one.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = new URL('..', import.meta.url);

/** Beside the package's exports. The last is for tests. */
const programs = ['src/cli/main.ts', 'src/cli/script-hooks.ts', 'src/worker.ts', 'src/engine/build.ts'];

export async function bundle() {
  const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
  const libraries = Object.values(exports).flatMap(
    (entry) => entry.default?.replace(/^\.\/dist\/(.*)js$/, '$1ts') ?? [],
  );
  await build({
    absWorkingDir: fileURLToPath(root),
    entryPoints: [...libraries, ...programs],
    outbase: '.',
    outdir: 'dist',
    // As deep as src/engine/package-root.ts, which goes by its own place.
    chunkNames: 'src/shared/[name]-[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
}
