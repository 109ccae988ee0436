import assert from 'node:assert/strict';
import {
  errorFromClosedForm,
  errorFromYade,
  geometries,
  pathsInYade,
  pathsOf,
  storedYadeRows,
} from './all-paths.js';
import { api } from './api.js';

for (const bodies of ['spheres', 'wall']) {
  describe(`A law between ${bodies === 'wall' ? 'a sphere and a wall' : 'two spheres'} follows its closed form:`, () => {
    for (const [name, path] of Object.entries(pathsOf(api, geometries[bodies]))) {
      if (path.path.every(({ expect }) => !expect)) continue;
      it(name, async () => {
        const error = await errorFromClosedForm(api, path, geometries[bodies]);
        assert.ok(error <= (path.tolerance ?? 1e-6), String(error));
      });
    }
  });
}

describe("A law gives Yade's forces:", () => {
  const stored = storedYadeRows();
  for (const [name, path, geometry] of pathsInYade(api)) {
    it(name, async () => {
      const error = await errorFromYade(api, path, geometry, stored[name]);
      assert.ok(error <= 1e-6, String(error));
    });
  }
});
