// Module hooks for a user's script. They never wait for the next hook's answer, so the same functions serve
// module.register, where that answer is a promise, and module.registerHooks, where it is not.
import { existsSync, readFileSync, statSync } from 'node:fs';
import type { LoadFnOutput, LoadHookContext, ResolveHookContext } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { codeRoot } from '../engine/package-root.js';
import { transpile } from './transpile.js';

const ownCode: string = codeRoot.href;

let scriptUrl: string | undefined;

export function initialize(url: string): void {
  scriptUrl = url;
}

export function resolve<Result>(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Result,
): Result {
  const parent = context.parentURL;
  // The shell imports on a script's behalf.
  const proxy = /^(scree[\w/-]*)\?from=(.+)$/.exec(specifier);
  if (proxy) return resolve(proxy[1], { ...context, parentURL: proxy[2] }, next);
  if (parent?.startsWith('file:')) {
    if (/^scree(\/|$)/.test(specifier) && !seesInstalledScree(dirname(fileURLToPath(parent)))) {
      // From inside a package, its own name resolves through its exports.
      return next(specifier, { ...context, parentURL: import.meta.url });
    }
    if (specifier.startsWith('.') && (isTypeScript(parent) || isUserCode(parent))) {
      return next(findSource(specifier, parent), context);
    }
  }
  return next(specifier, context);
}

export function load<Result>(
  url: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => Result,
): Result | LoadFnOutput {
  if (!url.startsWith('file:')) return next(url, context);
  const path = fileURLToPath(url);
  if (isTypeScript(url)) return { format: 'module', source: transpile(path), shortCircuit: true };
  if (path.endsWith('.js') && isUserCode(url)) {
    const source = readFileSync(path, 'utf8');
    if (url === scriptUrl || hasModuleSyntax(source)) return { format: 'module', source, shortCircuit: true };
  }
  return next(url, context);
}

function isTypeScript(url: string): boolean {
  return /\.m?ts$/.test(new URL(url).pathname);
}

function isUserCode(url: string): boolean {
  return url === scriptUrl || !(url.includes('/node_modules/') || url.startsWith(ownCode));
}

function seesInstalledScree(folder: string): boolean {
  if (existsSync(join(folder, 'node_modules/scree/package.json'))) return true;
  return dirname(folder) !== folder && seesInstalledScree(dirname(folder));
}

/** TypeScript lets './shape.js' and './shape' stand for './shape.ts'. */
function findSource(specifier: string, parent: string): string {
  const candidates = [
    specifier,
    specifier.replace(/\.(m?)js$/, '.$1ts'),
    ...['.ts', '.js', '/index.ts', '/index.js'].map((ending) => specifier + ending),
  ];
  const isFile = (candidate: string): boolean => {
    const url = new URL(candidate, parent);
    return existsSync(url) && statSync(url).isFile();
  };
  return candidates.find(isFile) ?? specifier;
}

/** A file that does not parse as CommonJS is taken for an ES module, as later versions of Node do. */
function hasModuleSyntax(source: string): boolean {
  try {
    compileFunction(source.replace(/^#!/, '//'), ['exports', 'require', 'module', '__filename', '__dirname']);
    return false;
  } catch {
    return true;
  }
}
