import type { Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

/** The most spheres that one call makes; they take about 150 bytes each meanwhile. */
export const mostPacked = 2e7;

export function requireRoomInPeriod(where: string, radius: number, period: Vector): void {
  const axis = period.findIndex((length) => 4 * radius > length);
  if (axis < 0) return;
  throw new ScreeError(
    `${where}: the largest radius is ${radius}, too large for the period ${period[axis]} along ${'xyz'[axis]}. ` +
      'A period must be at least two diameters, so that two spheres touch only once.',
  );
}
