import * as poreFlow from '../../couplers/pore-flow/index.js';
import * as core from '../../src/index.js';

export const api = { ...core, ...poreFlow };
