// Positions from a simulation or from a measurement, in one form.

import * as v from 'valibot';
import { checkCell, matrixSchema } from '../scene/cell.js';
import { isList, isNumberList, options, show, vector, type Matrix, type VectorLike } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { byAxis, zero } from '../scene/vectors.js';
import type { Simulation } from '../simulation.js';
import type { Boundaries } from '../measure/boundaries.js';

/** Flat arrays, as `readSpheres` gives them. */
export interface Positions {
  /** Three entries a grain (m). */
  position: ArrayLike<number>;
  /** m. Default: 0. */
  radius?: ArrayLike<number>;
  /** Default: the rows, from 0. */
  id?: ArrayLike<number>;
}

export interface SampleOptions {
  /** What to analyse along the axes that are not periodic (m). Default: the `volume` of a measurement. */
  box?: { min: VectorLike; max: VectorLike };
  /** For positions that are periodic: the three edges (m), with zeros for an axis that is not. Default: none. */
  cell?: readonly [VectorLike, VectorLike, VectorLike];
}

export const sampleEntries = {
  box: v.optional(options({ min: vector('m'), max: vector('m') })),
  cell: v.optional(matrixSchema('three edge vectors (m)')),
};

type Given = v.InferOutput<v.ObjectSchema<typeof sampleEntries, undefined>>;

export interface Sample extends Boundaries {
  time: number;
  id: Uint32Array;
  position: Float64Array;
  radius: Float64Array;
  /** Of each grain (m3). */
  solid: Float64Array;
}

/** The script may have another copy of the package. */
export function isSimulation(source: unknown): source is Simulation {
  return typeof (source as Partial<Simulation> | null | undefined)?.boundaries === 'function';
}

export const sphereVolumes = (radius: Float64Array): Float64Array =>
  radius.map((each) => (4 / 3) * Math.PI * each ** 3);

function checkPositions(where: string, source: unknown): Pick<Sample, 'id' | 'position' | 'radius'> {
  const { position, radius, id } = (source ?? {}) as Partial<Positions>;
  const count = isList(position) ? position.length / 3 : NaN;
  if (!Number.isInteger(count) || !isNumberList(position, 3 * count)) {
    throw new ScreeError(
      `${where}: the positions are ${show(position ?? source)}; give a simulation, or { position } with three finite ` +
        'numbers a grain in one flat array.',
    );
  }
  const column = (
    name: string,
    values: unknown,
    test: (value: number) => boolean,
    wanted: string,
  ): ArrayLike<number> => {
    if (isNumberList(values, count) && Array.from(values).every(test)) return values;
    throw new ScreeError(`${where}: ${name} is ${show(values)}; it must hold ${count} ${wanted}.`);
  };
  const seen = new Set<number>();
  const isNewId = (each: number): boolean => each >>> 0 === each && seen.size < seen.add(each).size;
  return {
    position: Float64Array.from(position),
    radius: radius
      ? Float64Array.from(column('radius', radius, (each) => each >= 0, 'numbers of 0 or more'))
      : new Float64Array(count),
    id: id
      ? Uint32Array.from(column('id', id, isNewId, 'different whole numbers'))
      : new Uint32Array(count).map((_, row) => row),
  };
}

export function withBox(boundaries: Boundaries, box: Given['box']): Boundaries {
  return box ? { cell: boundaries.cell, lower: box.min, upper: box.max, faces: [] } : boundaries;
}

export async function readSample(where: string, source: unknown, { box, cell }: Given): Promise<Sample> {
  if (isSimulation(source)) {
    if (cell) throw new ScreeError(`${where}: a simulation has its own cell. Leave the option cell out.`);
    const [{ id, position, radius, volume }, boundaries] = await Promise.all([
      source.particles(),
      source.boundaries(),
    ]);
    return {
      time: source.time,
      id,
      position,
      radius,
      solid: volume ?? sphereVolumes(radius),
      ...withBox(boundaries, box),
    };
  }
  const { id, position, radius } = checkPositions(where, source);
  const end = (axis: number, sign: number): number =>
    sign *
    radius.reduce((most, each, row) => Math.max(most, sign * position[3 * row + axis] + each), -Infinity);
  const edges: Matrix = cell ? checkCell(where, cell).edges : byAxis(zero);
  const round = {
    cell: edges,
    lower: byAxis((axis) => end(axis, -1)),
    upper: byAxis((axis) => end(axis, 1)),
    faces: [],
  };
  return { time: 0, id, position, radius, solid: sphereVolumes(radius), ...withBox(round, box) };
}
