// The space that a sample fills, and coordinates from 0 to 1 across it.

import type { Boundaries, Plane } from '../measure/boundaries.js';
import type { Matrix, Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { apply, byAxis, dot, inverse, length, minus, plus, transposed, zero } from '../scene/vectors.js';

export class Domain {
  readonly periodic: boolean[];
  /** Of the box that holds the sample (m). */
  readonly origin: Vector;
  readonly edges: Matrix;
  /** Between each pair of that box's faces (m). */
  readonly widths: Vector;
  readonly planes: Plane[];
  private readonly toFractions: Matrix;

  constructor(where: string, { cell, lower, upper, faces }: Boundaries) {
    this.periodic = cell.map((edge) => edge.some((part) => part !== 0));
    const along = (axis: number, size: number): Vector => byAxis((row) => (row === axis ? size : 0));
    const flat = this.periodic.findIndex((isPeriodic, axis) => !isPeriodic && !(upper[axis] > lower[axis]));
    if (flat >= 0)
      throw new ScreeError(
        `${where}: along ${'xyz'[flat]} the sample runs from ${lower[flat]} to ${upper[flat]}; it must have a size.`,
      );
    this.origin = byAxis((axis) => (this.periodic[axis] ? 0 : lower[axis]));
    this.edges = byAxis((axis) =>
      this.periodic[axis] ? cell[axis] : along(axis, upper[axis] - lower[axis]),
    );
    this.toFractions = inverse(this.edges);
    const rows = transposed(this.toFractions);
    this.widths = byAxis((axis) => 1 / length(rows[axis]));
    this.planes = [0, 1, 2, 3, 4, 5].flatMap((face) => {
      const [axis, isUpper] = [face >> 1, face & 1];
      if (this.periodic[axis]) return [];
      return (
        faces[face] ?? {
          point: along(axis, (isUpper ? upper : lower)[axis]),
          normal: along(axis, isUpper ? -1 : 1),
        }
      );
    });
  }

  fractionsOf(point: Vector): Vector {
    return apply(this.toFractions, minus(point, this.origin));
  }

  pointAt(fractions: Vector): Vector {
    return plus(this.origin, apply(this.edges, fractions));
  }

  holds(point: Vector): boolean {
    const slack = 1e-12 * Math.max(...this.widths);
    return this.planes.every((plane) => dot(minus(point, plane.point), plane.normal) >= -slack);
  }

  /** Of the periodic images of the offset, that which is nearest to `near`. */
  imageOf(offset: Vector, near: Vector = zero()): Vector {
    if (!this.periodic.includes(true)) return offset;
    const turns = apply(this.toFractions, minus(offset, near));
    return minus(
      offset,
      apply(
        this.edges,
        byAxis((axis) => (this.periodic[axis] ? Math.round(turns[axis]) : 0)),
      ),
    );
  }
}
