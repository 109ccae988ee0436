import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readMesh } from '../../src/io/read-mesh.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertNear, measure } from './mesh-measures.js';
import { savedForms } from './saved-forms.js';
import { assertRefused, scratchFiles, scratchFolder } from './scratch-files.js';

const fixtures = fileURLToPath(new URL('../fixtures/meshes', import.meta.url));
const dictionary = readFileSync(join(fixtures, 'blockMeshDict'), 'utf8');
const all = { parts: ['wall', 'lid'] };

describe('readMesh of OpenFOAM', () => {
  const write = scratchFiles('blockMeshDict');
  const pathOf = scratchFolder();

  for (const [name, triangles] of [
    ['blockMeshDict', 20],
    ['foam-ascii', 152],
    ['foam-binary', 152],
  ] as const) {
    it(`reads the box of ${name}, and warns of its open patch`, async () => {
      const { result, warnings } = await withWarnings(() => readMesh(join(fixtures, name)));
      assertNear(
        [measure(result).area, measure(result).volume, result.triangles.length / 3],
        [22, 6, triangles],
      );
      assert.match(warnings.join(), /even 'lid' \(patch\)\. Choose/);
    });

    it(`selects the patches of ${name} by name and by type`, async () => {
      for (const [parts, area] of [
        ['floor', 2],
        ['sides', 18],
        ['wall', 20],
        [['floor', 'lid'], 4],
      ] as const) {
        assertNear([measure(await readMesh(join(fixtures, name), { parts, scale: 2 })).area], [4 * area]);
      }
      await assertRefused(readMesh(join(fixtures, name), { parts: 'inlet' }), /no part 'inlet'.*'floor'/);
    });
  }

  it('takes the polyMesh of a case, or else its blockMeshDict', async () => {
    const folder = pathOf('case');
    mkdirSync(join(folder, 'system'), { recursive: true });
    await assertRefused(readMesh(folder), /a folder without constant\/polyMesh/);
    writeFileSync(join(folder, 'system/blockMeshDict'), dictionary);
    assert.equal((await readMesh(folder, all)).triangles.length, 3 * 20);
    cpSync(join(fixtures, 'foam-ascii'), join(folder, 'constant/polyMesh'), { recursive: true });
    writeFileSync(join(folder, 'case.foam'), '');
    assert.equal((await readMesh(join(folder, 'case.foam'), all)).triangles.length, 3 * 152);
    rmSync(join(folder, 'constant/polyMesh/faces.gz'));
    await assertRefused(readMesh(folder), /needs the files points, faces and boundary/);
  });

  it('refuses a polyMesh with a truncated file, or with the boundary of another', async () => {
    const cut = (bytes: Buffer) => bytes.subarray(0, -200);
    const damages: [string, (bytes: Buffer) => Buffer | string, RegExp][] = [
      ...['foam-ascii/points.gz', 'foam-binary/points', 'foam-binary/faces', 'foam-binary/boundary'].map(
        (name): [string, typeof cut, RegExp] => [name, cut, /truncated/],
      ),
      [
        'foam-ascii/boundary',
        (bytes) => bytes.toString().replace(/nFaces +36/, 'nFaces 30'),
        /must come from one mesh/,
      ],
    ];
    for (const [name, damage, message] of damages) {
      cpSync(fixtures, pathOf('copy'), { recursive: true });
      writeFileSync(pathOf(`copy/${name}`), damage(readFileSync(join(fixtures, name))));
      await assertRefused(readMesh(pathOf(`copy/${name.split('/')[0]}`), all), message);
    }
  });

  const sameBox: [string, string | Uint8Array][] = [
    ...savedForms(dictionary),
    ['convertToMeters', dictionary.replace('scale', 'convertToMeters')],
    ['a scale for each axis', dictionary.replace('scale 0.5', 'scale (0.5 1 0.25); prescale (1 0.5 2)')],
    [
      'scoped macros',
      dictionary.replace('depth $size.width', 'copy { $size; } inner { w $:copy.width; } depth ${inner/w}'),
    ],
    ['a named vertex', dictionary.replace('(0 0 0)', 'name first (0 0 0)').replace('hex (0', 'hex (first')],
    ['faces by block', dictionary.replace('(0 3 2 1)', '(0 4)').replace('(1 2 9 8)', '4(1 2 9 8)')],
    ['a calculation that is not needed', dictionary.replace('(3 4 2)', '(#calc "1+2" #eval{ 8/2 } 2)')],
    ['straight edges', dictionary.replace('edges ()', 'edges (line 0 1)')],
    [
      'old patches',
      dictionary.replace(
        /boundary[^]*/,
        'patches (wall floor ((0 3 2 1) (1 2 9 8)) patch lid ((4 5 6 7) (5 10 11 6)));',
      ),
    ],
  ];
  for (const [name, content] of sameBox) {
    it(`reads a blockMeshDict with ${name}`, async () =>
      assert.deepEqual(await readMesh(write(content), all), await readMesh(write(dictionary), all)));
  }

  it('reads a flat patch beside a curved one', async () => {
    const path = write(dictionary.replace('edges ()', 'edges (arc 10 11 (2.5 2 6))'));
    assertNear([measure(await readMesh(path, { parts: 'floor' })).area], [2]);
  });

  const faults: [string, string | RegExp, string, RegExp][] = [
    [
      'an arc',
      'edges ()',
      'edges (arc 9 8 (2.5 2 0))',
      /line 22: this curved edge .*'floor'\. Run blockMesh/,
    ],
    [
      'a twisted face',
      '(0 $depth $height)',
      '(0 $depth 7)',
      /face \(4 5 6 7\) of the patch 'lid' is not flat/,
    ],
    ['a calculation', 'height 6', 'height #calc "2*3"', /line 5: #calc is not evaluated/],
    [
      'code',
      /blocks\n[^]*?\);/,
      'blocks #codeStream { code #{ os << "}"; #}; };',
      /#codeStream is not evaluated/,
    ],
    ['an included file', 'height 6;', '#include "sizes"', /line 5: #include is not evaluated/],
    ['an unknown macro', 'height 6;', '', /line 12: '\$height' is not a macro/],
    [
      'merged patches',
      'edges ();',
      'mergePatchPairs ((floor lid));',
      /mergePatchPairs cuts the patch 'floor'/,
    ],
    ['a projected vertex', '(0 0 0)', 'project (0 0 0) (ball)', /line 11: vertices are not projected/],
    ['a transform', 'edges ();', 'transform { origin (1 0 0); }', /line 22: transforms/],
    ['two scales', 'edges ();', 'convertToMeters 1;', /scale and convertToMeters disagree/],
    ['a missing semicolon', 'scale 0.5;', 'scale 0.5', /line 4: scale must be/],
    ['an inner face', '(0 3 2 1)', '(1 2 6 5)', /\(1 2 6 5\) is not an outer face/],
    ['a missing vertex', '(0 3 2 1)', '(0 3 2 12)', /there is no vertex 12/],
    ['a cut', /lid \{[^]*/, '', /truncated/],
    ['endless brackets', 'edges ()', `edges ${'('.repeat(100_000)}`, /nest deeper/],
  ];
  for (const [name, from, to, message] of faults) {
    it(`refuses a blockMeshDict with ${name}`, () =>
      assertRefused(readMesh(write(dictionary.replace(from, to)), all), message));
  }
});
