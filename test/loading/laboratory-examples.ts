// For each example: arguments that make it short, and what its table and its output must then show.

import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';

function drained(rows, tolerance) {
  const last = rows.at(-1);
  assertNear(last['strain.z.z'], -0.01, 1e-5);
  assertNear([last['stress.x.x'], last['stress.y.y']], [-1e5, -1e5], tolerance);
  assert.ok(last.deviator > 0.6 * last.pressure);
}

export const laboratoryExamples = [
  ['periodic-triaxial', 'count=400 strain=0.01', (rows) => drained(rows, 500)],
  ['walled-triaxial', 'count=1000 strain=0.01', (rows) => drained(rows, 3000)],
  [
    'walled-triaxial',
    'count=300 strain=0.01 undrained=true',
    (rows) => {
      assertNear(rows.at(-1).volume / rows[0].volume, 1, 1e-9);
      assert.ok(rows.at(-1).deviator > 0.2 * rows.at(-1).pressure);
    },
  ],
  [
    'oedometer',
    'radius=0.005',
    (rows) => {
      const ratios = rows.map(({ voidRatio }) => voidRatio);
      assert.deepEqual(
        ratios.slice(1).map((ratio, step) => Math.sign(ratio - ratios[step])),
        [-1, -1, -1, -1, -1, 1, 1],
      );
      assert.ok(ratios[7] < ratios[1], 'the sand has no memory of its load');
    },
  ],
  [
    'simple-shear',
    'count=300 strain=1',
    (rows) =>
      assertNear(
        rows.slice(50).reduce((sum, { friction }) => sum + friction / (rows.length - 50), 0),
        0.39,
        0.06,
      ),
  ],
  [
    'consolidated-shear',
    'width=0.012 strain=0.25',
    (rows) => {
      const errors = rows.map((row) => {
        const wanted = 2e4 + 5e3 * Math.sin(2 * Math.PI * 20 * (row.time - rows[0].time));
        return Math.abs(row['onLid.z'] / 0.012 ** 2 / wanted - 1);
      });
      assertNear(
        errors.reduce((sum, error) => sum + error) / rows.length,
        0,
        0.05,
        'the mean error of the servo',
      );
      assert.ok(rows.at(-1)['onLid.x'] < -0.2 * rows.at(-1)['onLid.z']);
    },
  ],
  [
    'angle-of-repose',
    'time=0.4',
    (_, stdout) => assert.match(stdout, /^\d+ of 600 grains have spilt\. The heap stands at \d/m),
  ],
];
