import { setTimeout } from 'node:timers/promises';
import { ignoreSignals, reportEnd } from '../parallel/follower.js';
import type { MeetingOptions } from '../parallel/launch.js';
import { setLaunchedWorld } from '../parallel/launched.js';
import { findLaunch, forgetLaunch, type Launch } from '../parallel/launcher.js';
import { ScreeError } from '../scene/errors.js';

export interface RankOptions extends MeetingOptions {
  ranks?: number;
  /** s */
  faultTimeout?: number;
}

/** A launcher ends all ranks when one fails, so a worker first leaves rank 0 this long to report (ms). */
const timeToReport = 500;

/** Serves rank 0 until it ends. */
async function work(launch: Launch, options: MeetingOptions): Promise<never> {
  const { meetLaunched } = await import('../parallel/launch.js');
  const { serveSessions } = await import('../parallel/session.js');
  // The library defines the operations.
  await import('../index.js');
  const world = await meetLaunched(launch, options);
  ignoreSignals();
  await serveSessions(world);
  const loss = await world.ended;
  if (loss?.witness === launch.rank) reportEnd(world.failure);
  // It also lets the links send their last notices.
  await setTimeout(loss ? timeToReport : timeToReport / 5);
  process.exit(loss ? 1 : 0);
}

/** Applies the options for ranks. Under a launcher it meets the other ranks, and returns only on rank 0. */
export async function setUpRanks(options: RankOptions): Promise<void> {
  const { ranks, faultTimeout } = options;
  if (faultTimeout !== undefined) process.env.SCREE_FAULT_TIMEOUT = String(faultTimeout);
  const launch = findLaunch(process.env);
  if (!launch) {
    if (ranks !== undefined) process.env.SCREE_RANKS = String(ranks);
    return;
  }
  if (ranks !== undefined && ranks !== launch.size) {
    throw new ScreeError(`--ranks is ${ranks}, but the launcher started ${launch.size}. Leave --ranks out.`);
  }
  if (launch.rank > 0) await work(launch, options);
  const { meetLaunched } = await import('../parallel/launch.js');
  setLaunchedWorld(await meetLaunched(launch, options));
  forgetLaunch();
}
