import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Project, bin, root, smallScene } from '../cli/project.js';

const scenes = {
  flow: `
    import { createWorkload } from ${JSON.stringify(join(root, 'bench/workloads.ts'))};
    const sim = await createWorkload('flow', 1, { threads: 1 });`,
  drum: `
    import { Simulation, hertzMindlin, mesh, rotation } from 'scree';
    const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -50], periodic: { y: 0.03 }, threads: 1 });
    const material = sim.addMaterial({ density: 2500, young: 2e6, poisson: 0.25, friction: 0.6, restitution: 0.4, rollingFriction: 0.1 });
    const sides = [...Array(16).keys()];
    const vertices = sides.flatMap((k) => [0, 0.03].map((y) => [0.05 * Math.cos(k * Math.PI / 8), y, 0.05 * Math.sin(k * Math.PI / 8)]));
    const triangles = sides.flatMap((k) => [0, 1, 3, 0, 3, 2].map((corner) => (2 * k + corner) % 32));
    sim.addWall(mesh({ vertices, triangles }), { material, motion: rotation({ center: [0, 0, 0], angularVelocity: [0, 15, 0] }) });
    sim.addSpheres(Array.from({ length: 300 }, (_, k) => ({
      position: [0.006 * (k % 10 - 4.5), 0.006 * (Math.floor(k / 10) % 5 + 0.5), 0.006 * Math.floor(k / 50) - 0.035],
      radius: 0.0024 + 0.0005 * (k * 0.618 % 1),
    })), { material });`,
};

// At step 400 it waits to be told to go on, unless the file 'go' is there already.
const stages = `
  import { existsSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  import { csvSeries } from 'scree';
  sim.every({ steps: 50 }, csvSeries('log.csv'));
  sim.every({ steps: 400 }, async () => {
    if (sim.step !== 400 || existsSync('go')) return;
    console.log('waiting in', process.pid);
    while (!existsSync('go')) await setTimeout(10);
  });
  await sim.run({ steps: 150 });
  sim.removeSpheres((await sim.measure()).contacts % 100);
  await sim.run({ steps: 550 });
  console.log('hash', await sim.stateHash());
  await sim.close();`;

async function waitFor(job, condition) {
  while (!condition()) {
    assert.equal(job.child.exitCode ?? job.child.signalCode, null, job.output.stderr);
    await setTimeout(2);
  }
}

const hashOf = ({ stdout, stderr }) => /hash (\w+)/.exec(stdout)?.[1] ?? assert.fail(stderr);
const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').map(Number);

