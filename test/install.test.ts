import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Project, root, smallScene } from './cli/project.js';

describe('installed into an empty project', function () {
  // The first test compiles the engine.
  this.timeout(400_000).slow(120_000);

  let source;
  let project;
  beforeEach(() => ([source, project] = [new Project(), new Project()]));
  afterEach(() => [source, project].forEach((folder) => folder.remove()));

  async function succeed(folder, command, ...commandArguments) {
    const result = await folder.run(command, commandArguments);
    assert.equal(
      result.code,
      0,
      `${command} ${commandArguments.join(' ')}\n${result.stdout}${result.stderr}`,
    );
    return result;
  }

  async function install(specifier, ...flags) {
    project.write({ 'package.json': '{ "private": true }' });
    await succeed(
      project,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      ...flags,
      specifier,
    );
    assert.ok(existsSync(project.path('node_modules/scree/dist/src/index.d.ts')), 'the types are missing');
  }

  /** Gives what the first run wrote to stderr. */
  async function runScripts() {
    for (const name of ['hopper.ts', 'hopper.stl']) {
      cpSync(project.path(`node_modules/scree/examples/${name}`), project.path(name));
    }
    const hopper = await succeed(
      project,
      'node_modules/.bin/scree',
      'run',
      'hopper.ts',
      '--set',
      'time=0.01',
    );
    const [, index] = /^Open (.*\.pvd) in ParaView$/m.exec(hopper.stderr);
    assert.ok(existsSync(project.path(index)), index);

    project.write({
      'plain.mjs': `${smallScene} await sim.run({ steps: 10 }); console.log((await sim.particles()).count);`,
    });
    const plain = await succeed(project, process.execPath, 'plain.mjs');
    assert.deepEqual([plain.stdout, plain.stderr], ['125\n', '']);
    await succeed(project, 'node_modules/.bin/scree', 'init', '--example', 'fluidised-bed');
    const settings = ['--ranks', '2', '--set', 'count=500', '--set', 'time=0.002'];
    await succeed(project, 'node_modules/.bin/scree', 'run', 'fluidised-bed.ts', ...settings);
    assert.ok(existsSync(project.path('out/fluidised-bed.png')));
    return hopper.stderr;
  }

  it('from npm pack, with no install scripts, runs the hopper, a plain import, and a fluid on 2 ranks', async () => {
    const { stdout } = await succeed(source, 'npm', 'pack', root, '--json');
    await install(source.path(JSON.parse(stdout)[0].filename), '--ignore-scripts');
    assert.match(await runScripts(), /scree: building the C\+\+ engine/);
  });

  it('from a git URL, runs the hopper, a plain import, and a fluid on 2 ranks', async () => {
    // A repository of the files as they are now, committed or not.
    const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
    for (const name of execFileSync('git', listing, { cwd: root, encoding: 'utf8' }).split('\0')) {
      if (name && existsSync(join(root, name))) cpSync(join(root, name), source.path(name));
    }
    const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    await succeed(source, 'git', 'init');
    await succeed(source, 'git', 'add', '.');
    await succeed(source, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-m', 'Test');
    await install(`git+${pathToFileURL(source.folder).href}`);
    // This tree's engine is accepted only if every source that it was built from has been installed.
    for (const name of ['build/record.json', 'build/Release/scree.node'])
      cpSync(join(root, name), project.path(`node_modules/scree/${name}`));
    assert.doesNotMatch(await runScripts(), /scree: building/);
  });
});
