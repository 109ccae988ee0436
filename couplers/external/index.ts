export { externalFluid } from './fluid.js';
export { externalForces } from './forces.js';

export type { ExternalFluidOptions } from './fluid.js';
export type { ExternalForcesOptions } from './forces.js';
