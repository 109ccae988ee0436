import * as v from 'valibot';
import { check, finite, options, positive, show, vector, type Vector, type VectorLike } from './check.js';
import { ScreeError } from './errors.js';
import type { CheckedSignal } from './signals.js';

/** Travel that is no closed form of time, as in native/shapes/drive.hpp. */
export interface Drive {
  kind: 'travelTable' | 'rateTable' | 'servo' | 'pid' | 'support';
  signal: CheckedSignal;
  constants: number[];
}

/** Travel along one axis or about it, or the sliding of the surface. */
export interface Stroke {
  readonly kind: 'along' | 'about' | 'surface';
  /** Of unit length, or zero for no motion. */
  readonly axis: Vector;
  readonly center: Vector;
  /** The travel is rate t + amplitude (sin(2 pi frequency t + phase) - sin(phase)), in m or rad. */
  readonly rate: number;
  readonly amplitude: number;
  readonly frequency: number;
  readonly phase: number;
  readonly drive?: Drive;
}

declare const isMotion: unique symbol;

/** How a wall moves. Make one with `translation`, `rotation`, `forceControl` or the like. */
export interface Motion {
  readonly [isMotion]: true;
}

export interface TranslationOptions {
  /** m/s */
  velocity: VectorLike;
}

export interface RotationOptions {
  /** Any point on the axis (m). */
  center: VectorLike;
  /** rad/s, along the axis by the right-hand rule. */
  angularVelocity: VectorLike;
}

/** Give either `amplitude`, or `angularAmplitude` and `center`. */
export interface OscillationOptions {
  /** The largest displacement from the middle of the stroke (m). */
  amplitude?: VectorLike;
  /** The largest turn from the middle of the stroke (rad), along the axis. */
  angularAmplitude?: VectorLike;
  /** Any point on that axis (m). */
  center?: VectorLike;
  /** Hz */
  frequency: number;
  /** Of the sine at the start (rad). The wall always starts from where it is. Default: 0. */
  phase?: number;
}

export interface HelixOptions extends RotationOptions {
  /** The advance along `angularVelocity` in one turn (m); negative for a left-hand screw. */
  pitch: number;
}

const made = new WeakMap<object, Stroke[]>();

export function stroke(kind: Stroke['kind'], axis: Vector, rest: Partial<Stroke>): Stroke {
  return { kind, axis, center: [0, 0, 0], rate: 0, amplitude: 0, frequency: 0, phase: 0, ...rest };
}

export function motionOf(...strokes: Stroke[]): Motion {
  const result = Object.freeze({}) as Motion;
  made.set(result, strokes);
  return result;
}

function sized(
  kind: Stroke['kind'],
  size: 'rate' | 'amplitude',
  along: Vector,
  rest: Partial<Stroke> = {},
): Stroke {
  const length = Math.hypot(...along);
  const axis = along.map((value) => (length > 0 ? value / length : 0)) as Vector;
  return stroke(kind, axis, { [size]: length, ...rest });
}

function motion(...parts: Parameters<typeof sized>): Motion {
  return motionOf(sized(...parts));
}

const velocityOptions = options({ velocity: vector('m/s') });

export function translation(input: TranslationOptions): Motion {
  return motion('along', 'rate', check('translation', velocityOptions, input).velocity);
}

/** The surface slides and the wall stays in place. At each contact, only the tangential part acts. */
export function conveyor(input: TranslationOptions): Motion {
  return motion('surface', 'rate', check('conveyor', velocityOptions, input).velocity);
}

export function rotation(input: RotationOptions): Motion {
  const schema = options({ center: vector('m'), angularVelocity: vector('rad/s') });
  const { center, angularVelocity } = check('rotation', schema, input);
  return motion('about', 'rate', angularVelocity, { center });
}

/** Turns the wall about an axis and moves it along that axis, as a screw does. */
export function helix(input: HelixOptions): Motion {
  const schema = options({ center: vector('m'), angularVelocity: vector('rad/s'), pitch: finite('m') });
  const { center, angularVelocity, pitch } = check('helix', schema, input);
  const velocity = angularVelocity.map((part) => (part * pitch) / (2 * Math.PI)) as Vector;
  return motionOf(sized('about', 'rate', angularVelocity, { center }), sized('along', 'rate', velocity));
}

const oscillationOptions = options({
  amplitude: v.optional(vector('m')),
  angularAmplitude: v.optional(vector('rad')),
  center: v.optional(vector('m')),
  frequency: positive('Hz'),
  phase: v.optional(finite('rad'), 0),
});

export function oscillation(input: OscillationOptions): Motion {
  const { amplitude, angularAmplitude, center, ...wave } = check('oscillation', oscillationOptions, input);
  if (amplitude && !angularAmplitude && !center) return motion('along', 'amplitude', amplitude, wave);
  if (!amplitude && angularAmplitude && center)
    return motion('about', 'amplitude', angularAmplitude, { center, ...wave });
  throw new ScreeError(
    `oscillation: got ${show(input)}; give either amplitude, or angularAmplitude and center. ` +
      'For both, give the wall an array of two motions.',
  );
}

/** The strokes that do something, from one motion, an array of them, or none. */
export function listStrokes(where: string, input: unknown): Stroke[] {
  const given: unknown[] = Array.isArray(input) ? input : input === undefined ? [] : [input];
  const wrong = given.findIndex((candidate) => !made.has(candidate as Motion));
  if (wrong >= 0) {
    throw new ScreeError(
      `${where}: motion is ${show(given[wrong])}; it must be the result of translation(), rotation(), ` +
        'oscillation(), conveyor(), helix(), tabulated(), forceControl() or viscoelasticSupport(), or an array of them.',
    );
  }
  const strokes = (given as Motion[]).flatMap((each) => made.get(each) ?? []);
  return strokes.filter(({ rate, amplitude, drive }) => rate > 0 || amplitude > 0 || drive);
}
