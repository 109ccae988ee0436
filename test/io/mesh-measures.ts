import assert from 'node:assert/strict';
import type { Mesh } from '../../src/scene/mesh.js';

/** The area, its vector, and the volume that the triangles enclose, which is positive if they face outwards. */
export function measure({ vertices, triangles }: Mesh): { area: number; normal: number[]; volume: number } {
  const totals = { area: 0, normal: [0, 0, 0], volume: 0 };
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => vertices.subarray(3 * triangles[at + corner]));
    const normal = [0, 1, 2].map((axis) => {
      const [u, w] = [(axis + 1) % 3, (axis + 2) % 3];
      return ((b[u] - a[u]) * (c[w] - a[w]) - (b[w] - a[w]) * (c[u] - a[u])) / 2;
    });
    totals.area += Math.hypot(...normal);
    normal.forEach((value, axis) => {
      totals.normal[axis] += value;
      totals.volume += (value * a[axis]) / 3;
    });
  }
  return totals;
}

export function assertNear(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-12): void {
  const message = `${Array.from(actual)} is not ${Array.from(expected)}`;
  assert.equal(actual.length, expected.length, message);
  Array.from(expected).forEach((value, at) =>
    assert.ok(Math.abs(actual[at] - value) <= tolerance * Math.max(1, Math.abs(value)), message),
  );
}
