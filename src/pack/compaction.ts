// From a loose cloud to a dense block, by squeezing frictionless spheres in a periodic cell.

import type { Measurement } from '../measure/totals.js';
import { uprightCell } from '../scene/cell.js';
import type { Vector } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import { cundallStrack } from '../scene/laws.js';
import type { Deformation } from '../scene/loading.js';
import { cloud } from './cloud.js';
import {
  relaxed,
  roundLength,
  type Block,
  type Contacts,
  type Relaxation,
  type Resources,
} from './relaxation.js';
import { meanVolume, type Sizes } from './sizes.js';

export interface Recipe {
  sizes: Sizes;
  count: number;
  seed: number;
  /** Of the block (m). At a given stress, only those that are not `free` are kept exactly. */
  sides: Vector;
  /** The axes along which the block is squeezed. */
  free: number[];
  unbalancedForce: number;
  resources: Resources;
}

const normals = ['xx', 'yy', 'zz'] as const;
const cloudFraction = 0.25;
const strainInStep = 1e-3;
const mostRounds = 2000;

// Near jamming, a drag brings spheres to rest several times sooner than Cundall's damping does.
const [settlingDrag, partingDrag] = [0.07, 0.02];

/** Linear springs, whose overlaps are about 0.5% of a radius at `softStress`. */
export const soft: Contacts = {
  law: cundallStrack(),
  material: { density: 1000, young: 1e6, shearRatio: 0 },
};
const softStress = -1500;

function along(free: number[], control: Deformation['xx']): Deformation {
  return Object.fromEntries(free.map((axis) => [normals[axis], control]));
}

/** Returns the cloud, and the strain along each free axis that takes it to the recipe's sides. */
async function looseBlock({ sizes, count, seed, sides, free }: Recipe): Promise<[Block, number]> {
  const fraction = (count * meanVolume(sizes)) / (sides[0] * sides[1] * sides[2]);
  const stretch = Math.max(1, fraction / cloudFraction) ** (1 / free.length);
  const [x, y, z] = sides.map((side, axis) => (free.includes(axis) ? stretch * side : side));
  const { position, radius } = await cloud({ periodic: { x, y, z }, sizes, count, seed });
  return [{ cell: uprightCell([x, y, z]).edges, position, radius }, -Math.log(stretch)];
}

/** Makes rounds of steps until `isDone`. */
async function rounds(
  relaxation: Relaxation,
  isDone: (measured: Measurement) => boolean | Promise<boolean>,
): Promise<void> {
  for (let round = 1; ; round++) {
    const measured = await relaxation.advance(roundLength);
    if (await isDone(measured)) return;
    if (round < mostRounds) continue;
    throw new ScreeError(
      `densePacking: after ${measured.step} steps the spheres have not come to rest; the porosity is ` +
        `${measured.porosity.toFixed(4)} and the unbalanced force ${measured.unbalancedForce.toPrecision(2)}. Close to ` +
        'jamming that is slow: ask for a greater stress, another porosity or a greater unbalancedForce.',
    );
  }
}

function meets({ stress }: Measurement, wanted: number, free: number[], tolerance: number): boolean {
  return free.every((axis) => Math.abs(stress[axis][axis] / wanted - 1) < tolerance);
}

export async function compactToStress(recipe: Recipe, stress: number, contacts: Contacts): Promise<Block> {
  const { free, resources } = recipe;
  const [loose] = await looseBlock(recipe);
  // Light damping lets the spheres find a dense arrangement; the user's own contacts then settle it.
  const jammed = await relaxed(loose, soft, { ...resources, damping: 0.05 }, async (relaxation) => {
    const maxStrainRate = strainInStep / (await relaxation.fitTimeStep(false));
    relaxation.deform({ ...along(free, { stress: softStress }), maxStrainRate });
    await rounds(
      relaxation,
      (measured) => meets(measured, softStress, free, 0.1) && measured.unbalancedForce < 0.3,
    );
  });
  return relaxed(jammed, contacts, { ...resources, drag: settlingDrag }, async (relaxation) => {
    relaxation.deform(along(free, { stress }));
    await relaxation.fitTimeStep(true);
    await rounds(relaxation, async (measured) => {
      // The frequency of a Hertzian contact goes with the sixth root of its load, which the servo will bring back.
      const lack = contacts.law.kind === 'hertzMindlin' ? Math.max(1, -stress / measured.pressure) : 1;
      await relaxation.fitTimeStep(measured.mechanicalCoordination > 4 && lack < 1e3, lack ** (1 / 6));
      return meets(measured, stress, free, 1e-3) && measured.unbalancedForce < recipe.unbalancedForce;
    });
  });
}

/** Returns the deepest overlap, once that is under `enough` or the spheres are jammed and at rest. */
async function separate(relaxation: Relaxation, enough: number, unbalancedForce: number): Promise<number> {
  let deepest = Infinity;
  await relaxation.fitTimeStep(false);
  await rounds(relaxation, async (measured) => {
    deepest = await relaxation.deepestOverlap();
    return deepest < enough || measured.unbalancedForce < unbalancedForce;
  });
  return deepest;
}

export async function compactToSides(recipe: Recipe, contacts: Contacts): Promise<Block> {
  const { free, resources, sides, unbalancedForce } = recipe;
  const [loose, strain] = await looseBlock(recipe);
  // Spheres that are a little too large and nearly apart are wholly apart at their true size.
  const swelling = 1e-3;
  let deepest = Infinity;
  const swollen = { ...loose, radius: loose.radius.map((radius) => radius * (1 + swelling)) };
  const squeezed = await relaxed(swollen, soft, { ...resources, drag: partingDrag }, async (relaxation) => {
    const [timeStep, steps] = [await relaxation.fitTimeStep(false), Math.ceil(-strain / strainInStep) + 1];
    relaxation.deform(along(free, { strainRate: strain / steps / timeStep }));
    await relaxation.advance(steps);
    relaxation.deform({});
    deepest = await separate(relaxation, swelling, unbalancedForce);
  });
  const position = squeezed.position.map(
    (value, at) => (value * sides[at % 3]) / squeezed.cell[at % 3][at % 3],
  );
  const block = { cell: uprightCell(sides).edges, position, radius: loose.radius };
  if (deepest < swelling) return block;
  const result = await relaxed(block, contacts, { ...resources, drag: partingDrag }, async (relaxation) => {
    deepest = await separate(relaxation, 1e-6, unbalancedForce);
  });
  if (deepest > 0.01 && contacts === soft) {
    warn(
      'SCREE_OVERLAPPING_PACKING',
      `densePacking: these spheres jam before they reach that porosity, so they overlap by up to ` +
        `${(100 * deepest).toFixed(1)}% of a radius and are under stress. Ask for a greater porosity, or for a stress.`,
    );
  }
  return result;
}
