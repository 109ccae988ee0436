// Runs the shell blocks of the manual, page by page, on small scripts and on this machine alone.
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, bin, root, smallScene } from '../cli/project.js';
import { freePort, until } from '../parallel/processes.js';
import { blocksOf, pages, textOf } from './pages.js';

/** Those that install, that run the tests or validations, or that need another host. */
const others = /^(npm (start|test|install|run validate)|apt-get|ssh|(\S+ )?npx mocha)\b/;

const script = `import { parameters } from 'scree'; parameters({ friction: 0.5, young: 2e7 });
${smallScene} sim.every({ steps: 10 }, vtkSeries('out/hopper')); await sim.run({ steps: 20 }); await sim.close();`;

function setUp(project, page) {
  const table = blocksOf(page, 'csv')[0] ?? '';
  project.write({
    ...Object.fromEntries(['drum', 'script', 'hopper'].map((name) => [`${name}.ts`, script])),
    'test.ts': blocksOf('docs/tutorial.md', 'ts')[0].replace('count: 1000', 'count: 200'),
    'triaxial.ts': `import { parameters, csvSeries } from 'scree'; const { friction } = parameters({ friction: 0.5, young: 2e7 });
${smallScene} sim.every({ steps: 1 }, csvSeries('curve.csv', ({ step }) => ({ step, q: friction * step }))); await sim.run({ steps: 3 }); await sim.close();`,
    'measured.csv': 'step,q\n0,0\n1,0.4\n2,0.8\n',
    'table.csv': table,
    'frictions.csv': table,
  });
  mkdirSync(project.path('node_modules/.bin'), { recursive: true });
  symlinkSync(bin, project.path('node_modules/.bin/scree'));
  symlinkSync(join(root, 'examples'), project.path('examples'));
}

async function shortened(line) {
  return line
    .replace(/ +#.*| \[.*/, '')
    .replace('npx ', '')
    .replace('count=20000', 'count=400')
    .replace(':log', ':log --samples 6 --rounds 1')
    .replace('8400', await freePort())
    .replace('-n 64', '--oversubscribe --bind-to none -n 2')
    .replace('tcp://node01:7450', `tcp://127.0.0.1:${await freePort()} --interface lo`);
}

describe('The commands of the manual', function () {
  this.timeout(600_000);
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it('name each validation, and no other', async () => {
    const { stdout } = await project.scree('run', join(root, 'test/validation/main.ts'), '--', '--help');
    const namesIn = (text, pattern) => new Set([...text.matchAll(pattern)].map(([, name]) => name));
    assert.deepEqual(
      namesIn(textOf('docs/validation.md'), /npm run validate -- ([a-z-]+)/g),
      namesIn(stdout, /^ {2}(?!help)([a-z][a-z-]*)/gm),
    );
  });

  for (const page of pages) {
    const lines = blocksOf(page, 'sh')
      .flatMap((block) =>
        block
          .trim()
          .replace(/^(export .*)\n/, '$1; ')
          .split('\n'),
      )
      .filter((line) => !others.test(line));
    if (lines.length === 0) continue;
    it(`run in ${page}`, async () => {
      setUp(project, page);
      const variables = {
        PATH: `${project.path('node_modules/.bin')}:${process.env.PATH}`,
        OMPI_ALLOW_RUN_AS_ROOT: '1',
        OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
      };
      for (const line of lines) {
        const command = await shortened(line);
        if (command.includes('scree init')) await project.run('rm', ['hopper.ts']);
        const { child, output, ended } = project.start('bash', ['-c', command], variables);
        if (command.startsWith('scree view')) {
          await until(() => /http:\/\/127/.test(output.stdout + output.stderr), 60, `${line} serves a page`);
          child.kill();
          await ended;
        } else {
          assert.equal((await ended).code, 0, `${line}\n${output.stderr}`);
        }
      }
    });
  }
});
