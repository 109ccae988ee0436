import { mat3, vec3 } from 'gl-matrix';
import { show, type Vector } from '../../scene/check.js';
import { volumeOf } from './lammps-text.js';
import type { Box } from './loaded-spheres.js';
import { refusal, type WritableSpheres } from './sphere-output.js';

/** By default, each edge that has a length is periodic. */
export function periodicAxesOf({ cell, periodicAxes }: Box): [boolean, boolean, boolean] {
  const hasLength = [0, 1, 2].map((axis) => cell?.[axis].some((value) => value !== 0) ?? false);
  const lacking = periodicAxes?.findIndex((periodic, axis) => periodic && !hasLength[axis]) ?? -1;
  if (lacking >= 0)
    throw refusal(`periodicAxes makes ${'xyz'[lacking]} periodic, but cell gives no edge for it.`);
  return periodicAxes ?? (hasLength as [boolean, boolean, boolean]);
}

/** The box for LAMMPS, which loses an atom outside it. So an edge that is not periodic is lengthened if need be. */
export function enclosingBox(box: Box, { count, position, radius }: WritableSpheres): Required<Box> {
  const periodicAxes = periodicAxesOf(box);
  const given = periodicAxesOf({ cell: box.cell });
  const cell = [0, 1, 2].map((axis) =>
    [0, 1, 2].map((at) => (given[axis] ? (box.cell?.[axis][at] ?? 0) : Number(at === axis))),
  ) as [Vector, Vector, Vector];
  if (!(volumeOf(cell) > 0)) {
    throw refusal(
      `cell is ${show(box.cell)}; its edges must span a volume, and be right-handed like x, y and z.`,
    );
  }
  const origin: Vector = [...(box.origin ?? [0, 0, 0])];
  const start: Vector = [...origin];
  const inverse: number[] = [];
  mat3.invert(inverse, cell.flat());
  for (const axis of [0, 1, 2].filter((candidate) => !periodicAxes[candidate])) {
    // Its product with an offset gives the share of the edge.
    const across: Vector = [inverse[axis], inverse[3 + axis], inverse[6 + axis]];
    let [low, high] = given[axis] ? [0, 1] : [Infinity, -Infinity];
    for (let row = 0; row < count; row++) {
      let share = 0;
      for (let at = 0; at < 3; at++) share += across[at] * (position[3 * row + at] - start[at]);
      const reach = Math.max(radius[row] * vec3.length(across), 1e-12 * Math.abs(share));
      if (!given[axis] || share < 1e-12) low = Math.min(low, share - reach);
      if (!given[axis] || share > 1 - 1e-12) high = Math.max(high, share + reach);
    }
    vec3.scaleAndAdd(origin, origin, cell[axis], low);
    vec3.scale(cell[axis], cell[axis], high - low);
  }
  return { cell, origin, periodicAxes };
}
