import * as v from 'valibot';
import { check, numberThat, options, positive, wholeNumber, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { SphereTable } from '../scene/sphere-table.js';
import { askRegion, edgesOf } from './commands.js';
import { warnOfCoarseGrading } from './grading.js';
import { mostPacked, requireRoomInPeriod } from './limits.js';
import { seedSchema } from './random.js';
import { requireEnds } from './region-extent.js';
import { regionVolume } from './region-volume.js';
import { region, regionSchema, type Region } from './regions.js';
import { drawRadii, meanVolume, sizesSchema, sphereVolume, type Sizes } from './sizes.js';

/** Give `region`, `periodic` or both, and one of `count` and `porosity`. */
export interface CloudOptions {
  /** Default: the periodic cell, if all three axes have a period. */
  region?: Region;
  /** The period of each periodic axis (m), from the origin, as for `new Simulation`. Default: none. */
  periodic?: { x?: number; y?: number; z?: number };
  sizes: Sizes;
  count?: number;
  /** The share of the region's volume that is left empty. It is met to within a sphere. */
  porosity?: number;
  /** A whole number. Default: 0. */
  seed?: number;
}

const period = v.optional(positive('m'));
const cloudOptions = options({
  region: v.optional(regionSchema),
  periodic: v.optional(options({ x: period, y: period, z: period }), {}),
  sizes: sizesSchema,
  count: v.optional(wholeNumber(1, mostPacked)),
  porosity: v.optional(numberThat((value) => value > 0 && value < 1, 'a fraction between 0 and 1')),
  seed: seedSchema,
});

const everywhere = region.box({
  min: [-Infinity, -Infinity, -Infinity],
  max: [Infinity, Infinity, Infinity],
});

/** See native/pack/scatter.hpp. A large cloud gives up when a sphere takes over `refill` tries on average. */
const patience = { tries: 2e6, refill: 200 };

function countFor(porosity: number, volume: number, sizes: Sizes): number {
  const count = Math.round(((1 - porosity) * volume) / meanVolume(sizes));
  if (count >= 1 && count <= mostPacked) return count;
  throw new ScreeError(
    `cloud: a porosity of ${porosity} in ${volume.toPrecision(3)} m3 takes ${count} spheres; it must take from 1 to ` +
      `${mostPacked}. Check that the region and the sizes are in metres.`,
  );
}

/** Row numbers in order of falling radius. */
function largestFirst(radii: Float64Array): Uint32Array {
  return new Uint32Array(radii.length).map((_, row) => row).sort((a, b) => radii[b] - radii[a] || a - b);
}

/** A loose random packing without overlaps. Equal spheres reach a porosity of 0.71. */
export async function cloud(input: CloudOptions): Promise<SphereTable> {
  const given = check('cloud', cloudOptions, input);
  const { periodic, sizes, porosity, seed, region: space = everywhere } = given;
  const periods: Vector = [periodic.x ?? Infinity, periodic.y ?? Infinity, periodic.z ?? Infinity];
  if (!given.region && periods.includes(Infinity))
    throw new ScreeError('cloud: region is missing; give it, or give periodic with all of x, y and z.');
  if ((given.count === undefined) === (porosity === undefined))
    throw new ScreeError('cloud: give either count or porosity.');
  requireEnds('cloud', space, periods);
  const count = given.count ?? countFor(porosity ?? 1, await regionVolume(space, periods), sizes);

  const radius = drawRadii(sizes, count, seed);
  const order = largestFirst(radius);
  const sorted = new Float64Array(count).map((_, turn) => radius[order[turn]]);
  requireRoomInPeriod('cloud', sorted[0], periods);
  const { position: placed } = await askRegion(space, 'cloud', {
    radius: sorted,
    edges: edgesOf(periods),
    seed,
    stream: 0,
    drawn: 0,
    ...patience,
  });
  const fitted = placed.length / 3;
  if (fitted < count) {
    const solid = sorted.subarray(0, fitted).reduce((sum, size) => sum + sphereVolume(size), 0);
    const reached =
      fitted > 0 ? `, at a porosity of ${(1 - solid / (await regionVolume(space, periods))).toFixed(3)}` : '';
    throw new ScreeError(
      `cloud: only ${fitted} of ${count} spheres fitted${reached}; one of radius ${sorted[fitted].toPrecision(3)} m ` +
        'found no room. A cloud is loose: ask for fewer or smaller spheres, or a larger region.',
    );
  }
  warnOfCoarseGrading('cloud', sizes, radius);
  const position = new Float64Array(3 * count);
  order.forEach((row, turn) => {
    for (let axis = 0; axis < 3; axis++) position[3 * row + axis] = placed[3 * turn + axis];
  });
  return new SphereTable({ count, position, radius });
}
