import type { Vector } from '../scene/check.js';
import { askRegion, edgesOf } from './commands.js';
import { closedFormVolume, noPeriod, regionSides } from './region-extent.js';
import type { Region } from './regions.js';

/** Of at most one period along each periodic axis (m3). The region must have an end along the others. */
export async function regionVolume(region: Region, period: Vector = noPeriod): Promise<number> {
  const sides = regionSides(region, period).map((side, axis) => Math.min(side, period[axis]));
  if (region.kind === 'box') return sides[0] * sides[1] * sides[2];
  const isWhole = regionSides(region, noPeriod).every((side, axis) => side <= period[axis]);
  return (
    (isWhole ? closedFormVolume(region) : undefined) ??
    (await askRegion(region, 'regionVolume', { edges: edgesOf(period) })).volume[0]
  );
}
