import { existsSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageRoot } from '../engine/package-root.js';
import { statusLine } from './status-line.js';

const libraryFolders: readonly string[] = ['bin', 'dist', 'src', 'couplers'].map((name) =>
  join(packageRoot, name, sep),
);

/** Prints an uncaught ScreeError as its message and the script's line. Node prints other errors in full. */
export function reportErrors(script: string): void {
  // Deep enough to reach from the library's checks back to the script.
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 30);
  process.on('uncaughtExceptionMonitor', (error: unknown) => {
    if (process.listenerCount('uncaughtException') > 0) return;
    statusLine.clear();
    // By name, because the script may import another copy of the package.
    if (!(error instanceof Error) || error.name !== 'ScreeError') return;
    process.stderr.write(`error: ${error.message}\n${describeUserLine(error, script)}`);
    process.exit(1);
  });
}

/** Prints scree's warnings as one line each, and leaves the rest to Node. */
export function reportWarnings(): void {
  // Node's own printer; it is absent under --no-warnings.
  const printer = process.listeners('warning').find((listener) => listener.name === 'onWarning');
  if (!printer) return;
  process.off('warning', printer);
  process.on('warning', (warning: Error) => {
    if (warning.name === 'ScreeWarning') process.stderr.write(`warning: ${warning.message}\n`);
    else printer(warning);
  });
}

/** The innermost line of the stack that the user wrote, or '' when there is none. */
function describeUserLine(error: Error, script: string): string {
  const frames = (error.stack ?? '').matchAll(/^ {4}at (?:.*? \(|async )?((?:file:)?\/.*):(\d+):\d+\)?$/gm);
  for (const [, location, line] of frames) {
    const path = location.startsWith('file:') ? fileURLToPath(location) : location;
    if ((path !== script && isLibrary(path)) || !existsSync(path)) continue;
    const text =
      readFileSync(path, 'utf8')
        .split('\n')
        .at(Number(line) - 1) ?? '';
    return `  at ${relative('.', path)}:${line}: ${text.trim()}\n`;
  }
  return '';
}

function isLibrary(path: string): boolean {
  return (
    path.includes(`${sep}node_modules${sep}`) || libraryFolders.some((folder) => path.startsWith(folder))
  );
}
