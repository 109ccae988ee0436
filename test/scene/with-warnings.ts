/** Runs `action` and collects its warnings instead of printing them. */
export async function withWarnings<Result>(
  action: () => Result | Promise<Result>,
): Promise<{ result: Result; warnings: string[] }> {
  const warnings: string[] = [];
  const original = process.emitWarning.bind(process);
  process.emitWarning = (warning) => void warnings.push(String(warning));
  try {
    return { result: await action(), warnings };
  } finally {
    process.emitWarning = original;
  }
}
