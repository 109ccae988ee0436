import assert from 'node:assert/strict';
import { Project, smallScene } from './project.js';

describe('scree run', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  describe('loads', () => {
    for (const manifest of [undefined, {}, { type: 'commonjs' }, { type: 'module' }]) {
      it(`top-level await with ${manifest ? `the package.json ${JSON.stringify(manifest)}` : 'no package.json'}`, async () => {
        if (manifest) project.write({ 'package.json': JSON.stringify(manifest) });
        project.write({
          'script.ts': 'const answer: number = await Promise.resolve(42); console.log(answer);',
          'script.js': 'console.log(await Promise.resolve(42));',
        });
        for (const script of ['script.ts', 'script.js']) {
          const result = await project.scree('run', script);
          assert.deepEqual(result, { code: 0, signal: null, stdout: '42\n', stderr: '' });
        }
      });
    }

    it('local files, however TypeScript lets them be named', async () => {
      project.write({
        'script.ts': `
          import { Size } from './lib/a.ts';
          import { b, type Unused } from './lib/b.js';
          import { c } from './lib/c';
          import { d } from './lib';
          import { e } from './lib/module.js';
          import f from './lib/common.js';
          console.log(Size.Small, b, c, d, e, f);`,
        'lib/a.ts': 'export enum Size { Small = 1 }',
        'lib/b.ts': 'export const b: number = await 2; export interface Unused {}',
        'lib/c.ts': 'export const c = 3;',
        'lib/index.ts': 'export const d = 4;',
        'lib/module.js': 'export const e = 5;',
        'lib/common.js': 'module.exports = 6;',
      });
      const { stdout, stderr } = await project.scree('run', 'script.ts');
      assert.equal(stderr, '');
      assert.equal(stdout, '1 2 3 4 5 6\n');
    });

    it("the project's own scree, when it has one", async () => {
      project.write({
        'node_modules/scree/package.json': '{ "name": "scree", "type": "module", "exports": "./index.js" }',
        'node_modules/scree/index.js': "export const copy = 'local';",
        'cases/script.ts': "import { copy } from 'scree'; console.log(copy);",
      });
      assert.equal((await project.scree('run', 'cases/script.ts')).stdout, 'local\n');
    });
  });

  it('runs a simulation in a folder without scree, and says which file to open', async () => {
    project.write({
      'script.ts': `${smallScene}
        sim.every({ steps: 50 }, vtkSeries('out/pile'));
        await sim.run({ steps: 100 });
        console.log((await sim.measure()).step);`,
    });
    const { code, stdout, stderr } = await project.scree('run', 'script.ts');
    assert.equal(code, 0, stderr);
    assert.equal(stdout, '100\n');
    assert.match(stderr, /^Ran 100 steps to t = 0\.001000 s in .*\nOpen out\/pile\.pvd in ParaView\n$/m);
  });

  it('gives the script its arguments as node does, and the threads in SCREE_THREADS', async () => {
    project.write({ 'script.ts': 'console.log(JSON.stringify([process.argv, process.env.SCREE_THREADS]));' });
    const { stdout } = await project.scree('run', 'script.ts', '--threads', '3', '--', '--threads', 'a b');
    assert.deepEqual(JSON.parse(stdout), [
      [process.execPath, project.path('script.ts'), '--threads', 'a b'],
      '3',
    ]);
  });

  it("keeps the script's exit code", async () => {
    project.write({ 'script.ts': 'process.exitCode = 5;' });
    assert.equal((await project.scree('run', 'script.ts')).code, 5);
  });

  describe('refuses', () => {
    const cases = [
      [['run'], /missing required argument 'script'/],
      [['rum', 'script.ts'], /unknown command 'rum'/],
      [['run', 'script.ts', '--threads', '0'], /'0' is invalid\. It must be a whole number of 1 or more/],
      [['run', 'script.ts', '--threads', '1.5'], /'1\.5' is invalid/],
      [['run', 'script.ts', '--time', '1'], /unknown option '--time'[^]*-- script arguments/],
      [['run', 'absent.ts'], /^error: Cannot run absent\.ts: there is no file .*absent\.ts\..*\n$/],
      [['run', '.'], /it is a folder/],
      [['run', 'bed.txt'], /must end in one of \.ts/],
    ];
    for (const [commandArguments, message] of cases) {
      it(commandArguments.join(' '), async () => {
        project.write({ 'script.ts': "console.log('ran');", 'bed.txt': '0 0 0 1' });
        const { code, stdout, stderr } = await project.scree(...commandArguments);
        assert.deepEqual([code, stdout], [1, '']);
        assert.match(stderr, message);
      });
    }
  });
});
