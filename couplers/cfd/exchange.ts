// One exchange between the spheres of all ranks and the cells of a fluid.

import type { Arguments } from '../../src/engine/addon.js';
import {
  mapSpheres,
  pushSpheres,
  resistSpheres,
  type Footprint,
  type Rows,
} from '../../src/immersion/operations.js';
import type { Ranks } from '../../src/parallel/ranks.js';
import type { Vector } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { Fields, Loads, Medium, Physics } from './medium.js';
import { dragLaws, nusseltLaws } from './options.js';

/** No packing of spheres is denser, so a cell that seems to be is too small for its kernel. */
export const leastPorosity = 0.1;

export interface Surroundings {
  /** m/s2 */
  gravity: Vector;
  /** Of the spheres' heat. */
  timeScale: number;
  /** Since the last exchange (s). */
  elapsed: number;
}

/** `Closure` in native/grid/immersion.hpp. */
function closureOf(physics: Physics, { gravity, timeScale }: Surroundings): Float64Array {
  const { model, density, heat, hydrostatic = [1, 1, 1] } = physics;
  return Float64Array.from(
    [
      [
        density,
        physics.viscosity,
        dragLaws.indexOf(physics.drag),
        physics.permeability ?? 0,
        physics.dragScale ?? 1,
      ],
      [model === 'dense', model === 'porous', physics.addedMass ? 0.5 : 0, physics.lift, physics.torque].map(
        Number,
      ),
      [
        nusseltLaws.indexOf(heat?.nusselt ?? 'gunn'),
        heat?.conductivity ?? 0,
        heat?.heatCapacity ?? 0,
        timeScale,
      ],
      gravity.map((part, axis) => -density * part * hydrostatic[axis]),
    ].flat(),
  );
}

/** The vorticity of the rows `cells`, and their acceleration with the fluid. */
function derivatives(
  cells: Uint32Array,
  { velocity, velocityGradient: gradient }: Fields,
  change: Float64Array | undefined,
): Rows {
  if (!gradient) return {};
  const [vorticity, acceleration] = [new Float64Array(3 * cells.length), new Float64Array(3 * cells.length)];
  for (let row = 0; row < cells.length; row++) {
    const [at, first] = [3 * cells[row], 9 * cells[row]];
    for (let part = 0; part < 3; part++) {
      const [next, last] = [(part + 1) % 3, (part + 2) % 3];
      vorticity[3 * row + part] = gradient[first + 3 * next + last] - gradient[first + 3 * last + next];
      let sum = change?.[at + part] ?? 0;
      for (let along = 0; along < 3; along++)
        sum += velocity[at + along] * gradient[first + 3 * along + part];
      acceleration[3 * row + part] = sum;
    }
  }
  return { vorticity, acceleration };
}

export class Exchange {
  readonly porosity: Float64Array;
  /** m3 of spheres in the cells. */
  solidVolume = 0;
  readonly outside: number;
  /** By cell, where any has met `leastPorosity`: the share of its spheres' volume that the fluid sees. */
  readonly crowding: Float64Array | undefined;

  private constructor(
    private readonly ranks: Ranks,
    private readonly medium: Medium,
    private readonly footprints: Footprint[],
  ) {
    const { volumes } = medium.cells;
    const porosity = new Float64Array(volumes.length).fill(1);
    let [sum, isCrowded] = [0, false];
    for (const { cells, volume } of footprints) {
      for (let row = 0; row < cells.length; row++) {
        sum += volume[row];
        if ((porosity[cells[row]] -= volume[row] / volumes[cells[row]]) < leastPorosity) isCrowded = true;
      }
    }
    this.solidVolume = sum;
    this.outside = footprints.reduce((count, { outside }) => count + outside[0], 0);
    this.crowding = isCrowded
      ? porosity.map((open) => (open < leastPorosity ? (1 - leastPorosity) / (1 - open) : 1))
      : undefined;
    this.porosity = isCrowded ? porosity.map((open) => Math.max(open, leastPorosity)) : porosity;
  }

