// The mean profile of a turbulent stream over a bed (Maurin, Chauchat, Chareyre and Frey 2015, Phys. Fluids 27, 113302):
//   density e du/dt = d/dz (e (viscosity + density l^2 |du/dz|) du/dz) + density e g_x + source - drag u
// The mixing length l grows at the rate 0.41 in clear water, and not at all in a packed bed.

import * as v from 'valibot';
import type { CouplerSample } from '../../src/coupling/coupler.js';
import { check, finite, numberThat, options, positive, wholeNumber } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { CellFluid } from './cell-fluid.js';
import { cellsOfLattice } from './cells.js';
import { Lattice } from './lattice.js';
import type { Fields, Loads, Medium } from './medium.js';
import {
  forceEntries,
  mappingEntries,
  propertyEntries,
  type ForceOptions,
  type MappingOptions,
} from './options.js';

/** The stream runs along x, which gravity must lean towards. x and y are periodic, and z is up. */
export interface ChannelFlowOptions extends ForceOptions, MappingOptions {
  /** kg/m3 */
  density: number;
  /** Pa s */
  viscosity: number;
  /** The heights of the floor, where the fluid sticks, and of the free surface (m). Default floor: 0. */
  floor?: number;
  surface: number;
  /** Between those. Default: 100. */
  layers?: number;
  /** The solid fraction at which turbulence dies. Default: 0.61. */
  packedFraction?: number;
  /** The longest time between two exchanges (s). Default: 100 steps of the spheres. */
  timeStep?: number;
}

const schema = options({
  ...propertyEntries,
  floor: v.optional(finite('m'), 0),
  surface: finite('m'),
  layers: v.optional(wholeNumber(2, 100_000), 100),
  packedFraction: v.optional(
    numberThat((value) => value > 0 && value < 1, 'a fraction between 0 and 1'),
    0.61,
  ),
  timeStep: v.optional(positive('s')),
  ...forceEntries,
  ...mappingEntries,
  drag: v.optional(forceEntries.drag.wrapped, 'diFelice'),
});

type Options = v.InferOutput<typeof schema>;

const karman = 0.41;

/** One implicit step, with the turbulent stress linearised about the present one, by Thomas's algorithm. */
function stepProfile(
  { density, viscosity, packedFraction }: Options,
  speeds: Float64Array,
  thickness: number,
  slope: number,
  span: number,
  { porosity, drag, source }: Loads,
): Float64Array {
  const count = speeds.length;
  // The stress under a layer is conductance (u - u below) - offset.
  const [conductance, offset] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  conductance[0] = (2 * porosity[0] * viscosity) / thickness;
  for (let [layer, mixing] = [1, 0]; layer < count; layer++) {
    mixing += karman * thickness * Math.max(0, 1 - (1 - porosity[layer - 1]) / packedFraction);
    const [open, shear] = [
      (porosity[layer] + porosity[layer - 1]) / 2,
      (speeds[layer] - speeds[layer - 1]) / thickness,
    ];
    const eddy = density * mixing ** 2 * Math.abs(shear);
    conductance[layer] = (open * (viscosity + 2 * eddy)) / thickness;
    offset[layer] = open * eddy * shear;
  }
  const [upper, result] = [new Float64Array(count), new Float64Array(count)];
  for (let layer = 0; layer < count; layer++) {
    const mass = density * porosity[layer] * thickness;
    const known =
      mass * (speeds[layer] / span + slope) +
      source[3 * layer] * thickness +
      offset[layer] -
      offset[layer + 1];
    const below = layer > 0 ? conductance[layer] : 0;
    const pivot =
      mass / span +
      drag[layer] * thickness +
      conductance[layer] +
      conductance[layer + 1] -
      below * (upper[layer - 1] || 0);
    upper[layer] = conductance[layer + 1] / pivot;
    result[layer] = (known + below * (result[layer - 1] || 0)) / pivot;
  }
  for (let layer = count - 2; layer >= 0; layer--) result[layer] += upper[layer] * result[layer + 1];
  return result;
}

class ChannelFlow extends CellFluid {
  constructor(private readonly options: Options) {
    super('channelFlow', options);
  }

  protected open({ cell }: CouplerSample<never>, saved: unknown): Medium {
    const { floor, surface, layers } = this.options;
    if (cell[0][0] === 0 || cell[1][1] === 0 || cell[2][2] !== 0)
      throw new ScreeError(
        'channelFlow: x and y must be periodic, and z not. Give new Simulation periodic: { x, y }.',
      );
    const lattice = new Lattice(
      [1, 1, layers],
      [0, 0, floor],
      [cell[0][0], cell[1][1], surface],
      [true, true, false],
    );
    let speeds = (saved as Float64Array | undefined) ?? new Float64Array(layers);
    const fields = (): Fields => {
      const velocity = new Float64Array(3 * layers).map((_, at) => (at % 3 === 0 ? speeds[at / 3] : 0));
      return { velocity, velocityGradient: lattice.gradient(velocity) };
    };
    return {
      cells: { ...cellsOfLattice(lattice), finest: Infinity },
      physics: { ...this.options, model: 'porous', hydrostatic: [0, 1, 1] },
      initial: () => Promise.resolve(fields()),
      advance: (_, span, loads) => {
        speeds = stepProfile(
          this.options,
          speeds,
          lattice.spacing[2],
          this.inside.scene.gravity[0],
          span,
          loads,
        );
        return Promise.resolve(fields());
      },
      describe: () => Promise.resolve({ velocity: fields().velocity }),
      save: () => Promise.resolve(speeds),
    };
  }
}

/** A turbulent stream down a slope, averaged over each height, for bed-load transport. */
export function channelFlow(input: ChannelFlowOptions): CellFluid {
  const given = check('channelFlow', schema, input);
  if (given.surface > given.floor) return new ChannelFlow(given);
  throw new ScreeError(
    `channelFlow: surface is ${given.surface} m; it must be above the floor, ${given.floor} m.`,
  );
}
