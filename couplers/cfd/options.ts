// The options that all fluids on cells share.

import * as v from 'valibot';
import { flag, numberThat, oneOf, options, positive, text } from '../../src/scene/check.js';

/** In the order of native/grid/closures.hpp. */
export const dragLaws = [
  'stokes',
  'schillerNaumann',
  'gidaspow',
  'diFelice',
  'beetstra',
  'kozenyCarman',
] as const;
export const nusseltLaws = ['ranzMarshall', 'gunn'] as const;

export interface MappingOptions {
  /** How a sphere is shared among cells. Default: 'gaussian'. */
  mapping?: 'gaussian' | 'point';
  /** The kernel's standard deviation, in diameters. It is never under about a third of a cell. Default: 0.6. */
  kernelWidth?: number;
  /** Of its output and its state in a checkpoint. Default: 'fluid'. */
  name?: string;
}

export interface ForceOptions {
  /** Default: 'gidaspow', which is Schiller and Naumann's for a lone sphere. */
  drag?: (typeof dragLaws)[number];
  /** With a coefficient of 1/2. Default: false. */
  addedMass?: boolean;
  /** Saffman's and Magnus's. Default: false. */
  lift?: boolean;
  /** Viscous torque. Default: false. */
  torque?: boolean;
}

export interface FluidHeatOptions {
  /** J/(kg K) */
  heatCapacity: number;
  /** W/(m K) */
  conductivity: number;
  /** Of the exchange with spheres, which need `thermal` for it. Default: 'gunn'. */
  nusselt?: (typeof nusseltLaws)[number];
}

export const mappingEntries = {
  mapping: v.optional(oneOf(['gaussian', 'point']), 'gaussian'),
  kernelWidth: v.optional(
    numberThat((value) => value >= 0.1 && value <= 5, 'a number of diameters from 0.1 to 5'),
    0.6,
  ),
  name: v.optional(text, 'fluid'),
};

export const forceEntries = {
  drag: v.optional(oneOf(dragLaws), 'gidaspow'),
  addedMass: v.optional(flag, false),
  lift: v.optional(flag, false),
  torque: v.optional(flag, false),
};

export const heatEntries = {
  heatCapacity: positive('J/(kg K)'),
  conductivity: positive('W/(m K)'),
  nusselt: v.optional(oneOf(nusseltLaws), 'gunn'),
};

export const heatSchema = v.optional(options(heatEntries));

export const propertyEntries = { density: positive('kg/m3'), viscosity: positive('Pa s') };
