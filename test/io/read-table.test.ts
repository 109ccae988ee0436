import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { readTable, type ReadTableOptions } from '../../src/io/read-table.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertNear } from './mesh-measures.js';
import { savedForms } from './saved-forms.js';
import { assertRefused, scratchFiles } from './scratch-files.js';

const rows = '0.5,10\n2,35.5\n4,100\n';
const csv = `Size [mm],Passing [%]\n${rows}`;
const european = csv.replaceAll(',', ';').replaceAll('.', ',');
const spaced = rows.replaceAll(',', ' ');

describe('readTable', () => {
  const write = scratchFiles('sieve.csv');
  const columnOf = async (content: string, name: string | number, options?: ReadTableOptions) => [
    ...(await readTable(write(content), options)).column(name),
  ];

  const sameCurve: [string, string | Uint8Array, ReadTableOptions?][] = [
    ['CSV', csv],
    ...savedForms(csv),
    ['quotes', csv.replace(/[^,\n]+/g, '"$&"')],
    ['semicolons and decimal commas', `sep=;\n${european}`],
    ['tabs and decimal commas', european.replaceAll(';', '\t')],
    ['aligning tabs', csv.replaceAll(',', '\t\t')],
    ['spaces and decimal commas', european.replaceAll(';', ' ')],
    ['quoted decimal commas', european.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
    ['trailing separators', csv.replaceAll('\n', ',,\n')],
    ['an empty first column', csv.replace(/^(?=.)/gm, ',')],
    ['titles with numbers', `Sieve analysis; sample 3,\nMass (g),512.3\n,\n${csv}`],
    ['a title of a number alone', `Sample\n2024\n${csv}`],
    ['a remark below the header', `size[mm] passing[%]\n# two words\n${spaced}`],
    ['a comment header', `# from the lab\n# size (mm) passing (%)\n${spaced}# end\n`],
    ['a title above a comment header', `Sand B\n# size (mm) passing (%)\n${spaced}`],
    ['a row of units', `Size,Passing\nmm,%\n${rows}`],
    ['a row of units between spaces', `Size Passing\n[mm] [%]\n${spaced}`],
    ['units in the header and in a row', `Size [mm],Passing\n-,%\n${rows}`],
    [
      'cells with line breaks',
      'Note,"Size\n[mm]","Passing\n[%]"\n"wet,\n\nsticky",0.5,10\n3/4",2,35.5\n,4,100\n',
    ],
    [
      'UTF-8 with a stray byte',
      Buffer.concat([Buffer.of(0xe9, 10), Buffer.from('Size [µm],Passing\n500,0.1\n2000,0.355\n4000,1')]),
    ],
    [
      'sieves that are named with #',
      'Sieve,Size [mm],Passing [%]\n#35,0.5,10\n#10,2,35.5\n# 7,3,50\nNo. 5,4,100\n',
    ],
    ['a header that starts with %', '% Passing,Size [mm]\n10,0.5\n35.5,2\n100,4\n'],
    ['units as suffixes', `size_mm,passing%\n${rows}`],
    ['units in words', `Size in mm,% passing\n${rows}`],
    ['percent signs in the cells', `size/mm,passing\n${rows.replaceAll('\n', '%\n')}`],
    [
      'a legacy code page',
      Buffer.from('Sieblinie für Sand\nSize [µm];Passing\n500;0,1\n2000;0,355\n4000;1', 'latin1'),
    ],
    ['Fortran exponents', 'size passing\n5.0D-04 1.0-001\n.2d-2 0.355\n4E-3 1.\n'],
    [
      'columns of text',
      'Sieve,Size [mm],Passing [%],Note\nNo. 35,0.5,10,\nNo. 10,2,35.5,"wet, sticky"\n5,4,100,\n',
    ],
    ['named columns', `a b\n${rows}`, { columns: ['size [mm]', 'passing [%]'] }],
  ];
  for (const [name, content, options] of sameCurve) {
    it(`reads ${name}`, async () => {
      const reading = await withWarnings(async () => {
        const table = await readTable(write(content), options);
        return [table.count, [...table.column('SIZE')], [...table.column('passing')]];
      });
      assert.deepEqual(reading, { result: [3, [0.0005, 0.002, 0.004], [0.1, 0.355, 1]], warnings: [] });
    });
  }

  it('finds a column by place, or by name with any unit, and gives a copy', async () => {
    const table = await readTable(write('Sieve size [mm]  Kept [g]  Kept [%]\n2  500  50\n'));
    assert.deepEqual(table.names, ['Sieve size', 'Kept', 'Kept']);
    table.column(0).fill(7);
    assert.deepEqual(
      [0, 'sieve_size (m)', 'kept [g]', 'Kept [%]'].map((name) => table.column(name)[0]),
      [0.002, 0.002, 0.5, 0.5],
    );
    assert.throws(() => table.column('kept'), /fits 'Kept \[g\]' and 'Kept \[%\]'/);
    assert.throws(() => table.column('mass'), /no column 'mass'\. The names are 'Sieve size', 'Kept'/);
    assert.throws(() => table.column(3), /no column 3/);
  });

  it('converts units of every kind', async () => {
    const sizes = {
      't [ms]': 1e-3,
      'wait [min]': 60,
      'turn (°)': Math.PI / 180,
      'spin [rpm]': Math.PI / 30,
      'v mm/min': 1e-3 / 60,
      'a [mm/s²]': 1e-3,
      'ax [g]': 9.80665,
      'kept [g]': 1e-3,
      'p [MPa]': 1e6,
      'q [mPa]': 1e-3,
      'T [Nm]': 1,
      F_kN: 1e3,
      'rho [g/cm3]': 1e3,
      'feed [t/h]': 1 / 3.6,
      'e [-]': 1,
      F_n: 1,
    };
    const table = await readTable(write(`${Object.keys(sizes)}\n${Object.keys(sizes).map(() => 1)}\n`));
    assertNear(
      table.names.map((_, index) => table.column(index)[0]),
      Object.values(sizes),
    );
  });

  it('warns of a unit that it does not convert', async () => {
    for (const header of ['a,d [mesh]', 'a,d_min', '# all in mm\na,d']) {
      const { result, warnings } = await withWarnings(() => columnOf(`${header}\n1,2\n`, 1));
      assert.deepEqual(result, [2]);
      assert.match(warnings.join(), /converted/);
    }
  });

  it('skips a row of totals, and says so', async () => {
    const { result, warnings } = await withWarnings(() =>
      columnOf('sieve,kept\nA,1\nB,2\nTotal:,3\n', 'kept'),
    );
    assert.deepEqual(result, [1, 2]);
    assert.match(warnings.join(), /line 4: skipped/);
  });

  it('does not take names of one letter under a title for units', async () =>
    assert.deepEqual(await columnOf('Test,A\nt,h\n1,2\n', 'h'), [2]));

  it('tells one column with decimal commas from two', async () => {
    assert.deepEqual(await columnOf('size\n1,5\n2,5\n', 0), [1.5, 2.5]);
    assert.deepEqual(await columnOf('size\n1\n2,5\n', 0), [1, 2.5]);
    assert.deepEqual(await columnOf('size,count\n1,5\n2,5\n', 0), [1, 2]);
    assert.deepEqual(await columnOf('1,5\n2,5\n', 0, { decimalMark: '.' }), [1, 2]);
  });

  it('gives back the same doubles for any shape, separator and header', async () => {
    const value = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
    const tables = fc
      .integer({ min: 1, max: 5 })
      .chain((width) => fc.array(fc.array(value, { minLength: width, maxLength: width }), { minLength: 1 }));
    const property = fc.asyncProperty(
      tables,
      fc.constantFrom(' ', '\t', ',', ';', ', ', '|'),
      fc.boolean(),
      async (table, separator, named) => {
        const lines = named ? [table[0].map((_, at) => `column${at}`), ...table] : table;
        const read = await readTable(write(lines.map((cells) => cells.join(separator)).join('\n')), {
          decimalMark: '.',
        });
        assert.deepEqual(
          read.names.map((_, at) => [...read.column(at)]),
          table[0].map((_, at) => table.map((row) => row[at])),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('reads a long table', async () => {
    const times = Array.from({ length: 20_000 }, (_, index) => index / 8);
    assert.deepEqual(await columnOf(`t,x\n${times.map((time) => `${time},1\n`).join('')}`, 't'), times);
  });

  const faults: [string, string, RegExp][] = [
    ['a word among numbers', `${csv}Pan,0\n`, /line 5: 'Size \[mm\]' is 'Pan'/],
    ['a word in the first row', csv.replace('0.5', 'Pan'), /line 2: 'Size \[mm\]' is 'Pan'/],
    ['a word in the first row between spaces', `size passing\nPan 0\n${spaced}`, /line 2: .*'Pan/],
    ['an empty cell', csv.replace('2,', ','), /line 3: .* is empty/],
    ['a short first row', csv.replace('0.5,10', '0.5'), /line 2: /],
    ['a short last row', `${csv}8`, /line 5: the row has 1 columns where 2/],
    ['a long row', `${csv}8,1,00\n`, /line 5: the row has 3 columns/],
    ['a header of another width', `sieve size mm passing\n${spaced}`, /line 1: .*neither a row/],
    ['a header with numbers for names', 'size,1,2\n1,5,6\n2,7,8\n', /line 1: /],
    ['one number or two', '1,5\n2,5\n', /line 1: '1,5' may be one number or two/],
    ['a mark that may group thousands', 'a;b\n1.250;3\n', /line 2: .*decimalMark/],
    ['two decimal marks', 'a;b\n1,5;3\n2.5;3\n', /line 3: .*one decimal mark/],
    ['some percent signs', 'a,b\n5%,1\n6,1\n', /line 3: .*with and without %/],
    ['an open quote', `${csv}"8,1\n9,1\n`, /line 5: a quote is not closed/],
    ['a row that may be a comment', `${csv}#8,100\n`, /line 5: '#8' may name a sieve/],
    [
      'a short row with a space in a number',
      'a\tb\tc\n1\t2\t3\n1 400\t6\n7\t8\t9\n',
      /line 3: the row has 2/,
    ],
    ['a header alone', 'size,passing\n', /no row of numbers/],
  ];
  for (const [name, content, message] of faults) {
    it(`refuses ${name}`, () => assertRefused(columnOf(content, 0), message));
  }

  it('refuses a huge file unread', async () => {
    const path = write(csv);
    truncateSync(path, 2 ** 29);
    await assertRefused(readTable(path), /limit is 0.25 GiB/);
  });
});
