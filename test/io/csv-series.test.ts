import { parse } from 'csv-parse/sync';
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { csvSeries } from '../../src/index.js';
import { floor, g, pile, simulations, times } from '../engine/scenes.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertRefused, scratchFolder } from './scratch-files.js';

describe('csvSeries, read back by csv-parse', () => {
  const make = simulations();
  const path = scratchFolder();
  const read = (name) => parse(readFileSync(path(name)), { columns: true });

  /** Records one row for each of `rows`, a step apart. */
  async function write(rows, name = 'rows.csv') {
    const { sim } = make({ timeStep: 0.5 });
    sim.every(
      { steps: 1 },
      csvSeries(path(name), async ({ step }) => rows[step]),
    );
    await sim.run({ steps: rows.length - 1 });
    return read(name);
  }

  it('holds every bit of the whole measurement by default, and replaces an older file', async () => {
    writeFileSync(path('all.csv'), 'old\n'.repeat(1000));
    const { sim, material } = make({ gravity: [1, 0, -g] });
    sim.addWall(floor, { material });
    sim.addSpheres(pile(), { material });
    const expected = [];
    sim.every({ steps: 3 }, csvSeries(path('all.csv')));
    sim.every({ steps: 3 }, async () => {
      const entries = Object.entries(await sim.measure()).flatMap(([name, value]) =>
        Array.isArray(value)
          ? value.flatMap((line, a) => line.map((entry, b) => [`${name}.${'xyz'[a]}.${'xyz'[b]}`, entry]))
          : [[name, value]],
      );
      expected.push(Object.fromEntries(entries));
    });
    await sim.run({ steps: 6 });
    assert.ok(expected[2]['stress.z.z'] < 0, 'no negative number');
    assert.deepEqual(parse(readFileSync(path('all.csv')), { columns: true, cast: true }), expected);
  });

  it('gives a column to each entry of arrays and objects, whatever their order', async () => {
    const values = { force: Float64Array.of(1, -2, 3), pair: [4, 5], wall: { hit: true, name: 'lid' } };
    const rows = await write(
      [values, Object.fromEntries(Object.entries(values).reverse())],
      'new/folder/a.csv',
    );
    const cells = {
      'force.x': '1',
      'force.y': '-2',
      'force.z': '3',
      'pair.0': '4',
      'pair.1': '5',
      'wall.hit': '1',
      'wall.name': 'lid',
    };
    assert.deepEqual(rows, [
      { time: '0', step: '0', ...cells },
      { time: '0.5', step: '1', ...cells },
    ]);
    assert.deepEqual(Object.keys(rows[0]).slice(0, 2), ['time', 'step']);
  });

  it('keeps numbers of any size and sign', async () => {
    const numbers = [-1.5, 0.1 + 0.2, -5e-324, 1.7976931348623157e308, 1e21, Infinity, -Infinity];
    const rows = await write(numbers.map((value) => ({ value })));
    assert.deepEqual(
      rows.map(({ value }) => Number(value)),
      numbers,
    );
  });

  it('keeps hostile text, in cells and in names', async () => {
    const texts = [
      'a,b',
      'say "no"',
      '"',
      'two\nlines',
      'one\rreturn',
      'both\r\nkinds',
      ' padded ',
      '砂 🪨',
      'a;b\tc',
      '\\',
    ];
    const values = Object.fromEntries(texts.map((text) => [text, text]));
    assert.deepEqual(await write([values]), [{ time: '0', step: '0', ...values }]);
    const [, line] = parse(readFileSync(path('rows.csv')), { record_delimiter: ['\r\n', '\n', '\r'] });
    assert.deepEqual(line.slice(2), texts);
  });

  it('puts an apostrophe before text that a spreadsheet would run', async () => {
    const texts = ['=1+1', '+1+1', '-1+1', '@SUM(A1)'];
    const rows = await write(texts.map((text) => ({ '=name': text })));
    assert.deepEqual(
      rows.map((cells) => cells["'=name"]),
      texts.map((text) => `'${text}`),
    );
  });

  it('writes NaN, with one warning', async () => {
    const { result, warnings } = await withWarnings(() => write([{ a: 1 }, { a: NaN }, { a: NaN }]));
    assert.deepEqual(
      result.map(({ a }) => a),
      ['1', 'NaN', 'NaN'],
    );
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^csvSeries: a is NaN at step 1/);
  });

  it('refuses a row that it cannot write, and keeps the rows before it', async () => {
    for (const [row, message] of [
      [{ b: 1 }, /at step 1 the columns are time, step, b, but .* has time, step, a\. Return the same names/],
      [{ a: 1, b: 1 }, /the columns are time, step, a, b, but/],
      [{ a: undefined }, /a is undefined; it must be a number/],
      [{ a: { b: Promise.resolve(1) } }, /a\.b is Promise.*await it/s],
      [{ a: 1, time: 7 }, /two values are named time.*Rename one/],
      [{ a: { b: 1 }, 'a.b': 2 }, /two values are named a\.b.*Rename one/],
      [3, /the function returned 3; it must return an object/],
      [undefined, /the function returned undefined; it must return an object/],
    ]) {
      await assertRefused(write([{ a: 1 }, row]), message);
      assert.deepEqual(read('rows.csv'), [{ time: '0', step: '0', a: '1' }]);
    }
  });

  it('passes on the function’s own error, even one about another file', async () => {
    const series = csvSeries(path('own.csv'), () => readFileSync(path('absent.txt')));
    await assert.rejects(make().sim.record(series), { code: 'ENOENT', path: path('absent.txt') });
  });

  it('explains a path that cannot be written', async () => {
    mkdirSync(path('folder.csv'));
    await assertRefused(
      make().sim.record(csvSeries(path('folder.csv'))),
      /^csvSeries: cannot write .*folder\.csv \(EISDIR/,
    );
  });

  it('writes records that overlap one after another, under one header', async () => {
    const { sim } = make();
    let calls = 0;
    const series = csvSeries(path('many.csv'), () => ({ call: calls++ }));
    await Promise.all(times(20, () => sim.record(series)));
    assert.deepEqual(
      read('many.csv').map(({ call }) => Number(call)),
      times(20, (call) => call),
    );
  });
});
