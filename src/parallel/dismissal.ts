// Shared by all copies of the package: the script may import another than the one that `scree run` is.
const key: unique symbol = Symbol.for('scree.dismissals');
const shared = globalThis as { [key]?: Set<() => void> };

/** Ends all workers of this process, at once. Call it before raising a fatal signal, which skips 'exit'. */
export function dismissWorkers(): void {
  for (const dismiss of shared[key] ?? []) dismiss();
}

/** Has `dismiss` called when this process ends. Returns a function that cancels that. */
export function dismissAtExit(dismiss: () => void): () => void {
  if (!shared[key]) process.on('exit', dismissWorkers);
  const dismissals = (shared[key] ??= new Set());
  dismissals.add(dismiss);
  return () => dismissals.delete(dismiss);
}
