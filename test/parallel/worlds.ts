import { TreeCommunicator } from '../../src/parallel/collectives.js';
import { newSecret } from '../../src/parallel/keys.js';
import { hostMeeting, joinMeeting } from '../../src/parallel/meeting.js';
import { makeSocketFolder, removeSocketFolder, socketIn } from '../../src/parallel/socket-folder.js';
import { World } from '../../src/parallel/world.js';

export const loopback = { bind: 'tcp://127.0.0.1:*' };

/** Several ranks in this process, on real sockets. */
export async function meet(size, { network = false } = {}) {
  const folder = makeSocketFolder();
  const endpoint = (rank) => (network ? loopback : { bind: socketIn(folder, rank) });
  const seat = (rank) => ({ rank, size, faultTimeout: 30 });
  let invitation;
  const worlds = await Promise.all(
    Array.from({ length: size }, (_, rank) => {
      if (size === 1) return new World();
      if (rank === 0) return hostMeeting(seat(0), endpoint(0), newSecret(), (given) => (invitation = given));
      return joinMeeting(
        seat(rank),
        () => invitation,
        () => endpoint(rank),
      );
    }),
  );
  const communicators = worlds.map((world) => new TreeCommunicator(world, 'test'));
  return {
    worlds,
    communicators,
    invitation,
    /** The results of `work` on every rank. */
    onAll: (work) => Promise.all(communicators.map(work)),
    close() {
      for (const world of worlds) world.dismiss();
      removeSocketFolder(folder);
    },
  };
}
