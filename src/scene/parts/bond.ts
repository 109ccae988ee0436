// A strength or a limit that is left out is infinite.

import * as v from 'valibot';
import { isList, isNumberList, nonNegative, numberThat, oneOf, options, positive } from '../check.js';
import { ScreeError } from '../errors.js';
import { definePart, type Behaviour, type Part } from './part.js';
import { linearNumbers } from './plain.js';

const coefficient = v.optional(nonNegative('a coefficient, not an angle'));
const strength = v.optional(nonNegative('Pa'));
const ratio = (usual: number): v.OptionalSchema<v.GenericSchema<number>, number> =>
  v.optional(nonNegative('a ratio'), usual);
const share = (usual: number): v.OptionalSchema<v.GenericSchema<number>, number> =>
  v.optional(
    numberThat((value) => value >= 0 && value < 1, 'a number from 0 to below 1'),
    usual,
  );

const inPlaceOfLinearContact = {
  role: 'bond',
  holds: true,
  covers: true,
  needs: ['cundallStrack'],
  reads: ['young', 'shearRatio', 'friction'],
} satisfies Partial<Behaviour>;

export interface Turning {
  /** Its stiffness over ks r1 r2. */
  ratio: number;
  /** At the rim of the section (Pa). Default: infinite. */
  strength?: number;
  /** The couple slips at this times the smaller radius and the size of the normal force. Default: never. */
  friction?: number;
}

export interface CohesiveOptions {
  /** On the section of the smaller sphere (Pa). */
  tensileStrength: number;
  /** The strength in shear under no normal force (Pa). */
  cohesion: number;
  /** While the bond is intact. Default: that of the materials. */
  friction?: number;
  /** How far it flows in tension before it breaks, over its length. Default: 0, which makes it brittle in every way. */
  ductility?: number;
  /** Of a dashpot in series with its shear spring (N s/m). Default: it does not creep. */
  creepViscosity?: number;
  /** Default: it bends freely. */
  bending?: Turning;
  /** Default: it twists freely. */
  twisting?: Turning;
}

const turning = v.optional(options({ ratio: nonNegative('a ratio'), strength, friction: coefficient }));

const makeCohesive = definePart(
  'cohesiveBond',
  options({
    tensileStrength: nonNegative('Pa'),
    cohesion: nonNegative('Pa'),
    friction: coefficient,
    ductility: v.optional(nonNegative('a strain'), 0),
    creepViscosity: v.optional(positive('N s/m')),
    bending: turning,
    twisting: turning,
  }),
  ({ tensileStrength, cohesion, friction, ductility, creepViscosity = Infinity, bending, twisting }) => ({
    ...inPlaceOfLinearContact,
    sizes: [15, 7],
    numbers: (meeting) => [
      ...linearNumbers(meeting),
      ...[tensileStrength, cohesion, friction ?? meeting.pair.friction, ductility, creepViscosity],
      ...[bending, twisting].flatMap((turn) => [
        turn?.ratio ?? 0,
        turn?.strength ?? Infinity,
        turn?.friction ?? -1,
      ]),
    ],
  }),
);

/** The cohesive-frictional bond of rock and cemented soil, in place of a `cundallStrack` contact. */
export function cohesive(input: CohesiveOptions): Part {
  return makeCohesive('bond.cohesive', input);
}

export interface MortarOptions extends Pick<CohesiveOptions, 'tensileStrength' | 'cohesion' | 'friction'> {
  /** Pa */
  compressiveStrength: number;
  /** The cap's half axis in normal stress over that in shear. Default: 3. */
  capAspect?: number;
}

const makeMortar = definePart(
  'mortarBond',
  options({
    tensileStrength: nonNegative('Pa'),
    cohesion: nonNegative('Pa'),
    friction: coefficient,
    compressiveStrength: positive('Pa'),
    capAspect: ratio(3),
  }),
  ({ tensileStrength, cohesion, friction, compressiveStrength, capAspect }) => ({
    ...inPlaceOfLinearContact,
    sizes: [9, 0],
    numbers: (meeting) => [
      ...linearNumbers(meeting),
      ...[tensileStrength, cohesion, friction ?? meeting.pair.friction, compressiveStrength, capAspect],
    ],
  }),
);

/** Brittle mortar that fails in tension, shear or crushing, in place of a `cundallStrack` contact. */
export function mortar(input: MortarOptions): Part {
  return makeMortar('bond.mortar', input);
}

export interface Yielding {
  /** The stress at which it yields (Pa). Default: infinite. */
  yield?: number;
  /** The strain, or for a couple the angle (rad), at which it breaks. Default: infinite. */
  failure?: number;
}

