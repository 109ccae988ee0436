// Motions that follow a table, or the force on the wall.

import * as v from 'valibot';
import {
  check,
  direction,
  flag,
  isList,
  isNumberList,
  nonNegative,
  options,
  positive,
  show,
  vector,
  type Vector,
  type VectorLike,
} from './check.js';
import { ScreeError } from './errors.js';
import { motionOf, stroke, type Drive, type Motion } from './motions.js';
import { checkColumn, checkSignal, checkTimes, noSignal, requireNoJump, type Signal } from './signals.js';

/** Give one of `displacement`, `velocity`, `angle` and `angularSpeed`, with a row for each time. */
export interface TabulatedOptions {
  /** s, rising from 0. Between two rows a value changes in a straight line, and after the last it stays. */
  time: ArrayLike<number>;
  /** Rows of [x, y, z], or three columns (m). Only its changes count: the wall starts from where it is. */
  displacement?: Vectors;
  /** Likewise (m/s). */
  velocity?: Vectors;
  /** About `axis` (rad). Only its changes count. */
  angle?: ArrayLike<number>;
  /** rad/s */
  angularSpeed?: ArrayLike<number>;
  /** Of the turn, by the right-hand rule. */
  axis?: VectorLike;
  /** Any point on that axis (m). */
  center?: VectorLike;
  /** Start again after the last row. Default: false. */
  repeat?: boolean;
}

/** A column that is left out is all zeros. */
type Vectors = ArrayLike<VectorLike> | Partial<Record<'x' | 'y' | 'z', ArrayLike<number>>>;

export interface ForceControlOptions {
  /** The wall moves along this. */
  direction: VectorLike;
  /** That the wall is to put on the spheres along `direction` (N). */
  force: Signal;
  /** m/s */
  maxSpeed: number;
  /**
   * The speed is proportional e + integral (the time integral of e) + derivative de/dt, where e is the force
   * that is lacking (N). Default: gains that follow the stiffness of the contacts.
   */
  gains?: { proportional?: number; integral?: number; derivative?: number };
}

/** A part that is left out is rigid. */
export interface SupportOptions {
  /** The wall gives way along this, and against it. */
  direction: VectorLike;
  /** A spring (N/m) and a dashpot (N s/m) in series. Either may be left out. */
  maxwell?: { stiffness?: number; viscosity?: number };
  /** A spring (N/m) and a dashpot (N s/m) side by side, in series with those. */
  kelvin?: { stiffness: number; viscosity: number };
  /** Of the wall (kg); it has no weight. Default, and at the least: the smallest for which the time step is stable. */
  mass?: number;
}

const any = v.optional(v.unknown());
const tabulatedOptions = options({
  time: v.unknown(),
  displacement: any,
  velocity: any,
  angle: any,
  angularSpeed: any,
  axis: v.optional(direction),
  center: v.optional(vector('m')),
  repeat: v.optional(flag, false),
});

function columnsOf(name: string, input: unknown): unknown[] {
  if (!isList(input)) {
    const { x, y, z } = check(`tabulated: ${name}`, options({ x: any, y: any, z: any }), input);
    return [x, y, z];
  }
  const rows = Array.from(input, (row, index) => {
    if (isNumberList(row, 3)) return row;
    throw new ScreeError(
      `tabulated: ${name}[${index}] is ${show(row)}; it must be three finite numbers [x, y, z].`,
    );
  });
  return [0, 1, 2].map((axis) => rows.map((row) => row[axis]));
}

export function tabulated(input: TabulatedOptions): Motion {
  const { axis, center, repeat, ...given } = check('tabulated', tabulatedOptions, input);
  const time = checkTimes('tabulated', given.time);
  const names = (['displacement', 'velocity', 'angle', 'angularSpeed'] as const).filter(
    (name) => given[name] !== undefined,
  );
  const [name] = names;
  const turns = name === 'angle' || name === 'angularSpeed';
  if (names.length !== 1 || turns !== !!axis || turns !== !!center) {
    throw new ScreeError(
      `tabulated: got ${Object.keys(input).join(', ')}; beside time, give displacement or velocity, or else ` +
        'axis, center and one of angle and angularSpeed. For more, give the wall an array of motions.',
    );
  }
  const driveOf = (label: string, column: unknown): Drive => {
    const signal = { ...noSignal, repeat, time, value: checkColumn('tabulated', label, column, time.length) };
    const isTravel = name === 'displacement' || name === 'angle';
    if (isTravel) requireNoJump('tabulated', label, signal);
    return { kind: isTravel ? 'travelTable' : 'rateTable', signal, constants: [] };
  };
  if (axis && center) return motionOf(stroke('about', axis, { center, drive: driveOf(name, given[name]) }));
  const strokes = columnsOf(name, given[name]).flatMap((column, number) => {
    if (column === undefined) return [];
    const along = [0, 1, 2].map((row) => Number(row === number)) as Vector;
    return [stroke('along', along, { drive: driveOf(`${name}.${'xyz'[number]}`, column) })];
  });
  return motionOf(...strokes);
}

const forceOptions = options({
  direction,
  force: v.unknown(),
  maxSpeed: positive('m/s'),
  gains: v.optional(
    options({
      proportional: v.optional(nonNegative('m/s per N'), 0),
      integral: v.optional(nonNegative('m/s per N s'), 0),
      derivative: v.optional(nonNegative('m/s per N/s'), 0),
    }),
  ),
});

/** Moves the wall so that it holds a force. */
export function forceControl(input: ForceControlOptions): Motion {
  const { gains, maxSpeed, ...given } = check('forceControl', forceOptions, input);
  const signal = checkSignal('forceControl: force', 'N', given.force);
  const factors = [gains?.proportional ?? 0, gains?.integral ?? 0, gains?.derivative ?? 0];
  if (gains && factors[0] + factors[1] === 0)
    throw new ScreeError(
      `forceControl: gains is ${show(gains)}; give a proportional or integral gain above 0, or leave gains out.`,
    );
  const drive: Drive = { kind: gains ? 'pid' : 'servo', signal, constants: [maxSpeed, ...factors] };
  return motionOf(stroke('along', given.direction, { drive }));
}

const [stiffness, viscosity] = [positive('N/m'), positive('N s/m')];
const supportOptions = options({
  direction,
  maxwell: v.optional(options({ stiffness: v.optional(stiffness), viscosity: v.optional(viscosity) }), {}),
  kelvin: v.optional(options({ stiffness, viscosity })),
  mass: v.optional(positive('kg')),
});

/** Ties the wall to where it is now by Burgers' model, so that it gives way to the spheres. */
export function viscoelasticSupport(input: SupportOptions): Motion {
  const { maxwell, kelvin, mass = 0, ...given } = check('viscoelasticSupport', supportOptions, input);
  const constants = [
    1 / (maxwell.stiffness ?? Infinity),
    1 / (maxwell.viscosity ?? Infinity),
    kelvin?.stiffness ?? 0,
    kelvin?.viscosity ?? 0,
  ];
  if (constants.every((constant) => constant === 0))
    throw new ScreeError(
      'viscoelasticSupport: it has no spring and no dashpot. Give maxwell, kelvin or both.',
    );
  return motionOf(
    stroke('along', given.direction, {
      drive: { kind: 'support', signal: noSignal, constants: [...constants, mass] },
    }),
  );
}
