import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { hertzMindlin } from '../../src/index.js';
import { defineOperation, Ranks } from '../../src/parallel/ranks.js';
import { closeOthers, openSession, serveSessions } from '../../src/parallel/session.js';
import { checkSettings } from '../../src/scene/settings.js';
import { until } from './processes.js';
import { meet } from './worlds.js';

const settings = checkSettings({ law: hertzMindlin(), threads: 1 });

const report = defineOperation('test report', ({ communicator }, input, local) =>
  communicator.allGather([input, local?.()]),
);

const fail = defineOperation('test failure', async ({ communicator }, { culprit, waits }) => {
  if (communicator.rank === culprit) {
    communicator.send(0, 'left over', 'stale');
    throw Object.assign(new Error('The disk is full.'), { code: 'ENOSPC' });
  }
  if (waits) await Promise.all([communicator.barrier(), communicator.receive(culprit, 'never sent')]);
});

const exchange = defineOperation('test exchange', ({ communicator }, from) => {
  if (communicator.rank === from) communicator.send(0, 'left over', 'fresh');
  return communicator.rank === 0 ? communicator.receive(from, 'left over') : Promise.resolve();
});

describe('Operations', () => {
  let group, served;
  before(async () => {
    group = await meet(5);
    served = Promise.all(group.worlds.slice(1).map(serveSessions));
  });
  after(async () => {
    group.close();
    await served;
  });

  async function withSession(work) {
    const session = openSession(group.worlds[0]);
    await session.lead({ kind: 'open', settings });
    await work(({ name }, input, local) => session.lead({ kind: 'run', name, input }, local));
    await session.lead({ kind: 'close' });
  }

  it('give their input to every rank and their local data to rank 0, in two simulations at once', async () => {
    const simulate = (name) =>
      withSession(async (run) => {
        for (let count = 0; count < 20; count++) {
          assert.deepEqual(await run(report, name, () => count), [
            [name, count],
            ...Array(4).fill([name, undefined]),
          ]);
        }
      });
    await Promise.all([simulate('first'), simulate('second')]);
  });

  for (const waits of [true, false]) {
    it(`report an error on any rank${waits ? ', for which the others wait' : ''}, and then start afresh`, () =>
      withSession(async (run) => {
        for (let culprit = 0; culprit < 5; culprit++) {
          await assert.rejects(run(fail, { culprit, waits }), {
            name: 'ScreeError',
            code: 'ENOSPC',
            message: new RegExp(`^Rank ${culprit} \\(host .+, pid ${process.pid}\\): The disk is full\\.$`),
          });
          assert.equal(await run(exchange, culprit), 'fresh');
          assert.equal((await run(report, 1)).length, 5);
        }
      }));
  }

  it('end on the other ranks when rank 0 has dropped their simulation', async () => {
    const session = openSession(group.worlds[0]);
    await session.lead({ kind: 'open', settings });
    const countThreads = () => readdirSync('/proc/self/task').length;
    const before = countThreads();
    await closeOthers(session.control);
    await until(() => countThreads() <= before - 4, 5, "the others' engines end");
    await session.abandon();
  });

  it('are unknown to a spawned worker if the script defined them', async () => {
    const ranks = await Ranks.start({ ...settings, ranks: 2 });
    try {
      await assert.rejects(ranks.run(report, 1), /Rank 1 \(.*\): There is no operation test report/);
    } finally {
      await ranks.close();
    }
  });
});
