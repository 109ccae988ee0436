// The program of a rank that rank 0 has spawned. It never runs user code.
import { json } from 'node:stream/consumers';
import { ignoreSignals, reportEnd } from './parallel/follower.js';
import { folderOf, removeSocketFolder, socketIn } from './parallel/socket-folder.js';
import type { Summons } from './parallel/spawn.js';

// Before the slow imports.
ignoreSignals();
const parent = process.ppid;
const { seat, invitation } = (await json(process.stdin)) as Summons;
const folder = folderOf(invitation.address) ?? '';
const orphaned = new AbortController();
setInterval(
  () => process.ppid !== parent && orphaned.abort(new Error('Rank 0 ended as the run began.')),
  100,
).unref();

try {
  // The library defines the operations.
  await import('./index.js');
  const { joinMeeting } = await import('./parallel/meeting.js');
  const { serveSessions } = await import('./parallel/session.js');
  const world = await joinMeeting(
    { ...seat, signal: orphaned.signal },
    () => invitation,
    () => ({ bind: socketIn(folder, seat.rank) }),
  );
  await serveSessions(world);
  const loss = await world.ended;
  // Rank 0 reports the loss of any other.
  if (loss?.rank === 0 && seat.rank === 1) reportEnd(world.failure);
  process.exitCode = loss ? 1 : 0;
} catch (error) {
  reportEnd(error);
  process.exitCode = 1;
}
removeSocketFolder(folder);
// The engine may be in the middle of a batch. The delay lets the links send their last notices.
setTimeout(() => process.exit(), 300).unref();
