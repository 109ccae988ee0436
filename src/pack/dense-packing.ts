import * as v from 'valibot';
import { uprightCell } from '../scene/cell.js';
import {
  check,
  numberThat,
  options,
  positive,
  wholeNumber,
  type Matrix,
  type Vector,
} from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Law } from '../scene/laws.js';
import { lawSchema } from '../scene/parts/compose.js';
import { plainLawOf } from '../scene/parts/plain.js';
import { Materials, type MaterialProperties } from '../scene/materials.js';
import { SphereTable } from '../scene/sphere-table.js';
import { compactToSides, compactToStress, soft } from './compaction.js';
import { keepInside } from './keep-inside.js';
import { mostPacked } from './limits.js';
import { seedSchema } from './random.js';
import { regionBounds, requireEnds } from './region-extent.js';
import { regionSchema, type Region } from './regions.js';
import type { Block, Contacts, Resources } from './relaxation.js';
import { drawRadii, largestRadius, meanVolume, sizesSchema, sphereVolume, type Sizes } from './sizes.js';

/** Give one of `count`, `periodic` and `region`, or the last two; and one of `stress` and `porosity`. */
export interface DensePackingOptions extends Resources {
  sizes: Sizes;
  /** For a periodic cube of this many spheres. */
  count?: number;
  /** The period of each periodic axis (m). If all three are given with `stress`, they are met only roughly. */
  periodic?: { x?: number; y?: number; z?: number };
  /** Only the spheres that lie wholly inside are kept. It must have no end along a periodic axis. */
  region?: Region;
  /** Along each axis (Pa); compression is negative. It needs `law` and `material`. */
  stress?: number;
  /** Before any cut to a region. */
  porosity?: number;
  /** Of the contacts, as in the simulation that the spheres are for. */
  law?: Law;
  /** Likewise. Its friction is not used. */
  material?: MaterialProperties;
  /** A region is filled with copies of a periodic block of at most this many spheres. Default: 1,000,000. */
  blockCount?: number;
  /** At which the spheres count as being at rest. Default: 0.01. */
  unbalancedForce?: number;
  /** A whole number. Default: 0. */
  seed?: number;
}

export interface DensePacking extends SphereTable {
  /** For `new Simulation({ cell })`: three edges (m), with zeros for an axis that is not periodic. */
  readonly cell: Matrix;
}

const period = v.optional(positive('m'));
const packingOptions = options({
  sizes: sizesSchema,
  count: v.optional(wholeNumber(1, mostPacked)),
  periodic: v.optional(options({ x: period, y: period, z: period })),
  region: v.optional(regionSchema),
  stress: v.optional(
    numberThat((value) => value < 0, 'a number below 0 (Pa), since compression is negative'),
  ),
  porosity: v.optional(numberThat((value) => value >= 0.05 && value < 1, 'a fraction from 0.05 to below 1')),
  law: v.optional(lawSchema),
  material: v.optional(v.unknown()),
  blockCount: v.optional(wholeNumber(100, mostPacked), 1e6),
  unbalancedForce: v.optional(
    numberThat((value) => value >= 1e-8 && value <= 0.1, 'a number from 1e-8 to 0.1'),
    1e-2,
  ),
  seed: seedSchema,
  ranks: v.optional(wholeNumber(1)),
  threads: v.optional(wholeNumber(1)),
});

type Given = v.InferOutput<typeof packingOptions>;

/** The solid fraction that a stress is expected to give. */
const jammedFraction = 0.645;

/** Fewer spheres than this gain nothing from several ranks. */
const fewSpheres = 20_000;

function refuse(reason: string): never {
  throw new ScreeError(`densePacking: ${reason}`);
}

function checkContacts({ law, material, stress, porosity }: Given): Contacts {
  if ((stress === undefined) === (porosity === undefined)) refuse('give either stress or porosity.');
  if (!law && !material && stress === undefined) return soft;
  if (!law || typeof material !== 'object' || !material)
    refuse('give both law and material, which say what a stress does to the spheres.');
  // It may be the material of a simulation.
  const properties = Object.fromEntries(Object.entries(material).filter(([name]) => name !== 'index'));
  // Adhesion and bonds play no part in a frictionless packing.
  const plain = law.kind === 'composed' ? plainLawOf(law) : law;
  if (!plain)
    refuse('law must be hertzMindlin(), springDashpot() or cundallStrack(), or be composed on one of them.');
  new Materials(plain).add(properties);
  return { law: plain, material: properties };
}

