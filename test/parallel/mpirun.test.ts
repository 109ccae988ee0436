import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { bin } from '../cli/project.js';
import { RanksProject, endless, freePort, pile, until } from './processes.js';

const comparison = `${pile}
async function hash(options) {
  const sim = make(options);
  await sim.run({ steps: 400 });
  return sim.stateHash();
}
console.log(await hash({ ranks: 1 }), await hash(), ...(await Promise.all([hash(), hash()])));
`;

describe('mpirun scree run', () => {
  let project;
  beforeEach(() => (project = new RanksProject()));
  afterEach(() => project.remove());

  function mpirun(ranks, script, flags = [], variables = {}) {
    project.write({ 'script.mjs': script });
    const options = ['--oversubscribe', '--bind-to', 'none', '-n', String(ranks)];
    return project.start('mpirun', [...options, process.execPath, bin, 'run', 'script.mjs', ...flags], {
      OMPI_ALLOW_RUN_AS_ROOT: '1',
      OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
      ...variables,
    });
  }

  async function givesOneHash({ ended }) {
    const { code, stdout, stderr } = await ended;
    assert.equal(code, 0, stderr);
    assert.match(stdout, /^([0-9a-f]{16}) \1 \1 \1\n$/);
    assert.doesNotMatch(stderr, /error/);
    await project.leavesNothing();
  }

  it('runs the script once, and gives each simulation the hash of one rank', () =>
    givesOneHash(mpirun(3, comparison)));

  it('does so over the network, meeting in a file', () =>
    givesOneHash(mpirun(2, comparison, ['--interface', 'lo', '--meet', 'scree-meeting'])));

  it('does so meeting at an address', async () => {
    const flags = ['--interface', 'lo', '--meet', `tcp://127.0.0.1:${await freePort()}`];
    await givesOneHash(mpirun(2, comparison, flags, { SCREE_KEY: randomBytes(32).toString('hex') }));
  });

  it("ends with the script's error, and blames no rank", async () => {
    const { code, stderr } = await mpirun(2, `${pile} await make({ ranks: 5 }).run({ steps: 1 });`).ended;
    assert.equal(code, 1);
    assert.match(stderr, /error: new Simulation: ranks is 5, but the launcher started 2/);
    assert.doesNotMatch(stderr, /is lost/);
    await project.leavesNothing();
  });

  it('leaves nothing behind after Ctrl-C', async () => {
    const { child, output, ended } = mpirun(2, endless);
    await until(() => output.stdout !== '', 30, 'the run starts');
    assert.equal(project.litter().length, 1);
    child.kill('SIGINT');
    assert.doesNotMatch((await ended).stderr, /is lost/);
    await project.leavesNothing();
  });

  it('names a frozen rank, and ends every rank in time', async () => {
    const { output, ended } = mpirun(3, endless, ['--fault-timeout', '4']);
    await until(() => output.stdout !== '', 30, 'the run starts');
    const pids = [0, 1, 2].map((rank) => project.pidOfMpiRank(rank));
    process.kill(pids[2], 'SIGSTOP');
    await until(() => !project.processes().some((pid) => pids.includes(pid)), 4, 'all ranks end');
    const { code, stderr } = await ended;
    assert.notEqual(code, 0);
    assert.match(stderr, new RegExp(`error: Rank 2 \\(host .*, pid ${pids[2]}\\) is lost`));
    await project.leavesNothing();
  });
});
