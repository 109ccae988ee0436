export { coarseGrain } from './coarse-grain.js';
export { microStrain } from './micro-strain.js';
export { tessellate } from './tessellate.js';
export { writeVtk } from './write-vtk.js';

export type { CoarseFields } from './coarse-grain.js';
export type { MicroStrain } from './micro-strain.js';
export type { Positions } from './sample.js';
export type { Tessellation } from './tessellate.js';
