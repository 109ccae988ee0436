import { api } from './api.js';
import { narrowPhases } from './narrow-phases.js';

describe('The narrow phase', () => {
  for (const [name, check] of Object.entries(narrowPhases))
    it(`agrees with brute force for ${name}`, () => check(api, 40));
});
