// As test/loading/laboratory-examples.ts, for the examples of shapes and structures.

import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';

export const shapeExamples = [
  [
    'clump-heap',
    'time=0.16',
    (rows, stdout) => {
      assert.equal(rows.at(-1).poured, 96);
      assert.match(stdout, /stands at \d+\.\d degrees/);
    },
  ],
  [
    'ballast-crushing',
    'count=20 strain=0.04',
    (rows) => assert.ok(rows.at(-1).grains > rows[0].grains && rows.at(-1).stress > 1e6),
  ],
  [
    'level-set-grains',
    'count=9 time=0.4',
    (_, stdout) => {
      const [, carried, weight] = /carries (\S+) N of (\S+) N/.exec(stdout);
      assertNear(carried / weight, 1, 0.02);
    },
  ],
  [
    'rockfall-net',
    'cells=10 speed=8 time=0.07',
    (rows) => assert.ok(rows[0].torn === 0 && rows.at(-1).torn > 0 && rows.at(-1).velocity > -8),
  ],
  [
    'membrane-triaxial',
    'radius=0.007 strain=0.015',
    (rows) => {
      assertNear(rows[0].stressRatio, 1, 0.1);
      assert.ok(rows.at(-1).stressRatio > 1.3);
    },
  ],
];
