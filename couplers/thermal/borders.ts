// The conditions of walls and inlets.

import { valueAt, type CheckedSignal } from '../../src/scene/signals.js';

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
    const value = valueAt(border.signal, time - border.since - (border.kind === 'flow' ? span / 2 : 0));
    if (border.kind === 'temperature') return value;
    return weights[index] > 0 ? value / weights[index] : 0;
  });
}

/** The longest step from `time` that follows every wave, and passes no row of a table. */
export function resolvingStep(borders: Borders, time: number): number {
  const stepOf = ({ signal: { amplitude, frequency, repeat, time: rows }, since }: Border): number => {
    if (rows.length === 0) return amplitude === 0 ? Infinity : 1 / (200 * frequency);
    const end = rows[rows.length - 1];
    const ahead = time - since + 1e-9 * end;
    const within = repeat ? ahead % end : ahead;
    let [low, high] = [0, rows.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      [low, high] = rows[middle] <= within ? [middle, high] : [low, middle];
    }
    return within >= end ? Infinity : rows[high] - within + 1e-9 * end;
  };
  return borders.reduce((step, border) => (border ? Math.min(step, stepOf(border)) : step), Infinity);
}
