export { cloud } from './cloud.js';
export { densePacking } from './dense-packing.js';
export { cubicLattice, hexagonalLattice } from './lattices.js';
export { region } from './regions.js';
export { sizes } from './sizes.js';

export type { DensePacking } from './dense-packing.js';
export type { RegionMeasurement } from './measure-region.js';
export type { Inlet, Outlet } from './port-handles.js';
export type { Region } from './regions.js';
export type { Sizes } from './sizes.js';
