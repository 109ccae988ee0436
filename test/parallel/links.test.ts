import assert from 'node:assert/strict';
import { spawnWorld } from '../../src/parallel/spawn.js';

describe('A link that is full of unread messages', () => {
  before(() => (process.env.SCREE_FAULT_TIMEOUT = '3'));
  after(() => delete process.env.SCREE_FAULT_TIMEOUT);

  it('still notices that its rank is frozen', async () => {
    const { world, release } = await spawnWorld(2);
    process.kill(world.members[1].pid, 'SIGSTOP');
    world.send('test', 1, 'large', new Float64Array(4_000_000));
    const limit = setTimeout(() => world.dismiss(), 3000);
    try {
      await assert.rejects(world.receive('test', 1, 'answer'), { code: 'SCREE_RANK_LOST' });
    } finally {
      clearTimeout(limit);
      await release();
    }
  });
});
