import * as v from 'valibot';
import { flag, nonNegative, numberThat, options, positive } from '../check.js';
import { ScreeError } from '../errors.js';
import { definePart, type Part } from './part.js';
import { hertzNumbers } from './plain.js';
import { viscoelasticLoss } from './viscoelastic-loss.js';

/** Give one of `speed` and `relaxationTime`. */
export interface ViscoelasticOptions {
  /** The speed of impact at which the materials' `restitution` holds (m/s). */
  speed?: number;
  /** The ratio of the solid's viscosity to its stiffness (s). */
  relaxationTime?: number;
  /** Whether the dashpot may pull bodies together as they part. Default: false. */
  tension?: boolean;
}

const makeViscoelastic = definePart(
  'viscoelastic',
  options({
    speed: v.optional(positive('m/s')),
    relaxationTime: v.optional(nonNegative('s')),
    tension: v.optional(flag, false),
  }),
  ({ speed, relaxationTime = 0, tension }) => ({
    role: 'normal',
    sizes: [5, 0],
    reads: speed === undefined ? ['young', 'poisson'] : ['young', 'poisson', 'restitution'],
    timeScale: 'rayleigh',
    numbers: (meeting) => [
      ...hertzNumbers(meeting).slice(0, 2),
      relaxationTime,
      speed === undefined ? 0 : viscoelasticLoss(meeting.pair.restitution, tension) / speed ** 0.2,
      Number(tension),
    ],
  }),
);

/** Hertz's law with a restitution that falls with speed. Materials give `young` and `poisson`. */
export function viscoelastic(input: ViscoelasticOptions): Part {
  const part = makeViscoelastic('normal.viscoelastic', input);
  if ('speed' in part.options === 'relaxationTime' in part.options)
    throw new ScreeError('normal.viscoelastic: give either speed or relaxationTime.');
  return part;
}

export interface LudingOptions {
  /** Of first loading (N/m). */
  loading: number;
  /** The greatest stiffness of unloading (N/m), above `loading`. */
  unloading: number;
  /** The slope of the adhesive branch (N/m). Default: 0. */
  adhesive?: number;
  /** The deepest lasting dent, over 2 R*. Default: 0.05. */
  depth?: number;
  /** Of the normal and the shear dashpot (N s/m). Default: 0. */
  viscosity?: number;
  /** N/m. Default: 2/7 of `unloading`. */
  shearStiffness?: number;
}

const makeLuding = definePart(
  'luding',
  options({
    loading: positive('N/m'),
    unloading: positive('N/m'),
    adhesive: v.optional(nonNegative('N/m'), 0),
    depth: v.optional(positive('over 2 R*'), 0.05),
    viscosity: v.optional(nonNegative('N s/m'), 0),
    shearStiffness: v.optional(nonNegative('N/m')),
  }),
  ({ loading, unloading, adhesive, depth, viscosity, shearStiffness = (2 / 7) * unloading }) => ({
    role: 'normal',
    sizes: [6, 1],
    timeScale: 'collision',
    numbers: () => [loading, unloading, adhesive, depth, viscosity, shearStiffness],
  }),
);

/** Luding's hysteretic law, for powders that dent and stick. */
export function luding(input: LudingOptions): Part {
  const part = makeLuding('normal.luding', input);
  if (input.unloading <= input.loading)
    throw new ScreeError(
      `normal.luding: unloading is ${input.unloading}; it must be above loading, ${input.loading}.`,
    );
  return part;
}

export interface ConicalDamageOptions {
  /** The peak pressure that an asperity bears (Pa). */
  strength: number;
  /** Half the angle of its cone (rad). */
  angle: number;
  /** Friction is that of the materials plus `frictionGain` / (1 + `frictionDecay` * the mean pressure). Default: 0. */
  frictionGain?: number;
  /** 1/Pa. Default: 0. */
  frictionDecay?: number;
}

const makeConicalDamage = definePart(
  'conicalDamage',
  options({
    strength: positive('Pa'),
    angle: numberThat((value) => value > 0 && value <= 1.5, 'above 0 and up to 1.5 (rad, not degrees)'),
    frictionGain: v.optional(nonNegative('a coefficient'), 0),
    frictionDecay: v.optional(nonNegative('1/Pa'), 0),
  }),
  ({ strength, angle, frictionGain, frictionDecay }) => ({
    role: 'normal',
    sizes: [8, 1],
    reads: ['young', 'poisson', 'restitution'],
    timeScale: 'rayleigh',
    numbers: (meeting) => {
      const [hertz, coneFactor] = [hertzNumbers(meeting), 1 / Math.sin(angle) - 1];
      // Beyond this, blunting would store more energy than the work that does it.
      const most = ((2 * hertz[0]) / Math.PI) * Math.sqrt(5 * coneFactor);
      if (strength > most) {
        throw new ScreeError(
          `normal.conicalDamage: strength is ${strength}; with these materials and this angle it must be below ${most.toPrecision(3)} Pa.`,
        );
      }
      return [...hertz, strength, coneFactor, frictionGain, frictionDecay];
    },
  }),
);

/** Hertz's law for angular grains whose tips crush. Materials give `young`, `poisson` and `restitution`. */
export function conicalDamage(input: ConicalDamageOptions): Part {
  return makeConicalDamage('normal.conicalDamage', input);
}

export interface BubbleOptions {
  /** N/m */
  surfaceTension: number;
  /** Of a dashpot between bubbles that touch (N s/m). Default: 0. */
  viscosity?: number;
}

const makeBubble = definePart(
  'bubble',
  options({ surfaceTension: positive('N/m'), viscosity: v.optional(nonNegative('N s/m'), 0) }),
  ({ surfaceTension, viscosity }) => ({
    role: 'normal',
    sizes: [2, 0],
    timeScale: 'collision',
    numbers: () => [surfaceTension, viscosity],
  }),
);

/** Bubbles or drops that surface tension keeps round. */
export function bubble(input: BubbleOptions): Part {
  return makeBubble('normal.bubble', input);
}

export interface DeformableOptions {
  /** The most that a sphere may bulge, over its radius. Default: 0.2, which fills the pores of a dense packing. */
  swelling?: number;
}

const makeDeformable = definePart(
  'deformable',
  options({
    swelling: v.optional(
      numberThat((value) => value > 0 && value <= 0.5, 'above 0 and up to 0.5'),
      0.2,
    ),
  }),
  ({ swelling }) => ({ role: 'shape', sizes: [0, 0], swelling, numbers: () => [] }),
);

/** Beside any normal part: spheres keep their volume, by bulging as much as their contacts cut away. */
export function deformable(input: DeformableOptions = {}): Part {
  return makeDeformable('normal.deformable', input);
}

export interface DashpotOptions {
  /** The share of critical damping, along the normal. */
  ratio: number;
  /** The same across it. Default: 0. */
  shear?: number;
  /** Whether it may pull together bodies that nothing else holds. Default: false. */
  tension?: boolean;
}

const makeDashpot = definePart(
  'dashpot',
  options({
    ratio: nonNegative('a share of critical damping'),
    shear: v.optional(nonNegative('a share of critical damping'), 0),
    tension: v.optional(flag, false),
  }),
  ({ ratio, shear, tension }) => ({
    role: 'dashpot',
    sizes: [3, 0],
    numbers: () => [ratio, shear, Number(tension)],
  }),
);

/** Beside any normal part: viscous damping of the contact's springs and of its bond's. */
export function dashpot(input: DashpotOptions): Part {
  return makeDashpot('normal.dashpot', input);
}
