import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readSpheres, type ReadSpheresOptions } from '../../src/io/read-spheres.js';
import { SphereTable } from '../../src/scene/sphere-table.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertRefused, scratchFiles } from './scratch-files.js';

const rows = '0.5 -1.5 2 0.25\n3 4 5 0.125\n';
const clean = `x y z r\n${rows}`;
const csv = clean.replaceAll(' ', ',');
const commas = clean.replaceAll('.', ',');
const expected = new SphereTable({
  count: 2,
  position: Float64Array.of(0.5, -1.5, 2, 3, 4, 5),
  radius: Float64Array.of(0.25, 0.125),
});
const millimetres = '500 -1500 2000 250\n3000 4000 5000 125\n';

describe('readSpheres', () => {
  const write = scratchFiles('bed.txt');

  const sameSpheres: [string, string | Uint8Array, ReadSpheresOptions?][] = [
    ['no header', rows],
    ['no final line break', rows.trim()],
    ['CSV', csv],
    ['gzip', gzipSync(csv)],
    ['types that are words', 'x y z r type\n0.5 -1.5 2 0.25 glass\n3 4 5 0.125 steel'],
    ['CSV with spaces and trailing commas', csv.replaceAll(',', ', ').replaceAll('\n', ',,\n')],
    ['quotes', csv.replace(/[^,\n]+/g, '"$&"')],
    ['quotes between spaces', clean.replace(/\S+/g, '"$&"')],
    ['quoted decimal commas', commas.replace(/\S+/g, '"$&"').replaceAll(' ', ',')],
    ['semicolons and decimal commas', `sep=;\n${commas.replaceAll(' ', ';')}`],
    ['tabs and decimal commas', commas.replaceAll(' ', '\t')],
    ['spaces and decimal commas', commas],
    ['aligning tabs', clean.replaceAll(' ', '\t\t')],
    ['tabs, then spaces', 'x\ty\tz\tr\n0.5\t-1.5\t2\t0.25\n3 4\t5 0.125'],
    ['CR', clean.replaceAll('\n', '\r')],
    ['a UTF-8 mark', `\ufeff${rows}`],
    ['UTF-16LE', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(clean, 'utf16le')],
    [
      'Windows-1252',
      Buffer.from(
        'Schüttung\nx y z r[µm]\n'.replace(/[xyz]/g, '$&[m]') + '.5 -1.5 2 25e4\n3 4 5 125e3',
        'latin1',
      ),
    ],
    ['titles and empty rows', `Bed 3, 2024,,,\n2\n,,,\n\n${csv.replace('\n3', '\n , ,,\n3')}\n\x1a`],
    ['comments', `% made by hand\n0.5 -1.5 2 0.25 # first, of two\n// more\n3 4 5 0.125\n# end`],
    ['Fortran exponents', '5.0D-01 -.15d+1 2. 0.25+000\n+3 4E0 5 1.25-001'],
    ['a typographic minus', clean.replace('-', '\u2212')],
    [
      'the radius first, with units',
      'Radius[m]\tPosX[m] PosY[m] PosZ[m]\r\n 0.25 0.5 -1.5 2\r\n 0.125 3 4 5\r\n\r\n',
    ],
    ['diameters', 'Z,DIAMETER,Y,X\n2,0.5,-1.5,0.5\n5,0.25,4,3'],
    ['a comment header with prose', `# x y z r (SI); periodic in x and y with period 0.5 m\n${rows}`],
    [
      'a comment header in another order',
      '# Columns: r, x, y, z; settled\n# seed 4\n0.25 0.5 -1.5 2\n0.125 3 4 5',
    ],
    ['prose that names the axes', `# periodic in x, y and z\n${rows}`],
    [
      'names and cells with spaces',
      'Name\tPos X\tPos Y\tPos Z\tRadius\nglass bead\t0.5\t-1.5\t2\t0.25\n\t3\t4\t5\t0.125',
    ],
    ['an index and text cells', ',name,x,y,z,r\n0,"a, ""b""",0.5,-1.5,2,0.25\n1,,3,4,5,0.125'],
    ['units in brackets', `x [mm] y (mm) z[MM] r{mm}\n${millimetres}`],
    ['units as suffixes', `x_mm y/mm pos_z_mm r_mm\n${millimetres}`],
    ['a row of units', `x y z r\nmm mm [mm] mm\n${millimetres}`],
    ['a row of dashes', `x y z r\n--- --- --- ---\n${rows}`],
    ['a scale', millimetres, { scale: 0.001 }],
    ['a scale that repeats the header', `x y z r (mm)\n${millimetres}`, { scale: 0.001 }],
    [
      'named columns',
      'Nr Größe a b c\n7 500 0.5 -1.5 2\n8 250 3 4 5',
      { columns: ['-', 'd[mm]', 'x[m]', 'y[m]', 'z[m]'] },
    ],
    ['a limit above the count', rows, { limit: 3 }],
  ];
  for (const [name, content, options] of sameSpheres) {
    it(`reads ${name}`, async () => {
      const reading = await withWarnings(() => readSpheres(write(content), options));
      assert.deepEqual(reading, { result: expected, warnings: [] });
    });
  }

  it('reads a file URL', async () =>
    assert.deepEqual(await readSpheres(pathToFileURL(write(rows))), expected));

  it('scales velocities but not angular velocities', async () => {
    const [sphere] = await readSpheres(write('# x y z r vx vy vz wx wy wz\n1 2 3 4 5 6 7 8 9 10'), {
      scale: 2,
    });
    assert.deepEqual(sphere, {
      position: [2, 4, 6],
      radius: 8,
      velocity: [10, 12, 14],
      angularVelocity: [8, 9, 10],
    });
  });

  it('converts angular velocities', async () => {
    const table = await readSpheres(write('wx[rpm] wy[deg/s] wz[1/s] x y z r\n30 180 2 0 0 0 1'));
    assert.deepEqual([...table][0].angularVelocity, [Math.PI, Math.PI, 2]);
    assert.equal(table.velocity, undefined);
  });

  it('gives back the same doubles for any column order, separator and encoding', async () => {
    const names = ['x', 'y', 'z', 'r', 'vx', 'vy', 'vz', 'wx', 'wy', 'wz'];
    const value = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
    const row = fc.tuple(
      ...names.map((name) => (name === 'r' ? fc.double({ min: 1e-9, max: 9, noNaN: true }) : value)),
    );
    const property = fc.asyncProperty(
      fc.array(row, { minLength: 1, maxLength: 5 }),
      fc.shuffledSubarray([...names.keys()], { minLength: names.length }),
      fc.constantFrom(' ', '\t', ',', ';', ', ', '|'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom<BufferEncoding>('utf8', 'utf16le'),
      async (table, order, separator, ending, encoding) => {
        const lines = [names, ...table].map((cells) => order.map((index) => cells[index]).join(separator));
        const read = await readSpheres(write(Buffer.from(lines.join(ending), encoding)));
        assert.deepEqual(
          [...read].map((s) => [...s.position, s.radius, ...s.velocity, ...s.angularVelocity]),
          table,
        );
      },
    );
    await fc.assert(property, { seed: 1 });
  });

  it('names the line of a stray last row in a long file, and stops before it with a limit', async () => {
    // Rows of 17 bytes put a CRLF across a boundary between two reads.
    const count = 70_000;
    const lines = Array.from({ length: count }, (_, index) => `1 ${100_000 + index} 0.25 3\r\n`);
    const path = write(`r x y z\r\n${lines.join('')} 5 1 1 0 0 6\r\n\r\n`);
    await assertRefused(
      readSpheres(path),
      /bed\.txt, line 70002: .*6 columns.*row limit: \{ limit: 70000 \}/,
    );
    const table = await readSpheres(path, { limit: count });
    assert.equal(table.count, count);
    assert.ok([...table].every(({ position }, index) => position[0] === 100_000 + index));
  });

  it('reads 1,234 as a decimal when told to, or when another number shows it', async () => {
    assert.equal((await readSpheres(write('1,234;0;0;1'), { decimalMark: ',' })).position[0], 1.234);
    assert.equal((await readSpheres(write('1,234;0;0;1\n0;0;0;0,5'))).position[0], 1.234);
  });

  it('warns of ignored columns', async () => {
    const { warnings } = await withWarnings(() => readSpheres(write('id x y z r u\n1 0 0 0 1 5')));
    assert.match(warnings.join(), /line 1: ignored the columns \['u'\]/);
  });

  it('warns of a unit that only prose mentions, until a scale is given', async () => {
    const path = write(`# x y z r (all in mm)\n${rows}`);
    assert.match((await withWarnings(() => readSpheres(path))).warnings.join(), /line 1: .*'mm'.*scale/);
    assert.deepEqual(await withWarnings(() => readSpheres(path, { scale: 1 })), {
      result: expected,
      warnings: [],
    });
  });

  const faults: [string, string | Uint8Array, RegExp, ReadSpheresOptions?][] = [
    [
      '7 unnamed columns',
      '1 2 3 4 5 6 7',
      /line 1: .*7 columns.*such as \['x', 'y', 'z', 'r', 'vx', 'vy', 'vz'\]/,
    ],
    ['10 unnamed columns', '1 2 3 4 5 6 7 8 9 10', /10 columns.*option columns.*'wz'\]/],
    ['a header of another width', `# x y z r vx vy vz\n${rows}`, /line 2: .*header on line 1 names 7/],
    ['an unknown header', `a b c e\n${rows}`, /line 1: 'a b c e' is neither.*option columns/],
    ['a partly known comment header', `# size x y z\n${rows}`, /line 1: no column gives the radius/],
    ['two headers', `r x y z\n# x y z r\n${rows}`, /line 2: .*line 1 disagree/],
    ['a short first row', `x y z r\n1 2\n${rows}`, /line 2: '1 2' is neither/],
    [
      'a short first row under named columns',
      `1 2\n${rows}`,
      /line 1: '1 2'/,
      { columns: ['x', 'y', 'z', 'r'] },
    ],
    ['a typing slip in the first row', `1 2 O.3 4\n${rows}`, /line 1: z is 'O.3'/],
    ['part of a vector', 'x y z r vx vy\n1 2 3 4 5 6', /line 1: no column gives vz/],
    ['a column twice', 'x y z r PosX\n1 2 3 4 5', /'x' and 'PosX' both give x/],
    ['both radius and diameter', 'x y z r d\n1 2 3 4 8', /'r' and 'd' both give the size/],
    [
      'an unknown unit',
      `x[px] y[px] z[px] r[px]\n${rows}`,
      /'px' in 'x\[px\]' is not a known unit of length/,
    ],
    ['a unit on only some columns', `# x y z r [mm]\n${rows}`, /'x' has none.*scale: 0.001/],
    [
      'a scale against the header',
      `x[m] y[m] z[m] r[m]\n${rows}`,
      /not the option scale, 0.001/,
      { scale: 0.001 },
    ],
    ['an unknown name in columns', rows, /'size' is not known/, { columns: ['x', 'y', 'z', 'size'] }],
    ['a radius of zero', `${clean}1 2 3 0`, /line 4: the radius is 0 m/],
    ['NaN', `${clean}1 nan 3 4`, /line 4: y is 'nan'/],
    ['hexadecimal', `${clean}0x10 2 3 4`, /line 4: x is '0x10'/],
    ['overflow', `${clean}1e999 2 3 4`, /line 4: x is '1e999'/],
    ['overflow by the scale', '1e308 2 3 4', /line 1: x .*overflows/, { scale: 10 }],
    ['an empty cell', `${csv}1,,3,4`, /line 4: y is empty/],
    ['a spreadsheet error that looks like a comment', `${csv}#N/A,2,3,4`, /line 4: x is '#N\/A'/],
    ['an open quote', `${csv}"1,2,3,4\n1",2,3,4`, /line 4: a quote is not closed/],
    ['a comma that may group thousands', '0;0;0;1\n1,234;0;0;1', /line 2: .*'1,234'.*decimalMark: ','/],
    ['a point that may group thousands', '1.234;0;0;1', /line 1: .*'1.234'.*decimalMark: '.'/],
    ['two decimal marks', '0,5;0;0;1\n1.234;0;0;1', /line 2: x is '1.234', but line 1 has '0,5'/],
    ['an empty file', '', /is empty/],
    ['a header alone', 'x y z r\n', /no row of numbers/],
    ['endless prose', 'words\n'.repeat(2000), /no row of numbers in the first 1000 lines/],
    ['an endless line', `${rows}${'1 '.repeat(100_000)}`, /line 3: .*limit of 65536 characters/],
    ['a truncated archive', gzipSync(clean).subarray(0, -4), /gzip data are truncated/],
    ['binary data', new Uint8Array(64), /binary data/],
    ['a scale of 0', rows, /readSpheres: scale is 0/, { scale: 0 }],
    ['a fractional limit', rows, /readSpheres: limit is 1.5/, { limit: 1.5 }],
  ];
  for (const [name, content, message, options] of faults) {
    it(`refuses ${name}`, () => assertRefused(readSpheres(write(content), options), message));
  }

  it('refuses a missing file and a folder', async () => {
    await assertRefused(readSpheres(`${write(rows)}.missing`), /no file at .*bed\.txt\.missing/);
    await assertRefused(readSpheres(dirname(write(rows))), /is a folder/);
  });

  it('refuses a huge file unread, unless a limit is set', async () => {
    const path = write(rows.repeat(10_000), 'huge.txt');
    truncateSync(path, 5 * 2 ** 30);
    await assertRefused(readSpheres(path), /5.00 GiB, and the limit is 4 GiB/);
    assert.deepEqual(await readSpheres(path, { limit: 2 }), expected);
  });
});
