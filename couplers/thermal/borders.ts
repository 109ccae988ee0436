// The conditions of walls and inlets.

import { highestOf, valueAt, type CheckedSignal } from '../../src/scene/signals.js';

export interface Border {
  kind: 'temperature' | 'flow';
  signal: CheckedSignal;
  /** The heat's time from which its signal counts (s). */
  since: number;
}

/** A border with no condition is insulated. */
export type Borders = readonly (Border | undefined)[];

/** As in native/heat/graph.hpp. */
export function kindsOf(borders: Borders): Uint32Array {
  return Uint32Array.from(borders, (border) => (border ? (border.kind === 'temperature' ? 1 : 2) : 0));
}

/** For the step of `span` that ends at `time`: each one's last temperature, or its mean flow over its weight. */
export function valuesAt(borders: Borders, weights: readonly number[], time: number, span = 0): Float64Array {
  return Float64Array.from(borders, (border, index) => {
    if (!border) return 0;
    // A table that repeats may jump at the step's end, and the step has the value from before that.
    const back = border.kind === 'flow' ? 0.5 : border.signal.repeat ? 1e-5 : 0;
    const value = valueAt(border.signal, time - border.since - back * span);
    if (border.kind === 'temperature') return value;
    return weights[index] > 0 ? value / weights[index] : 0;
  });
}

/** In a wave's period, or across the range of a table. */
const stepsToFollow = 200;

const ranges = new WeakMap<CheckedSignal, number>();

function rangeOf(signal: CheckedSignal): number {
  const range = ranges.get(signal) ?? highestOf(signal) - signal.value.reduce((a, b) => Math.min(a, b));
  ranges.set(signal, range);
  return range;
}

/**
 * The longest step from `time` that follows every wave and ramp, and passes no row of a table. The temperatures
 * cannot tell: a ramp that ends at theirs would change none of them in one step.
 */
export function resolvingStep(borders: Borders, time: number): number {
  const stepOf = ({ signal, since }: Border): number => {
    const { amplitude, frequency, repeat, time: rows, value } = signal;
    if (rows.length === 0) return amplitude === 0 ? Infinity : 1 / (stepsToFollow * frequency);
    const end = rows[rows.length - 1];
    // The clock's round-off must not leave a row just ahead.
    const slack = 1e-13 * time;
    const within = repeat ? (time - since + slack) % end : time - since + slack;
    if (within >= end) return Infinity;
    let [low, high] = [0, rows.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      [low, high] = rows[middle] <= within ? [middle, high] : [low, middle];
    }
    const [rise, left] = [Math.abs(value[high] - value[low]), rows[high] - within + slack];
    if (rise === 0) return left;
    const step = ((rows[high] - rows[low]) * rangeOf(signal)) / (stepsToFollow * rise);
    return left < 1.001 * step ? left : Math.max(step, slack);
  };
  return borders.reduce((step, border) => (border ? Math.min(step, stepOf(border)) : step), Infinity);
}

/** About how many steps it takes to follow the signals that repeat, for `duration` (s). */
export function stepsOfRepeats(borders: Borders, duration: number): number {
  const stepsOf = ({ amplitude, frequency, repeat, time: rows }: CheckedSignal): number => {
    if (rows.length === 0) return amplitude === 0 ? 0 : stepsToFollow * frequency * duration;
    return repeat ? (Math.max(stepsToFollow, rows.length) * duration) / rows[rows.length - 1] : 0;
  };
  return borders.reduce((most, border) => Math.max(most, border ? stepsOf(border.signal) : 0), 0);
}
