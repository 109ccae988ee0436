import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { ScreeError } from '../scene/errors.js';

let esbuild: typeof Esbuild | undefined;

/** Loads esbuild so that it starts a brief process for each file, and keeps no thread or server all run long. */
function loadEsbuild(): typeof Esbuild {
  const setting = process.env.ESBUILD_WORKER_THREADS;
  process.env.ESBUILD_WORKER_THREADS = '0';
  const loaded = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  if (setting === undefined) delete process.env.ESBUILD_WORKER_THREADS;
  else process.env.ESBUILD_WORKER_THREADS = setting;
  return loaded;
}

/** A TypeScript file as JavaScript, with a source map inside. Types are removed, not checked. */
export function transpile(path: string): string {
  esbuild ??= loadEsbuild();
  try {
    return esbuild.transformSync(readFileSync(path, 'utf8'), {
      loader: 'ts',
      format: 'esm',
      target: `node${process.versions.node}`,
      sourcemap: 'inline',
      sourcefile: pathToFileURL(path).href,
    }).code;
  } catch (error) {
    const fault = (error as Partial<Esbuild.TransformFailure>).errors?.at(0);
    if (!fault?.location) throw error;
    const { line, lineText } = fault.location;
    throw new ScreeError(
      `Syntax error: ${fault.text}\n  at ${relative('.', path)}:${line}: ${lineText.trim()}`,
    );
  }
}
