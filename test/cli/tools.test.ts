import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../viewer/waiting.js';
import { bin, Project, root, smallScene } from './project.js';

describe('The tools of the command line', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());
  const script = `${smallScene} export const answer = 42; await sim.run({ steps: 10 }); await sim.close();`;

  it('include a shell, which goes on with the simulation of a script on 3 ranks, line by line', async () => {
    project.write({
      'first.ts': script,
      'whole.ts': `${smallScene} await sim.run({ steps: 510 }); console.log(await sim.stateHash());`,
    });
    const { child, ended } = project.start(process.execPath, [bin, 'shell', 'first.ts', '--ranks', '3']);
    child.stdin.end(`await sim.run({
      steps: 500 })
      console.log(answer, (await sim.timing()).length, typeof plotRose, await sim.stateHash())
      await sim.run({})
      await sim.save('later.scree')
      void (await Simulation.load('later.scree', { ranks: 1 }))
      sim.step\n`);
    const [{ code, stdout }, whole] = await Promise.all([ended, project.scree('run', 'whole.ts')]);
    assert.match(stdout, new RegExp(`^42 3 function ${whole.stdout}.*error: run: the options are.*\n510\n$`));
    assert.equal(code, 1);
  });

  it('include a shell that completes names at a terminal, where Ctrl-C stops only the run', async () => {
    project.write({ 'first.ts': script });
    const terminal = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';
    const { child, output, ended } = project.start(
      'python3',
      ['-c', terminal, process.execPath, bin, 'shell', 'first.ts'],
      { TERM: 'xterm' },
    );
    const type = async (keys, expected) => {
      output.stdout = '';
      child.stdin.write(keys);
      await until(
        () => expected.test(output.stdout),
        () => `${expected} in ${output.stdout}`,
      );
    };
    await type('', /scree> /);
    await type('sim.stateH\t', /stateHash/);
    await type('.name\r', /'stateHash'/);
    await type('await sim.run({ time: 1e6 })\r', /steps\/s/);
    await type('\x03', /interrupted|Stopped by Ctrl-C/);
    await type('(await sim.measure()).spheres * 2\r', /250/);
    await type('await sim.run({ steps: 1 }).then(() => 7 * 111)\r', /777/);
    child.stdin.write('\x04');
    assert.equal((await ended).code, 0);
  });

  it('include init, which copies an example with its files and overwrites nothing', async () => {
    assert.match(
      (await project.scree('init', 'my study')).stdout,
      /cd 'my study'\n {2}npm install\n {2}npx scree run hopper.ts/,
    );
    assert.deepEqual(readdirSync(project.path('my study')), [
      '.gitignore',
      'hopper.stl',
      'hopper.ts',
      'package.json',
      'tsconfig.json',
    ]);
    assert.equal((await project.scree('run', 'my study/hopper.ts', '--set', 'time=0.001')).code, 0);
    assert.match((await project.scree('init', 'my study')).stderr, /has hopper.ts and hopper.stl already/);
    project.write({ 'package.json': '{}' });
    await project.scree('init', '--example', 'openfoam-cavity');
    assert.ok(readdirSync(project.path('openfoam-cavity')).includes('system'));
    assert.equal(readFileSync(project.path('package.json'), 'utf8'), '{}');
    assert.match(
      (await project.scree('init', '--example', '../src/index')).stderr,
      /no example .* bouncing-ball/,
    );
    assert.match(
      (await project.scree('init', '--list')).stdout,
      /^bouncing-ball +A ball bounces on a floor\.$/m,
    );
  });

  it('include info, which describes a checkpoint of any format and finds damage', async () => {
    project.write({ 'save.ts': `${smallScene} await sim.run({ steps: 7 }); await sim.save('a.scree');` });
    await project.scree('run', 'save.ts');
    assert.match(
      (await project.scree('info', 'a.scree')).stdout,
      /^step +7\n[^]*^spheres +125\nlaw +hertzMindlin\n[^]*name: 'sand'/m,
    );
    const folder = join(root, 'test/fixtures/checkpoint-1');
    const old = readdirSync(folder).find((name) => name.endsWith('.scree'));
    assert.equal(JSON.parse((await project.scree('info', join(folder, old), '--json')).stdout).format, 1);
    const bytes = readFileSync(project.path('a.scree'));
    bytes[bytes.length - 2000] ^= 1;
    writeFileSync(project.path('a.scree'), bytes);
    assert.match((await project.scree('info', 'a.scree')).stderr, /^error: .*'spheres' fails its checksum/);
  });
});
