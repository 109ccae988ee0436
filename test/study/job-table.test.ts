import assert from 'node:assert/strict';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { readJobTable } from '../../src/study/job-table.js';
import { savedForms } from '../io/saved-forms.js';
import { assertRefused, scratchFiles } from '../io/scratch-files.js';

describe('A table of jobs', () => {
  const file = scratchFiles('table.csv');
  const declarations = {
    friction: { default: 0.5 },
    young: { default: 1e8 },
    name: { default: '' },
    wet: { default: false },
  };
  const read = (text, mark?) => readJobTable(file(text), declarations, mark);
  const values = async (text, mark?) => (await read(text, mark)).map((row) => row.fault ?? row.values);
  const expected = [
    { friction: 0.25, young: 2e7, name: 'dense sand' },
    { friction: 0.25, wet: true },
  ];

  const forms = [
    ...savedForms('friction,young,name,wet\n0.25,2E+07,dense sand,\n0.25,,,TRUE\n').filter(
      ([form]) => form !== 'tabs',
    ),
    [
      'semicolons and units',
      'sep=;\nFriction;Young [MPa];name;wet;# remark;;\n25%;20,0;dense sand;;x;;\n0,25;;;WAHR;;;\n;;;;;;\n',
    ],
    [
      'a title and a sum',
      'My study,,,\nname,friction,young,wet\ndense sand,0.25,2e7,\n,0.25,,1\nTotal,0.5,,\n',
    ],
    ['tabs', 'friction\tyoung\tname\twet\n0.25\t2e7\tdense sand\t\n0.25\t\t\tyes\n'],
    ["Yade's style", "# a study\nfriction! young name wet\n\n.25 2e7 'dense sand' * #first\n=  *  *  True\n"],
    [
      "Yade's style, aligned by tabs",
      'friction\t\tyoung\tname\twet\n.25\t\t\t2e7\t"dense sand"\t*\n= * * True\n',
    ],
  ];
  for (const [form, text] of forms)
    it(`is read with ${form}`, async () => assert.deepEqual(await values(text), expected));

  it('gives back any numbers and names that a CSV writer has written', async () => {
    const name = fc.stringMatching(/^[a-z][a-z ,;"'#|é]*[a-z]$/);
    const rows = fc.array(
      fc.record(
        { young: fc.double({ noNaN: true, noDefaultInfinity: true, min: 1e-300 }), name },
        { noNullPrototype: true },
      ),
      { minLength: 1 },
    );
    await fc.assert(
      fc.asyncProperty(rows, fc.constantFrom(',', ';', '\t'), async (given, delimiter) =>
        assert.deepEqual(await values(stringify(given, { header: true, delimiter }), '.'), given),
      ),
      { seed: 1 },
    );
  });

  it('marks a bad row, and refuses a bad table', async () => {
    const faults = await values('friction wet\n30*pi/180 False\n= *\n1 2\n1\n');
    [/friction is '30\*pi\/180'/, /friction is '30/, /true or false/, /1 cells, and the header 2/].forEach(
      (fault, row) => assert.match(faults[row], fault),
    );
    await assertRefused(read('fiction\n1\n'), /line 1: the script has no parameter 'fiction'/);
    await assertRefused(read('young (stone)\n1\n'), /unit of 'young \(stone\)'/);
    await assertRefused(read('young,Young\n1,2\n'), /two columns set young/);
    await assertRefused(read('young\n'), /no job/);
    await assertRefused(read('young;wet\n1,000;\n'), /--decimal-mark ','/);
    await assertRefused(read(`young\n${'1\n'.repeat(20000)}`), /over 10000 jobs/);
  });
});
