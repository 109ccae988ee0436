import { writeSync } from 'node:fs';

let lastSignal = -Infinity;

/**
 * Ctrl-C and a scheduler's SIGTERM reach every rank. A worker outlives them, so that rank 0 can finish its
 * output or its checkpoint, and ends when rank 0 does.
 */
export function ignoreSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => (lastSignal = performance.now()));
}

/** Says why a worker ends, unless a signal has just ended rank 0, as the user meant it to. */
export function reportEnd(error: unknown): void {
  if (performance.now() - lastSignal < 2000) return;
  try {
    writeSync(2, `error: ${error instanceof Error ? error.message : String(error)}\n`);
  } catch {
    // Whoever read this output has gone too.
  }
}