export interface InelasticOptions {
  /** `ratio` is the stiffness over that in compression. Default: 1. */
  tension?: Yielding & { ratio?: number };
  compression?: Yielding;
  /** `ratio` is the stiffness over ks r1 r2. Default: it bends freely. */
  bending?: Yielding & { ratio: number };
  /** Likewise. */
  twisting?: Yielding & { ratio: number };
  /** The strength in shear (Pa). Default: infinite. */
  cohesion?: number;
  /** The stiffness while it yields, over the first one. Default: 0. */
  hardening?: number;
  /** That of unloading once it has yielded, likewise: 1 or more. Default: 1. */
  unloading?: number;
}

const yielding = { yield: strength, failure: v.optional(positive('a strain or an angle')) };
const yieldingTurn = v.optional(options({ ratio: nonNegative('a ratio'), ...yielding }));

const makeInelastic = definePart(
  'inelasticBond',
  options({
    tension: v.optional(options({ ratio: v.optional(positive('a ratio')), ...yielding })),
    compression: v.optional(options(yielding)),
    bending: yieldingTurn,
    twisting: yieldingTurn,
    cohesion: strength,
    hardening: share(0),
    unloading: v.optional(
      numberThat((value) => value >= 1, '1 or more, as a softer unloading would create energy'),
      1,
    ),
  }),
  ({ tension, compression, bending, twisting, cohesion = Infinity, hardening, unloading }) => ({
    ...inPlaceOfLinearContact,
    sizes: [18, 21],
    numbers: (meeting) => [
      ...linearNumbers(meeting),
      ...[tension?.ratio ?? 1, hardening, unloading, cohesion],
      ...[tension?.yield, compression?.yield, tension?.failure, compression?.failure].map(
        (limit) => limit ?? Infinity,
      ),
      ...[bending, twisting].flatMap((turn) => [
        turn?.ratio ?? 0,
        turn?.yield ?? Infinity,
        turn?.failure ?? Infinity,
      ]),
    ],
  }),
);

/** A bond that yields and hardens, as wood or metal does, in place of a `cundallStrack` contact. */
export function inelastic(input: InelasticOptions): Part {
  return makeInelastic('bond.inelastic', input);
}

export interface ParallelOptions {
  /** Of the cement (Pa). */
  young: number;
  /** Its shear modulus over `young`. Default: 0.4. */
  shearRatio?: number;
  /** Its radius over that of the smaller sphere. Default: 1. */
  radiusRatio?: number;
  /** Pa. Default: infinite. */
  tensileStrength?: number;
  /** Pa. Default: infinite. */
  shearStrength?: number;
  /** How much compression adds to that. Default: 0. */
  friction?: number;
}

const makeParallel = definePart(
  'parallelBond',
  options({
    young: positive('Pa'),
    shearRatio: ratio(0.4),
    radiusRatio: v.optional(positive('a ratio'), 1),
    tensileStrength: strength,
    shearStrength: strength,
    friction: coefficient,
  }),
  ({
    young,
    shearRatio,
    radiusRatio,
    tensileStrength = Infinity,
    shearStrength = Infinity,
    friction = 0,
  }) => ({
    role: 'bond',
    holds: true,
    sizes: [6, 7],
    numbers: () => [young, shearRatio, radiusRatio, tensileStrength, shearStrength, friction],
  }),
);

/** A brittle beam of cement beside any contact. */
export function parallel(input: ParallelOptions): Part {
  return makeParallel('bond.parallel', input);
}

export interface ConcreteOptions {
  /** The strain at which damage begins. */
  crackStrain: number;
  /** The strain over which it softens, in units of that. */
  ductility: number;
  /** The strength in shear under no normal stress (Pa). */
  cohesion: number;
  /** Default: 'exponential'. */
  softening?: 'exponential' | 'linear';
  /** The damage at which the bond counts as cracked. Default: 0.999. */
  damageLimit?: number;
  /** The strain at which it yields in compression, as a positive number. Default: infinite. */
  crushStrain?: number;
  /** Its stiffness from then on, over the first one. Default: 0.3. */
  crushHardening?: number;
}

