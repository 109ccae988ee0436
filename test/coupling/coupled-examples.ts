// For each example with a coupler: arguments that make it short, and what its table must then show.

import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';

export const coupledExamples = [
  [
    'own-coupler',
    '',
    (rows) => {
      const { time, oil, grains } = rows.at(-1);
      const momentum = 0.007 * oil + 200 * 2500 * (4 / 3) * Math.PI * 1e-9 * grains;
      assertNear(momentum / (0.01 * time), 1, 2e-3);
      assertNear(grains / oil, 0.99, 0.005);
    },
  ],
  [
    'permeameter',
    'count=500',
    ([{ flux, permeability, kozenyCarman }]) => {
      assertNear((flux * 1e-3 * 0.02) / (10 * 0.015 ** 2 * permeability), 1, 1e-6);
      assertNear(permeability / kozenyCarman, 1, 0.5);
    },
  ],
  [
    'consolidation',
    'height=0.016',
    (rows) => {
      const outflow = rows
        .slice(1)
        .reduce((sum, row, last) => sum + row.outflow * (row.time - rows[last].time), 0);
      assertNear(outflow / (1e-4 * rows.at(-1).settlement), 1, 0.25);
      assert.ok(rows[10].basePressure > 2000 && rows.at(-1).basePressure < 600);
    },
  ],
  [
    'undrained-triaxial',
    'side=0.012 strain=0.005',
    (rows) => {
      const { effectivePressure, deviator, porePressure, volumetricStrain } = rows.at(-1);
      assertNear(effectivePressure - deviator / 3 + porePressure, 1e5, 1.5e4);
      assert.ok(Math.abs(volumetricStrain) < 2e-4 && deviator > 3e4);
    },
  ],
  [
    'injection',
    'side=0.02 time=0.004',
    (rows) => {
      const resistance = ({ pressure, rate }) => pressure / rate;
      assert.ok(resistance(rows.at(-1)) < resistance(rows[3]) / 2 && rows.at(-1).volumetricStrain > 0.002);
    },
  ],
  [
    'retention-curve',
    'count=1000',
    (rows) => {
      const [start, driest, end] = [0, 40, 80].map((level) => rows[level].saturation);
      assert.ok(start === 1 && driest < 0.3 && driest > 0 && end > 0.5 && end < 1);
      assert.ok(
        rows.every(({ saturation }, level) => level > 40 || saturation >= rows[80 - level].saturation),
      );
    },
  ],
  [
    'cooling-rod',
    '',
    (rows) =>
      assertNear(
        rows.map(({ middle }) => middle),
        rows.map(({ fourier }) => fourier),
        1,
      ),
  ],
  [
    'heated-drum',
    'time=0.25',
    (rows) =>
      assert.ok(
        rows.at(-1).meanTemperature > 300.1 && rows.at(-1).meanTemperature < 500 && rows.at(-1).fromDrum > 0,
      ),
  ],
  [
    'hot-water',
    'count=400',
    (rows) => {
      // What the water has left behind has warmed the whole bed by 60 K, at a porosity of about 0.43.
      const left = rows.reduce((sum, { outlet }) => sum + 0.5 * 2e-6 * 4.18e6 * (350 - outlet), 0);
      assertNear(left / (60 * 2e-5 * (0.43 * 4.18e6 + 0.57 * 2650 * 750)), 1, 0.1);
    },
  ],
  [
    'undrained-heating',
    'count=200',
    (rows) => {
      const [first, last] = [rows[0], rows.at(-1)];
      assert.ok(last.temperature > 325 && last.porePressure > 2e4 && last.volumetricStrain > 0);
      assertNear((first.effectivePressure - last.effectivePressure) / last.porePressure, 1, 0.2);
    },
  ],
  ['settling-sphere', '', (rows) => assertNear(rows.at(-1).speed, 0.1459, 0.003)],
  [
    'fluidised-bed',
    'count=1500 time=0.05',
    (rows) => assert.ok(rows.at(-1).drop > 0.1 * rows.at(-1).weight && rows.at(-1).drop < rows.at(-1).weight),
  ],
  [
    'dilatant-hardening',
    'strain=0.016',
    (rows) => assert.ok(rows.at(-1).basePressure < -1000 && rows.at(-1).shearStress > 5000),
  ],
  // Before turbulence holds it back, the surface speeds up as it would on a smooth slope.
  [
    'bed-load',
    'time=0.4',
    (rows) => assertNear(rows.at(-1).surfaceSpeed / (9.81 * 0.05 * rows.at(-1).time), 0.9, 0.15),
  ],
  [
    'openfoam-cavity',
    'count=300 time=0.005',
    (rows) =>
      assert.ok(rows.at(-1).underLid > 0.05 && rows.at(-1).underLid < 0.5 && rows.at(-1).kineticEnergy > 0),
  ],
  [
    'external-solver',
    '',
    (rows) =>
      assertNear((rows.at(-1).liquid + rows.at(-1).grains) / (2000 * 4e-6 * rows.at(-1).time), 1, 0.015),
  ],
];
