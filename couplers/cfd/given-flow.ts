import * as v from 'valibot';
import type { CouplerSample } from '../../src/coupling/coupler.js';
import {
  check,
  flag,
  isNumberList,
  options,
  positive,
  show,
  type Vector,
  type VectorLike,
} from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { CellFluid } from './cell-fluid.js';
import { cellsOfLattice } from './cells.js';
import { gridEntries, Lattice, type GridOptions } from './lattice.js';
import type { Fields, Medium } from './medium.js';
import {
  forceEntries,
  mappingEntries,
  propertyEntries,
  type ForceOptions,
  type MappingOptions,
} from './options.js';

type VelocityField = (position: Vector, time: number) => VectorLike;

export interface GivenFlowOptions extends Omit<GridOptions, 'cells'>, ForceOptions, MappingOptions {
  /** kg/m3 */
  density: number;
  /** Pa s */
  viscosity: number;
  /** m/s: a vector, or a function of the position and the simulation's time, which is asked at each cell's centre. */
  velocity: VectorLike | VelocityField;
  /** Their numbers along x, y and z. Required for a function. */
  cells?: VectorLike;
  /** Whether the function ignores the time, and so need be asked only once. Default: false. */
  steady?: boolean;
  /** The longest time between two exchanges (s). Default: 100 steps of the spheres. */
  timeStep?: number;
}

const schema = options({
  box: gridEntries.box,
  cells: v.optional(gridEntries.cells),
  ...propertyEntries,
  velocity: v.custom<VectorLike | VelocityField>(
    (value) => typeof value === 'function' || isNumberList(value, 3),
    'a vector (m/s), or a function that gives one',
  ),
  steady: v.optional(flag, false),
  timeStep: v.optional(positive('s')),
  ...forceEntries,
  ...mappingEntries,
});

class GivenFlow extends CellFluid {
  constructor(private readonly options: v.InferOutput<typeof schema>) {
    super('givenFlow', options);
  }

  protected open(sample: CouplerSample<never>, saved: unknown): Medium {
    const { box, cells = [1, 1, 1], velocity: given, steady, density } = this.options;
    const lattice = Lattice.within(this.kind, { box, cells }, sample);
    const centres = lattice.centres();
    const velocityAt = (time: number): Float64Array => {
      const velocity = new Float64Array(centres.length);
      for (let at = 0; at < centres.length; at += 3) {
        const position: Vector = [centres[at], centres[at + 1], centres[at + 2]];
        const found: unknown = typeof given === 'function' ? given(position, time) : given;
        if (!isNumberList(found, 3))
          throw new ScreeError(
            `givenFlow: at ${show(position)} and ${time} s the velocity is ${show(found)}; it must be three finite numbers.`,
          );
        velocity.set(found, at);
      }
      return velocity;
    };
    // The pressure is that which gives the fluid its acceleration.
    const between = (start: Float64Array, end: Float64Array, span: number): Fields => {
      const velocity = start.map((part, at) => (part + end[at]) / 2);
      const velocityGradient = lattice.gradient(velocity);
      const pressureGradient = velocity.map((_, at) => {
        const [cell, part] = [at - (at % 3), at % 3];
        let acceleration = (end[at] - start[at]) / span;
        for (let along = 0; along < 3; along++)
          acceleration += velocity[cell + along] * velocityGradient[3 * (cell + along) + part];
        return -density * acceleration;
      });
      return { velocity, velocityGradient, pressureGradient };
    };
    let clock = (saved as number | undefined) ?? sample.time;
    let present = velocityAt(clock);
    const first = between(present, present, 1);
    return {
      cells: cellsOfLattice(lattice),
      physics: { ...this.options, model: 'oneWay' },
      initial: () => Promise.resolve(first),
      advance: (time, span) => {
        clock = time + span;
        if (steady || typeof given !== 'function') return Promise.resolve(first);
        const before = present;
        present = velocityAt(clock);
        return Promise.resolve(between(before, present, span));
      },
      describe: () => Promise.resolve({ velocity: present }),
      save: () => Promise.resolve(clock),
    };
  }
}

/** A fluid whose velocity is given. It moves the spheres, and does not feel them. */
export function givenFlow(input: GivenFlowOptions): CellFluid {
  const given = check('givenFlow', schema, input);
  if (typeof given.velocity === 'function' && !given.cells)
    throw new ScreeError(
      'givenFlow: a function needs cells to be asked at. Give their numbers, as in cells: [20, 20, 20].',
    );
  return new GivenFlow(given);
}
