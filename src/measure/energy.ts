import type { Totals } from './totals.js';

/** Where the energy is and where it came from, since the first step (J). */
export interface Energy {
  kinetic: number;
  /** Potential energy, counted from where each sphere was added. It holds along periodic axes too. */
  gravitational: number;
  elastic: number;
  /** Lost by sliding, rolling and twisting. */
  friction: number;
  /** Lost in the contacts' dashpots. */
  viscous: number;
  /** Lost to Cundall's damping. */
  damping: number;
  /** Done on the spheres by moving walls, and by the periodic cell as it deforms. */
  wallWork: number;
  /** Done by applied forces and torques, by imposed velocities, and by the growth of radii. */
  appliedWork: number;
  /** Kinetic and elastic energy that the script put in or took out by changing the scene, the first state and thermal expansion included. */
  inserted: number;
  /** The first six terms less the last three: the error of the time integration. */
  imbalance: number;
}

export function storedEnergy({ measured }: Totals): number {
  return measured.kineticEnergy + measured.elasticEnergy;
}

export function balance(totals: Totals, inserted: number): Energy {
  const [gravitational, friction, viscous, damping, wallWork, appliedWork] = totals.accumulated;
  return {
    kinetic: totals.measured.kineticEnergy,
    gravitational,
    elastic: totals.measured.elasticEnergy,
    friction,
    viscous,
    damping,
    wallWork,
    appliedWork,
    inserted,
    imbalance:
      storedEnergy(totals) + gravitational + friction + viscous + damping - wallWork - appliedWork - inserted,
  };
}
