import * as v from 'valibot';
import { check, finite, flag, isList, options, positive, show } from './check.js';
import { ScreeError } from './errors.js';

/** mean + amplitude sin(2 pi frequency t + phase) */
export interface Wave {
  /** Default: 0. */
  mean?: number;
  amplitude: number;
  /** Hz */
  frequency: number;
  /** rad. Default: 0. */
  phase?: number;
}

/** Straight lines through the rows. After the last row, its value stays. */
export interface TimeTable {
  /** s, rising from 0. */
  time: ArrayLike<number>;
  value: ArrayLike<number>;
  /** Start again after the last row. Default: false. */
  repeat?: boolean;
}

/** A value that may change with the time since the call that it is given to. */
export type Signal = number | Wave | TimeTable;

/** As in native/math/signal.hpp. */
export interface CheckedSignal extends Required<Wave> {
  repeat: boolean;
  time: number[];
  value: number[];
}

const mostRows = 1e6;

export const noSignal: CheckedSignal = {
  mean: 0,
  amplitude: 0,
  frequency: 0,
  phase: 0,
  repeat: false,
  time: [],
  value: [],
};

export function checkColumn(where: string, name: string, column: unknown, rows?: number): number[] {
  if (!isList(column) || column.length < 2 || column.length > mostRows) {
    throw new ScreeError(
      `${where}: ${name} is ${show(column)}; it must be an array of 2 to ${mostRows} numbers.`,
    );
  }
  if (rows !== undefined && column.length !== rows)
    throw new ScreeError(
      `${where}: ${name} has ${column.length} rows and time has ${rows}; they must agree.`,
    );
  return Array.from(column, (value, row) => {
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new ScreeError(`${where}: ${name}[${row}] is ${show(value)}; it must be a finite number.`);
  });
}

export function checkTimes(where: string, column: unknown): number[] {
  const time = checkColumn(where, 'time', column);
  if (time[0] !== 0) throw new ScreeError(`${where}: time[0] is ${time[0]}; a table must start at time 0.`);
  const fall = time.findIndex((value, row) => row > 0 && value <= time[row - 1]);
  if (fall < 0) return time;
  throw new ScreeError(`${where}: time[${fall}] is ${time[fall]}, after ${time[fall - 1]}; times must rise.`);
}

export function checkSignal(where: string, unit: string, input: unknown): CheckedSignal {
  if (typeof input === 'number' && Number.isFinite(input)) return { ...noSignal, mean: input };
  if (typeof input !== 'object' || input === null || isList(input)) {
    throw new ScreeError(
      `${where} is ${show(input)}; it must be a number (${unit}), a wave { mean, amplitude, frequency } or a ` +
        'table { time, value }.',
    );
  }
  if ('time' in input || 'value' in input) {
    const given = check(
      where,
      options({ time: v.unknown(), value: v.unknown(), repeat: v.optional(flag, false) }),
      input,
    );
    const time = checkTimes(where, given.time);
    return {
      ...noSignal,
      repeat: given.repeat,
      time,
      value: checkColumn(where, 'value', given.value, time.length),
    };
  }
  const wave = options({
    mean: v.optional(finite(unit), 0),
    amplitude: finite(unit),
    frequency: positive('Hz'),
    phase: v.optional(finite('rad'), 0),
  });
  return { ...noSignal, ...check(where, wave, input) };
}

export function highestOf({ mean, amplitude, value }: CheckedSignal): number {
  return value.length > 0 ? value.reduce((a, b) => Math.max(a, b)) : mean + Math.abs(amplitude);
}

/** Refuses a table of travel whose repeats would not join. */
export function requireNoJump(where: string, name: string, { repeat, value }: CheckedSignal): void {
  if (!repeat || value[0] === value.at(-1)) return;
  throw new ScreeError(
    `${where}: ${name} starts at ${value[0]} and ends at ${show(value.at(-1))}, so it would jump when it repeats. ` +
      'Make the two equal.',
  );
}

export function valueAt(
  { mean, amplitude, frequency, phase, repeat, time, value }: CheckedSignal,
  at: number,
): number {
  if (time.length === 0)
    return amplitude === 0 ? mean : mean + amplitude * Math.sin(2 * Math.PI * frequency * at + phase);
  const last = time.length - 1;
  const within = repeat ? at % time[last] : at;
  if (within >= time[last]) return value[last];
  let [low, high] = [0, last];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (time[middle] <= within) low = middle;
    else high = middle;
  }
  return value[low] + ((value[high] - value[low]) * (within - time[low])) / (time[high] - time[low]);
}