  /** `cells` is for ranks that do not have them yet. */
  static async begin(
    where: string,
    ranks: Ranks,
    medium: Medium,
    cells: Arguments | undefined,
  ): Promise<Exchange> {
    const footprints = await ranks.run(mapSpheres, { cells });
    const fault = footprints.find((each) => typeof each === 'string');
    if (fault !== undefined) throw new ScreeError(`${where}: ${fault}`);
    return new Exchange(ranks, medium, footprints as Footprint[]);
  }

  /** `change` is the rate at which the velocity of each cell last changed. `rate` (1/s) and `speed` are the greatest. */
  async resist(
    before: Fields,
    change: Float64Array | undefined,
    surroundings: Surroundings,
  ): Promise<{ loads: Loads; rate: number; speed: number }> {
    const {
      physics,
      cells: { volumes },
    } = this.medium;
    const { model } = physics;
    const shares = this.footprints.map(({ cells }) => ({
      velocity: this.velocityRows(before.velocity, cells),
      porosity: model === 'point' ? undefined : rowsOf(this.porosity, 1, cells),
      // A solver that knows no porosity needs the opposite of this force among its sources.
      pressureGradient: model === 'point' ? rowsOf(before.pressureGradient, 3, cells) : undefined,
      ...derivatives(cells, before, change),
    }));
    const [count, width] = [volumes.length, physics.heat ? 6 : 4];
    const input = { closure: closureOf(physics, surroundings), elapsed: surroundings.elapsed, width };
    const parts = await this.ranks.run(resistSpheres, input, shares);

    const [drag, source] = [new Float64Array(count), new Float64Array(3 * count)];
    const [transfer, warmth] = physics.heat ? [new Float64Array(count), new Float64Array(count)] : [];
    let total = 0;
    for (const [rank, { sums }] of parts.entries()) {
      const { cells } = this.footprints[rank];
      for (let row = 0; row < cells.length; row++) {
        const [cell, at] = [cells[row], width * row];
        const per = 1 / volumes[cell];
        drag[cell] += (sums[at] * per) / (model === 'dense' ? this.porosity[cell] : 1);
        for (let axis = 0; axis < 3; axis++) source[3 * cell + axis] += sums[at + 1 + axis] * per;
        total += sums[at + 1] + sums[at + 2] + sums[at + 3];
        if (!transfer || !warmth) continue;
        transfer[cell] += sums[at + 4] * per;
        warmth[cell] += sums[at + 5] * per;
      }
    }
    // A greatest value would hide a NaN.
    const isFinite = Number.isFinite(total);
    const [rate, speed] = [0, 1].map((entry) => Math.max(...parts.map(({ limits }) => limits[entry])));
    return {
      loads: { porosity: this.porosity, drag, source, transfer, warmth },
      rate: isFinite ? rate : NaN,
      speed,
    };
  }

  push(during: Fields, timing: Record<'span' | 'planned' | 'overrun', number>): Promise<void> {
    const [{ model }, { crowding }] = [this.medium.physics, this];
    const gradient = model === 'porous' || model === 'oneWay' ? during.pressureGradient : undefined;
    const felt = crowding ? gradient?.map((part, at) => part * crowding[Math.floor(at / 3)]) : gradient;
    const shares = this.footprints.map(({ cells }) => ({
      velocity: this.velocityRows(during.velocity, cells),
      pressureGradient: rowsOf(felt, 3, cells),
      temperature: rowsOf(during.temperature, 1, cells),
    }));
    return this.ranks.run(pushSpheres, timing, shares);
  }

  /** Within the pores. */
  private velocityRows(velocity: Float64Array, cells: Uint32Array): Float64Array | undefined {
    const rows = rowsOf(velocity, 3, cells);
    return this.medium.physics.model === 'dense'
      ? rows?.map((part, at) => part / this.porosity[cells[Math.floor(at / 3)]])
      : rows;
  }
}

function rowsOf(
  field: Float64Array | undefined,
  width: number,
  cells: Uint32Array,
): Float64Array | undefined {
  if (!field || field.length === width * cells.length) return field;
  const rows = new Float64Array(width * cells.length);
  for (let entry = 0; entry < width; entry++) {
    for (let row = 0; row < cells.length; row++)
      rows[width * row + entry] = field[width * cells[row] + entry];
  }
  return rows;
}
