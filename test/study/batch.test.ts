import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { bin, Project, smallScene } from '../cli/project.js';
import { until } from '../viewer/waiting.js';

describe('scree batch', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());
  const read = (name) => (existsSync(project.path(name)) ? readFileSync(project.path(name), 'utf8') : '');
  const summary = () => parse(read('table.batch/summary.csv'), { columns: true, cast: true });
  // Each start leaves a line in starts.txt. A job with hold waits while the file hold is there.
  const script = `
    import { appendFileSync, existsSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    import { parameters, readTable, report } from 'scree';
    import { plot } from 'scree/plot';
    const given = parameters({ side: { default: 1, min: 0 }, name: 'plain', hold: false, draw: false });
    appendFileSync(new URL('starts.txt', import.meta.url), given.side + '\\n');
    while (given.hold && existsSync(new URL('hold', import.meta.url))) await setTimeout(20);
    if (given.side === 13) throw new Error('unlucky');
    const [factor] = (await readTable('factor.csv')).column('factor');
    if (given.draw) await plot('out/area.csv', { time: [0, 1], area: [0, given.side ** 2] }, { y: 'area', reference: { One: 1 } });
    report({ area: factor * given.side ** 2, echo: given.name });`;
  const write = (table) =>
    project.write({ 'job.ts': script, 'table.csv': table, 'factor.csv': 'factor\n10\n' });

  it('finishes the rest when rows fail, reports those, and merges results and plots', async () => {
    write(
      'Side (mm);name;draw;description\r\n2000;"=a; $(b) \'c\'";WAHR;first\r\n13000;;;\r\n-1;;;\r\n3000,5;;1;\r\n',
    );
    const { code, stdout, stderr } = await project.scree('batch', 'table.csv', 'job.ts');
    assert.equal(code, 1);
    assert.match(stdout, /2 of 4 jobs are done/);
    assert.match(
      stderr,
      /line 3: Error: unlucky\n.*log.txt\n.*line 4: side is '-1'; it must be a number of at least 0/,
    );
    const rows = summary();
    assert.deepEqual(
      rows.map(({ state, side, area, echo }) => [state, side, area, echo]),
      [
        ['done', 2, 40, "'=a; $(b) 'c'"],
        ['failed', 13, '', ''],
        ['failed', -0.001, '', ''],
        ['done', 3.0005, 10 * 3.0005 ** 2, 'plain'],
      ],
    );
    assert.match(read(`table.batch/${rows[0].folder}/log.txt`), /^scree run .* --set side=2 [^]*area = 40/);
    const curves = parse(read('table.batch/plots/area.plot.csv'))
      .slice(1)
      .map((row) => row[1]);
    assert.deepEqual([...new Set(curves)], ['first', 'One', 'side=3.0005, draw=true']);
    assert.ok(existsSync(project.path('table.batch/plots/area.png')));
  });

  it('repeats no finished job when it is killed and started again, or when rows are added', async () => {
    write('side,hold\n1,false\n2,true\n3,false\n');
    project.write({ hold: '' });
    const { child, ended } = project.start(process.execPath, [
      bin,
      'batch',
      'table.csv',
      'job.ts',
      '--cores',
      '1',
    ]);
    await until(() => read('starts.txt') === '1\n2\n');
    child.kill('SIGKILL');
    await ended;
    project.write({ 'table.csv': 'side,hold\n4,false\n1,false\n2,true\n3,false\n' });
    const again = project.scree('batch', 'table.csv', 'job.ts', '--cores', '1');
    await until(() => read('starts.txt') === '1\n2\n4\n2\n');
    rmSync(project.path('hold'));
    assert.equal((await again).code, 0);
    assert.equal(read('starts.txt'), '1\n2\n4\n2\n3\n');
    assert.deepEqual(
      summary().map(({ area }) => area),
      [160, 10, 40, 90],
    );

    project.write({ 'job.ts': `${script}\n` });
    assert.match(
      (await project.scree('batch', 'table.csv', 'job.ts')).stderr,
      /has changed since 4 of these jobs were done/,
    );
    assert.equal((await project.scree('batch', 'table.csv', 'job.ts', '--keep')).code, 0);
    assert.equal(read('starts.txt'), '1\n2\n4\n2\n3\n');
  });

  it('lets a stopped job go on from its checkpoint, on several ranks, to the same bits', async () => {
    project.write({
      'table.csv': 'stop !RANKS\nFalse 1\nTrue 2\n',
      'job.ts': `${smallScene}
        import { existsSync, writeFileSync } from 'node:fs';
        import { parameters, report } from 'scree';
        const { stop } = parameters({ stop: false });
        const wasStopped = existsSync('stopped');
        sim.every({ steps: 100 }, () => {
          if (wasStopped && sim.step < 200) throw new Error('It began again.');
          if (stop && sim.step === 200 && !wasStopped) (writeFileSync('stopped', ''), process.kill(process.pid, 'SIGTERM'));
        });
        await sim.run({ steps: 1000 });
        report({ hash: 'h' + (await sim.stateHash()), ranks: (await sim.timing()).length, wasStopped });
        await sim.close();`,
    });
    const run = () => project.scree('batch', 'table.csv', 'job.ts', '--checkpoint-every', '1h');
    assert.match((await run()).stderr, /line 3: Stopped by SIGTERM/);
    assert.equal((await run()).code, 0);
    const [whole, resumed] = summary();
    assert.deepEqual([resumed.hash, resumed.ranks, resumed.wasStopped], [whole.hash, 2, 'true']);
  });

  it('writes a job array whose tasks each run one row', async () => {
    write('side\n1\n2\n3\n');
    await project.scree('batch', 'table.csv', 'job.ts', '--job', '2');
    await project.scree('batch', 'table.csv', 'job.ts', '--slurm', '--threads', '2');
    assert.match(read('table.batch/array.sbatch'), /--array=1-1,3-3\n[^]*--cpus-per-task=2\n/);
    assert.equal(
      (await project.run('bash', ['table.batch/array.sbatch'], { SLURM_ARRAY_TASK_ID: '3' })).code,
      0,
    );
    assert.match(
      (await project.scree('batch', 'table.csv', 'job.ts', '--summary')).stderr,
      /line 2: Not started/,
    );
    assert.deepEqual(
      summary().map(({ area }) => area),
      ['', 40, 90],
    );
  });

  it('takes the same parameters from --set, and refuses those that do not fit', async () => {
    write('');
    project.write({ 'none.ts': `${smallScene} await sim.run({ steps: 1 });` });
    const cases = [
      [['job.ts', '--set', 'side=2e1', '--set', 'name=a=b'], /area = 4000\necho = a=b/],
      [['job.ts', '--set', 'side=1,5'], /error: --set: side is '1,5'; it must be a number/],
      [['job.ts', '--set', 'hold=perhaps'], /must be true or false/],
      [['job.ts', '--set', 'sides=1'], /no parameter 'sides'. It has side, name, hold, draw/],
      [['none.ts', '--set', 'side=1'], /no parameter 'side'. Declare it/],
    ];
    await Promise.all(
      cases.map(async ([words, expected]) => {
        const { stdout, stderr } = await project.scree('run', ...words);
        assert.match(stdout + stderr, expected);
      }),
    );
  });
});
