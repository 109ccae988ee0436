export { poreFlow } from './saturated.js';
export { twoPhaseFlow } from './two-phase.js';

export type { PoreFlowOptions } from './flow-options.js';
export type { PoreFlow } from './saturated.js';
export type { TwoPhaseFlow, TwoPhaseFlowOptions } from './two-phase.js';
