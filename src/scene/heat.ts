// Temperature is a field of the spheres while a coupler has given the scene a model of heat.

import * as v from 'valibot';
import type { MaterialProperties } from './materials.js';

/** In the order of native/heat/model.hpp, after `none`. */
export const conductances = ['radii', 'overlap', 'hertz'] as const;

export interface HeatModel {
  /** The name of that coupler. */
  owner: string;
  conductance: (typeof conductances)[number];
  /** K */
  initialTemperature: number;
  frictionalHeating: boolean;
  viscousHeating: boolean;
  /** Whether the pore fluid has temperatures too. */
  isWet: boolean;
  timeScale: number;
}

export const heatModelSchema: v.GenericSchema<unknown, HeatModel> = v.strictObject({
  owner: v.string(),
  conductance: v.picklist(conductances),
  initialTemperature: v.number(),
  frictionalHeating: v.boolean(),
  viscousHeating: v.boolean(),
  isWet: v.boolean(),
  timeScale: v.number(),
});

export interface HeatChanges {
  /** K */
  temperature?: number;
  /** W */
  source?: number;
  held?: boolean;
}

/** Those of `ThermalMaterial` in native/heat/model.hpp. */
export function thermalNumbers(material: MaterialProperties): number[] {
  const {
    conductivity = 0,
    heatCapacity = 0,
    thermalExpansion = 0,
    initialTemperature = -1,
    poisson,
  } = material;
  const young = material.realYoung ?? material.young;
  const compliance = young === undefined || poisson === undefined ? 0 : (1 - poisson ** 2) / young;
  return [conductivity, heatCapacity, thermalExpansion, compliance, initialTemperature];
}
