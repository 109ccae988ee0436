import * as fem from '../../couplers/fem/index.js';
import * as core from '../../src/index.js';

export const api = { ...core, ...fem };
