// How far a region reaches.

import { show, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Region } from './regions.js';

export interface Bounds {
  min: Vector;
  max: Vector;
}

function boundsBy(range: (axis: number) => [number, number]): Bounds {
  const [x, y, z] = [0, 1, 2].map(range);
  return { min: [x[0], y[0], z[0]], max: [x[1], y[1], z[1]] };
}

function betweenDiscs(from: Vector, to: Vector, radius: number): Bounds {
  const line = to.map((value, axis) => value - from[axis]);
  return boundsBy((axis) => {
    const rim = radius * (Math.hypot(line[(axis + 1) % 3], line[(axis + 2) % 3]) / Math.hypot(...line));
    return [Math.min(from[axis], to[axis]) - rim, Math.max(from[axis], to[axis]) + rim];
  });
}

/** A box that holds the region (m). It is infinite where the region has no end, and may be empty. */
export function regionBounds(region: Region): Bounds {
  switch (region.kind) {
    case 'box':
      return { min: [...region.min], max: [...region.max] };
    case 'sphere':
      return boundsBy((axis) => [region.center[axis] - region.radius, region.center[axis] + region.radius]);
    case 'ellipsoid':
      return boundsBy((axis) => [
        region.center[axis] - region.radii[axis],
        region.center[axis] + region.radii[axis],
      ]);
    case 'cylinder':
      return betweenDiscs(region.from, region.to, region.radius);
    case 'hyperboloid':
      return betweenDiscs(region.from, region.to, region.endRadius);
    case 'notch':
      return boundsBy(() => [-Infinity, Infinity]);
    case 'inside':
      return boundsBy((axis) => {
        const { vertices } = region.mesh;
        let [lowest, highest] = [Infinity, -Infinity];
        for (let at = axis; at < vertices.length; at += 3) {
          lowest = Math.min(lowest, vertices[at]);
          highest = Math.max(highest, vertices[at]);
        }
        return [lowest, highest];
      });
    case 'difference':
      return regionBounds(region.parts[0]);
    case 'union':
    case 'intersection': {
      const all = region.parts.map(regionBounds);
      const [lower, upper] = region.kind === 'union' ? [Math.min, Math.max] : [Math.max, Math.min];
      return boundsBy((axis) => [
        lower(...all.map(({ min }) => min[axis])),
        upper(...all.map(({ max }) => max[axis])),
      ]);
    }
  }
}

export const noPeriod: Vector = [Infinity, Infinity, Infinity];

/** The sides of the region's bounds (m). Where it has no end along a periodic axis, it ends at the cell's face. */
export function regionSides(region: Region, period: Vector): Vector {
  const { min, max } = regionBounds(region);
  return period.map((length, axis) =>
    length < Infinity
      ? (max[axis] < Infinity ? max[axis] : length) - (min[axis] > -Infinity ? min[axis] : 0)
      : max[axis] - min[axis],
  ) as Vector;
}

/** Refuses a region whose bounds show that it is empty. Returns its sides. */
export function requireExtent(where: string, region: Region, period: Vector): Vector {
  const sides = regionSides(region, period);
  const axis = sides.findIndex((side) => !(side > 0));
  if (axis < 0) return sides;
  const { min, max } = regionBounds(region);
  throw new ScreeError(
    `${where}: the region is empty: along ${'xyz'[axis]} it runs from ${min[axis]} to ${max[axis]}. Check that ` +
      `${min[axis] < max[axis] ? 'it reaches the periodic cell' : 'the parts of its intersection overlap'}.`,
  );
}

/** Also refuses one that has no end along an axis which is not periodic. */
export function requireEnds(where: string, region: Region, period: Vector): Vector {
  const sides = requireExtent(where, region, period);
  if (!sides.includes(Infinity)) return sides;
  throw new ScreeError(
    `${where}: the region has no end along ${'xyz'[sides.indexOf(Infinity)]}. Cut it with region.intersection() ` +
      'and a box.',
  );
}

/** Each sphere is tested in each periodic cell that a region spans. */
const mostCells = 4096;

export function requireFewCells(where: string, region: Region, period: Vector): void {
  const sides = regionSides(region, period);
  const cells = sides.reduce((product, side, axis) => product * (Math.ceil(side / period[axis]) || 1), 1);
  if (cells <= mostCells) return;
  throw new ScreeError(
    `${where}: the region, with sides ${show(sides)}, spans ${cells} periodic cells. Check its unit; a box may ` +
      'run from -Infinity to Infinity along a periodic axis.',
  );
}

/** m3; undefined if there is no formula. */
export function closedFormVolume(region: Region): number | undefined {
  const product = (values: number[]): number => values[0] * values[1] * values[2];
  if (region.kind === 'box') return product(regionSides(region, noPeriod));
  if (region.kind === 'sphere' || region.kind === 'ellipsoid') {
    const radii = region.kind === 'sphere' ? [region.radius, region.radius, region.radius] : region.radii;
    return (4 / 3) * Math.PI * product(radii);
  }
  if (region.kind !== 'cylinder' && region.kind !== 'hyperboloid') return undefined;
  const [waist, end] =
    region.kind === 'cylinder' ? [region.radius, region.radius] : [region.waistRadius, region.endRadius];
  const height = Math.hypot(...region.to.map((value, axis) => value - region.from[axis]));
  return (Math.PI * height * (2 * waist * waist + end * end)) / 3;
}
