// The power (Laguerre) diagram of spheres, cell by cell: each is cut by its neighbours, from near to far, until no
// farther one can reach it (Rycroft 2009, Chaos 19, 041111).

import { setImmediate } from 'node:timers/promises';
import { NumberList } from '../io/number-list.js';
import type { Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { apply, byAxis, dot, length, minus, vectorAt } from '../scene/vectors.js';
import { CellCutter } from './cell-cutter.js';
import type { Domain } from './domain.js';

/** The faces of sphere i are those from `starts[i]` to `starts[i + 1]`. */
export interface PowerDiagram {
  /** m3 */
  volume: Float64Array;
  starts: Uint32Array;
  /** For each face: the row of the sphere beyond it, its area (m2), and the vector between the centres (m). */
  faces: Float64Array;
  isPeriodic: boolean;
}

export const faceSize = 5;

/** Spheres sorted into about a quarter as many bins, and moved into the periodic cell. */
function binned(
  domain: Domain,
  position: Float64Array,
): { bins: Vector; heads: Int32Array; next: Int32Array; homes: Int32Array; centres: Float64Array } {
  const count = position.length / 3;
  const [thin, middle, wide] = domain.widths.toSorted((a, b) => a - b);
  const size = Math.max(
    Math.cbrt((4 * thin * middle * wide) / count),
    Math.sqrt((4 * middle * wide) / count),
    (4 * wide) / count,
  );
  const bins = byAxis((axis) => Math.max(1, Math.floor(domain.widths[axis] / size)));
  const [heads, next] = [new Int32Array(bins[0] * bins[1] * bins[2]).fill(-1), new Int32Array(count)];
  const [homes, centres] = [new Int32Array(3 * count), new Float64Array(3 * count)];
  for (let row = 0; row < count; row++) {
    const fractions = domain.fractionsOf(vectorAt(position, row));
    const turns = byAxis((axis) => (domain.periodic[axis] ? Math.floor(fractions[axis]) : 0));
    const home = byAxis((axis) =>
      Math.max(0, Math.min(bins[axis] - 1, Math.floor((fractions[axis] - turns[axis]) * bins[axis]))),
    );
    centres.set(minus(vectorAt(position, row), apply(domain.edges, turns)), 3 * row);
    homes.set(home, 3 * row);
    const bin = home[0] + bins[0] * (home[1] + bins[1] * home[2]);
    [next[row], heads[bin]] = [heads[bin], row];
  }
  return { bins, heads, next, homes, centres };
}

export async function powerDiagram(
  where: string,
  domain: Domain,
  { id, position, radius }: { id: Uint32Array; position: Float64Array; radius: Float64Array },
): Promise<PowerDiagram> {
  const { bins, heads, next, homes, centres } = binned(domain, position);
  const { periodic, edges } = domain;
  const largest = radius.reduce((most, each) => Math.max(most, each), 0);
  const [volume, starts, faces] = [
    new Float64Array(id.length),
    new Uint32Array(id.length + 1),
    new NumberList(),
  ];
  const half = 2 * edges.reduce((sum, edge) => sum + length(edge), 0);
  const cutter = new CellCutter();
  // For each face of the cell: the neighbour or -1, the outward normal, and that normal's product with a point of it.
  const cuts: number[] = [];
  const waiting: number[] = [];
  const cut = (other: number, x: number, y: number, z: number, limit: number): void => {
    if (cutter.cut(x, y, z, limit)) cuts.push(other, x, y, z, limit);
  };

  const cutByBin = (row: number, i: number, j: number, k: number, near: number): void => {
    const turnI = Math.floor(i / bins[0]);
    const turnJ = Math.floor(j / bins[1]);
    const turnK = Math.floor(k / bins[2]);
    const shiftX = turnI * edges[0][0] + turnJ * edges[1][0] + turnK * edges[2][0] - centres[3 * row];
    const shiftY = turnI * edges[0][1] + turnJ * edges[1][1] + turnK * edges[2][1] - centres[3 * row + 1];
    const shiftZ = turnI * edges[0][2] + turnJ * edges[1][2] + turnK * edges[2][2] - centres[3 * row + 2];
    const bin = i - turnI * bins[0] + bins[0] * (j - turnJ * bins[1] + bins[1] * (k - turnK * bins[2]));
    for (let other = heads[bin]; other >= 0; other = next[other]) {
      const x = centres[3 * other] + shiftX;
      const y = centres[3 * other + 1] + shiftY;
      const z = centres[3 * other + 2] + shiftZ;
      const square = x * x + y * y + z * z;
      if (square === 0) {
        if (other === row) continue;
        throw new ScreeError(
          `${where}: the grains ${id[row]} and ${id[other]} have the same centre. Remove one.`,
        );
      }
      const limit = (square + radius[row] ** 2 - radius[other] ** 2) / 2;
      if (square < near) cut(other, x, y, z, limit);
      else if (limit < 0 || limit * limit < square * cutter.reach) waiting.push(other, x, y, z, limit);
    }
  };

  const spacing = Math.cbrt((domain.widths[0] * domain.widths[1] * domain.widths[2]) / id.length);
  for (let row = 0; row < id.length; row++) {
    // Ranks that wait must go on hearing from this one.
    if (row % 4096 === 4095) await setImmediate();
    cutter.reset(half);
    cuts.length = 0;
    for (const { point, normal } of domain.planes)
      cut(-1, -normal[0], -normal[1], -normal[2], dot(minus(vectorAt(centres, row), point), normal));

    // A box of bins grows on each side beyond which a sphere might still cut the cell.
    let [low, high] = [vectorAt(homes, row), vectorAt(homes, row)];
    for (let rings = 1, isFirst = true; cutter.reach > 0; rings++, isFirst = false) {
      const from = byAxis((axis) => Math.max(homes[3 * row + axis] - rings, periodic[axis] ? -Infinity : 0));
      const to = byAxis((axis) =>
        Math.min(homes[3 * row + axis] + rings, periodic[axis] ? Infinity : bins[axis] - 1),
      );
      waiting.length = 0;
      for (let k = from[2]; k <= to[2]; k++) {
        for (let j = from[1]; j <= to[1]; j++) {
          const isOld = !isFirst && k >= low[2] && k <= high[2] && j >= low[1] && j <= high[1];
          for (let i = from[0]; i <= to[0]; i++) {
            if (isOld && i === low[0]) i = high[0];
            else cutByBin(row, i, j, k, 2 * spacing ** 2);
          }
        }
      }
      for (let at = 0; at < waiting.length; at += 5) {
        const x = waiting[at + 1];
        const y = waiting[at + 2];
        const z = waiting[at + 3];
        const limit = waiting[at + 4];
        if (limit < 0 || limit * limit < (x * x + y * y + z * z) * cutter.reach)
          cut(waiting[at], x, y, z, limit);
      }
      [low, high] = [from, to];
      const isWhole = (axis: number): boolean =>
        !periodic[axis] && from[axis] === 0 && to[axis] === bins[axis] - 1;
      const seen = Math.min(
        ...byAxis((axis) => (isWhole(axis) ? Infinity : (rings * domain.widths[axis]) / bins[axis])),
      );
      // The face of a sphere at the distance d is at least (d^2 + r^2 - largest^2) / 2d away.
      if (seen >= Math.sqrt(cutter.reach) + Math.sqrt(cutter.reach + largest ** 2 - radius[row] ** 2)) break;
    }

    cutter.measure();
    starts[row + 1] = starts[row];
    for (let at = 0, face = 18; at < cuts.length; at += 5, face += 3) {
      const [other, x, y, z, limit] = [cuts[at], cuts[at + 1], cuts[at + 2], cuts[at + 3], cuts[at + 4]];
      const distance = Math.sqrt(x * x + y * y + z * z);
      const area =
        (cutter.areas[face] * x + cutter.areas[face + 1] * y + cutter.areas[face + 2] * z) / distance;
      volume[row] += (area * limit) / (3 * distance);
      if (other < 0 || area < 1e-10 * distance ** 2) continue;
      for (const value of [other, area, x, y, z]) faces.push(value);
      starts[row + 1]++;
    }
    if (cutter.areas.slice(0, 18).some((area) => Math.abs(area) > 1e-10 * half ** 2))
      throw new ScreeError(`${where}: the faces do not close the sample. Give a box.`);
  }
  return { volume, starts, faces: faces.take(), isPeriodic: periodic.includes(true) };
}
