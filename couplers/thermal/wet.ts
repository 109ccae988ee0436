// With a pore fluid, spheres and pores make one system, which is solved where the pores are.

import type { CouplerSample } from '../../src/coupling/coupler.js';
import { exactSums } from '../../src/engine/exact-sum.js';
import { attemptOf, gatherHeat, scatterHeat, surveyOf, type HeatGraph } from '../../src/heat/conduction.js';
import type { Ranks } from '../../src/parallel/ranks.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { PoreFlow } from '../pore-flow/saturated.js';
import { joined } from '../../src/scene/joined.js';
import { kindsOf, type Borders } from './borders.js';
import type { Fluid } from './options.js';
import type { HeatSystem } from './systems.js';

export interface Wetting {
  flow: PoreFlow;
  sample: CouplerSample;
  /** The index of each face's wall, or -1. */
  faceWalls: number[];
  fluid: Fluid;
  initialTemperature: number;
  /** By face, and then by injection point. */
  inlets: Borders;
  /** The share of the time in which the spheres have moved. In the rest, the flow is steady. Absent if none passes. */
  moving?: number;
  /** The fluid's heat when it was last kept (J); absent if it is to start afresh. */
  kept?: number;
  /** Whether nothing will be kept. */
  isQuery: boolean;
}

function columnOf(parts: HeatGraph[], name: keyof HeatGraph): Float64Array {
  return parts.length === 1
    ? parts[0][name]
    : joined(
        Float64Array,
        parts.map((part) => part[name]),
      );
}

export async function openWet(ranks: Ranks, dry: HeatSystem, wetting: Wetting): Promise<HeatSystem> {
  const { flow, fluid, inlets, kept } = wetting;
  const { solver, ports, ...setting } = flow.settingFor(wetting.sample);
  if (inlets.length > ports) {
    throw new ScreeError(
      `thermal: fluid.injection has ${inlets.length - 6} temperatures, and the flow has ${ports - 6} injection points. Give one for each.`,
    );
  }
  const borders = [...dry.borders, ...Array.from({ length: ports }, (_, port) => inlets.at(port))];
  const parts = await ranks.run(gatherHeat, undefined);
  const { temperature, value } = fluid.viscosity;
  const { sums, limits, heat } = await solver.run('heatOpen', {
    ...setting,
    nodes: columnOf(parts, 'nodes'),
    entries: columnOf(parts, 'entries'),
    links: columnOf(parts, 'links'),
    borders: kindsOf(borders),
    // That of `FluidProperties` in native/pores/fluid_heat.hpp.
    fluid: Float64Array.from(
      [
        [fluid.density, fluid.heatCapacity, fluid.conductivity, fluid.thermalExpansion],
        [fluid.initialTemperature ?? wetting.initialTemperature, fluid.nusselt ?? 0],
        [temperature.length, ...temperature, value.length, ...value, ...wetting.faceWalls],
      ].flat(),
    ),
    moving: wetting.moving ?? -1,
    afresh: kept === undefined,
    isQuery: wetting.isQuery,
  });
  const [present, inserted, isFresh] = heat;
  return {
    borders,
    survey: surveyOf(exactSums(sums), limits),
    totals: dry.totals,
    fluid: { heat: present, inserted: isFresh ? present - (kept ?? 0) : inserted },
    attempt: async (step) => {
      const result = await solver.run('heatAttempt', step);
      const attempt = attemptOf(exactSums(result.sums), result.limits);
      result.carried.forEach((carried, port) => (attempt.flows[dry.borders.length + port] += carried));
      return { ...attempt, outlets: result.outlets };
    },
    outflow: async (ids, values) => exactSums((await solver.run('heatOutflow', { ids, values })).sums)[0],
    keep: async (accept) => {
      const result = await solver.run('heatKeep', { accept });
      let end = 0;
      const shares = parts.map(({ nodes }) => result.temperature.slice(end, (end += nodes.length / 5)));
      await ranks.run(scatterHeat, undefined, shares);
      return [(await dry.keep(false))[0], result.heat[0]];
    },
  };
}
