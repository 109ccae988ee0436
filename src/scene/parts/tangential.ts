import * as v from 'valibot';
import { check, nonNegative, options, positive } from '../check.js';
import { definePart, type Part } from './part.js';
import { shearSpring } from './plain.js';

/** A shear spring of one `stiffness` (N/m), whatever the normal part. */
export function linear(input: { stiffness: number }): Part {
  const { stiffness } = check('tangential.linear', options({ stiffness: positive('N/m') }), input);
  return shearSpring('tangential.linear', { stiffness, dynamic: false });
}

const makeMicroSlip = definePart('microSlip', options({}), () => ({
  role: 'tangential',
  sizes: [0, 24],
  reads: ['friction'],
  numbers: () => [],
}));

/** Slip that spreads from the rim of the contact, so that small cycles of shear lose energy too. */
export function mindlinDeresiewicz(): Part {
  return makeMicroSlip('tangential.mindlinDeresiewicz', {});
}

export interface CreepOptions {
  /** N s/m */
  viscosity: number;
  /** The stiffness that creep builds up, over the contact's shear stiffness. Default: 0, so that it never ends. */
  stiffnessRatio?: number;
}

const makeCreep = definePart(
  'shearCreep',
  options({ viscosity: positive('N s/m'), stiffnessRatio: v.optional(nonNegative('a ratio'), 0) }),
  ({ viscosity, stiffnessRatio }) => ({
    role: 'tangential',
    sizes: [2, 3],
    reads: ['friction'],
    numbers: () => [viscosity, stiffnessRatio],
  }),
);

/** A shear spring that creeps under load. */
export function creep(input: CreepOptions): Part {
  return makeCreep('tangential.creep', input);
}

const makeViscous = definePart(
  'shearDashpot',
  options({ viscosity: positive('N s/m') }),
  ({ viscosity }) => ({
    role: 'tangential',
    sizes: [1, 0],
    reads: ['friction'],
    numbers: () => [viscosity],
  }),
);

/** A dashpot of this `viscosity` (N s/m) in place of the shear spring. Friction limits it. */
export function viscous(input: { viscosity: number }): Part {
  return makeViscous('tangential.viscous', input);
}
