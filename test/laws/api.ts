import * as core from '../../src/index.js';
import * as laws from '../../src/laws/index.js';

export const api = { ...core, ...laws };
