import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';

// Node has no flock, but the build needs Python anyway. The lock belongs to the open file, which outlives
// the Python process, and the kernel drops it however its holder ends, so it is never left stale.
const lockProgram = `
import fcntl
try:
    fcntl.flock(3, fcntl.LOCK_EX | fcntl.LOCK_NB)
except BlockingIOError:
    print(flush=True)
    fcntl.flock(3, fcntl.LOCK_EX)
`;

/**
 * Runs `work` while no other process holds the lock at `path`; on a file system without locks, runs it at
 * once. `work` gets the file descriptor: a child process that inherits it holds the lock too.
 */
export async function withLock(
  path: string,
  python: string,
  onWait: () => void,
  work: (descriptor: number) => Promise<void>,
): Promise<void> {
  const descriptor = openSync(path, 'a');
  try {
    const locker = spawn(python, ['-c', lockProgram], { stdio: ['ignore', 'pipe', 'ignore', descriptor] });
    locker.stdout?.once('data', onWait);
    await once(locker, 'close');
    await work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
