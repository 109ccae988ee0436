import { subscribe } from 'node:diagnostics_channel';
import { basename } from 'node:path';
import { outputChannel, type Output } from '../engine/channels.js';
import { LiveSource } from '../viewer/live-source.js';
import { serve } from '../viewer/server.js';
import type { Source } from '../viewer/source.js';
import { defaultMostGrains } from '../pictures/thinning.js';
import { setWatcher } from '../pictures/watch.js';

export interface ViewFlags {
  port?: number;
  mostGrains?: number;
  paused?: boolean;
}

async function announce(source: Source, port: number = 0): ReturnType<typeof serve> {
  const served = await serve(source, port);
  process.stderr.write(`View it at ${served.address}\n`);
  return served;
}

export async function viewSaved(
  path: string,
  { port, mostGrains = defaultMostGrains }: ViewFlags,
): Promise<void> {
  const { openSaved } = await import('../viewer/saved-source.js');
  await announce(await openSaved(path, mostGrains), port);
}

/** Shows the simulations that are made from now on. */
export async function viewLive(
  script: string,
  { port, mostGrains = defaultMostGrains, paused }: ViewFlags,
): Promise<LiveSource> {
  const source = new LiveSource(basename(script), mostGrains, paused);
  setWatcher(source);
  subscribe(outputChannel.name, (message) => {
    const { path } = message as Output;
    if (!/\.(pvd|vt[pu]|svg|png)$/.test(path)) source.tables.add(path);
  });
  // Only an open page keeps the process alive.
  (await announce(source, port)).server.unref();
  return source;
}

/** At a terminal, the last state stays on view. */
export async function endView(source: LiveSource): Promise<void> {
  await source.finish('ended');
  if (!(process.stdin.isTTY && process.stderr.isTTY)) return;
  process.stderr.write('The script has ended. The viewer stays until Ctrl-C.\n');
  process.once('SIGINT', () => process.exit());
  setInterval(() => undefined, 2 ** 30);
}
