import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readSpheres, readSpheresInPieces, type ReadSpheresOptions } from '../../src/io/read-spheres.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertNear } from './mesh-measures.js';
import { savedForms } from './saved-forms.js';
import { assertRefused, scratchFiles } from './scratch-files.js';

const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/packings/${name}`, import.meta.url));
const textOf = (name: string) => readFileSync(fixture(name), 'utf8');

// The input of the programs that wrote the fixtures.
const position = [0.5, 1, 2.5, 1.5, 2.5, 3, -0.25, 1.25, 4];
const radius = [0.125, 0.25, 0.0625];
const velocity = [0, 0, 0, 1, 0, 0.25, 0, 0, 0];
const atomId = [1, 2, 3];
const state = {
  velocity,
  angularVelocity: [0, 0, 0, 0, 0, 0, 1, 2, 3],
  type: [1, 2, 1],
  density: [2500, 7800, 2500],
  atomId,
};
const tilted = { cell: [2.5, 0, 0, 0.5, 3, 0, -0.25, 0.75, 4], origin: [-1, 0, 2] };
const upright = { cell: [3, 0, 0, 0, 3, 0, 0, 0, 4], origin: [-1, 0, 2] };
const sheet = { ...tilted, cell: [...tilted.cell.slice(0, 6), 0, 0, 0], periodicAxes: [1, 1, 0] };
const moved = position.with(3, 2.5).with(5, 3.25);
const still = Array(9).fill(0);

describe('readSpheres of other programs', () => {
  const write = scratchFiles('bed');
  const [data, dump] = [textOf('lammps.data'), textOf('liggghts.dump')];

  const files: [string, Record<string, number[]>, ReadSpheresOptions?][] = [
    ['lammps.data', { ...state, ...tilted, position: moved.with(3, 0), image: still.with(3, 1) }],
    ['lammps.dump', { ...state, ...sheet, image: still }, { frame: 0 }],
    ['lammps.dump', { ...state, ...sheet, image: still, position: moved }, { frame: -1 }],
    ['lammps-scaled.dump', { atomId, ...sheet }, { frame: -2 }],
    ['lammps-unwrapped.dump', { atomId, ...sheet, position: moved }, { frame: 1 }],
    ['lammps-scaled-unwrapped.dump', { atomId, ...sheet, position: moved }, { frame: 1 }],
    ['liggghts.data', { ...state, ...upright, image: still }],
    ['liggghts.dump', { ...state, ...upright, cell: upright.cell.with(4, 0), periodicAxes: [1, 0, 1] }],
    ['yade-x_y_z_r.txt', {}],
    ['yade-x_y_z_r_matId.txt', { material: [0, 1, 0] }],
    ['yade-id_x_y_z_r_matId.txt', { material: [0, 1, 0] }],
    ['yade-x_y_z_r_attrs.txt', { velocity }],
    ['yade-pack.txt', {}],
    ['yade-periodic.txt', { cell: [3, 0, 0, 0, 4, 0, 0, 0, 5], origin: [0, 0, 0], periodicAxes: [1, 1, 1] }],
  ];
  for (const [name, fields, options] of files) {
    it(`reads ${name} ${JSON.stringify(options ?? {})}, however it was saved`, async () => {
      const { result, warnings } = await withWarnings(() => readSpheres(fixture(name), options));
      const expected = { count: [3], position, radius, ...fields };
      const present = Object.keys(result).filter((key) => result[key] !== undefined);
      assert.deepEqual(present.sort(), Object.keys(expected).sort());
      for (const [key, values] of Object.entries(expected)) {
        assertNear((key === 'count' ? [result.count] : [...result[key]].flat()).map(Number), values);
      }
      assert.deepEqual(warnings, []);
      const text = textOf(name);
      for (const [form, content] of [...savedForms(text), ['capitals', text.toUpperCase()]]) {
        assert.deepEqual(await readSpheres(write(content), options), result, form);
      }
    });
  }

  it('selects types and materials, also in pieces', async () => {
    assert.deepEqual([...(await readSpheres(fixture('lammps.data'), { types: 1 })).atomId!], [1, 3]);
    for (const [name, types] of [
      ['yade-x_y_z_r_matId.txt', [1]],
      ['liggghts.dump', 2],
    ] as const) {
      const pieces = [];
      for await (const piece of readSpheresInPieces(fixture(name), { types })) pieces.push([...piece.radius]);
      assert.deepEqual(pieces, [[0.25]]);
    }
  });

  it('joins velocities to atoms by id, in any order of rows and sections', async () => {
    const [header, atoms, velocities] = data.split(/Atoms # sphere|Velocities/);
    const reversed = (rows: string) => rows.split('\n').reverse().join('\n');
    const path = write(`${header}Velocities${velocities}\nAtoms${reversed(atoms)}`);
    assert.deepEqual(await readSpheres(path), await readSpheres(fixture('lammps.data')));
  });

  it('converts the units that an option or the file states', async () => {
    const cgs = await readSpheres(fixture('liggghts.data'), { units: 'cgs' });
    assertNear(
      [cgs.radius[1], cgs.velocity![3], cgs.angularVelocity![8], cgs.density![0], cgs.cell![2][2]],
      [0.0025, 0.01, 3, 2.5e6, 0.04],
    );
    const micro = await readSpheres(write(textOf('lammps.dump').replace('si', 'micro')), { frame: 1 });
    assertNear(
      [1e6 * micro.radius[1], micro.velocity![3], micro.angularVelocity![8], micro.density![0]],
      [0.25, 1, 3e6, 2.5e6],
    );
  });

  it('scales a cell with its spheres, and leaves out densities of unknown unit', async () => {
    assert.equal((await readSpheres(fixture('yade-periodic.txt'), { scale: 2 })).cell![2][2], 10);
    const { result, warnings } = await withWarnings(() => readSpheres(fixture('lammps.data'), { scale: 2 }));
    assert.deepEqual([result.origin, result.radius[0], result.density], [[-2, 0, 4], 0.25, undefined]);
    assert.match(warnings.join(), /left out the densities/);
  });

  it('gives no cell for a box that is periodic nowhere', async () =>
    assert.equal((await readSpheres(write(dump.replace('pp ff pp', 'ff sm ff')))).cell, undefined));

  it('reads the density of a table in its unit', async () =>
    assert.equal((await readSpheres(write('x y z r density[g/cm³]\n0 0 0 1 2.5'))).density![0], 2500));

  it('renames the columns of a dump', async () => {
    const columns = ['d', 'zs', 'ys', 'xs', '-'];
    assert.deepEqual(
      [
        ...(
          await readSpheres(write(textOf('lammps-scaled.dump').replaceAll('diameter', 'c_size')), {
            frame: 0,
            columns,
          })
        ).radius,
      ],
      radius,
    );
  });

  it('reads the whole frames of a dump that is still being written', async () => {
    const path = write(textOf('lammps.dump').slice(0, -30));
    assert.equal((await readSpheres(path, { frame: 0 })).count, 3);
    assert.equal((await readSpheres(path, { frame: -2 })).count, 3);
    await assertRefused(readSpheres(path, { frame: -1 }), /line 30: .*truncated/);
  });

  it('refuses a dump that is cut anywhere', async () => {
    for (let length = dump.length - 1; length > 0; length -= 3) {
      await assertRefused(readSpheres(write(dump.slice(0, length)), { format: 'lammps-dump' }), /bed/);
    }
  });

  const doubts: [string, string, RegExp][] = [
    ["Yade's export for LIGGGHTS", textOf('yade-liggghts.data'), /radius in the column of the diameter/],
    ['unnamed attributes', '#format x_y_z_r_attrs\n0 0 0 1 5\n', /ignored the columns \['attribute 1'\]/],
    ['unknown columns of a dump', dump.replace('fx', 'mol'), /line 9: ignored the columns 'mol'/],
    ['an unknown section', `${data}\nCharges\n\n1 0\n`, /ignored the section 'Charges'/],
    ['a data file without its last line break', data.trim(), /last number may be cut short/],
  ];
  for (const [name, content, message] of doubts) {
    it(`warns of ${name}`, async () =>
      assert.match((await withWarnings(() => readSpheres(write(content)))).warnings.join(), message));
  }

  it('reads clumps as loose spheres only when told to', async () => {
    await assertRefused(
      readSpheres(fixture('yade-clumps.txt')),
      /line 2: .*clump 3.*columns: \['x', 'y', 'z', 'r', '-'\]/,
    );
    assert.equal(
      (await readSpheres(fixture('yade-clumps.txt'), { columns: ['x', 'y', 'z', 'r', '-'] })).count,
      2,
    );
  });

  const faults: [string, string | Uint8Array, RegExp, ReadSpheresOptions?][] = [
    ['a clump in a packing', '0 0 0 1 -1\n1 0 0 1 4\n', /line 2: .*clump 4/],
    ['five unnamed columns', '1 0 0 0 1\n', /5 columns.*such as \['x', 'y', 'z', 'r', '-'\]/],
    ["five columns that are said to be Yade's", '1 0 0 1 1\n', /clump 1/, { format: 'yade' }],
    ['a short period', '##PERIODIC:: 1 2\n0 0 0 1\n', /line 1: .*three lengths/],
    ['several frames without a choice', textOf('lammps.dump'), /has 2 frames; set the option frame/],
    ['a frame past the end', dump, /has 1 frame; /, { frame: 1 }],
    ['a frame before the start', dump, /has 1 frame; /, { frame: -2 }],
    ['a frame of a table', '0 0 0 1', /a table, which has no use for the option frame/, { frame: 0 }],
    ['a limit for a data file', data, /no use for the option limit/, { limit: 1 }],
    ['an absent type', data, /no sphere is of type 3; the types are 1, 2/, { types: [1, 3] }],
    ['types where there are none', '0 0 0 1', /gives no types/, { types: 1 }],
    ['a dump without a size', dump.replace('radius', 'q'), /line 9: .*lack radius or diameter/],
    ['a dump with part of a vector', dump.replace('vz', 'q'), /lack vz/],
    ['NaN in a dump', dump.replace('0.5 1 2.5', '0.5 -nan 2.5'), /line 10: y is '-nan'/],
    ['more atoms than a frame declares', dump.replace('\n3\n', '\n2\n'), /line 12: .*one more/],
    ['too many atoms', dump.replace('\n3\n', '\n50000001\n'), /line 4: .*limit is 50000000/],
    ['a truncated packed dump', gzipSync(dump).subarray(0, -9), /gzip data are truncated/],
    ['another atom style', data.replace('# sphere', '# full'), /line 11: the atom style is 'full'/],
    ['masses by type', data.replace('Atoms # sphere', 'Masses\n\n1 1\n\nAtoms'), /masses by type/],
    ['bonds', data.replace('2 atom types', '4 bonds'), /line 4: the file has 4 bonds/],
    ['missing atoms', data.replace('3 atoms', '4 atoms'), /declares 4 atoms, but the section Atoms has 3/],
    ['missing velocities', data.replace('3 0 0 0 1 2 3\n', ''), /Velocities has 2/],
    ['a velocity of another atom', data.replace('3 0 0 0 1 2 3', '4 0 0 0 1 2 3'), /differ from id 3/],
    ['a repeated id', data.replace('3 1 0.125', '1 1 0.125'), /two atoms have the id 1/],
    ['a point particle', data.replace('1 1 0.25', '1 1 0'), /line 13: the diameter is '0'/],
    ['a box inside out', data.replace('0 3 ylo', '3 0 ylo'), /upper bound must be above/],
    ['units of molecules', data.replace('timestep = 8', 'units = real'), /units 'real' are not read/],
    [
      'two styles of units',
      textOf('lammps.dump'),
      /states the units 'si', not 'cgs'/,
      { frame: 0, units: 'cgs' },
    ],
  ];
  for (const [name, content, message, options] of faults) {
    it(`refuses ${name}`, () => assertRefused(readSpheres(write(content), options), message));
  }
});
