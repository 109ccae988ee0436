import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mesh, type MeshOptions } from '../../src/scene/mesh.js';
import { withWarnings } from './with-warnings.js';

const corners = [0, 0, 0, 1, 0, 0, 0, 1, 0];

describe('mesh', () => {
  it('takes rows and flat arrays alike', () => {
    const rows = mesh({
      vertices: [[0, 0, 0], [1, 0, 0], new Float32Array([0, 1, 0])],
      triangles: [[2, 0, 1]],
    });
    assert.deepEqual(rows, {
      kind: 'mesh',
      vertices: new Float64Array(corners),
      triangles: Uint32Array.of(2, 0, 1),
    });
    assert.deepEqual(mesh({ vertices: corners, triangles: [2, 0, 1] }), rows);
  });

  it('copies its input', () => {
    const input = { vertices: new Float64Array(corners), triangles: Uint32Array.of(0, 1, 2) };
    const made = mesh(input);
    input.vertices.fill(9);
    input.triangles.fill(0);
    assert.deepEqual([[...made.vertices], [...made.triangles]], [corners, [0, 1, 2]]);
  });

  it('welds 0 with -0, keeps close vertices apart and removes unused ones', () => {
    const made = mesh({
      vertices: [...corners, 7, 7, 7, -0, 0, -0, 1 + Number.EPSILON, 0, 0, 0, 0, 1],
      triangles: [0, 1, 2, 4, 5, 6],
    });
    assert.deepEqual([...made.vertices], [...corners, 1 + Number.EPSILON, 0, 0, 0, 0, 1]);
    assert.deepEqual([...made.triangles], [0, 1, 2, 0, 3, 4]);
  });

  it('keeps every corner in place and leaves no two vertices equal', () => {
    // No three points of the curve (t, t^2, t^3) lie on a line.
    const triangle = fc.uniqueArray(fc.integer({ min: -30, max: 30 }), { minLength: 3, maxLength: 3 });
    const property = fc.property(fc.array(triangle, { minLength: 1, maxLength: 60 }), (soup) => {
      const vertices = soup.flat().map((t) => [t, t ** 2, t ** 3]);
      const made = mesh({ vertices, triangles: vertices.map((_, index) => index) });
      assert.equal(made.vertices.length, 3 * new Set(soup.flat()).size);
      assert.deepEqual(
        [...made.triangles].map((index) => [...made.vertices.subarray(3 * index, 3 * index + 3)]),
        vertices,
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('drops triangles without area, with one warning', async () => {
    const inLineButForRounding = [0.1, 0.2, 0.3, 0.2, 0.4, 0.6, 0.3, 0.6, 0.9];
    const { result, warnings } = await withWarnings(() =>
      mesh({ vertices: [...corners, ...inLineButForRounding], triangles: [0, 1, 2, 0, 0, 1, 3, 4, 5] }),
    );
    assert.deepEqual(result, mesh({ vertices: corners, triangles: [0, 1, 2] }));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /dropped 2 of 3 triangles.*triangle 1,/);
  });

  it('keeps tiny triangles and slivers', () => {
    const tiny = corners.map((value) => 1 + value * 1e-9);
    const sliver = [0, 0, 0, 1, 0, 0, 0.5, 1e-12, 0];
    assert.equal(mesh({ vertices: [...tiny, ...sliver], triangles: [0, 1, 2, 3, 4, 5] }).triangles.length, 6);
  });

  const faults: [string, unknown, RegExp][] = [
    ['no triangles', { vertices: corners, triangles: [] }, /no triangles/],
    [
      'only flat triangles',
      { vertices: corners, triangles: [0, 1, 1] },
      /none of the 1 triangles has an area/,
    ],
    [
      'indices from 1',
      { vertices: corners, triangles: [1, 2, 3] },
      /triangle 0 names vertex 3.*count from 0/,
    ],
    ['a negative index', { vertices: corners, triangles: [0, 1, -1] }, /names vertex -1/],
    ['a fractional index', { vertices: corners, triangles: [0, 1, 1.5] }, /names vertex 1.5/],
    [
      'a quadrilateral',
      { vertices: corners, triangles: [[0, 1, 2, 0]] },
      /item 0 of triangles is \[ 0, 1, 2, 0 \]/,
    ],
    ['a spare coordinate', { vertices: [...corners, 1], triangles: [0, 1, 2] }, /vertices has 10 numbers/],
    [
      'NaN',
      { vertices: corners.with(4, NaN), triangles: [0, 1, 2] },
      /item 1 of vertices is \[ 1, NaN, 0 \]/,
    ],
    ['a misspelt option', { vertices: corners, faces: [0, 1, 2] }, /'faces' is not an option/],
  ];
  for (const [name, input, message] of faults) {
    it(`refuses ${name}`, () =>
      assert.throws(() => mesh(input as MeshOptions), { name: 'ScreeError', message }));
  }
});