const makeConcrete = definePart(
  'concreteBond',
  options({
    crackStrain: positive('a strain'),
    ductility: numberThat((value) => value > 1, 'a number above 1'),
    cohesion: nonNegative('Pa'),
    softening: v.optional(oneOf(['exponential', 'linear']), 'exponential'),
    damageLimit: v.optional(
      numberThat((value) => value > 0 && value <= 1, 'above 0 and up to 1'),
      0.999,
    ),
    crushStrain: v.optional(positive('a strain')),
    crushHardening: share(0.3),
  }),
  ({ crackStrain, ductility, cohesion, softening, damageLimit, crushStrain = Infinity, crushHardening }) => ({
    ...inPlaceOfLinearContact,
    sizes: [10, 2],
    numbers: ({ first, second, pair }) => [
      ...[
        (first.young + second.young) / 2,
        (first.shearRatio + second.shearRatio) / 2,
        cohesion,
        pair.friction,
      ],
      ...[crackStrain, ductility, Number(softening === 'linear'), damageLimit, crushStrain, crushHardening],
    ],
  }),
);

/** The concrete damage model, in place of a `cundallStrack` contact. */
export function concrete(input: ConcreteOptions): Part {
  return makeConcrete('bond.concrete', input);
}

export interface WireOptions {
  /** m */
  diameter: number;
  /** Points of [strain, stress (Pa)] after the origin. It breaks at the last. */
  curve: readonly ArrayLike<number>[];
  /** Wires side by side, such as 2 in a double twist. Default: 1. */
  strands?: number;
  /** How much longer it is than the bond that it is made in, over the latter. Default: 0. */
  slack?: number;
}

const curveSchema = v.pipe(
  v.custom<ArrayLike<ArrayLike<number>>>(
    (value) =>
      isList(value) && value.length > 0 && Array.from(value).every((point) => isNumberList(point, 2)),
    'an array of [strain, stress]',
  ),
  v.transform((points) => Array.from(points, (point) => [point[0], point[1]])),
  v.check(
    (points) =>
      points.every(
        ([strain, stress], index) => strain > (index > 0 ? points[index - 1][0] : 0) && stress > 0,
      ),
    'points after the origin, with rising strains and stresses above 0',
  ),
  v.check(
    (points) =>
      points.slice(1).every(([strain, stress], last) => {
        const slope = (stress - points[last][1]) / (strain - points[last][0]);
        return slope <= (points[0][1] / points[0][0]) * (1 + 1e-9);
      }),
    'nowhere steeper than at the origin, or unloading would create energy. Give a soft start as slack',
  ),
);

const makeWire = definePart(
  'wireBond',
  options({
    diameter: positive('m'),
    curve: curveSchema,
    strands: v.optional(positive('a count'), 1),
    slack: v.optional(nonNegative('a strain'), 0),
  }),
  ({ diameter, curve, strands, slack }) => ({
    role: 'bond',
    holds: true,
    sizes: [6, 1],
    numbers: ({ table }) => [
      ...[
        (strands * Math.PI * diameter ** 2) / 4,
        slack,
        curve[0][1] / curve[0][0],
        curve[curve.length - 1][0],
      ],
      ...[table(curve, () => [0, 0].concat(curve.flat())), curve.length + 1],
    ],
  }),
);

/** A wire that only pulls, beside any contact. */
export function wire(input: WireOptions): Part {
  return makeWire('bond.wire', input);
}

export interface JointOptions {
  /** Stress over closure (Pa/m). */
  normalStiffness: number;
  /** Pa/m */
  shearStiffness: number;
  friction: number;
  /** The tangent of the dilation angle, at most `friction`. Default: 0. */
  dilation?: number;
  /** Of the bonds that cross it (Pa). Default: 0. */
  tensileStrength?: number;
  /** Likewise. With neither, the joint cuts those bonds. Default: 0. */
  cohesion?: number;
}

const makeJoint = definePart(
  'smoothJoint',
  options({
    normalStiffness: positive('Pa/m'),
    shearStiffness: positive('Pa/m'),
    friction: nonNegative('a coefficient, not an angle'),
    dilation: v.optional(nonNegative('a coefficient, not an angle'), 0),
    tensileStrength: v.optional(nonNegative('Pa'), 0),
    cohesion: v.optional(nonNegative('Pa'), 0),
  }),
  ({ normalStiffness, shearStiffness, friction, dilation, tensileStrength, cohesion }) => ({
    role: 'joint',
    covers: tensileStrength + cohesion > 0,
    sizes: [6, 12],
    numbers: () => [normalStiffness, shearStiffness, friction, dilation, tensileStrength, cohesion],
  }),
);

/** Beside any bond: the smooth joint that acts between spheres on the two sides of `sim.setJoints`. */
export function joint(input: JointOptions): Part {
  const part = makeJoint('bond.joint', input);
  if ((input.dilation ?? 0) > input.friction) {
    throw new ScreeError(
      `bond.joint: dilation is ${input.dilation}; above friction, ${input.friction}, it would create energy.`,
    );
  }
  return part;
}
