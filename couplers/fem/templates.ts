// The simulations from which a pool copies its samples.

import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { encode } from '../../src/checkpoint/encoding.js';
import type { Whole } from '../../src/checkpoint/store.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { Pacing } from '../../src/solids/sample-cell.js';

/** `rates` has the strain rate of each. */
export function requireFit(templates: Whole[], rates: number[]): void {
  for (const [kind, { physics, state }] of templates.entries()) {
    const { scene, couplers, ports } = state;
    const [first] = templates;
    const faults: [boolean, string][] = [
      [physics.period.includes(Infinity), 'is not periodic along all three axes. Make it in a cell'],
      [scene.sphereCount === 0, 'has no grains. Add them first'],
      [scene.walls.some(Boolean), 'has walls. Remove them'],
      [scene.gravity.some((part) => part !== 0), 'has gravity. Give its weight to the solver instead'],
      [couplers !== undefined, 'has a coupler, which cannot be copied. Uncouple it'],
      [(ports?.setups.length ?? 0) > 0, 'has an inlet or outlet. Make it without'],
      [!(rates[kind] > 0), 'is under no pressure, from which to derive a rate. Give strainRate'],
      [
        !isDeepStrictEqual(
          [physics.law, physics.energyLedger],
          [first.physics.law, first.physics.energyLedger],
        ),
        'differs from the first in law or energyLedger. Make them alike',
      ],
    ];
    const fault = faults.find(([isSo]) => isSo);
    if (fault)
      throw new ScreeError(
        `SamplePool: ${templates.length > 1 ? `sample ${kind}` : 'the sample'} ${fault[1]}.`,
      );
  }
}

/** Tells whether a saved pool has grown from these. It leaves out the spheres, whose order depends on the ranks. */
export function originOf(templates: Whole[], pacing: Pacing): string {
  const parts = templates.map(({ state: { scene, control } }) => [
    scene.materials.all,
    scene.cell,
    scene.damping,
    scene.sphereCount,
    control.step,
  ]);
  return createHash('sha256')
    .update(encode([pacing, parts]))
    .digest('hex');
}
