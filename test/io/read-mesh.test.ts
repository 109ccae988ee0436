import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readMesh, type ReadMeshOptions } from '../../src/io/read-mesh.js';
import type { Mesh } from '../../src/scene/mesh.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertRefused, scratchFiles } from './scratch-files.js';

/** Twelve rows of nine coordinates. The bits of a corner's number are its x, y and z. */
const cube = ['0132', '4675', '0451', '2376', '0264', '1573']
  .flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ])
  .map((corners) =>
    corners.flatMap((corner) => [1, 2, 4].map((bit) => (Number(corner) & bit ? 1.5 : -0.25))),
  );

function textStl(triangles: number[][]): string {
  const facets = triangles.map((row) => {
    const vertices = [0, 3, 6].map((at) => `    vertex ${row.slice(at, at + 3).join(' ')}\n`).join('');
    return `facet normal 0 0 0\n  outer loop\n${vertices}  endloop\nendfacet\n`;
  });
  return `solid my part\n${facets.join('')}endsolid my part\n`;
}

function binaryStl(triangles: number[][], header = '', count = triangles.length): Buffer {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write(header);
  bytes.writeUInt32LE(count, 80);
  triangles.forEach((row, index) =>
    row.forEach((value, at) => bytes.writeFloatLE(value, 96 + 50 * index + 4 * at)),
  );
  return bytes;
}

function list(triangles: number[][], separator = ' '): string {
  return triangles.map((row) => row.join(separator)).join('\r\n');
}

function rowsOf({ vertices, triangles }: Mesh): number[][] {
  return Array.from({ length: triangles.length / 3 }, (_, index) =>
    [...triangles.subarray(3 * index, 3 * index + 3)].flatMap((at) => [
      ...vertices.subarray(3 * at, 3 * at + 3),
    ]),
  );
}

