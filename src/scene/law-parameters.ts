// From two materials to the numbers that each plain law in native/laws/ reads.

import type { Law } from './laws.js';
import type { MaterialProperties } from './materials.js';
import type { Coefficients as Pair } from './parts/part.js';
import { contactPhase, dampingRatio } from './restitution.js';

// Called only with materials that have the law's required properties.
type Complete = Required<MaterialProperties>;

export function requiredProperties(law: Law): (keyof MaterialProperties)[] {
  if (law.kind === 'hertzMindlin') return ['young', 'poisson', 'friction', 'restitution'];
  if (law.kind === 'cundallStrack') return ['young', 'shearRatio', 'friction'];
  if (law.contactTime !== undefined) return ['friction', 'restitution'];
  return ['normalStiffness', 'friction', law.dashpot === 'viscosity' ? 'normalViscosity' : 'restitution'];
}

function harmonicMean(a: number, b: number): number {
  return a === b ? a : (2 * a * b) / (a + b);
}

function hertzMindlin(law: Law, first: Complete, second: Complete, pair: Pair): number[] {
  const normalCompliance = ({ young, poisson }: Complete): number => (1 - poisson * poisson) / young;
  const shearCompliance = ({ young, poisson }: Complete): number =>
    (2 * (2 - poisson) * (1 + poisson)) / young;
  const young = 1 / (normalCompliance(first) + normalCompliance(second));
  const shear = law.normalOnly ? 0 : 1 / (shearCompliance(first) + shearCompliance(second));
  // c = 2 sqrt(5/6) zeta sqrt(m* k). Nothing clips the shear dashpot, so it takes the plain zeta.
  const factor = 2 * Math.sqrt(5 / 6);
  const normalFactor = factor * dampingRatio(pair.restitution, law.tension) * Math.sqrt(2 * young);
  const shearFactor = factor * dampingRatio(pair.restitution, true) * Math.sqrt(8 * shear);
  return [young, shear, normalFactor, shearFactor, pair.friction];
}

function springDashpot(
  law: Law,
  first: MaterialProperties,
  second: MaterialProperties,
  pair: Pair,
): number[] {
  const mean = (property: 'normalStiffness' | 'normalViscosity' | 'shearViscosity'): number =>
    harmonicMean(first[property] ?? 0, second[property] ?? 0);
  const shearRatio = law.normalOnly ? 0 : harmonicMean(first.shearRatio ?? 2 / 7, second.shearRatio ?? 2 / 7);
  const byViscosity = law.dashpot === 'viscosity';
  const restitution = byViscosity ? 1 : pair.restitution;
  const zeta = dampingRatio(restitution, law.tension);
  const stiffness =
    law.contactTime === undefined
      ? [mean('normalStiffness'), 0]
      : [0, (contactPhase(zeta, law.tension) / law.contactTime) ** 2];
  const viscosity = byViscosity ? [mean('normalViscosity'), mean('shearViscosity')] : [0, 0];
  // A contact point moves tangentially as if it had 2/7 of the mass.
  const shearFactor = 2 * dampingRatio(restitution, true) * Math.sqrt((2 / 7) * shearRatio);
  return [...stiffness, shearRatio, zeta, ...viscosity, shearFactor, 0, pair.friction, pair.dynamicFriction];
}

export function lawParameters(
  law: Law,
  first: MaterialProperties,
  second: MaterialProperties,
  pair: Pair,
): number[] {
  if (law.kind === 'springDashpot') return springDashpot(law, first, second, pair);
  const [a, b] = [first as Complete, second as Complete];
  if (law.kind === 'hertzMindlin') return hertzMindlin(law, a, b, pair);
  return [a.young, b.young, ...(law.normalOnly ? [0, 0] : [a.shearRatio, b.shearRatio]), pair.friction];
}
