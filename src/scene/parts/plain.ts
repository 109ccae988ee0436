// The plain laws as parts.

import * as v from 'valibot';
import { flag, nonNegative, oneOf, options, positive } from '../check.js';
import { lawParameters, requiredProperties } from '../law-parameters.js';
import type { Law, PlainLaw } from '../laws.js';
import type { MaterialProperties } from '../materials.js';
import { behaviourOf, definePart, type Behaviour, type Meeting, type Part } from './part.js';

const timeScales = { hertzMindlin: 'rayleigh', cundallStrack: 'wave', springDashpot: 'collision' } as const;

const plainOptions = options({
  tension: flag,
  contactTime: v.optional(positive('s')),
  dashpot: v.optional(oneOf(['restitution', 'viscosity'])),
});

function definePlain(kind: PlainLaw['kind']): ReturnType<typeof definePart> {
  return definePart(kind, plainOptions, (given) => ({
    role: 'normal',
    sizes: [9, 0],
    reads: requiredProperties({ kind, ...given }),
    timeScale: timeScales[kind],
    numbers: ({ first, second, pair }) => {
      const numbers = lawParameters({ kind, ...given }, first, second, pair);
      return [...Array.from({ length: 8 }, (_, index) => numbers[index] ?? 0), Number(given.tension)];
    },
  }));
}

const plainParts = {
  hertzMindlin: definePlain('hertzMindlin'),
  cundallStrack: definePlain('cundallStrack'),
  springDashpot: definePlain('springDashpot'),
};

export const shearSpring = definePart(
  'shearSpring',
  options({ stiffness: nonNegative('N/m'), dynamic: flag }),
  ({ stiffness, dynamic }) => ({
    role: 'tangential',
    sizes: [2, 0],
    reads: ['friction'],
    numbers: ({ pair }) => [
      stiffness,
      dynamic && pair.friction > 0 ? pair.dynamicFriction / pair.friction : 1,
    ],
  }),
);

export const rolling: Part = definePart('rolling', options({}), () => ({
  role: 'rolling',
  sizes: [2, 8],
  numbers: ({ pair }) => [pair.rollingFriction, pair.twistingFriction],
}))('rolling', {});

export function partsOf(law: Law): readonly Part[] {
  if (law.kind === 'composed') return law.parts ?? [];
  const { kind, tension, contactTime, dashpot } = law;
  return [
    plainParts[kind](kind, { tension, contactTime, dashpot }),
    shearSpring(kind, { stiffness: 0, dynamic: kind === 'springDashpot' }),
  ];
}

const described = new WeakMap<Law, Behaviour[]>();

export function behavioursOf(law: Law): Behaviour[] {
  const behaviours = described.get(law) ?? partsOf(law).map(behaviourOf);
  described.set(law, behaviours);
  return behaviours;
}

/** Those that materials must give. */
export function propertiesOf(law: Law): (keyof MaterialProperties)[] {
  return [...new Set(behavioursOf(law).flatMap(({ reads = [] }) => reads))];
}

/** The plain law that a law's normal part is of, if any. */
export function plainLawOf(law: Law): PlainLaw | undefined {
  const part = partsOf(law).find(({ kind }) => kind in plainParts);
  return part && ({ kind: part.kind, ...part.options } as PlainLaw);
}

/** E*, G* and the factors of the two dashpots, as native/laws/hertz_mindlin.hpp has them. */
export function hertzNumbers({ first, second, pair }: Meeting): number[] {
  return lawParameters({ kind: 'hertzMindlin', tension: false }, first, second, pair).slice(0, 4);
}

/** `LinearSprings` of native/laws/parts/bond.hpp. */
export function linearNumbers({ first, second }: Meeting): number[] {
  return [first.young, second.young, first.shearRatio, second.shearRatio];
}