describe('Checkpoints under scree run', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());
  const log = () => readFileSync(project.path('log.csv'), 'utf8');

  /** Runs script.ts, and calls `harm` with rank 0's process id and the command's at step 400. */
  async function harmed(flags, harm) {
    const job = project.start(process.execPath, [bin, 'run', 'script.ts', ...flags]);
    await waitFor(job, () => /waiting in \d+\n/.test(job.output.stdout));
    await harm(Number(/waiting in (\d+)/.exec(job.output.stdout)[1]), job.child.pid);
    project.write({ go: '' });
    return job.ended;
  }

  for (const [name, scene] of Object.entries(scenes)) {
    describe(`for the ${name}`, () => {
      let expected;
      before(async () => {
        project = new Project();
        project.write({ 'script.ts': scene + stages, go: '' });
        expected = [hashOf(await project.scree('run', 'script.ts')), log()];
        project.remove();
      });
      beforeEach(() => project.write({ 'script.ts': scene + stages }));

      it('save on SIGTERM on 3 ranks, and resume on 2', async () => {
        const stopped = await harmed(['--resume', '--ranks', '3'], async (pid) => {
          // As a scheduler does.
          for (const each of [...childrenOf(pid), pid]) process.kill(each, 'SIGTERM');
          await setTimeout(200);
        });
        assert.equal(stopped.signal, 'SIGTERM', stopped.stderr);
        assert.match(
          stopped.stderr,
          /from the beginning[^]*Stopped by SIGTERM at step [4-6]\d\d .* Saved script\.scree\.\nWrote log\.csv\n$/,
        );
        const resumed = await project.scree('run', 'script.ts', '--resume', '--ranks', '2');
        assert.match(resumed.stderr, /Resumed from script\.scree at step [4-6]\d\d /);
        assert.deepEqual([hashOf(resumed), log()], expected);
      });

      for (const rank of [0, 1]) {
        it(`retry after rank ${rank} is killed`, async () => {
          const flags = ['--ranks', '2', '--retries', '1', '--checkpoint-every', '0s'];
          const result = await harmed(flags, (pid) =>
            process.kill(rank ? childrenOf(pid).at(-1) : pid, 'SIGKILL'),
          );
          assert.match(result.stderr, /Retry 1 of 1\.\n[^]*Resumed from script\.scree at step [34]/);
          assert.deepEqual([hashOf(result), log()], expected);
          assert.equal(result.code, 0);
        });
      }
    });
  }

  it('pass SIGTERM through --retries, and retry no checkpoint of an earlier command', async () => {
    project.write({ 'script.ts': scenes.drum + stages });
    const stopped = await harmed(['--retries', '2'], async (_, command) => {
      process.kill(command, 'SIGTERM');
      await setTimeout(200);
    });
    assert.equal(stopped.signal, 'SIGTERM');
    assert.match(stopped.stderr, /Saved script\.scree/);
    project.write({ 'script.ts': `${smallScene} process.kill(process.pid, 'SIGKILL');` });
    const { code, stderr } = await project.scree('run', 'script.ts', '--retries', '1');
    assert.match(stderr, /Retry 1 of 1\.\nThere is no checkpoint of this run.*\n.*no retry is left/);
    assert.equal(code, 1);
  });

  it('never retry an error of the script', async () => {
    project.write({ 'script.ts': `${smallScene} console.log('ran'); await sim.run({ steps: -1 });` });
    const { code, stdout } = await project.scree('run', 'script.ts', '--retries', '2');
    assert.deepEqual([code, stdout], [1, 'ran\n']);
  });

  it('give each simulation of a script its own file', async () => {
    project.write({
      'script.ts': `
        import { Simulation, hertzMindlin } from 'scree';
        for (const steps of [5, 7]) {
          const sim = new Simulation({ law: hertzMindlin(), timeStep: 1e-5 });
          await sim.run({ steps });
          await sim.close();
        }`,
    });
    await project.scree('run', 'script.ts', '--checkpoint', 'saved/run.scree');
    const { stderr } = await project.scree('run', 'script.ts', '--checkpoint', 'saved/run.scree', '--resume');
    assert.match(stderr, /saved\/run\.scree at step 5 .*\n.*saved\/run\.2\.scree at step 7 /);
  });

  const growing = `${smallScene}
    await sim.save('run.scree');
    sim.memory.ballast = new Float64Array(4e6);`;
  const partials = () => readdirSync(project.folder).filter((name) => name.endsWith('.part'));
  const loadAndSave = `
    import { Simulation } from 'scree';
    const sim = await Simulation.load('run.scree');
    console.log((await sim.measure()).spheres);
    await sim.save('run.scree');`;

  it('leave a whole file when a save is killed, and clear up at the next', async () => {
    project.write({
      'script.ts': `${growing} for (;;) await sim.save('run.scree');`,
      'load.ts': loadAndSave,
    });
    const job = project.start(process.execPath, [bin, 'run', 'script.ts']);
    // Frozen first, so that the kill is sure to fall within a save.
    do {
      job.child.kill('SIGCONT');
      await waitFor(job, () => existsSync(project.path('run.scree')) && partials().length > 0);
      job.child.kill('SIGSTOP');
      await setTimeout(100);
    } while (partials().length === 0);
    job.child.kill('SIGKILL');
    await job.ended;
    assert.equal((await project.scree('run', 'load.ts')).stdout, '125\n');
    assert.deepEqual(partials(), []);
  });

  it('leave a whole file, and the run going, when there is no room', async () => {
    project.write({
      'script.ts': `${growing} await sim.run({ steps: 1 }); console.log('went on'); await sim.save('run.scree');`,
      'load.ts': loadAndSave,
    });
    // A limit on the size of files fails a write half way, as a full disk does, and needs no privilege.
    const command = [
      process.execPath,
      bin,
      'run',
      'script.ts',
      '--checkpoint',
      'run.scree',
      '--checkpoint-every',
      '0s',
    ];
    const { code, stdout, stderr } = await project.run('sh', [
      '-c',
      'ulimit -f 2000; exec "$@"',
      'sh',
      ...command,
    ]);
    assert.deepEqual([code, stdout], [1, 'went on\n']);
    assert.match(
      stderr,
      /warning: No checkpoint at step 0 [^]*error: save: cannot write .*EFBIG.* is unchanged/,
    );
    assert.deepEqual(partials(), []);
    assert.equal((await project.scree('run', 'load.ts')).stdout, '125\n');
  });
});
