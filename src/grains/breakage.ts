// A grain breaks when its mean stress passes Mohr and Coulomb's criterion (Gladkyy and Kuna 2017):
//   greatest / tensileStrength - least / compressiveStrength > (diameter / reference)^(-3 / modulus) * variate

import * as v from 'valibot';
import type { Driver } from '../control/driver.js';
import { seedSchema, uniform } from '../pack/random.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import { check, numberThat, options, positive, show, wholeNumber, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { equivalentRadius } from '../scene/grain-shapes.js';
import type { Material } from '../scene/materials.js';
import { byAxis, principal, vectorAt } from '../scene/vectors.js';
import { fragmentsOf, isBreakable, type Parent } from './fragments.js';

/** Give one strength or both. */
export interface BreakageOptions {
  /** Only grains of this material break. */
  material: Material;
  /** Pa. Default: infinite. */
  tensileStrength?: number;
  /** Pa. Default: infinite. */
  compressiveStrength?: number;
  /** Each grain has a strength of its own, and 37% of those of this `diameter` (m) are above the given one. Default: all are equal. */
  weibull?: { modulus: number; diameter: number; seed?: number };
  /** A grain with less than the volume of a sphere of this diameter does not break (m). */
  minDiameter: number;
  /** The steps over which the fragments of spheres and clumps grow to their full volume. Default: 2000. */
  growthSteps?: number;
}

/** A grain that has broken. */
export interface Breakage {
  id: number;
  fragments: Uint32Array;
  /** m */
  position: Vector;
  /** Of a sphere of its volume (m). */
  diameter: number;
  /** Its principal stresses, from the greatest tension on (Pa). */
  stress: Vector;
}

const breakageOptions = options({
  material: v.unknown(),
  tensileStrength: v.optional(positive('Pa')),
  compressiveStrength: v.optional(positive('Pa')),
  weibull: v.optional(
    options({
      modulus: numberThat((value) => value >= 1, '1 or more'),
      diameter: positive('m'),
      seed: seedSchema,
    }),
  ),
  minDiameter: positive('m'),
  growthSteps: v.optional(wholeNumber(1), 2000),
});
type Criterion = Omit<v.InferOutput<typeof breakageOptions>, 'material'> & { material: number };

type Overloaded = Omit<Parent, 'shape'> &
  Omit<Breakage, 'fragments'> & { shape: number; temperature: number };

const strengthStream = 2 ** 32 - 3;

// prettier-ignore
const fields = [
  'id', 'material', 'fixed', 'shape', 'structure', 'isGrowing', 'radius', 'mass', 'volume', 'position', 'ownVelocity',
  'angularMomentum', 'orientation', 'temperature', 'stress',
] as const;

/** In order of id. Only these grains are gathered. */
const findOverloaded: Operation<Criterion, Overloaded[]> = defineOperation(
  'findOverloaded',
  async (
    { communicator, subdomain },
    { material, tensileStrength = Infinity, compressiveStrength = Infinity, weibull, minDiameter },
  ) => {
    const all = await subdomain.spheres(fields);
    const found: Overloaded[] = [];
    for (const [row, id] of all.id.entries()) {
      const diameter = 2 * equivalentRadius(all.volume[row]);
      if (
        all.material[row] !== material ||
        all.fixed[row] ||
        all.structure[row] ||
        all.isGrowing[row] ||
        diameter < minDiameter
      )
        continue;
      const variate = weibull
        ? -Math.log(1 - uniform(weibull.seed, strengthStream, id)) * (weibull.diameter / diameter) ** 3
        : 1;
      const strength = variate ** (1 / (weibull?.modulus ?? 1));
      const tensor = all.stress.subarray(9 * row, 9 * row + 9);
      if (Math.hypot(...tensor) * (1 / tensileStrength + 1 / compressiveStrength) <= strength) continue;
      const { values, axes } = principal(
        byAxis((a) => byAxis((b) => (tensor[3 * a + b] + tensor[3 * b + a]) / 2)),
      );
      if (!(values[0] / tensileStrength - values[2] / compressiveStrength > strength)) continue;
      found.push({
        ...{
          id,
          diameter,
          stress: values,
          stressAxes: axes,
          shape: all.shape[row],
          radius: all.radius[row],
          mass: all.mass[row],
        },
        position: vectorAt(all.position, row),
        velocity: vectorAt(all.ownVelocity, row),
        angularMomentum: vectorAt(all.angularMomentum, row),
        orientation: Array.from(all.orientation.subarray(4 * row, 4 * row + 4)),
        temperature: all.temperature[row],
      });
    }
    return (await communicator.gather(found)).flat().sort((a, b) => a.id - b.id);
  },
);

export async function breakGrains(driver: Driver, input: BreakageOptions): Promise<Breakage[]> {
  const { scene } = driver;
  const given = check('breakGrains', breakageOptions, input);
  const material = scene.materials.own('breakGrains', given.material);
  if ((given.tensileStrength ?? given.compressiveStrength) === undefined)
    throw new ScreeError('breakGrains: give tensileStrength, compressiveStrength or both.');
  const found = await driver.run(findOverloaded, { ...given, material: material.index });
  // The script may have removed some while it waited.
  const overloaded = found.filter(({ id }) => !scene.isRemoved(id));
  const shapeOf = ({ shape }: Overloaded): Parent['shape'] => scene.forms.shapes[shape - 1];
  const unfit = overloaded.find((grain) => !isBreakable(shapeOf(grain)));
  if (unfit) {
    throw new ScreeError(
      `breakGrains: grain ${unfit.id} of ${show(material.name)} is overloaded, but only spheres, clumps and sharp polyhedra ` +
        'can break. Give the other shapes another material.',
    );
  }
  return overloaded.flatMap((grain) => {
    const { id, position, diameter, stress, temperature } = grain;
    const fragments = fragmentsOf({ ...grain, shape: shapeOf(grain) });
    const ids = scene.addBodies(
      'breakGrains',
      fragments.map(({ row }) => row),
      material,
      false,
      {
        shapes: fragments.map(({ shape }) => shape),
        mass: fragments.map(({ mass }) => mass),
        growth: { fullRadius: fragments.map(({ fullRadius }) => fullRadius), steps: given.growthSteps },
      },
    );
    scene.removeSpheres(id);
    if (grain.shape > 0 && shapeOf(grain)?.digest === undefined) scene.dropShape(grain.shape - 1);
    if (scene.heat) scene.changeHeat(ids, { temperature });
    return { id, fragments: ids, position, diameter, stress };
  });
}
