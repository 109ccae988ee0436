import type { Driver } from '../control/driver.js';
import { check, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { gatherInside, sumContents } from './operations.js';
import { noPeriod, requireEnds, requireExtent, requireFewCells } from './region-extent.js';
import { regionVolume } from './region-volume.js';
import { regionSchema, type Region } from './regions.js';

/** A sphere that the region's surface cuts counts by its part inside, except in `spheres`. */
export interface RegionMeasurement {
  /** Of the region (m3). */
  volume: number;
  /** m3. Where spheres overlap, both count. */
  solidVolume: number;
  /** 1 - solidVolume / volume */
  porosity: number;
  /** (volume - solidVolume) / solidVolume; infinite if there is no solid. */
  voidRatio: number;
  /** The number of centres inside. */
  spheres: number;
  /** kg */
  mass: number;
  /** The mean velocity of the spheres' centres, weighted by that mass (m/s); 0 if there is none. */
  velocity: Vector;
}

const volumes = new WeakMap<Region, number>();

export async function measureRegion(driver: Driver, input: Region): Promise<RegionMeasurement> {
  const region = check('measureRegion', regionSchema, input);
  requireEnds('measureRegion', region, noPeriod);
  requireFewCells('measureRegion', region, driver.scene.cell.period);
  return driver.request(
    async (ranks) => {
      const volume = volumes.get(region) ?? (await regionVolume(region));
      volumes.set(region, volume);
      if (!(volume > 0 && volume < Infinity))
        throw new ScreeError(`measureRegion: the region has a volume of ${volume}. Check its parts.`);
      const [spheres, solidVolume, mass, ...momentum] = await sumContents(ranks, region, { volume });
      return {
        volume,
        solidVolume,
        porosity: 1 - solidVolume / volume,
        voidRatio: (volume - solidVolume) / solidVolume,
        spheres,
        mass,
        velocity: momentum.map((part) => (mass > 0 ? part / mass : 0)) as Vector,
      };
    },
    'measureRegion',
    region,
  );
}

export async function spheresIn(driver: Driver, input: Region): Promise<Uint32Array> {
  const region = check('spheresIn', regionSchema, input);
  requireExtent('spheresIn', region, driver.scene.cell.period);
  requireFewCells('spheresIn', region, driver.scene.cell.period);
  // In an object, so that the journal of a checkpoint sees the array's size.
  const { id } = await driver.request(
    async (ranks) => ({ id: (await gatherInside(ranks, region, { outside: false })).id.sort() }),
    'spheresIn',
    region,
  );
  return id;
}
