import { writeSync } from 'node:fs';
import { endingChannel } from '../engine/channels.js';
import { ScreeError } from '../scene/errors.js';
import type { Clock } from './schedule.js';

let watching = 0;

/** Holds Ctrl-C back until a run is between two batches of steps, with its files complete. */
export class Interrupt {
  requested = false;

  // Once only, so that a second Ctrl-C ends the process at once.
  private readonly listener = (): void => {
    this.requested = true;
  };

  constructor() {
    watching++;
    process.setMaxListeners(process.getMaxListeners() + 1);
    process.once('SIGINT', this.listener);
  }

  /**
   * After a Ctrl-C, ends the process as the signal would have. If the program listens for the signal
   * itself, it throws instead.
   */
  async release(clock: Clock): Promise<void> {
    watching--;
    process.removeListener('SIGINT', this.listener);
    process.setMaxListeners(process.getMaxListeners() - 1);
    if (!this.requested) return;
    const message = `Stopped by Ctrl-C at step ${clock.step} (time ${clock.time.toPrecision(6)} s).`;
    if (process.listenerCount('SIGINT') > 0) throw new ScreeError(message);
    writeSync(process.stderr.fd, `${message}\n`);
    // The last of several runs to stop raises the signal.
    if (watching === 0) {
      endingChannel.publish({});
      process.kill(process.pid, 'SIGINT');
    }
    await new Promise(() => undefined);
  }
}
