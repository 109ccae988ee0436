// The cells of a fluid: a lattice, or any mesh that is known by its cells' centres and volumes.

import type { CouplerGrid } from '../../src/coupling/coupler.js';
import type { Arguments } from '../../src/engine/addon.js';
import type { Vector } from '../../src/scene/check.js';
import type { Lattice } from './lattice.js';

export interface Cells {
  /** m3 */
  readonly volumes: Float64Array;
  /** For native/binding/fluid_commands.cpp. */
  readonly described: Arguments;
  /** The width of a small one (m). */
  readonly finest: number;
  centres(): Float64Array;
  shapes(): Omit<CouplerGrid, 'cellData'>;
  /** None if the point is outside. */
  weightsAt(point: ArrayLike<number>): [cell: number, weight: number][];
}

export function cellsOfLattice(lattice: Lattice): Cells {
  return {
    volumes: new Float64Array(lattice.size).fill(lattice.volume),
    described: { lattice: lattice.numbers() },
    finest: Math.min(...lattice.spacing.filter((_, axis) => lattice.counts[axis] > 1)),
    centres: () => lattice.centres(),
    shapes: () => lattice.hexahedra(),
    weightsAt: (point) => lattice.weightsAt(point),
  };
}

export function cellsOfMesh(centres: Float64Array, volumes: Float64Array, min: Vector, max: Vector): Cells {
  return {
    volumes,
    described: { centres, volumes, min: Float64Array.from(min), max: Float64Array.from(max) },
    finest: Math.cbrt(volumes.reduce((least, volume) => Math.min(least, volume))),
    centres: () => centres.slice(),
    shapes: () => ({
      points: centres,
      connectivity: new Uint32Array(volumes.length).map((_, cell) => cell),
      offsets: new Uint32Array(volumes.length).map((_, cell) => cell + 1),
      types: new Uint8Array(volumes.length).fill(1),
    }),
    weightsAt: (point) => {
      if (min.some((low, axis) => point[axis] < low || point[axis] > max[axis])) return [];
      let [nearest, least] = [0, Infinity];
      for (let cell = 0; cell < volumes.length; cell++) {
        const squared =
          (point[0] - centres[3 * cell]) ** 2 +
          (point[1] - centres[3 * cell + 1]) ** 2 +
          (point[2] - centres[3 * cell + 2]) ** 2;
        if (squared < least) [nearest, least] = [cell, squared];
      }
      return [[nearest, 1]];
    },
  };
}
