// As test/loading/laboratory-examples.ts, for the examples of contact laws.

import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';

function breaks(rows, column, least, most) {
  const peak = Math.max(...rows.map((row) => row[column]));
  assert.ok(peak > least && peak < most, String(peak));
  assert.ok(rows.at(-1)[column] < 0.6 * peak && rows.at(-1).cracks > 5 && rows[2].cracks === 0);
}

export const lawExamples = [
  ['rock-compression', 'diameter=0.014', (rows) => breaks(rows, 'stress', 1.2e7, 3e7)],
  ['rock-compression', 'diameter=0.014 joint=55', (rows) => breaks(rows, 'stress', 3e6, 1.2e7)],
  ['brazilian-test', 'diameter=0.05', (rows) => breaks(rows, 'tension', 2e6, 6e6)],
  [
    'three-point-bending',
    'height=0.014',
    (rows, stdout) => {
      breaks(rows, 'force', 40, 200);
      assertNear(Number(/(\S+) mm from the notch/.exec(stdout)[1]), 0, 3);
    },
  ],
  [
    'hydraulic-fracture',
    'side=0.3 time=0.0005',
    (rows) => {
      const { cracks, pressure } = rows.at(-1);
      assert.ok(rows[0].cracks === 0 && cracks > 20);
      assert.ok(pressure > 2e6 && pressure < Math.max(...rows.map((row) => row.pressure)));
    },
  ],
  [
    'wet-pile',
    'diameter=0.006 time=0.05',
    (rows) => {
      const [first, last] = [rows[0], rows.at(-1)];
      assert.ok(last.meanHeight > 0.8 * first.meanHeight);
      assertNear((last.inFilms + last.inBridges) / first.inFilms, 1, 1e-3);
    },
  ],
  [
    'wet-pile',
    'diameter=0.006 time=0.05 liquid=0',
    (rows) => assert.ok(rows.at(-1).meanHeight < 0.6 * rows[0].meanHeight),
  ],
  // Boyer, Guazzelli and Pouliquen (2011) measured about 12 at this fraction.
  [
    'suspension',
    'count=300 fraction=0.42 strain=2',
    (_, stdout) => assertNear(Number(/It is (\S+)/.exec(stdout)[1]), 12, 4),
  ],
  ['own-law', 'rest=0.15', (_, stdout) => assert.match(stdout, /^400 of 400/m)],
];
