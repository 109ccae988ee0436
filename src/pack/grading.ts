import { warn } from '../scene/errors.js';
import { sphereVolume, type Sizes } from './sizes.js';

/** The radii (m) at which the user has said what share is smaller. */
function statedPoints(sizes: Sizes): { radius: number; share: number }[] {
  if (sizes.kind === 'bimodal') return [{ radius: sizes.smallRadius, share: 1 - sizes.largeFraction }];
  if (sizes.kind !== 'sieve') return [];
  return sizes.diameters.map((diameter, at) => ({ radius: diameter / 2, share: sizes.passing[at] }));
}

/** Warns if there are too few spheres to meet the stated fractions within 2%. */
export function warnOfCoarseGrading(where: string, sizes: Sizes, radii: Float64Array): void {
  const byMass = 'by' in sizes && sizes.by === 'mass';
  const below = (limit: number): number =>
    radii.reduce((sum, radius) => (radius > limit ? sum : sum + (byMass ? sphereVolume(radius) : 1)), 0);
  const total = below(Infinity);
  for (const { radius, share } of statedPoints(sizes)) {
    const met = below(radius) / total;
    if (Math.abs(met - share) <= 0.02) continue;
    warn(
      'SCREE_TOO_FEW_SPHERES',
      `${where}: ${radii.length} spheres are too few for these sizes: the fraction up to a diameter of ` +
        `${2 * radius} is ${met.toFixed(3)}, not ${share.toFixed(3)}. Use more spheres, or a narrower range of sizes.`,
    );
    return;
  }
}
