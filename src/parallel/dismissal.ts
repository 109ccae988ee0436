import { subscribe } from 'node:diagnostics_channel';
import { endingChannel } from '../engine/channels.js';

const dismissals = new Set<() => void>();

function dismissAll(): void {
  for (const dismiss of dismissals) dismiss();
  dismissals.clear();
}

process.on('exit', dismissAll);
subscribe(endingChannel.name, dismissAll);

/** Has `dismiss` called when this process exits, or raises a signal that it held back. Returns how to cancel that. */
export function dismissAtExit(dismiss: () => void): () => void {
  dismissals.add(dismiss);
  return () => dismissals.delete(dismiss);
}
