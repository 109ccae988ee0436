// Continuum fields after Goldhirsch 2010, Granular Matter 12, 239.

import * as v from 'valibot';
import { check, options, positive, show, type Matrix, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { apply, byAxis, cross, length, minus, plus, times, transposed, vectorAt } from '../scene/vectors.js';
import type { Simulation } from '../simulation.js';
import { Domain } from './domain.js';
import { isSimulation, sampleEntries, sphereVolumes, withBox, type SampleOptions } from './sample.js';
import { SmoothingGrid } from './smoothing-grid.js';

export interface CoarseGrainOptions extends Pick<SampleOptions, 'box'> {
  /** The standard deviation of the Gaussian (m). Default: the mean diameter. */
  width?: number;
  /** The most that a cell may measure (m), up to `width`, which is the default. */
  spacing?: number;
}

/** Flat arrays with a row for each cell, x running fastest. Tensors take nine entries, row by row. */
export interface CoarseFields {
  /** s */
  time: number;
  count: number;
  /** Along each of `edges`. */
  cells: Vector;
  /** Of the whole grid (m). */
  origin: Vector;
  edges: Matrix;
  /** Of each cell's middle (m). */
  position: Float64Array;
  /** Of the bulk (kg/m3). */
  density: Float64Array;
  porosity: Float64Array;
  /** The mean by mass (m/s); 0 where there is none. */
  velocity: Float64Array;
  /** That contacts carry, tension positive (Pa). */
  stress: Float64Array;
  /** That the grains carry by their motion about `velocity` (Pa). */
  kineticStress: Float64Array;
  /** A third of the mean square of that motion (m2/s2). */
  granularTemperature: Float64Array;
}

const coarseOptions = options({
  box: sampleEntries.box,
  width: v.optional(positive('m')),
  spacing: v.optional(positive('m')),
});
const mostCells = 4e6;
/** Where each sum starts in a cell's row. */
const [solidAt, massAt, momentumAt, fluxAt, momentAt, sumsInCell] = [0, 1, 2, 5, 14, 23];

const outer = (a: Vector, b: Vector): number[] => [...times(b, a[0]), ...times(b, a[1]), ...times(b, a[2])];

/** Smooths the grains and their contacts into fields on a grid. Grains whose centres are outside it do not count. */
export async function coarseGrain(sim: Simulation, settings: CoarseGrainOptions = {}): Promise<CoarseFields> {
  const given = check('coarseGrain', coarseOptions, settings);
  if (!isSimulation(sim))
    throw new ScreeError(`coarseGrain: the source is ${show(sim)}; it must be a simulation.`);
  const [grains, contacts, boundaries] = await Promise.all([
    sim.particles(),
    sim.contacts(),
    sim.boundaries(),
  ]);
  if (grains.count === 0) throw new ScreeError('coarseGrain: there are no grains. Add some first.');
  const domain = new Domain('coarseGrain', withBox(boundaries, given.box));
  const width = given.width ?? (2 * grains.radius.reduce((sum, radius) => sum + radius)) / grains.count;
  const { spacing = width } = given;
  if (spacing > width || spacing < width / 100)
    throw new ScreeError(
      `coarseGrain: spacing is ${spacing}; it must be from a hundredth of the width, ${width}, to all of it.`,
    );
  const cells = byAxis((axis) => Math.ceil(domain.widths[axis] / spacing - 1e-9));
  const count = cells[0] * cells[1] * cells[2];
  if (count > mostCells)
    throw new ScreeError(
      `coarseGrain: the grid has ${cells.join(' x ')} cells, and the limit is ${mostCells}. Give a greater width, or a box.`,
    );

  // Across a periodic face the flow of the cell jumps, so it is taken out before smoothing.
  const flow = transposed(boundaries.velocityGradient);
  const grid = new SmoothingGrid(domain, cells, sumsInCell);
  const solid = grains.volume ?? sphereVolumes(grains.radius);
  const rows = new Map<number, number>();
  grains.id.forEach((id, row) => {
    const [centre, mass] = [vectorAt(grains.position, row), grains.mass[row]];
    if (!domain.holds(centre)) return;
    rows.set(id, row);
    const velocity = minus(vectorAt(grains.velocity, row), apply(flow, centre));
    const momentum = times(velocity, mass);
    grid.add(centre, solidAt, [solid[row], mass, ...momentum, ...outer(momentum, velocity)]);
  });
  // A force acts along the line from each grain's centre to the contact.
  const addArm = (contact: number, row: number | undefined, sign: number): void => {
    if (row === undefined) return;
    const centre = vectorAt(grains.position, row);
    const arm = domain.imageOf(minus(vectorAt(contacts.point, contact), centre));
    const pieces = Math.max(1, Math.ceil(length(arm) / width));
    const moment = outer(times(vectorAt(contacts.force, contact), sign / pieces), arm);
    for (let piece = 0; piece < pieces; piece++)
      grid.add(plus(centre, arm, (piece + 0.5) / pieces), momentAt, moment);
  };
  for (let contact = 0; contact < contacts.count; contact++) {
    addArm(contact, rows.get(contacts.second[contact]), 1);
    if (!contacts.againstWall[contact]) addArm(contact, rows.get(contacts.first[contact]), -1);
  }
  grid.smooth(width);

  const { origin, edges } = domain;
  const volume = (domain.widths[2] * length(cross(edges[0], edges[1]))) / count;
  const column = (
    entries: number,
    value: (sums: Float64Array, entry: number, cell: number) => number,
  ): Float64Array =>
    new Float64Array(entries * count).map((_, at) => {
      const cell = Math.floor(at / entries);
      return value(grid.sums.subarray(sumsInCell * cell, sumsInCell * (cell + 1)), at % entries, cell);
    });
  const position = new Float64Array(3 * count);
  for (let cell = 0; cell < count; cell++) {
    const index = [
      cell % cells[0],
      Math.floor(cell / cells[0]) % cells[1],
      Math.floor(cell / (cells[0] * cells[1])),
    ];
    position.set(domain.pointAt(byAxis((axis) => (index[axis] + 0.5) / cells[axis])), 3 * cell);
  }
  const byMass = (sums: Float64Array, amount: number): number =>
    sums[massAt] > 0 ? amount / sums[massAt] : 0;
  const agitation = (sums: Float64Array, entry: number): number =>
    sums[fluxAt + entry] -
    byMass(sums, sums[momentumAt + Math.floor(entry / 3)] * sums[momentumAt + (entry % 3)]);
  return {
    ...{ time: sim.time, count, cells, origin, edges, position },
    density: column(1, (sums) => sums[massAt] / volume),
    porosity: column(1, (sums) => 1 - sums[solidAt] / volume),
    velocity: column(3, (sums, axis, cell) =>
      sums[massAt] > 0
        ? sums[momentumAt + axis] / sums[massAt] + apply(flow, vectorAt(position, cell))[axis]
        : 0,
    ),
    stress: column(9, (sums, entry) => sums[momentAt + entry] / volume),
    kineticStress: column(9, (sums, entry) => 0 - agitation(sums, entry) / volume),
    granularTemperature: column(1, (sums) =>
      Math.max(0, byMass(sums, agitation(sums, 0) + agitation(sums, 4) + agitation(sums, 8)) / 3),
    ),
  };
}
