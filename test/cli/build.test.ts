import assert from 'node:assert/strict';
import { cpSync, readFileSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Project, root } from './project.js';

// The real builder and compiler, on an addon small enough to build in a second.
const tinyAddon = {
  'package.json': '{ "type": "module" }',
  'binding.gyp': JSON.stringify({
    targets: [{ target_name: 'scree', sources: ['native/module.cpp', 'native/answer.cpp'] }],
  }),
  'native/module.cpp': `
    #include <node_api.h>
    int answer();
    NAPI_MODULE_INIT() { napi_create_int32(env, answer(), &exports); return exports; }`,
  'native/answer.cpp': 'int answer() { return 1; }',
  'load.js': `
    import { createRequire } from 'node:module';
    import { ensureAddon } from './dist/src/engine/build.js';
    console.log(createRequire(import.meta.url)(await ensureAddon()));`,
};

describe('the build on first use', () => {
  let project;
  const load = () => project.run(process.execPath, ['load.js']);

  beforeEach(() => {
    project = new Project();
    project.write(tinyAddon);
    cpSync(join(root, 'dist'), project.path('dist'), { recursive: true });
    symlinkSync(join(root, 'node_modules'), project.path('node_modules'));
  });
  afterEach(() => project.remove());

  it('happens once when three processes start together, and not again', async () => {
    const results = await Promise.all([load(), load(), load()]);
    assert.deepEqual(
      results.map((result) => result.stdout),
      ['1\n', '1\n', '1\n'],
    );
    assert.equal(results.filter((result) => result.stderr.includes('scree: building')).length, 1);
    assert.deepEqual(await load(), { code: 0, signal: null, stdout: '1\n', stderr: '' });
  });

  it('compiles only what changed', async () => {
    await load();
    project.write({ 'native/answer.cpp': 'int answer() { return 2; }' });
    assert.equal((await load()).stdout, '2\n');
    const log = readFileSync(project.path('build/build.log'), 'utf8');
    assert.match(log, /answer\.o/);
    assert.doesNotMatch(log, /module\.o/);
  });

  it('notices a changed file that carries an old time', async () => {
    await load();
    project.write({ 'native/answer.cpp': 'int answer() { return 3; }' });
    utimesSync(project.path('native/answer.cpp'), 1e9, 1e9);
    assert.equal((await load()).stdout, '3\n');
  });

  it("shows the compiler's error, and never falls back on the old binary", async () => {
    await load();
    project.write({ 'native/answer.cpp': 'int answer() { return undeclared; }' });
    for (const attempt of ['first', 'second']) {
      const { code, stderr } = await load();
      assert.equal(code, 1, attempt);
      assert.match(stderr, /answer\.cpp:1:\d+: error: .*undeclared[^]*build\.log/);
    }
  });
});
