// As test/loading/laboratory-examples.ts, for the examples of continuum solids.

import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';

export const femExamples = [
  [
    'multiscale-biaxial',
    'across=1 count=100 strain=0.002',
    (rows) => assert.ok(rows[0].value > 1.2e5 && rows[1].value > rows[0].value),
  ],
  [
    'multiscale-footing',
    'count=60 settlement=0.0005',
    (rows) => assert.ok(rows[0].value > 1.05e5 && rows[0].value < 2e5),
  ],
  [
    'elastic-plate',
    'count=60 time=0.25 half=2',
    (rows) => {
      const { reaction, weight, deflection, navier } = rows.at(-1);
      assertNear([reaction / weight, deflection / navier], [1, 1], 0.05);
    },
  ],
  [
    'cylinder-triaxial',
    'radius=0.006 strain=0.01',
    (rows) => {
      assertNear(rows.at(-1).lateral, 1e5, 3e3);
      assert.ok(rows.at(-1).axial > 1.5e5);
    },
  ],
];
