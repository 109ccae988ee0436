import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { readMesh, type ReadMeshOptions } from '../../src/io/read-mesh.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertNear, measure } from './mesh-measures.js';
import { savedForms } from './saved-forms.js';
import { assertRefused, scratchFiles } from './scratch-files.js';

const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/meshes/${name}`, import.meta.url));
const textOf = (name: string) => readFileSync(fixture(name), 'utf8');
const areaOf = async (path: string, options?: ReadMeshOptions) => measure(await readMesh(path, options)).area;

const gts = `# a tetrahedron\n4 6 4 GtsSurface GtsFace GtsEdge GtsVertex\n0 0 0\n1.5 0 0\n0 2 0\n0 0 2
1 2\n2 3\n1 3\n1 4\n4 2\n3 4\n3 2 1\n1 5 4\n2 6 5\n4 6 3\n`;

/** One polygon, among properties and an element that are of no use. */
function ply(points: number[][], format = 'ascii'): Buffer {
  const header = `ply\nformat ${format} 1.0\ncomment made here\nelement vertex ${points.length}
property double z\nproperty uchar red\nproperty float64 x\nproperty double y
element face 1\nproperty list uchar short texture\nproperty list ushort uint vertex_index
element edge 1\nproperty int first\nend_header\n`;
  const rows: [string, number][][] = [
    ...points.map(([x, y, z]): [string, number][] => [
      ['Float64', z],
      ['Uint8', 10],
      ['Float64', x],
      ['Float64', y],
    ]),
    [
      ['Uint8', 1],
      ['Int16', -1],
      ['Uint16', points.length],
      ...points.map((_, at): [string, number] => ['Uint32', at]),
    ],
    [['Int32', 0]],
  ];
  if (format === 'ascii')
    return Buffer.from(header + rows.map((row) => `${row.map(([, value]) => value).join(' ')}\n`).join(''));
  const numbers = rows.flat().map(([type, value]) => {
    const view = new DataView(new ArrayBuffer(Number(/\d+/.exec(type)) / 8));
    view[`set${type}`](0, value, format.includes('little'));
    return Buffer.from(view.buffer);
  });
  return Buffer.concat([Buffer.from(header), ...numbers]);
}

function obj(points: number[][]): string {
  return `${points.map((point) => `v ${point.join(' ')}\n`).join('')}f ${points.map((_, at) => at + 1).join(' ')}\n`;
}

const flat = (...pairs: number[]) => pairs.flatMap((x, at) => (at % 2 ? [] : [[x, pairs[at + 1], 0]]));
const square = flat(0, 0, 1.5, 0, 1.5, 2, 0, 2);

describe('readMesh of other formats than STL', () => {
  const write = scratchFiles('wall');
  const withGroups = ['box-2.msh', 'box-2-binary.msh', 'box-4.msh', 'box-4-binary.msh'];
  const volumes = ['volume-pyramids.msh', 'volume-bricks.mesh', 'volume-prisms.unv'];

  for (const name of [...withGroups, 'box.mesh', 'box.unv', 'box.obj', 'box.ply', ...volumes]) {
    it(`reads the box of ${name}, by its content alone`, async () => {
      const { result, warnings } = await withWarnings(() => readMesh(write(readFileSync(fixture(name)))));
      assertNear([measure(result).area], [22]);
      // Euler's formula holds only for a closed surface without doubled faces.
      assert.equal(result.vertices.length / 3 - result.triangles.length / 6, 2);
      if (volumes.includes(name)) assertNear([measure(result).volume], [6]);
      assert.deepEqual(warnings, []);
    });
  }

  for (const name of ['box-second-order.msh', 'volume-second-order-1.unv', 'volume-second-order-2.unv']) {
    it(`reads the corners of ${name}, and says so`, async () => {
      const { result, warnings } = await withWarnings(() => readMesh(fixture(name)));
      assertNear([measure(result).area, result.vertices.length / 3], [22, 12]);
      assert.match(warnings.join(), /second or higher order were read as flat/);
    });
  }

  const parts: [string[], ReadMeshOptions['parts'], number][] = [
    [[...withGroups, 'box.unv'], 'floor', 2],
    [[...withGroups, 'box.unv'], ['floor', 'lid'], 4],
    [[...withGroups, 'box.unv', 'volume-pyramids.msh'], 'inside', 22],
    [withGroups, 'side walls', 18],
    [withGroups, [7, 'lid'], 4],
    [[...withGroups, 'box.mesh'], 1, 2],
  ];
  for (const [names, chosen, area] of parts) {
    it(`selects the part ${JSON.stringify(chosen)}`, async () => {
      for (const name of names) assertNear([await areaOf(fixture(name), { parts: chosen })], [area]);
    });
  }

  const texts = [
    ...['box-2.msh', 'box-4.msh', 'box.mesh', 'box.unv', 'box.obj'].map((name) => [name, textOf(name)]),
    ['GTS', gts],
    ['PLY', ply(square).toString()],
  ];
  for (const [name, text] of texts) {
    it(`reads ${name} however it was saved`, async () => {
      const clean = await readMesh(write(text));
      const spellings = [
        ['capitals', text.toUpperCase()],
        ['decimal commas', text.replace(/(?<=\d)\.(?=\d)/g, ',')],
      ];
      for (const [form, content] of [...savedForms(text), ...spellings]) {
        assert.deepEqual(await readMesh(write(content)), clean, form);
      }
    });
  }

  it('refuses a file that is cut anywhere, or warns if only its last line may be', async () => {
    const files = [...withGroups, 'box.mesh', 'volume-prisms.unv', 'box.ply'].map((name) => [
      name,
      readFileSync(fixture(name)),
    ]);
    for (const [name, whole] of [...files, ['a.gts', Buffer.from(gts)], ['a.ply', ply(square)]] as [
      string,
      Buffer,
    ][]) {
      for (let length = whole.length - 2; length > 0; length -= 41) {
        const reading = withWarnings(() => readMesh(write(whole.subarray(0, length), name)));
        await assertRefused(reading, new RegExp(name));
      }
    }
    const { warnings } = await withWarnings(() => readMesh(write(obj(square).trim())));
    assert.match(warnings.join(), /line 5: .*last number may be cut short/);
  });

  it('gives a mesh or a clear error when a byte is damaged', async () => {
    const names = fc.constantFrom(
      ...withGroups,
      'box.mesh',
      'box.unv',
      'box.ply',
      'box.obj',
      'blockMeshDict',
    );
    const property = fc.asyncProperty(names, fc.nat(), fc.nat(255), async (name, place, byte) => {
      const bytes = readFileSync(fixture(name));
      bytes[place % bytes.length] = byte;
      const { result } = await withWarnings(() => readMesh(write(bytes, name)).catch((error) => error));
      assert.ok(result.name === 'ScreeError' || result.vertices?.every(Number.isFinite), result.stack);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('turns the faces of GTS as their edges run', async () =>
    assertNear([measure(await readMesh(write(gts))).volume], [1]));

  it('reads the corners, groups and objects of OBJ', async () => {
    const path = write(
      'mtllib a.mtl\no Hopper\nv 0 0 0 1\nv 2 0 0 0.5 0.5 0.5\nv 0 1 0 # third\nvn 0 0 1\ng left wall\nf 1//1 2//1 \\\n3//1\n' +
        'g right\nv 0 0 3\nf -4/1 -3/1 -1/1\nl 1 2\no Lid\nf 1 3 4\n',
    );
    const areas = [undefined, 'left wall', 'wall', 'right', 'Hopper', 'Lid'].map((part) =>
      areaOf(path, { parts: part }),
    );
    assertNear(await Promise.all(areas), [5.5, 1, 1, 3, 4, 1.5]);
  });

  it('finds a name that a legacy code page spells', async () =>
    assertNear(
      [await areaOf(write(Buffer.from(`g Behälter\n${obj(square)}`, 'latin1')), { parts: 'Behälter' })],
      [3],
    ));

  it('covers any polygon exactly, in OBJ and in every kind of PLY', async () => {
    const radii = fc.array(fc.double({ min: 0.1, max: 2, noNaN: true }), { minLength: 4, maxLength: 12 });
    const formats = fc.constantFrom('obj', 'ascii', 'binary_little_endian', 'binary_big_endian');
    const property = fc.asyncProperty(
      radii,
      fc.nat(2),
      fc.constantFrom(1, -1),
      formats,
      async (star, axis, turn, format) => {
        const step = (2 * Math.PI) / star.length;
        const points = star.map((radius, at) => {
          const point = [0.1, 0.1, 0.1];
          point[(axis + 1) % 3] += radius * Math.cos(step * at);
          point[(axis + 2) % 3] += radius * Math.sin(turn * step * at);
          return point;
        });
        const area = star.reduce(
          (sum, radius, at) => sum + (radius * star.at(at - 1)! * Math.sin(step)) / 2,
          0,
        );
        const { result } = await withWarnings(() =>
          readMesh(write(format === 'obj' ? obj(points) : ply(points, format))),
        );
        assertNear([measure(result).area, measure(result).normal[axis]], [area, turn * area]);
        const given = new Set(points.flat());
        assert.ok(result.vertices.every((value) => given.has(value)));
      },
    );
    await fc.assert(property, { seed: 1 });
  });

  it('cuts a concave quadrangle inside, whichever corner comes first', async () => {
    const dart = flat(0, 0, 2, 1, 4, 0, 2, 3);
    for (const first of [0, 1, 2, 3]) {
      assertNear([await areaOf(write(obj([...dart.slice(first), ...dart.slice(0, first)])))], [4]);
    }
  });

  it('takes a repeated or a middle corner without a warning', async () => {
    for (const points of [flat(0, 0, 2, 0, 0, 1, 0, 1), flat(0, 0, 1, 0, 2, 0, 0, 1)]) {
      assert.deepEqual(await withWarnings(() => areaOf(write(obj(points)))), { result: 1, warnings: [] });
    }
  });

  const inMillimetres = `    -1\n   164\n         5mm (milli newton)            2\n 1.0D+03 1.0D+03 1.0D+00\n 2.7315D+02\n    -1\n${textOf('box.unv')}`;
  it('applies the unit of a UNV file, or the option scale', async () => {
    assertNear(
      [1e6 * (await areaOf(write(inMillimetres))), await areaOf(fixture('box.unv'), { scale: 2 })],
      [22, 88],
    );
  });

  it('follows the name in any case, and the option format before that', async () => {
    const bare = gts.replace(/ Gts.*/, '');
    const clean = await readMesh(write(gts, 'wrong.stl'));
    assert.deepEqual(await readMesh(write(bare, 'A.GTS')), clean);
    assert.deepEqual(await readMesh(write(bare, 'wrong.obj'), { format: 'gts' }), clean);
  });

  const faults: [string, string | Uint8Array, RegExp, ReadMeshOptions?][] = [
    ['an unknown part', textOf('box-4.msh'), /no part 'Floor'\. The parts are .*'floor'/, { parts: 'Floor' }],
    ['a crossed quadrangle', obj(flat(0, 0, 1, 1, 1, 0, 0, 2)), /crosses itself/],
    ['a symmetric crossed quadrangle', obj(flat(0, 0, 1, 1, 1, 0, 0, 1)), /crosses itself/],
    ['a crossed pentagon', obj(flat(0, 0, 4, 0, 0, 3, 2, 5, 4, 3)), /crosses itself/],
    ['a missing vertex', `${obj(square)}f 1 2 9\n`, /line 6: .*vertex 9/],
    ['vertex 0 in OBJ', `${obj(square)}f 0 1 2\n`, /line 6: .*vertex 0/],
    ['a face of two corners', `${obj(square)}f 1 2\n`, /line 6: a face has 2 corners/],
    ['NaN in text', `${obj(square)}v 0 nan 0\n`, /line 6: a coordinate is 'nan'/],
    [
      'NaN in binary',
      ply(square.with(1, [NaN, 0, 0]), 'binary_big_endian'),
      /near byte \d+, vertex 1 is at .*NaN/,
    ],
    ['a free-form surface', `${obj(square)}surf 0 1 0 1 1 2 3 4\n`, /line 6: free-form/],
    ['a stray line in OBJ', `${obj(square)}1 2 3\n`, /line 6: '1' is not a statement/],
    ['more PLY than declared', `${ply(square)}3 0 1 2\n`, /more data than the header declares/],
    [
      'a PLY row with a value too many',
      ply(square).toString().replace('0 10 0 0', '0 10 0 0 1'),
      /line 15: this vertex/,
    ],
    [
      'an absurd count',
      ply(square).toString().replace('vertex 4', 'vertex 4000000000'),
      /4000000000, which the rest/,
    ],
    ['open GTS edges', gts.replace('4 6 3', '4 6 1'), /line 16: the edges 4, 6, 1 do not form/],
    ['Gmsh 4.0', textOf('box-4.msh').replace('4.1', '4'), /line 2: version '4' .*2\.2 or 4\.1/],
    ['a repeated node', textOf('box-2.msh').replace('\n2 1 0 0', '\n1 1 0 0'), /vertex 1 is defined twice/],
    ['a low count in Medit', textOf('box.mesh').replace(/Triangles\s+4/, 'Triangles 3'), /check the count/],
    [
      'cubic Medit triangles',
      textOf('box.mesh').replace('Triangles', 'TrianglesP3'),
      /'TrianglesP3' are not read/,
    ],
    ['a scale against the unit', inMillimetres, /unit is 0.001 m, but the option scale is 1/, { scale: 1 }],
    ['an unknown format', gts, /format is 'step'; it must be one of/, { format: 'step' }],
  ];
  for (const [name, content, message, options] of faults) {
    it(`refuses ${name}`, () => assertRefused(readMesh(write(content), options), message));
  }
});
