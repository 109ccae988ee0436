import assert from 'node:assert/strict';
import { chmodSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Push, curveKeyPair } from 'zeromq';
import { decode, encode } from '../../src/parallel/codec.js';
import { deriveKeys, newSecret } from '../../src/parallel/keys.js';
import { findLaunch } from '../../src/parallel/launcher.js';
import { defaultMeetingFile, readInvitation, writeInvitation } from '../../src/parallel/meeting-file.js';
import { hostMeeting, joinMeeting } from '../../src/parallel/meeting.js';
import { shareOfCores, thisMember } from '../../src/parallel/member.js';
import { Inbox, Link } from '../../src/parallel/sockets.js';
import { Project } from '../cli/project.js';
import { loopback, meet } from './worlds.js';

describe('A client without the key', () => {
  it('is refused, where one with the key is heard', async () => {
    const { communicators, invitation, close } = await meet(2, { network: true });
    const keys = deriveKeys(invitation.secret);
    const wrong = deriveKeys(newSecret());
    const message = (text) => encode([1, 'test', ':tag', text]);
    const unencrypted = new Push({ linger: 0 });
    const { publicKey, secretKey } = curveKeyPair();
    const ownKeys = new Push({
      linger: 0,
      curveServerKey: publicKey,
      curvePublicKey: publicKey,
      curveSecretKey: secretKey,
    });
    const otherRun = new Link(invitation.address, wrong, 10_000);
    const withoutPassword = new Link(invitation.address, { ...keys, password: wrong.password }, 10_000);
    const rightful = new Link(invitation.address, keys, 10_000);
    try {
      // Even the password does not get these past the handshake.
      for (const socket of [unencrypted, ownKeys]) {
        socket.connect(invitation.address);
        await socket.send([keys.password, ...message('stranger')]);
      }
      for (const link of [otherRun, withoutPassword]) link.send(message('stranger'));
      await Promise.all([withoutPassword.opened, setTimeout(500)]);
      rightful.send(message('member'));
      assert.equal(await communicators[0].receive(1, 'tag'), 'member');
      assert.equal(otherRun.state, 'opening');
    } finally {
      for (const client of [unencrypted, ownKeys, otherRun, withoutPassword, rightful]) client.close();
      close();
    }
  });
});

describe('The meeting of ranks', () => {
  const seat = (rank, faultTimeout = 30) => ({ rank, size: 2, faultTimeout });
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it('refuses another version of scree, and tells that rank', async () => {
    const secret = newSecret();
    const inbox = await Inbox.bind(loopback.bind, deriveKeys(secret));
    let link;
    const hosted = hostMeeting(seat(0), loopback, secret, ({ address }) => {
      link = new Link(address, deriveKeys(secret), 10_000);
      link.send(encode({ ...thisMember(), rank: 1, size: 2, version: '0.0.0', address: inbox.address }));
    });
    const refusal = /Rank 1 \(.*\) runs scree 0\.0\.0, and rank 0 runs \d/;
    try {
      await assert.rejects(hosted, refusal);
      let frames;
      while (!frames) frames = await inbox.next();
      assert.match(decode(frames).refusal, refusal);
    } finally {
      link.close();
      inbox.close();
    }
  });

  it('outlasts a stale file', async () => {
    const file = project.path('meeting');
    const earlier = await meet(2, { network: true });
    earlier.close();
    writeInvitation(file, 'job', earlier.invitation);
    const joined = joinMeeting(
      seat(1),
      () => readInvitation(file, 'job'),
      () => loopback,
    );
    await setTimeout(100);
    const hosted = hostMeeting(seat(0), loopback, newSecret(), (invitation) =>
      writeInvitation(file, 'job', invitation),
    );
    for (const world of await Promise.all([hosted, joined])) world.dismiss();
  });

  it('names a rank that never comes', async () => {
    const lost = (rank) => ({
      code: 'SCREE_RANK_LOST',
      message: new RegExp(`^Rank ${rank} is lost: .* within 0.2 s`),
    });
    await assert.rejects(
      hostMeeting(seat(0, 0.02), loopback, newSecret(), () => undefined),
      lost(1),
    );
    await assert.rejects(
      joinMeeting(
        seat(1, 0.02),
        () => undefined,
        () => loopback,
      ),
      lost(0),
    );
  });

  it('keeps its file private, and reads none of another job or open to others', () => {
    const file = project.path('meeting');
    const invitation = { address: 'tcp://127.0.0.1:1', secret: newSecret() };
    writeInvitation(file, 'job', invitation);
    assert.equal(statSync(file).mode & 0o777, 0o600);
    assert.deepEqual(readInvitation(file, 'job'), invitation);
    assert.equal(readInvitation(file, 'other job'), undefined);
    chmodSync(file, 0o644);
    assert.equal(readInvitation(file, 'job'), undefined);
    assert.throws(
      () => writeInvitation(project.path('no/file'), 'job', invitation),
      /Cannot write the meeting file/,
    );
  });
});

