import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { meet } from './worlds.js';

for (const size of [1, 2, 3, 5, 8]) {
  describe(`The communicator on ${size} ${size === 1 ? 'rank' : 'ranks'}`, () => {
    const ranks = [...Array(size).keys()];
    const last = size - 1;
    let group;
    before(async () => (group = await meet(size)));
    after(() => group.close());

    it('matches messages by sender and tag', async () => {
      await group.onAll(async (own) => {
        for (const to of ranks) for (const tag of ['a', 'b', '0']) own.send(to, tag, [own.rank, to, tag]);
        for (const tag of ['0', 'b', 'a']) {
          for (const from of ranks) assert.deepEqual(await own.receive(from, tag), [from, own.rank, tag]);
        }
      });
    });

    it('broadcasts, scatters, gathers and reduces, all at once', async () => {
      await group.onAll(async (own) => {
        const { rank } = own;
        // The ranks start at different times.
        for (let turn = 0; turn < 3 * ((rank * 5) % 7); turn++) await setImmediate();
        const values = Float64Array.of(rank, -rank);
        const results = await Promise.all([
          own.gather(rank),
          own.allReduce(values, 'sum'),
          own.broadcast(`from ${rank}`),
          own.allReduce(values, 'min'),
          own.scatter(rank === 0 ? ranks.map((to) => [to]) : []),
          own.allGather([rank]),
          own.allReduce(values, 'max'),
          own.broadcast(undefined),
        ]);
        const sum = (size * last) / 2;
        assert.deepEqual(results, [
          rank === 0 ? ranks : [],
          Float64Array.of(sum, -sum),
          'from 0',
          Float64Array.of(0, -last),
          [rank],
          ranks.map((from) => [from]),
          Float64Array.of(last, -0),
          undefined,
        ]);
      });
    });

    it('gives every rank the same bits of a sum that rounds', async () => {
      const sums = await group.onAll((own) => own.allReduce(Float64Array.of((-10) ** own.rank / 3), 'sum'));
      for (const sum of sums) assert.deepEqual(sum, sums[0]);
    });

    it('holds every rank at a barrier until the last has come', async () => {
      let hasCome = false;
      await group.onAll(async (own) => {
        if (own.rank === last) {
          for (let turn = 0; turn < 200; turn++) await setImmediate();
          hasCome = true;
        }
        await own.barrier();
        assert.ok(hasCome);
      });
    });

    it('delivers 10,000 messages that were started at once, in order', async () => {
      const numbers = [...Array(10_000).keys()];
      const received = Promise.all(numbers.map(() => group.communicators[0].receive(last, 'many')));
      for (const number of numbers) group.communicators[last].send(0, 'many', number);
      assert.deepEqual(await received, numbers);
    });

    it('lets the sender overwrite an array at once', async () => {
      for (const length of [100, 1_000_000]) {
        const array = new Float64Array(length);
        for (const value of [1, 2, 3]) group.communicators[0].send(last, 'reused', array.fill(value));
        array.fill(-1);
        for (const value of [1, 2, 3]) {
          const received = await group.communicators[last].receive(0, 'reused');
          assert.ok(received.length === length && received.every((entry) => entry === value));
        }
      }
    });

    it('refuses a rank that does not exist', () => {
      const [own] = group.communicators;
      assert.throws(() => own.send(size, 'tag', 1), new RegExp(`send: the rank is ${size}; .* 0 to ${last}`));
      assert.throws(() => own.receive(-1, 'tag'), /receive: the rank is -1/);
    });
  });
}

describe('The cost of a collective', () => {
  for (const size of [4, 32]) {
    it(`is 3 messages a rank, in a chain of logarithmic length, on ${size} ranks`, async () => {
      const { worlds, communicators, onAll, close } = await meet(size);
      // The longest chain of messages that has reached each rank.
      const chains = worlds.map(() => 0);
      for (const world of worlds) {
        const [send, receive] = [world.send.bind(world), world.receive.bind(world)];
        world.send = (channel, to, tag, value) => send(channel, to, tag, [chains[world.rank] + 1, value]);
        world.receive = async (...request) => {
          const [chain, value] = await receive(...request);
          chains[world.rank] = Math.max(chains[world.rank], chain);
          return value;
        };
      }
      await onAll((own) => own.allReduce(Float64Array.of(1), 'sum')).finally(close);
      const counts = communicators.map(({ sent }) => sent.messages);
      assert.equal(
        counts.reduce((sum, count) => sum + count),
        2 * (size - 1),
      );
      assert.ok(Math.max(...counts) <= 3);
      assert.equal(Math.max(...chains), 2 * Math.log2(size));
    });
  }
});

describe('A communicator that has lost a rank', () => {
  it('fails every pending and later call, on every rank', async () => {
    const { worlds, communicators, close } = await meet(5);
    const pending = communicators.slice(0, 4).map((own) => own.barrier());
    for (let count = 0; count < 100; count++) communicators[0].send(4, 'unread', new Float64Array(10_000));
    // Its sockets close with no word to the others.
    worlds[4].transport.close();
    const lost = {
      name: 'ScreeError',
      code: 'SCREE_RANK_LOST',
      message: /^Rank 4 \(host .+, pid \d+\) is lost/,
    };
    try {
      for (const barrier of pending) await assert.rejects(barrier, lost);
      assert.throws(() => communicators[1].send(2, 'late', 1), lost);
      await assert.rejects(communicators[2].receive(1, 'late'), lost);
    } finally {
      worlds[4].transport.send = () => undefined;
      close();
    }
  });
});
