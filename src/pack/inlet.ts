// An inlet's spheres are a fixed sequence, and enter in its order. One that finds no room holds up the rest,
// so that no size is favoured.

import * as v from 'valibot';
import type { Ranks } from '../parallel/ranks.js';
import {
  check,
  options,
  positive,
  show,
  text,
  vector,
  wholeNumber,
  type VectorLike,
} from '../scene/check.js';
import { addGrains } from '../grains/add-grains.js';
import { equivalentRadius, grainShapesSchema, type GrainShape } from '../scene/grain-shapes.js';
import { ScreeError } from '../scene/errors.js';
import type { Material } from '../scene/materials.js';
import type { Scene } from '../scene/scene.js';
import type { SphereColumns } from '../scene/sphere-table.js';
import { warnOfCoarseGrading } from './grading.js';
import { joined } from '../scene/joined.js';
import { mostPacked, requireRoomInPeriod } from './limits.js';
import { amongSpheres } from './operations.js';
import type { InletSetup, Progress } from './port-state.js';
import { radiusSequence } from './radius-sequence.js';
import { seedSchema } from './random.js';
import { requireEnds, requireFewCells } from './region-extent.js';
import { regionSchema, type Region } from './regions.js';
import { drawRadii, largestRadius, meanVolume, sizesSchema, sphereVolume, type Sizes } from './sizes.js';

/** Give one of `numberRate` and `massRate`. */
export interface InletOptions {
  /** Each new sphere lies wholly inside it. */
  region: Region;
  sizes: Sizes;
  material: Material;
  /** Makes them grains of this shape, or of one drawn from an array, in random orientations. Each has its sphere's volume. Default: spheres. */
  shape?: GrainShape | readonly GrainShape[];
  /** Spheres in a second (1/s). */
  numberRate?: number;
  /** kg/s */
  massRate?: number;
  /** It stops after this many spheres. Default: no limit. */
  totalCount?: number;
  /** It stops before the sphere that would pass this mass (kg). Default: no limit. */
  totalMass?: number;
  /** Of each new sphere (m/s), relative to the flow of a periodic cell that deforms. Default: 0. */
  velocity?: VectorLike;
  /** Between two batches (s). Default: a round time of 100 to 500 steps, and at most 0.01. */
  interval?: number;
  /** A whole number. Default: 0. */
  seed?: number;
  /** Shown in messages. Default: 'inlet 0' and so on. */
  name?: string;
}

const inletOptions = options({
  region: regionSchema,
  sizes: sizesSchema,
  material: v.unknown(),
  shape: v.optional(grainShapesSchema),
  numberRate: v.optional(positive('1/s')),
  massRate: v.optional(positive('kg/s')),
  totalCount: v.optional(wholeNumber(1)),
  totalMass: v.optional(positive('kg')),
  velocity: v.optional(vector('m/s'), [0, 0, 0]),
  interval: v.optional(positive('s')),
  seed: seedSchema,
  name: v.optional(text),
});

/** Lets a product or sum that should be whole be so. */
const [countSlack, massSlack] = [1 + 1e-13, 1 + 1e-10];

/** The number of spheres that an inlet is to give; infinite if it has no limit. */
function totalOf(
  {
    sizes,
    totalCount = Infinity,
    totalMass = Infinity,
  }: Pick<InletSetup, 'sizes' | 'totalCount' | 'totalMass'>,
  density: number,
): number {
  return Math.max(
    1,
    Math.min(totalCount, Math.floor((totalMass * massSlack) / (density * meanVolume(sizes)))),
  );
}

/** The radius that holds any of its grains, over that of a sphere of the same volume. */
function spreadOf({ shape }: Pick<InletSetup, 'shape'>): number {
  return (
    shape?.reduce((most, { radius, volume }) => Math.max(most, radius / equivalentRadius(volume)), 1) ?? 1
  );
}

export function checkInlet(input: InletOptions, scene: Scene, index: number, start: number): InletSetup {
  const given = check('addInlet', inletOptions, input);
  if ((given.numberRate === undefined) === (given.massRate === undefined))
    throw new ScreeError('addInlet: give either numberRate or massRate.');
  const material = scene.materials.own('addInlet', given.material);
  if (material.density === undefined)
    throw new ScreeError(
      `addInlet: the material ${show(material.name)} has no density; give it one (kg/m3).`,
    );
  const [radius, { period }] = [largestRadius(given.sizes) * spreadOf(given), scene.cell];
  requireRoomInPeriod('addInlet', radius, period);
  const narrowest = Math.min(...requireEnds('addInlet', given.region, period));
  requireFewCells('addInlet', given.region, period);
  if (narrowest < 2 * radius * (1 - 1e-10)) {
    throw new ScreeError(
      `addInlet: the region is ${narrowest} m across, too narrow for the largest sphere, of radius ${radius} m. ` +
        'Widen it, and check that the sizes are in metres.',
    );
  }
  if (given.shape) scene.requireFit('addInlet', given.shape);
  const total = totalOf(given, material.density);
  if (total <= 1e6) warnOfCoarseGrading('addInlet', given.sizes, drawRadii(given.sizes, total, 0));
  return { kind: 'inlet', ...given, material: material.index, name: given.name ?? `inlet ${index}`, start };
}

