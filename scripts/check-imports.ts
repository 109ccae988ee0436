// Holds the imports against the layers of docs/architecture.md. Imports of types alone do not count.
import { readdirSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';

const layers = [
  /^src\/(cli\/|worker\.)/,
  /^couplers\/|^src\/(index\.|(viewer|study|plot|continuum|laws)\/)/,
  /^src\/simulation\./,
  /^src\/(?!(parallel|engine|scene)\/)/,
  /^src\/parallel\//,
  /^src\/engine\//,
  /^src\/scene\//,
];
const layerOf = (path: string): number => layers.findIndex((pattern) => pattern.test(path));

const { metafile } = await build({
  entryPoints: ['src/**/*.ts', 'couplers/**/*.ts'],
  ...{ bundle: true, splitting: true, packages: 'external', format: 'esm', platform: 'node' },
  ...{ outdir: 'dist', write: false, metafile: true, logLevel: 'error' },
});
const faults: string[] = [];
const [open, done] = [new Set<string>(), new Set<string>()];

function visit(path: string): void {
  if (open.has(path))
    faults.push(`A circle: ${[...[...open].slice([...open].indexOf(path)), path].join(' > ')}`);
  if (open.has(path) || done.has(path)) return;
  open.add(path);
  for (const { path: target, external, kind } of metafile.inputs[path].imports) {
    if (external) continue;
    if (layerOf(target) < layerOf(path) || (path.startsWith('src/') && target.startsWith('couplers/')))
      faults.push(`${path} imports ${target}, which is above it.`);
    if (kind !== 'dynamic-import') visit(target);
  }
  open.delete(path);
  done.add(path);
}

for (const path of Object.keys(metafile.inputs)) {
  visit(path);
  if (!path.startsWith('src/engine/') && /\bloadAddon\(/.test(readFileSync(path, 'utf8')))
    faults.push(`${path} loads the addon.`);
}
for (const path of readdirSync('native', { recursive: true, encoding: 'utf8' })) {
  if (
    /\.[ch]pp$/.test(path) &&
    !path.startsWith('binding/') &&
    /\b(Napi::|napi_|napi\.h)/.test(readFileSync(`native/${path}`, 'utf8'))
  )
    faults.push(`native/${path} uses Node-API.`);
}
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
