import { recordOf, runJob, type Job, type Launch } from './job.js';

export interface Overview {
  /** With what each running job last said. */
  changed(running: Map<Job, string>): void;
  ended(job: Job): void;
}

/** Runs the jobs that are not done, in order, as cores come free. One that needs more than all of them runs alone. */
export async function runQueue(
  jobs: Job[],
  launch: Launch,
  cores: number,
  overview: Overview,
): Promise<void> {
  const running = new Map<Job, string>();
  const endings = new Set<Promise<void>>();
  const coresOf = ({ threads = launch.threads, ranks = launch.ranks }: Job): number =>
    Math.min(cores, threads * ranks);
  for (const job of jobs.filter((each) => recordOf(each)?.state !== 'done')) {
    while ([...running.keys()].reduce((sum, each) => sum + coresOf(each), coresOf(job)) > cores)
      await Promise.race(endings);
    overview.changed(running.set(job, 'starting'));
    const ending = runJob(
      job,
      launch,
      (text) => running.has(job) && overview.changed(running.set(job, text)),
    ).then(() => {
      running.delete(job);
      endings.delete(ending);
      overview.ended(job);
      overview.changed(running);
    });
    endings.add(ending);
  }
  await Promise.all(endings);
}