/** The sides of the block, and those of its axes that may change. */
function shapeBlock(
  { count, region, sizes, periodic, blockCount }: Given,
  periods: Vector,
  fraction: number,
): { sides: Vector; free: number[] } {
  const all = [0, 1, 2];
  const open = all.filter((axis) => periods[axis] === Infinity);
  if (count !== undefined) {
    if (region || periodic)
      refuse('count goes with neither region nor periodic, which set the number of spheres. Leave it out.');
    const side = Math.cbrt((count * meanVolume(sizes)) / fraction);
    return { sides: [side, side, side], free: all };
  }
  if (!region)
    return open.length === 0
      ? { sides: periods, free: all }
      : refuse('give count, region, or periodic with all of x, y and z.');
  const { min, max } = regionBounds(region);
  const bounded = all.find((axis) => !open.includes(axis) && (min[axis] > -Infinity || max[axis] < Infinity));
  if (open.length === 0) refuse('with a region, at least one axis must not be periodic.');
  if (bounded !== undefined)
    refuse(
      `the region ends along the periodic axis ${'xyz'[bounded]}. Let it run from -Infinity to Infinity there.`,
    );
  const whole = requireEnds('densePacking', region, periods);
  const total = (fraction * whole[0] * whole[1] * whole[2]) / meanVolume(sizes);
  if (total > mostPacked)
    refuse(
      `the box round the region holds ${total.toPrecision(2)} spheres, and the limit is ${mostPacked}. Check that the region and the sizes are in metres.`,
    );
  const shrink = Math.min(1, blockCount / total) ** (1 / open.length);
  const sides = whole.map((side, axis) =>
    open.includes(axis) ? Math.max(shrink * side, 8 * largestRadius(sizes)) : side,
  );
  return { sides: sides as Vector, free: open };
}

/** Repeats the block over the bounds of the region, and cuts it. */
async function fill({ cell, position, radius }: Block, region: Region, free: number[]): Promise<SphereTable> {
  const { min, max } = regionBounds(region);
  const copiesOf = (row: number, axis: number): number[] => {
    const [own, side] = [position[3 * row + axis], cell[axis][axis]];
    if (!free.includes(axis)) return [own];
    return Array.from(
      { length: Math.ceil((max[axis] - min[axis] - own) / side) },
      (_, copy) => min[axis] + own + copy * side,
    );
  };
  const [centres, radii]: number[][] = [[], []];
  radius.forEach((size, row) => {
    const [xs, ys, zs] = [0, 1, 2].map((axis) => copiesOf(row, axis));
    for (const x of xs) {
      for (const y of ys) {
        for (const z of zs) {
          centres.push(x, y, z);
          radii.push(size);
        }
      }
    }
  });
  const kept = await keepInside(region, {
    count: radii.length,
    position: Float64Array.from(centres),
    radius: Float64Array.from(radii),
  });
  return kept.count > 0
    ? kept
    : refuse('no sphere fits in the region. Check that the region and the sizes are in metres.');
}

/** A random packing of frictionless spheres at rest, at a given stress or porosity. */
export async function densePacking(input: DensePackingOptions): Promise<DensePacking> {
  const given = check('densePacking', packingOptions, input);
  const { sizes, seed, periodic, region, stress, porosity, unbalancedForce, threads } = given;
  const contacts = checkContacts(given);
  const periods: Vector = [periodic?.x ?? Infinity, periodic?.y ?? Infinity, periodic?.z ?? Infinity];
  const fraction = porosity === undefined ? jammedFraction : 1 - porosity;
  const { free, ...shape } = shapeBlock(given, periods, fraction);
  let { sides } = shape;
  const count = given.count ?? Math.round((fraction * sides[0] * sides[1] * sides[2]) / meanVolume(sizes));
  if (count > mostPacked)
    refuse(
      `it would take ${count} spheres, and the limit is ${mostPacked}. Check that the periods and the sizes are in metres.`,
    );
  const radii = drawRadii(sizes, count, seed);
  const largest = count > 0 ? radii.reduce((a, b) => Math.max(a, b)) : largestRadius(sizes);
  if (count === 0 || Math.min(...sides) < 5 * largest) {
    refuse(
      `the periodic block would be ${Math.min(...sides).toPrecision(3)} m wide, and the largest radius is ${largest}; ` +
        'it must be 2.5 diameters or more. Use more spheres, or smaller ones.',
    );
  }
  if (!periodic) {
    // The sides are free, so the porosity can be met by the spheres that were drawn.
    const solid = radii.reduce((sum, radius) => sum + sphereVolume(radius), 0);
    const factor = Math.cbrt(solid / fraction / (sides[0] * sides[1] * sides[2]));
    sides = sides.map((side) => side * factor) as Vector;
  }

  const resources = { threads, ranks: given.ranks ?? (count < fewSpheres ? 1 : undefined) };
  const recipe = { sizes, count, seed, sides, free, unbalancedForce, resources };
  const block = await (stress === undefined
    ? compactToSides(recipe, contacts)
    : compactToStress(recipe, stress, contacts));
  if (region) return Object.assign(await fill(block, region, free), { cell: uprightCell(periods).edges });
  return Object.assign(new SphereTable({ count, ...block }), { cell: block.cell });
}
