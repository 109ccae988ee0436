export { thermal } from './thermal.js';

export type { HeatLedger } from './ledger.js';
export type { ThermalFluid, ThermalOptions } from './options.js';
export type { Thermal } from './thermal.js';
