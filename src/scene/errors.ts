/** A fault in the user's input or scene. Its message says what is wrong, where, and what to do. */
export class ScreeError extends Error {
  override readonly name: string = 'ScreeError';
}

/** Reports something that does not stop the run. Listen with `process.on('warning')`. */
export function warn(code: string, message: string): void {
  process.emitWarning(message, { type: 'ScreeWarning', code });
}
