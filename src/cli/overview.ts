import { recordOf, type Job } from '../study/job.js';
import type { Overview } from '../study/queue.js';
import { statusLine } from './status-line.js';

/** On stderr: a line for each job that ends, unless `isBrief`, and in a terminal one for each that is running. */
export function overviewOf(jobs: Job[], isBrief: boolean): Overview {
  const { stderr } = process;
  const counts = { done: jobs.filter((job) => recordOf(job)?.state === 'done').length, failed: 0 };
  if (counts.done > 0 && !isBrief) stderr.write(`${counts.done} of ${jobs.length} jobs were done before.\n`);
  const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
  let drawn = 0;
  const erase = (): void => {
    if (drawn > 0) stderr.write(`\x1b[${drawn}A\r\x1b[J`);
    drawn = 0;
  };
  return {
    changed: (running) => {
      if (!statusLine.isAvailable) return;
      erase();
      if (running.size === 0) return;
      const waiting = jobs.length - counts.done - counts.failed - running.size;
      const lines = [
        `${counts.done} done, ${counts.failed} failed, ${running.size} running, ${waiting} waiting`,
        ...[...running].map(([{ label }, progress]) => `  ${progress.padEnd(36)} ${printable(label)}`),
      ].slice(0, Math.max(1, (stderr.rows || 24) - 2));
      stderr.write(lines.map((line) => `${line.slice(0, (stderr.columns || 80) - 1)}\n`).join(''));
      drawn = lines.length;
    },
    ended: (job) => {
      const { state, seconds = 0 } = recordOf(job) ?? {};
      counts[state === 'done' ? state : 'failed']++;
      erase();
      const outcome =
        state === 'done' ? `done in ${seconds.toFixed(1)} s` : state === 'failed' ? 'FAILED' : 'stopped';
      if (!isBrief)
        stderr.write(`[${counts.done + counts.failed}/${jobs.length}] ${printable(job.label)}: ${outcome}\n`);
    },
  };
}
