import type { CouplerGrid } from '../coupling/coupler.js';
import { cellFields } from '../pictures/assemble.js';
import type { Layer, Point } from '../pictures/picture.js';

type Flat = [number, number];

/** Andrew's monotone chain. */
function hullOf(points: Flat[]): Flat[] {
  const half = (sorted: Flat[]): Flat[] => {
    const chain: Flat[] = [];
    for (const [x, y] of sorted) {
      while (chain.length > 1) {
        const [[ax, ay], [bx, by]] = chain.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
        chain.pop();
      }
      chain.push([x, y]);
    }
    return chain.slice(0, -1);
  };
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(points), ...half(points.reverse())];
}

/** Triangles where the plane at `level` (m) across `axis` cuts the cells, which are taken to be convex. */
export function sliceOf(grid: CouplerGrid, axis: number, level: number, origin: Point): Layer {
  const { points, connectivity, offsets } = grid;
  const [second, third] = [(axis + 1) % 3, (axis + 2) % 3];
  const [corners, cells]: number[][] = [[], []];
  offsets.forEach((end, cell) => {
    const start = cell > 0 ? offsets[cell - 1] : 0;
    const crossings: Flat[] = [];
    for (let low = start; low < end; low++) {
      const from = 3 * connectivity[low];
      for (let high = start; high < end && points[from + axis] <= level; high++) {
        const to = 3 * connectivity[high];
        if (!(points[to + axis] > level)) continue;
        const share = (level - points[from + axis]) / (points[to + axis] - points[from + axis]);
        const along = (other: number): number =>
          points[from + other] + share * (points[to + other] - points[from + other]) - origin[other];
        crossings.push([along(second), along(third)]);
      }
    }
    const hull = crossings.length > 2 ? hullOf(crossings) : [];
    for (let last = 2; last < hull.length; last++) {
      for (const flat of [hull[0], hull[last - 1], hull[last]]) {
        const at = corners.length;
        corners.push(0, 0, 0);
        [corners[at + axis], corners[at + second], corners[at + third]] = [level - origin[axis], ...flat];
      }
      cells.push(cell);
    }
  });
  return { points: Float32Array.from(corners), fields: cellFields(grid, cells) };
}
