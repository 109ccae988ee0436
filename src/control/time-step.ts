import { packingLimits, smallestRadii, type Packing } from '../measure/stability.js';
import type { Ranks } from '../parallel/ranks.js';
import type { Scene } from '../scene/scene.js';

/** Time scales of the scene (s). One that does not apply is infinite. */
export interface TimeStepEstimates {
  /** The time a Rayleigh wave takes to run half round the quickest sphere. */
  rayleigh: number;
  /** The time a pressure wave takes to cross its radius. */
  waveSpeed: number;
  /** The critical step, from the springs and dashpots of a dense packing and of the present contacts. */
  contactStiffness: number;
  /** The step that is used when none is given. */
  stable: number;
}

/** The smallest sphere that an inlet may bring. */
export interface Coming {
  material: number;
  radius: number;
}

/** The estimates that follow from the spheres and materials present or coming, wherever they are. */
export async function estimateFromMaterials(
  ranks: Ranks,
  scene: Scene,
  coming: Coming[],
  caution: (message: string) => void,
): Promise<TimeStepEstimates> {
  const radii = await ranks.run(smallestRadii, undefined);
  for (const { material, radius } of coming) {
    // A material that was added after this request is not on the ranks yet.
    if (material >= radii.all.length) continue;
    for (const least of [radii.movable, radii.all]) least[material] = Math.min(least[material], radius);
  }
  scene.materials.cautions(radii.all).forEach(caution);
  // With every sphere fixed any step is stable, but imposed motion still needs a sensible one.
  const anyMovable = radii.movable.some(Number.isFinite);
  const smallest = anyMovable ? radii.movable : radii.all;
  const wallMaterials = new Set(scene.walls.flatMap((wall) => (wall ? [wall.material] : [])));
  const packings: Packing[] = [];
  let rayleigh = Infinity;
  let waveSpeed = Infinity;
  smallest.forEach((radius, material) => {
    if (radius === Infinity) return;
    radii.all.forEach((other, partner) => {
      if (other < Infinity) packings.push({ material, radius, partner, wall: false });
      if (wallMaterials.has(partner)) packings.push({ material, radius, partner, wall: true });
    });
    const { density, young, poisson } = scene.materials.all[material];
    if (density === undefined || young === undefined) return;
    const crossing = radius * Math.sqrt(density / young);
    waveSpeed = Math.min(waveSpeed, crossing);
    if (poisson === undefined) return;
    // pi r sqrt(density / G) / (0.1631 poisson + 0.8766)
    rayleigh = Math.min(
      rayleigh,
      (Math.PI * crossing * Math.sqrt(2 + 2 * poisson)) / (0.1631 * poisson + 0.8766),
    );
  });
  const { critical, contactTime } = await ranks.run(packingLimits, packings);
  // Each law's customary share of its own time scale resolves a collision; `critical` keeps a packing stable.
  const customary = { rayleigh: 0.2 * rayleigh, wave: 0.3 * waveSpeed, collision: contactTime / 50 };
  const stable = Math.min(...scene.materials.timeScales().map((scale) => customary[scale]), 0.8 * critical);
  return { rayleigh, waveSpeed, contactStiffness: anyMovable ? critical : Infinity, stable };
}

/** Lowers the estimates where the present contacts are stiffer than those of the nominal packing. */
export function withContacts(estimates: TimeStepEstimates, critical: number): TimeStepEstimates {
  return {
    ...estimates,
    contactStiffness: Math.min(estimates.contactStiffness, critical),
    stable: Math.min(estimates.stable, 0.9 * critical),
  };
}

/**
 * The stable step when forces also damp motion at `rate` (1/s), from the velocities of half a step before. It keeps
 * (step / critical)^2 + step rate within 1. Half that rate would be stable; this does not reverse a velocity.
 */
export function withDamping({ stable, contactStiffness }: TimeStepEstimates, rate: number): number {
  return rate > 0 ? Math.min(stable, 2 / (rate + Math.sqrt(rate ** 2 + 4 / contactStiffness ** 2))) : stable;
}
