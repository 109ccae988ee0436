import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';

/** One of the processes that `supervise` starts. */
export interface Attempt {
  job: string;
  isRetry: boolean;
}

/** Signals that come from outside the script, such as from the kernel when memory runs out. */
const killings: readonly (NodeJS.Signals | null)[] = ['SIGKILL', 'SIGSEGV', 'SIGBUS'];
const passedOn: readonly NodeJS.Signals[] = ['SIGTERM', 'SIGINT', 'SIGHUP'];

/** If this process is an attempt, ties it to its supervisor. */
export function joinSupervisor(): Attempt | undefined {
  const given = process.env.SCREE_ATTEMPT;
  if (!given || !process.send) return undefined;
  delete process.env.SCREE_ATTEMPT;
  // Before the listener that prints the error and exits.
  process.prependListener('uncaughtExceptionMonitor', (error: unknown) => {
    if ((error as { code?: unknown } | null)?.code === 'SCREE_RANK_LOST') process.send?.('SCREE_RANK_LOST');
  });
  // The supervisor has been killed.
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel?.unref();
  return JSON.parse(given) as Attempt;
}

/** Runs this same command in a child, again each time that it is killed or loses a rank, and ends as the last did. */
export async function supervise(retries: number): Promise<void> {
  const job = randomUUID();
  for (let attempt = 0; ; attempt++) {
    const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
      env: { ...process.env, SCREE_ATTEMPT: JSON.stringify({ job, isRetry: attempt > 0 } satisfies Attempt) },
    });
    const seen = { lostRank: false, signal: false };
    child.on('message', (message) => (seen.lostRank ||= message === 'SCREE_RANK_LOST'));
    const passOn = (signal: NodeJS.Signals): void => {
      seen.signal = true;
      // A terminal sends Ctrl-C to the child too, and a second one would cut its files short.
      if (signal !== 'SIGINT' || !(process.stdin.isTTY || process.stderr.isTTY)) child.kill(signal);
    };
    for (const signal of passedOn) process.on(signal, passOn);
    const [code, signal] = (await once(child, 'close')) as [number | null, NodeJS.Signals | null];
    for (const signal of passedOn) process.off(signal, passOn);

    const isFault = !seen.signal && code !== 0 && (seen.lostRank || killings.includes(signal));
    const cause = signal ? `Rank 0 was killed by ${signal}` : 'A rank was lost';
    if (isFault && attempt < retries) {
      process.stderr.write(`${cause}. Retry ${attempt + 1} of ${retries}.\n`);
      continue;
    }
    if (isFault) process.stderr.write(`${cause}, and no retry is left. Go on with --resume.\n`);
    process.exitCode = code ?? 1;
    if (signal && !isFault) process.kill(process.pid, signal);
    return;
  }
}
