// Spreads amounts at points over a grid by a Gaussian, and keeps their sums.

import type { Vector } from '../scene/check.js';
import { byAxis } from '../scene/vectors.js';
import type { Domain } from './domain.js';

export class SmoothingGrid {
  /** `width` numbers for each cell, with x running fastest. */
  sums: Float64Array;

  constructor(
    private readonly domain: Domain,
    private readonly cells: Vector,
    private readonly width: number,
  ) {
    this.sums = new Float64Array(width * cells[0] * cells[1] * cells[2]);
  }

  /** Shares `amounts` linearly among the eight nearest cells, from the entry `first` on. */
  add(point: Vector, first: number, amounts: readonly number[]): void {
    const { cells, sums, width } = this;
    const fractions = this.domain.fractionsOf(point);
    const place = byAxis((axis) => fractions[axis] * cells[axis] - 0.5);
    for (let corner = 0; corner < 8; corner++) {
      let [share, cell] = [1, 0];
      for (let axis = 2; axis >= 0; axis--) {
        const index = Math.floor(place[axis]) + ((corner >> axis) & 1);
        share *= 1 - Math.abs(place[axis] - index);
        cell = cell * cells[axis] + this.folded(index, axis);
      }
      for (let at = 0; at < amounts.length; at++) sums[width * cell + first + at] += share * amounts[at];
    }
  }

  /** To a standard deviation (m) along each edge, of which the linear sharing has made a variance of h^2 / 6. */
  smooth(deviation: number): void {
    let stride = this.width;
    for (const [axis, count] of this.cells.entries()) {
      const variance = ((deviation * count) / this.domain.widths[axis]) ** 2 - 1 / 6;
      const reach = Math.ceil(4 * Math.sqrt(variance));
      const kernel = Array.from({ length: 2 * reach + 1 }, (_, at) =>
        Math.exp(-((at - reach) ** 2) / (2 * variance)),
      );
      const total = kernel.reduce((sum, weight) => sum + weight);
      const [from, to] = [this.sums, new Float64Array(this.sums.length)];
      for (let index = 0; index < count; index++) {
        const shares = new Map<number, number>();
        kernel.forEach((weight, at) => {
          const target = this.folded(index + at - reach, axis);
          shares.set(target, (shares.get(target) ?? 0) + weight / total);
        });
        for (const [target, share] of shares) {
          const jump = (target - index) * stride;
          for (let start = index * stride; start < from.length; start += count * stride)
            for (let at = start; at < start + stride; at++) to[at + jump] += share * from[at];
        }
      }
      this.sums = to;
      stride *= count;
    }
  }

  /** A boundary that is not periodic is a mirror, so that a uniform field stays so. */
  private folded(index: number, axis: number): number {
    const count = this.cells[axis];
    const period = this.domain.periodic[axis] ? count : 2 * count;
    const within = ((index % period) + period) % period;
    return within < count ? within : period - 1 - within;
  }
}
