import { subscribe } from 'node:diagnostics_channel';
import { isAbsolute, relative, resolve } from 'node:path';
import { outputChannel, type Output } from '../engine/channels.js';
import { onEnding } from './ending.js';

const mostListed = 10;

/** Says, when the process ends, which files the script's recorders wrote. */
export function reportOutputs(): void {
  const startFolder = process.cwd();
  const paths = new Set<string>();
  subscribe(outputChannel.name, (message: unknown) => {
    const path = resolve((message as Output).path);
    const short = relative(startFolder, path);
    paths.add(short.startsWith('..') || isAbsolute(short) ? path : short);
  });
  onEnding(() => {
    const lines = [...paths]
      .slice(0, mostListed)
      .map((path) => (/\.(pvd|vt[pum])$/.test(path) ? `Open ${path} in ParaView\n` : `Wrote ${path}\n`));
    if (paths.size > mostListed) lines.push(`and ${paths.size - mostListed} more\n`);
    process.stderr.write(lines.join(''));
  });
}