describe('The launcher', () => {
  const batch = { SLURM_JOB_ID: '7', SLURM_PROCID: '0', SLURM_NTASKS: '8' };
  const step = {
    ...batch,
    SLURM_PROCID: '3',
    SLURM_STEP_ID: '0',
    SLURM_STEP_NUM_TASKS: '8',
    SLURM_STEP_NUM_NODES: '2',
  };
  const place = (environment) => {
    const { rank, size, isOnOneMachine } = findLaunch(environment);
    return [rank, size, isOnOneMachine];
  };

  it('is not Slurm in an sbatch script or the shell of salloc', () => {
    assert.equal(findLaunch(batch), undefined);
    assert.equal(findLaunch({ ...step, SLURM_STEP_ID: '4294967290' }), undefined);
  });

  it('is the innermost one', () => {
    assert.deepEqual(place(step), [3, 8, false]);
    assert.deepEqual(place({ ...step, PMI_RANK: '3', PMI_SIZE: '8' }), [3, 8, false]);
    assert.deepEqual(place({ ...step, PMI_RANK: '1', PMI_SIZE: '2', MPI_LOCALNRANKS: '2' }), [1, 2, true]);
    const openMpi = { OMPI_COMM_WORLD_RANK: '5', OMPI_COMM_WORLD_SIZE: '6', OMPI_COMM_WORLD_LOCAL_SIZE: '3' };
    assert.deepEqual(place({ ...step, ...openMpi }), [5, 6, false]);
    assert.throws(() => findLaunch({ PMI_RANK: '2', PMI_SIZE: '2' }), /PMI_RANK is 2 and PMI_SIZE is 2/);
  });

  it('gives each job, step and restart a meeting file of its own', () => {
    const changes = [
      {},
      { SLURM_PROCID: '4' },
      { SLURM_JOB_ID: '8' },
      { SLURM_STEP_ID: '1' },
      { SLURM_RESTART_COUNT: '1' },
    ];
    const files = changes.map((change) => defaultMeetingFile(findLaunch({ ...step, ...change })));
    assert.equal(files[0], files[1]);
    assert.equal(new Set(files).size, 4);
    assert.throws(() => defaultMeetingFile(findLaunch({ PMI_RANK: '0', PMI_SIZE: '2' })), /Give --meet/);
  });
});

describe("A rank's share of the cores", () => {
  const member = (affinity, cores, host = 'a') => ({ host, pid: 1, cores, affinity });

  it('follows the affinity masks of the ranks on its machine', () => {
    const shares = (...members) => members.map((own) => shareOfCores(own, members));
    assert.deepEqual(shares(member('0-7', 8), member('0-7', 8), member('0-7', 8, 'b')), [4, 4, 8]);
    assert.deepEqual(shares(member('0-2,8', 4), member('3-4', 2)), [4, 2]);
    assert.deepEqual(shares(...Array(3).fill(member('0-5', 6))), [2, 2, 2]);
    assert.deepEqual(shares(...Array(3).fill(member('0', 1))), [1, 1, 1]);
  });
});
