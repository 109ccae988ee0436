export { poreFlow } from './saturated.js';
export { twoPhaseFlow } from './two-phase.js';

declare module '../../src/measure/tables.js' {
  interface Particles {
    /** N, while `twoPhaseFlow` is coupled. */
    capillaryForce?: Float64Array;
  }
}

export type { PoreFlowOptions } from './flow-options.js';
export type { PoreFlow } from './saturated.js';
export type { TwoPhaseFlow, TwoPhaseFlowOptions } from './two-phase.js';
