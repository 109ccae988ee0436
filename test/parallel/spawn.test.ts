import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { bin } from '../cli/project.js';
import { RanksProject, endless, pile, until } from './processes.js';

const faultTimeout = 3;

describe('scree run --ranks', () => {
  let project;
  beforeEach(() => (project = new RanksProject()));
  afterEach(() => project.remove());

  async function start(script, ranks = 3) {
    project.write({ 'script.mjs': script });
    const flags = ['--ranks', String(ranks), '--fault-timeout', String(faultTimeout)];
    const run = project.start(process.execPath, [bin, 'run', 'script.mjs', ...flags]);
    await until(() => run.output.stdout !== '' || run.child.exitCode !== null, 30, 'the run starts');
    assert.notEqual(run.output.stdout, '', run.output.stderr);
    return run;
  }

  it('runs the script once, and exits though it never closes the simulation', async () => {
    const { ended } = await start(
      `${pile} globalThis.sim = make(); await sim.run({ steps: 50 }); console.log(sim.step);`,
    );
    const { code, stdout, stderr } = await ended;
    assert.deepEqual([code, stdout], [0, '50\n']);
    assert.match(stderr, /^Ran 50 steps[^\n]*\n$/m);
    await project.leavesNothing();
  });

  it('loads zeromq only for several ranks, and ends their workers on close', async () => {
    const { ended } = await start(`${pile}
      import { readFileSync } from 'node:fs';
      const lines = [];
      for (const ranks of [1, 2]) {
        const sim = make({ ranks });
        await sim.run({ steps: 1 });
        const children = () => readFileSync('/proc/self/task/' + process.pid + '/children', 'utf8').split(' ').length - 1;
        const before = children();
        await sim.close();
        lines.push([readFileSync('/proc/self/maps', 'utf8').includes('/zeromq/'), before, children()].join(' '));
      }
      console.log(lines.join(', '));`);
    assert.equal((await ended).stdout, 'false 0 0, true 1 0\n');
  });

  it('ends the workers of a simulation that the script has dropped', async () => {
    project.write({
      'script.mjs': `${pile}
        await (() => make({ ranks: 2 }).run({ steps: 1 }))();
        console.log('dropped');
        setInterval(gc, 50);`,
    });
    const { child, output } = project.start(process.execPath, ['--expose-gc', bin, 'run', 'script.mjs']);
    await until(() => output.stdout !== '', 30, 'the run ends');
    await until(() => project.workers().length + project.litter().length === 0, 10, 'the worker ends');
    assert.equal(child.exitCode, null);
  });

  it('keeps its sockets private, and its workers through Ctrl-C and SIGTERM', async () => {
    const { child, ended } = await start(
      endless.replace('const sim = make();', "$& sim.every({ steps: 50 }, vtkSeries('out/pile'));"),
    );
    assert.deepEqual(
      project.litter().map((name) => statSync(project.path(name)).mode & 0o777),
      [0o700],
    );
    const workers = project.workers();
    assert.equal(workers.length, 2);
    for (const pid of workers) {
      assert.match(readFileSync(`/proc/${pid}/cmdline`, 'utf8'), /^[^\0]+\0[^\0]+worker\.js\0$/);
      for (const signal of ['SIGTERM', 'SIGINT']) process.kill(pid, signal);
    }
    await setTimeout(300);
    child.kill('SIGINT');
    const { signal, stderr } = await ended;
    assert.equal(signal, 'SIGINT');
    assert.match(stderr, /Stopped by Ctrl-C/);
    assert.doesNotMatch(stderr, /error/);
    await project.leavesNothing();
  });

  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    for (const victim of ['a worker', 'rank 0']) {
      it(`ends in time, with a name, when ${victim} gets ${signal}`, async () => {
        const { child, ended } = await start(endless);
        const pid = victim === 'rank 0' ? child.pid : project.workers().at(-1);
        process.kill(pid, signal);
        await until(() => project.processes().length === 0, faultTimeout, 'all processes end');
        const { code, stderr } = await ended;
        assert.equal(code, victim === 'rank 0' ? null : 1);
        const name = `Rank ${victim === 'rank 0' ? '0' : '[12]'} \\(host ${hostname()}, pid ${pid}\\)`;
        assert.match(stderr, new RegExp(`^error: ${name} is lost`, 'm'));
        assert.equal(stderr.match(/^error/gm).length, 1);
        await project.leavesNothing();
      });
    }
  }

  it('gives the script a code for a lost rank, and lets it start again', async () => {
    const { ended } = await start(
      `${pile}
      const sim = make();
      await sim.run({ steps: 1 });
      console.log('running');
      await sim.run({ time: 1e9 }).catch((error) => console.log(error.name, error.code));
      await sim.close();
      await make().run({ steps: 1 });`,
      2,
    );
    process.kill(project.workers()[0], 'SIGKILL');
    const { code, stdout } = await ended;
    assert.deepEqual([code, stdout], [0, 'running\nScreeError SCREE_RANK_LOST\n']);
  });

  it('takes neither a blocked event loop nor a short pause for a death', async () => {
    const { ended } = await start(`${pile}
      const sim = make();
      await sim.run({ steps: 1 });
      console.log('running');
      const running = sim.run({ steps: 500 });
      await new Promise((resolve) => setTimeout(resolve, 5));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${1000 * (faultTimeout + 1)});
      await running;
      console.log(sim.step);`);
    const [worker] = project.workers();
    process.kill(worker, 'SIGSTOP');
    await setTimeout(500);
    process.kill(worker, 'SIGCONT');
    const { code, stdout, stderr } = await ended;
    assert.deepEqual([code, stdout], [0, 'running\n501\n'], stderr);
  });

  it('refuses bad flags', async () => {
    const [ranks, timeout] = await Promise.all([
      project.scree('run', 'script.mjs', '--ranks', '0'),
      project.scree('run', 'script.mjs', '--fault-timeout', '1'),
    ]);
    assert.match(ranks.stderr, /--ranks .* a whole number of 1 or more/);
    assert.match(timeout.stderr, /--fault-timeout .* from 2/);
  });
});
