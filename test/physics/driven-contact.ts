import type { Law, Material, MaterialProperties, Simulation, Vector } from '../../src/index.js';
import { addTarget, grain, mass, radius, scale, start, vectorAt } from './helpers.js';

export const legTime = 0.01;
const legSteps = 1000;

export interface DrivenContact {
  sim: Simulation;
  material: Material;
  /** Of the sphere on top. */
  id: number;
  /** Shifts that sphere (m) and turns it (rad) at a steady rate, and stops it. */
  move: (shift: Vector, turn?: Vector) => Promise<void>;
  /** On that sphere. */
  force: () => Promise<Vector>;
}

/** A fixed sphere pressed from above into a wall or an equal fixed sphere. Restitution is 1: no dashpots. */
export function drivenContact(
  law: Law,
  target: 'wall' | 'fixed sphere',
  overlap: number,
  properties: MaterialProperties = {},
): DrivenContact {
  const { sim, material } = start({ law, timeStep: legTime / legSteps }, { restitution: 1, ...properties });
  addTarget(sim, material, target);
  const [id] = sim.addSpheres([{ position: [0, 0, radius - overlap], radius, fixed: true }], { material });
  return {
    sim,
    material,
    id,
    move: async (shift, turn = [0, 0, 0]) => {
      sim.updateSpheres(id, {
        velocity: scale(shift, 1 / legTime),
        angularVelocity: scale(turn, 1 / legTime),
      });
      await sim.run({ steps: legSteps });
      sim.updateSpheres(id, { velocity: [0, 0, 0], angularVelocity: [0, 0, 0] });
    },
    force: async () => vectorAt((await sim.contacts()).force, 0),
  };
}

/** The shear stiffness of `grain` without dashpots, against a wall or an equal free sphere (N/m). */
export function shearStiffness(law: Law, overlap: number, pair = false): number {
  const { young, poisson, shearRatio, normalStiffness } = grain;
  const share = pair ? 0.5 : 1;
  if (law.kind === 'cundallStrack') return shearRatio * young * radius;
  if (law.kind === 'hertzMindlin') {
    const shearModulus = young / (2 + 2 * poisson);
    return ((4 * shearModulus) / (2 - poisson)) * Math.sqrt(share * radius * overlap);
  }
  return shearRatio * (law.contactTime ? share * mass * (Math.PI / law.contactTime) ** 2 : normalStiffness);
}