/** See native/pack/scatter.hpp. */
const patience = { tries: 2000, refill: 2000 };

/** The work of one inlet. */
export class Feeder {
  readonly radiusAt: (row: number) => number;

  /** `index` sets its random numbers apart from those of other inlets. */
  constructor(
    private readonly setup: InletSetup,
    private readonly index: number,
    private readonly density: number,
  ) {
    this.radiusAt = radiusSequence(setup.sizes, setup.seed, index, totalOf(setup, density));
  }

  /** Takes on the spheres that the rate calls for by `elapsed` (s). */
  callFor(progress: Progress, elapsed: number): Progress {
    const {
      numberRate = Infinity,
      massRate = Infinity,
      totalCount = Infinity,
      totalMass = Infinity,
    } = this.setup;
    if (elapsed === 0) return progress;
    const mostCount = Math.min(totalCount, Math.floor(numberRate * elapsed * countSlack));
    const mostMass = Math.min(totalMass, massRate * elapsed) * massSlack;
    let { dueCount, dueMass } = progress;
    const expected = Math.min(
      mostCount - dueCount,
      (mostMass - dueMass) / (this.density * meanVolume(this.setup.sizes)),
    );
    if (expected > mostPacked) {
      throw new ScreeError(
        `The inlet ${show(this.setup.name)} calls for ${expected.toPrecision(2)} spheres in one batch, and the limit ` +
          `is ${mostPacked}. Stop it, and check the units of its rate and sizes.`,
      );
    }
    for (; dueCount < mostCount; dueCount++) {
      const withNext = dueMass + this.massAt(dueCount);
      if (withNext > mostMass) break;
      dueMass = withNext;
    }
    return { ...progress, dueCount, dueMass };
  }

  /** Places as much of the backlog as finds room. `others` are this batch's spheres from other inlets. */
  async place(ranks: Ranks, before: Progress, others: SphereColumns[]): Promise<[Progress, SphereColumns]> {
    const { region, seed, velocity, totalCount = Infinity, totalMass = Infinity } = this.setup;
    let { count, mass, drawn } = before;
    const pieces: SphereColumns[] = [];
    const spread = spreadOf(this.setup);
    if (count < before.dueCount) {
      await amongSpheres(ranks, region, {}, async (present, place) => {
        // In growing pieces, since little of a long backlog may fit.
        for (let size = 1024, isFree = true; isFree && count < before.dueCount; size *= 4) {
          const radius = new Float64Array(Math.min(size, before.dueCount - count)).map(
            (_, row) => this.radiusAt(count + row) * spread,
          );
          const obstacles = joined(Float64Array, [present, ...[...others, ...pieces].map(asObstacles)]);
          const placed = await place({ radius, obstacles, seed, stream: this.index + 1, drawn, ...patience });
          const fitted = placed.position.length / 3;
          pieces.push({ count: fitted, position: placed.position, radius: radius.subarray(0, fitted) });
          for (const last = count + fitted; count < last; count++) mass += this.massAt(count);
          [drawn, isFree] = [placed.drawn[0], fitted === radius.length];
        }
      });
    }
    const stopped = count === totalCount || mass + this.massAt(count) > totalMass * massSlack;
    return [
      { ...before, count, mass, drawn, stopped },
      {
        count: count - before.count,
        position: joined(
          Float64Array,
          pieces.map(({ position }) => position),
        ),
        radius: joined(
          Float64Array,
          pieces.map(({ radius }) => radius),
        ),
        velocity: new Float64Array(3 * (count - before.count)).map((_, at) => velocity[at % 3]),
      },
    ];
  }

  /** Adds what `place` gave. */
  add(scene: Scene, spheres: SphereColumns, material: Material): void {
    const { shape, seed } = this.setup;
    if (!shape) return void scene.addSpheres(spheres, { material });
    const radius = spheres.radius.map((own) => own / spreadOf(this.setup));
    addGrains(scene, { ...spheres, radius }, { material, shape, seed, fit: 'volume', orientation: 'random' });
  }

  private massAt(row: number): number {
    return sphereVolume(this.radiusAt(row)) * this.density;
  }
}

function asObstacles({ count, position, radius }: SphereColumns): Float64Array {
  return new Float64Array(4 * count).map((_, at) =>
    at % 4 === 3 ? radius[at >> 2] : position[at - (at >> 2)],
  );
}
