import type { Matrix } from './check.js';

/** The fractures of `setJoints`. */
export interface Joints {
  vertices: Float64Array;
  triangles: Uint32Array;
  /** The edges of the periodic cell when they were laid. */
  cell: Matrix;
  /** Counts the calls, from 1. */
  edition: number;
}
