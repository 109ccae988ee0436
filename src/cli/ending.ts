import { subscribe } from 'node:diagnostics_channel';
import { endingChannel, progressChannel, type Progress } from '../engine/channels.js';

/** Calls `listener` once, just before the process ends by itself or by a signal during a run. */
export function onEnding(listener: (succeeded: boolean) => void): void {
  let isCalled = false;
  const call = (succeeded: boolean): void => {
    if (!isCalled) listener(succeeded);
    isCalled = true;
  };
  process.on('exit', (code: number) => call(code === 0));
  subscribe(endingChannel.name, () => call(false));
  // A run listens for one SIGINT. If it ends with no listener left, the signal came and is about to be raised
  // again, which ends the process without an 'exit' event.
  subscribe(progressChannel.name, (message: unknown) => {
    if ((message as Progress).phase === 'end' && process.listenerCount('SIGINT') === 0) call(false);
  });
}
