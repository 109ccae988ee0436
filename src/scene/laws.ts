import * as v from 'valibot';
import { check, flag, oneOf, options, positive } from './check.js';
import { ScreeError } from './errors.js';
import type { Part } from './parts/part.js';

export interface HertzMindlinOptions {
  /** Whether the dashpot may pull bodies together as they part. Default: false, which clips it. */
  tension?: boolean;
}

export interface SpringDashpotOptions extends HertzMindlinOptions {
  /** The duration of every collision (s). Default: it follows from the materials' `normalStiffness`. */
  contactTime?: number;
  /**
   * What sets the dashpots: the materials' `restitution`, or their `normalViscosity` and
   * `shearViscosity`. Default: 'restitution'.
   */
  dashpot?: 'restitution' | 'viscosity';
}

export interface PlainLaw extends Law {
  readonly kind: 'hertzMindlin' | 'springDashpot' | 'cundallStrack';
}

/** A contact law. Make one with `hertzMindlin`, `springDashpot` or `cundallStrack`, or with `compose` of scree/laws. */
export interface Law {
  readonly kind: 'hertzMindlin' | 'springDashpot' | 'cundallStrack' | 'composed';
  /** @internal Of a composed law. */
  readonly parts?: readonly Part[];
  readonly tension: boolean;
  readonly contactTime?: number;
  readonly dashpot?: 'restitution' | 'viscosity';
  /** @internal Without shear stiffness, which only shortens the time step of frictionless spheres. */
  readonly normalOnly?: true;
}

const tension = v.optional(flag, false);

/** Hertz-Mindlin contacts. Materials give `young`, `poisson`, `friction` and `restitution`. */
export function hertzMindlin(input: HertzMindlinOptions = {}): Law {
  return Object.freeze({ kind: 'hertzMindlin', ...check('hertzMindlin', options({ tension }), input) });
}

const springDashpotOptions = options({
  tension,
  contactTime: v.optional(positive('s')),
  dashpot: v.optional(oneOf(['restitution', 'viscosity']), 'restitution'),
});

/**
 * Linear springs and dashpots in parallel (Kelvin-Voigt). Materials give `normalStiffness`, `friction`
 * and `restitution`, and may give `shearRatio` and `dynamicFriction`.
 */
export function springDashpot(input: SpringDashpotOptions = {}): Law {
  const given = check('springDashpot', springDashpotOptions, input);
  if (given.contactTime !== undefined && given.dashpot === 'viscosity') {
    throw new ScreeError(
      "springDashpot: contactTime needs the restitution, but dashpot is 'viscosity'. Leave out one of them.",
    );
  }
  return Object.freeze({ kind: 'springDashpot', ...given });
}

/** Linear springs with friction, as in Yade. Materials give `young`, `shearRatio` and `friction`. */
export function cundallStrack(): Law {
  return Object.freeze({ kind: 'cundallStrack', tension: false });
}

export const plainLawSchema = v.object({
  kind: oneOf(['hertzMindlin', 'springDashpot', 'cundallStrack']),
  tension: flag,
});