describe('readMesh', () => {
  const write = scratchFiles('wall');
  const text = textStl(cube);
  const doubled = cube.map((row) => row.map((value) => 2 * value));
  const header = (unit: string) =>
    [1, 2, 3].flatMap((n) => [...'XYZ'].map((axis) => `vertex${n}_${axis}[${unit}]`)).join(' ');

  const sameCube: [string, string | Uint8Array, ReadMeshOptions?][] = [
    ['text STL', text],
    ['text STL in capitals with CRLF', text.toUpperCase().replaceAll('\n', '\r\n')],
    ['text STL in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['text STL with decimal commas', text.replaceAll('.', ',')],
    ['text STL with Fortran exponents', text.replaceAll('1.5', '0.15D+01')],
    ['text STL with broken normals', text.replaceAll('normal 0 0 0', 'normal nan -1.#IND 0')],
    ['text STL with split keywords', text.replaceAll('end', 'end ')],
    ['text STL with a facet on each line', text.replace(/\n( +|(?=endfacet))/g, ' ')],
    ['several solids', textStl(cube.slice(0, 5)) + textStl([]) + textStl(cube.slice(5))],
    ['binary STL', binaryStl(cube)],
    ['binary STL that starts with "solid"', binaryStl(cube, 'solid cube\nfacet normal'.padEnd(80))],
    ['binary STL with a trailing line break', Buffer.concat([binaryStl(cube), Buffer.from('\r\n')])],
    ['gzipped binary STL', gzipSync(binaryStl(cube))],
    ['gzipped text STL', gzipSync(text)],
    ['one solid of two', textStl(doubled).replaceAll('my part', 'other') + text, { parts: 'my part' }],
    ["Yade's facets", `#format x1_y1_z1_x2_y2_z2_x3_y3_z3\n${list(cube)}`],
    ['a list without a header', list(cube)],
    ['a list with spaces in the header and tabs below', `${header('m')}\r\n${list(cube, '\t')}`],
    [
      'a list in millimetres',
      `${header('mm')}\n${list(cube.map((row) => row.map((value) => 1000 * value)))}`,
    ],
    [
      'a list with semicolons',
      `Solid walls\nx1;y1;z1;x2;y2;z2;x3;y3;z3\n${list(cube, ';').replaceAll('.', ',')}`,
    ],
    ['a list in another order', `z3 y3 x3 z2 y2 x2 z1 y1 x1\n${list(cube.map((row) => row.toReversed()))}`],
    ['scaled text STL', textStl(doubled), { scale: 0.5 }],
    ['scaled binary STL', binaryStl(doubled), { scale: 0.5 }],
    ['a scaled list', list(doubled), { scale: 0.5 }],
  ];
  for (const [name, content, options] of sameCube) {
    it(`reads a cube of 8 vertices and 12 faces from ${name}`, async () => {
      const read = await readMesh(write(content), options);
      assert.equal(read.vertices.length, 3 * 8);
      assert.deepEqual(rowsOf(read), cube);
    });
  }

  it('keeps double precision in text', async () => {
    const noise = fc.array(fc.double({ min: -0.1, max: 0.1, noNaN: true }), { minLength: 9, maxLength: 9 });
    const property = fc.asyncProperty(noise, fc.constantFrom(textStl, list), async (offsets, format) => {
      const triangles = [cube[0].map((value, at) => value + offsets[at])];
      assert.deepEqual(rowsOf(await readMesh(write(format(triangles)))), triangles);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('reads files longer than one read', async () => {
    const strip = Array.from({ length: 5000 }, (_, x) => [x, 0, 0, x + 1, 0, 0, x, 1, 0]);
    for (const content of [binaryStl(strip), textStl(strip)]) {
      assert.deepEqual(rowsOf(await readMesh(write(content))), strip);
    }
  });

  it('refuses STL that is cut anywhere', async () => {
    const two = cube.slice(0, 2);
    for (const whole of [binaryStl(two, 'solid'), Buffer.from(textStl(two).replace(/ my part\n$/, ''))]) {
      for (let length = 0; length < whole.length; length++) {
        await assertRefused(readMesh(write(whole.subarray(0, length), 'cut.stl')), /cut\.stl/);
      }
    }
  });

  it('drops triangles without area, and names the file', async () => {
    const path = write(binaryStl([...cube, [0, 0, 0, 1, 1, 1, 2, 2, 2]]), 'flat.stl');
    const { result, warnings } = await withWarnings(() => readMesh(path));
    assert.deepEqual(rowsOf(result), cube);
    assert.match(warnings.join(), /flat\.stl: dropped 1 of 13 triangles/);
  });

  const faults: [string, string | Uint8Array, RegExp, ReadMeshOptions?][] = [
    [
      'truncated binary STL',
      binaryStl(cube, 'solid').subarray(0, -1),
      /declares 12 .* hold 11\. It is truncated/,
    ],
    ['binary STL with more than it declares', binaryStl(cube, '', 3), /declares 3 .* hold 12/],
    ['binary STL without triangles', binaryStl([]), /no triangles/],
    ['NaN in binary STL', binaryStl([cube[0], cube[1].with(2, NaN)]), /triangle 1 .*NaN/],
    ['text STL without its end', text.replace(/endsolid.*/, ''), /line 85: .*truncated/],
    ['a facet of four vertices', text.replace('endloop', 'vertex 1 1 1\nendloop'), /line 7: found 'vertex'/],
    ['a missing coordinate', text.replace('vertex -0.25', 'vertex'), /line 5: a coordinate is 'vertex'/],
    [
      'a facet hidden in a name',
      text.replace(/part\n[^]*?endfacet/, (start) => start.replaceAll('\n', ' ')),
      /line 1: a facet shares/,
    ],
    ['a list of eight columns', list(cube.map((row) => row.slice(1))), /line 1: the row has 8 columns/],
    ['a short row in a list', `${list(cube)}\n1 2 3`, /line 13: the row has 3 columns/],
    ['columns for STL', text, /has no columns/, { columns: ['x1'] }],
    ['an unknown solid', text, /no part 'lid'\. The parts are 'my part'/, { parts: ['lid'] }],
    ['a part of binary STL', binaryStl(cube), /names no parts/, { parts: 'lid' }],
    ['no parts', text, /parts is \[\]/, { parts: [] }],
    ['a negative scale', text, /readMesh: scale is -1/, { scale: -1 }],
  ];
  for (const [name, content, message, options] of faults) {
    it(`refuses ${name}`, () => assertRefused(readMesh(write(content), options), message));
  }

  it('refuses other formats by name', () =>
    assertRefused(readMesh(write('ISO-10303-21;', 'a.STEP')), /\.step .*as STL/));

  it('refuses too many triangles and too many bytes unread', async () => {
    const path = write(binaryStl([], '', 10_000_001), 'huge.stl');
    truncateSync(path, 84 + 50 * 10_000_001);
    await assertRefused(readMesh(path), /limit is 10000000 triangles/);
    truncateSync(path, 3 * 2 ** 30);
    await assertRefused(readMesh(path), /limit is 2 GiB/);
  });
});
