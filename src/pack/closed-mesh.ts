import { show, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Mesh } from '../scene/mesh.js';

/** For each vertex that has any, the other ends of its edges that are in an odd number of triangles. */
function freeEdges({ vertices, triangles }: Mesh): Map<number, number[]> {
  const count = vertices.length / 3;
  const edges = Float64Array.from(triangles, (from, at) => {
    const to = triangles[at % 3 === 2 ? at - 2 : at + 1];
    return Math.min(from, to) * count + Math.max(from, to);
  }).sort();
  const free = new Map<number, number[]>();
  const add = (from: number, to: number): unknown => free.get(from)?.push(to) ?? free.set(from, [to]);
  for (let at = 0; at < edges.length; at++) {
    if (edges[at] === edges[at + 1]) at++;
    else {
      const [from, to] = [Math.floor(edges[at] / count), edges[at] % count];
      add(from, to);
      add(to, from);
    }
  }
  return free;
}

/** Free edges that lie on one another, as where a vertex is on another triangle's side, leave no hole. */
export function requireClosed(where: string, mesh: Mesh): void {
  const point = (vertex: number): Vector => [...mesh.vertices.subarray(3 * vertex, 3 * vertex + 3)] as Vector;
  for (const [vertex, ends] of freeEdges(mesh)) {
    const from = point(vertex);
    const areInLine = (first: number, second: number): boolean => {
      const [a, b] = [first, second].map((end) => point(end).map((value, axis) => value - from[axis]));
      const cross = a.map((_, axis) => a[axis] * b[(axis + 1) % 3] - b[axis] * a[(axis + 1) % 3]);
      return Math.hypot(...cross) <= 1e-9 * Math.hypot(...a) * Math.hypot(...b);
    };
    for (let end = ends.pop(); end !== undefined; end = ends.pop()) {
      const partner = ends.findIndex(areInLine.bind(undefined, end));
      if (partner < 0) {
        throw new ScreeError(
          `${where}: the mesh is not closed, so it has no inside. The edge from ${show(from)} to ` +
            `${show(point(end))} is in only one triangle, or an odd number. Close the hole there.`,
        );
      }
      ends.splice(partner, 1);
    }
  }
}
