import { createHash, randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { ScreeError } from '../scene/errors.js';
import type { Launch } from './launcher.js';
import type { Invitation } from './meeting.js';

function digest(job: string): string {
  return createHash('sha256').update(job).digest('hex').slice(0, 20);
}

/** Named after the job, in the working folder if machines must share it. */
export function defaultMeetingFile({ job, isOnOneMachine }: Launch): string {
  if (!job) {
    throw new ScreeError(
      'The launcher gives this job no name, so its ranks cannot tell it from another. ' +
        'Give --meet a file that no other job uses.',
    );
  }
  return resolve(isOnOneMachine ? tmpdir() : '.', `.scree-meeting-${digest(job)}`);
}

/** The file holds the run's secret: it appears whole, and only its owner can read it. */
export function writeInvitation(path: string, job: string, invitation: Invitation): void {
  const draft = `${path}.${randomUUID()}`;
  try {
    writeFileSync(draft, JSON.stringify({ job: digest(job), ...invitation }), { mode: 0o600, flag: 'wx' });
    renameSync(draft, path);
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    throw new ScreeError(
      `Cannot write the meeting file ${path}: ${(cause as Error).message}. ` +
        'Give --meet a file in a folder that you can write to and all machines share.',
      { cause },
    );
  }
}

/** Undefined until this job's file is there. One that someone else could have written or read does not count. */
export function readInvitation(path: string, job: string): Invitation | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const { uid, mode } = fstatSync(descriptor);
    if (uid !== process.getuid?.() || (mode & 0o077) !== 0) return undefined;
    const content = JSON.parse(readFileSync(descriptor, 'utf8')) as Invitation & { job: string };
    return content.job === digest(job) ? { address: content.address, secret: content.secret } : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
