import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export class SetupError extends Error {}

/** Runs a command in the project's folder. Resolves to whether it succeeded and what it printed. */
export function run(command, commandArguments, options = {}) {
  return new Promise((resolve) => {
    const child = spawn(command, commandArguments, {
      cwd: root,
      stdio: ['ignore', 'pipe', 'pipe'],
      ...options,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => (output += chunk));
    child.on('error', (error) => resolve({ succeeded: false, output: error.message }));
    child.on('close', (code) => resolve({ succeeded: code === 0, output }));
  });
}

/** Runs a command, and shows its output only if it fails. */
export async function runOrFail(command, commandArguments, options = {}) {
  const { succeeded, output } = await run(command, commandArguments, options);
  if (!succeeded) {
    throw new SetupError(
      `\`${[command, ...commandArguments].join(' ')}\` did not succeed.\n${output}`.trimEnd(),
    );
  }
}

/** On stderr, because the stdout of `npm pack` is read by programs. */
export function announce(text) {
  console.error(`scree: ${text}`);
}
