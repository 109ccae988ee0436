import type { Vector } from './check.js';

/** Spheres as flat arrays. Vectors take three entries a sphere. */
export interface SphereColumns {
  readonly count: number;
  /** m */
  readonly position: Float64Array;
  /** m */
  readonly radius: Float64Array;
  /** m/s */
  readonly velocity?: Float64Array;
  /** rad/s */
  readonly angularVelocity?: Float64Array;
}

/** One row of a `SphereTable`. */
export interface SphereRow {
  position: Vector;
  radius: number;
  velocity: Vector;
  angularVelocity: Vector;
}

function vectorAt(column: Float64Array | undefined, row: number): Vector {
  return column ? [column[3 * row], column[3 * row + 1], column[3 * row + 2]] : [0, 0, 0];
}

/** Spheres read from a file. Iterate over it for rows: `[...table].filter((sphere) => ...)`. */
export class SphereTable implements SphereColumns, Iterable<SphereRow> {
  readonly count: number;
  readonly position: Float64Array;
  readonly radius: Float64Array;
  readonly velocity?: Float64Array;
  readonly angularVelocity?: Float64Array;

  constructor(columns: SphereColumns) {
    this.count = columns.count;
    this.position = columns.position;
    this.radius = columns.radius;
    this.velocity = columns.velocity;
    this.angularVelocity = columns.angularVelocity;
  }

  *[Symbol.iterator](): Iterator<SphereRow> {
    for (let row = 0; row < this.count; row++) {
      yield {
        position: vectorAt(this.position, row),
        radius: this.radius[row],
        velocity: vectorAt(this.velocity, row),
        angularVelocity: vectorAt(this.angularVelocity, row),
      };
    }
  }
}
