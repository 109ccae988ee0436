// SIGTERM, which a scheduler sends at its time limit, is held back until every run has saved a checkpoint.

import { endingChannel } from '../engine/channels.js';

/** A script that is between two runs has this long (ms) to start the next. */
const patience = 2000;

export interface Stoppable {
  readonly isRunning: boolean;
}

const watched = new Set<Stoppable>();
let isRequested = false;

function raise(): void {
  if ([...watched].some(({ isRunning }) => isRunning)) return;
  endingChannel.publish({});
  process.off('SIGTERM', listener);
  // The program's own listeners have had the signal, and would swallow it again.
  if (process.listenerCount('SIGTERM') > 0) process.exit(143);
  process.kill(process.pid, 'SIGTERM');
}

// It stays on, because a launcher may pass on a signal that this process has had already.
function listener(): void {
  if (!isRequested) setInterval(raise, patience);
  isRequested = true;
}

export function isTerminating(): boolean {
  return isRequested;
}

export function holdTermination(simulation: Stoppable): void {
  if (watched.size === 0 && !isRequested) process.on('SIGTERM', listener);
  watched.add(simulation);
}

/** If SIGTERM has come, the last to let go ends the process, and the promise never settles. */
export async function releaseTermination(simulation: Stoppable): Promise<void> {
  watched.delete(simulation);
  if (isRequested) await new Promise(raise);
  if (watched.size === 0) process.off('SIGTERM', listener);
}
