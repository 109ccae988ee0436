// A box of equal cells, numbered along x first and then y.

import * as v from 'valibot';
import type { CouplerGrid, SampleConditions } from '../../src/coupling/coupler.js';
import { isNumberList, options, show, vector, type Vector, type VectorLike } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';

export interface GridOptions {
  /** m. Along a periodic axis it must span the period. Spheres outside it feel no fluid. */
  box: { min: VectorLike; max: VectorLike };
  /** Their numbers along x, y and z. A cell should be two diameters wide or more. */
  cells: VectorLike;
}

const mostCells = 2 ** 26;

export const gridEntries = {
  box: v.pipe(
    options({ min: vector('m'), max: vector('m') }),
    v.check(({ min, max }) => min.every((low, axis) => low < max[axis]), 'a box whose min is below its max'),
  ),
  cells: v.pipe(
    v.custom<VectorLike>(
      (value) =>
        isNumberList(value, 3) &&
        Array.from(value).every((count) => Number.isInteger(count) && count > 0) &&
        (value[0] + 4) * (value[1] + 4) * (value[2] + 4) <= mostCells,
      'three whole numbers above 0, which make up to 60 million cells',
    ),
    v.transform((value): Vector => [value[0], value[1], value[2]]),
  ),
};

export function requirePeriods(
  where: string,
  { min, max }: Record<'min' | 'max', number[]>,
  { cell }: Pick<SampleConditions, 'cell'>,
): void {
  const unfit = cell.findIndex(
    (edge, axis) => edge[axis] !== 0 && Math.abs((max[axis] - min[axis]) / edge[axis] - 1) > 1e-9,
  );
  if (unfit < 0) return;
  throw new ScreeError(
    `${where}: the fluid spans ${show(max[unfit] - min[unfit])} m along ${'xyz'[unfit]}, and the period is ${cell[unfit][unfit]} m. Make them equal.`,
  );
}

export class Lattice {
  readonly spacing: Vector;
  readonly size: number;
  readonly strides: Vector;

  constructor(
    readonly counts: Vector,
    readonly min: Vector,
    max: Vector,
    readonly periodic: boolean[],
  ) {
    this.spacing = counts.map((count, axis) => (max[axis] - min[axis]) / count) as Vector;
    this.strides = [1, counts[0], counts[0] * counts[1]];
    this.size = this.strides[2] * counts[2];
  }

  /** It is periodic where the simulation is. */
  static within(
    where: string,
    { box, cells }: { box: { min: Vector; max: Vector }; cells: Vector },
    { cell }: Pick<SampleConditions, 'cell'>,
  ): Lattice {
    requirePeriods(where, box, { cell });
    return new Lattice(
      cells,
      box.min,
      box.max,
      cell.map((edge, axis) => edge[axis] !== 0),
    );
  }

  get volume(): number {
    return this.spacing[0] * this.spacing[1] * this.spacing[2];
  }

  /** As in native/grid/lattice.hpp. */
  numbers(): Float64Array {
    return Float64Array.from([...this.counts, ...this.min, ...this.spacing, ...this.periodic.map(Number)]);
  }

  centres(): Float64Array {
    return new Float64Array(3 * this.size).map((_, at) => {
      const axis = at % 3;
      return this.min[axis] + (this.placeOf(Math.floor(at / 3), axis) + 0.5) * this.spacing[axis];
    });
  }

  hexahedra(): Omit<CouplerGrid, 'cellData'> {
    const corners = new Lattice(this.counts.map((count) => count + 1) as Vector, this.min, this.min, []);
    const [, up, out] = corners.strides;
    const around = [0, 1, up + 1, up, out, out + 1, out + up + 1, out + up];
    return {
      points: new Float64Array(3 * corners.size).map(
        (_, at) => this.min[at % 3] + corners.placeOf(Math.floor(at / 3), at % 3) * this.spacing[at % 3],
      ),
      connectivity: new Uint32Array(8 * this.size).map(
        (_, at) =>
          this.placeOf(at >> 3, 0) +
          up * this.placeOf(at >> 3, 1) +
          out * this.placeOf(at >> 3, 2) +
          around[at & 7],
      ),
      offsets: new Uint32Array(this.size).map((_, cell) => 8 * (cell + 1)),
      types: new Uint8Array(this.size).fill(12),
    };
  }

  /** Nine entries a cell, du_j/dx_i at 3 i + j: by central differences, and one-sided at a face. */
  gradient(velocity: Float64Array): Float64Array {
    const result = new Float64Array(9 * this.size);
    for (let axis = 0; axis < 3; axis++) {
      const [count, stride, wraps] = [this.counts[axis], this.strides[axis], this.periodic[axis]];
      for (let cell = 0; cell < this.size && count > 1; cell++) {
        const place = this.placeOf(cell, axis);
        const down = place > 0 ? -1 : wraps ? count - 1 : 0;
        const up = place < count - 1 ? 1 : wraps ? 1 - count : 0;
        const distance = (down === 0 || up === 0 ? 1 : 2) * this.spacing[axis];
        for (let part = 0; part < 3; part++)
          result[9 * cell + 3 * axis + part] =
            (velocity[3 * (cell + up * stride) + part] - velocity[3 * (cell + down * stride) + part]) /
            distance;
      }
    }
    return result;
  }

  /** The cells round a point with their trilinear weights; none if it is outside. */
  weightsAt(point: ArrayLike<number>): [cell: number, weight: number][] {
    let weights: [number, number][] = [[0, 1]];
    for (let axis = 0; axis < 3; axis++) {
      const [count, place] = [this.counts[axis], (point[axis] - this.min[axis]) / this.spacing[axis] - 0.5];
      if (!this.periodic[axis] && !(place >= -0.5 - 1e-9 && place <= count - 0.5 + 1e-9)) return [];
      const below = Math.floor(place);
      const fold = (index: number): number =>
        this.strides[axis] *
        (this.periodic[axis] ? ((index % count) + count) % count : Math.min(count - 1, Math.max(0, index)));
      weights = weights.flatMap(([cell, weight]): [number, number][] => [
        [cell + fold(below), weight * (1 + below - place)],
        [cell + fold(below + 1), weight * (place - below)],
      ]);
    }
    return weights;
  }

  private placeOf(cell: number, axis: number): number {
    return Math.floor(cell / this.strides[axis]) % this.counts[axis];
  }
}
