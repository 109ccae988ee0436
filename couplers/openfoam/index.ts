export { openFoam } from './coupler.js';

export type { OpenFoamOptions } from './coupler.js';
