import * as v from 'valibot';
import type { Cracks } from '../bonds/cracks.js';
import { check, nonNegative, options, type Vector } from '../scene/check.js';

export interface AcousticOptions {
  /** A crack joins an event if one of that event's cracks is within this distance (m). */
  distance: number;
  /** And if that crack is no older than this (s): about the time that a shear wave takes for the distance. */
  duration: number;
}

export interface AcousticEvent {
  /** Of its first crack and its last (s). */
  start: number;
  end: number;
  /** The mean of its cracks' points (m). */
  point: Vector;
  /** Their rows in the log. */
  cracks: number[];
  /** The elastic energy that their bonds held (J). */
  energy: number;
  /** (2/3) log10(energy) - 3.2, after Gutenberg and Richter; minus infinity for no energy. */
  magnitude: number;
}

const reals = v.instance(Float64Array);
const cracksSchema = v.custom<Cracks>(
  (value) => v.is(v.object({ count: v.number(), time: reals, point: reals, energy: reals }), value),
  'the result of await sim.cracks()',
);
const acousticOptions = options({ distance: nonNegative('m'), duration: nonNegative('s') });

/** For each crack, the first of its event. Cracks wait in cells as wide as the distance, so few pairs are tried. */
function cluster({ count, time, point }: Cracks, { distance, duration }: AcousticOptions): number[] {
  const leader = Array.from({ length: count }, (_, row) => row);
  const find = (row: number): number => {
    while (leader[row] !== row) row = leader[row] = leader[leader[row]];
    return row;
  };
  const cells = new Map<string, number[]>();
  for (let row = 0; row < count; row++) {
    const here = Array.from(point.subarray(3 * row, 3 * row + 3));
    const cell = here.map((along) => Math.floor(along / (distance || 1)));
    for (let around = 0; around < 27; around++) {
      const earlier =
        cells.get(String(cell.map((index, axis) => index + (Math.floor(around / 3 ** axis) % 3) - 1))) ?? [];
      for (let at = earlier.length - 1; at >= 0 && time[row] - time[earlier[at]] <= duration; at--) {
        const other = earlier[at];
        if (Math.hypot(...here.map((along, axis) => along - point[3 * other + axis])) > distance) continue;
        const ends = [find(row), find(other)];
        leader[Math.max(...ends)] = Math.min(...ends);
      }
    }
    const waiting = cells.get(String(cell)) ?? [];
    cells.set(String(cell), waiting);
    waiting.push(row);
  }
  return leader.map((_, row) => find(row));
}

/** Groups cracks that are close in space and time into the events that a sensor would hear, in order of time. */
export function acousticEvents(cracks: Cracks, input: AcousticOptions): AcousticEvent[] {
  const log = check('acousticEvents', cracksSchema, cracks);
  const groups = new Map<number, number[]>();
  for (const [row, leader] of cluster(log, check('acousticEvents', acousticOptions, input)).entries()) {
    if (row === leader) groups.set(row, []);
    groups.get(leader)?.push(row);
  }
  return [...groups.values()].map((rows) => {
    const sum = (value: (row: number) => number): number =>
      rows.reduce((total, row) => total + value(row), 0);
    const energy = sum((row) => log.energy[row]);
    return {
      start: log.time[rows[0]],
      end: log.time[rows[rows.length - 1]],
      point: [0, 1, 2].map((axis) => sum((row) => log.point[3 * row + axis]) / rows.length) as Vector,
      cracks: rows,
      energy,
      magnitude: (2 / 3) * Math.log10(energy) - 3.2,
    };
  });
}
