import { api } from './api.js';
import { catalogue } from './catalogue.js';
import { checkProperties } from './properties.js';

describe('A law is finite, creates no energy, conserves momentum and turns with the scene:', () => {
  for (const [name, law] of Object.entries(catalogue(api))) it(name, () => checkProperties(api, law, 8));
});
