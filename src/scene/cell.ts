import { vec3 } from 'gl-matrix';
import * as v from 'valibot';
import { isList, isNumberList, show, type Matrix, type Vector, type VectorLike } from './check.js';
import { ScreeError } from './errors.js';

/** The periodic cell, as in native/bodies/cell.hpp. */
export interface Cell {
  /** m; zero for an axis that is not periodic. */
  edges: Matrix;
  /** Between each pair of faces (m); infinite along an axis that is not periodic. */
  period: Vector;
  skewed: boolean;
}

export function matrixSchema(wanted: string): v.GenericSchema<ArrayLike<VectorLike>, Matrix> {
  return v.pipe(
    v.custom<ArrayLike<VectorLike>>(
      (value) =>
        isList(value) && value.length === 3 && Array.from(value).every((row) => isNumberList(row, 3)),
      wanted,
    ),
    v.transform((rows) => Array.from(rows, (row) => Array.from(row)) as Matrix),
  );
}

/** From nine numbers, three at a time. */
export function matrixOf(values: ArrayLike<number>): Matrix {
  return [0, 3, 6].map((start) => [values[start], values[start + 1], values[start + 2]]) as Matrix;
}

function isPeriodic(edge: Vector): boolean {
  return edge.some((part) => part !== 0);
}

/** With a unit vector for each axis that is not periodic. */
function wholeEdges(edges: Matrix): Matrix {
  return edges.map((edge, axis) =>
    isPeriodic(edge) ? edge : edge.map((_, row) => Number(row === axis)),
  ) as Matrix;
}

function crossOf(whole: Matrix, axis: number): Vector {
  return vec3.cross([0, 0, 0], whole[(axis + 1) % 3], whole[(axis + 2) % 3]) as Vector;
}

/** The cell's volume, area or length, by the number of its periodic axes. */
export function contentOf(edges: Matrix): number {
  const whole = wholeEdges(edges);
  return vec3.dot(whole[2], crossOf(whole, 2));
}

export function cellOf(edges: Matrix): Cell {
  const whole = wholeEdges(edges);
  const skewed = whole.some((edge, axis) =>
    edge.some((part, row) => (row === axis ? part <= 0 : part !== 0)),
  );
  const widthOf = (axis: number): number =>
    skewed ? contentOf(edges) / Math.hypot(...crossOf(whole, axis)) : edges[axis][axis];
  return {
    edges,
    skewed,
    period: edges.map((edge, axis) => (isPeriodic(edge) ? widthOf(axis) : Infinity)) as Vector,
  };
}

export function uprightCell(period: Vector): Cell {
  return cellOf(
    period.map((length, axis) =>
      period.map((_, row) => (row === axis && length < Infinity ? length : 0)),
    ) as Matrix,
  );
}

export function checkCell(where: string, edges: Matrix): Cell {
  const open = [0, 1, 2].find((axis) => !isPeriodic(edges[axis]) && edges.some((edge) => edge[axis] !== 0));
  if (open !== undefined) {
    throw new ScreeError(
      `${where}: cell is ${show(edges)}; ${'xyz'[open]} is not periodic, so no edge may have a part along it.`,
    );
  }
  const lengths = wholeEdges(edges).reduce((product, edge) => product * Math.hypot(...edge), 1);
  if (!(contentOf(edges) > 1e-6 * lengths && lengths < Infinity)) {
    throw new ScreeError(
      `${where}: cell is ${show(edges)}; its edges must span a volume, in the order of the right-hand rule.`,
    );
  }
  return cellOf(edges);
}

/** The largest radius for which two spheres touch only once (m). */
export function largestFit({ period, skewed }: Cell): number {
  return Math.min(...period) / (skewed ? 4 * (1 + 2e-9) : 4);
}
