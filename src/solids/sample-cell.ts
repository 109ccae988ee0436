// A private simulation, on one thread, which takes the samples of a pool in turn.

import { Store, type Whole } from '../checkpoint/store.js';
import { Driver } from '../control/driver.js';
import { Schedule } from '../control/schedule.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import { matrixOf } from '../scene/cell.js';
import type { Matrix } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { Scene } from '../scene/scene.js';
import { checkSettings } from '../scene/settings.js';
import { byAxis, identity, inverse, plus, product, times } from '../scene/vectors.js';

export interface Pacing {
  /** The size of the velocity gradient while a sample deforms (1/s). */
  strainRate: number;
  /** It then rests until this is met, for up to `settlingSteps`. */
  unbalancedForce: number;
  settlingSteps: number;
}

/** Tensors go row by row. */
export interface Response {
  stress: number[];
  tangent: number[];
  porosity: number;
  coordination: number;
  unbalancedForce: number;
}

const sumStiffness: Operation<undefined, { sums: Float64Array }> = defineOperation(
  'stiffness',
  ({ subdomain }) => subdomain.command('stiffness', {}),
);

const sum = (a: Matrix, b: Matrix, factor: number): Matrix => byAxis((row) => plus(a[row], b[row], factor));

/** log(1 + H) = 2 artanh(H (2 + H)^-1), for an H whose norm is at most a half. */
function logarithm(gradient: Matrix): Matrix {
  const ratio = product(gradient, inverse(sum(gradient, identity(), 2)));
  let [total, power] = [sum(ratio, ratio, 1), ratio];
  for (let exponent = 3; exponent < 36; exponent += 2) {
    power = product(power, product(ratio, ratio));
    total = sum(total, power, 2 / exponent);
  }
  return total;
}

/** Where an entry is among xx, yy, zz, xy, yz, zx. */
const packed = (i: number, j: number): number => (i === j ? i : 3 + ((i + 1) % 3 === j ? i : j));

/** The spheres turn freely, so only the part with both minor symmetries acts. */
function tangentOf(sums: Float64Array, volume: number): number[] {
  const term = (i: number, j: number, k: number, l: number): number => sums[6 * packed(i, k) + packed(j, l)];
  return Array.from({ length: 81 }, (_, at) => {
    const [i, j, k, l] = [27, 9, 3, 1].map((stride) => Math.floor(at / stride) % 3);
    return (term(i, j, k, l) + term(j, i, k, l) + term(i, j, l, k) + term(j, i, l, k)) / (4 * volume);
  });
}

export class SampleCell {
  private readonly driver: Driver;
  private readonly store: Store;

  constructor({ physics: { law, energyLedger }, state }: Whole) {
    const settings = checkSettings({ law, energyLedger, cell: state.scene.cell, ranks: 1, threads: 1 });
    this.driver = new Driver(new Scene(settings));
    this.store = new Store(this.driver, new Schedule());
  }

  /** `gradient` is du_i/dx_j, row by row. Where it is zero, the sample is only measured. */
  async deform(start: Whole, gradient: ArrayLike<number>, pacing: Pacing): Promise<[Whole, Response]> {
    const { driver, store } = this;
    await store.takeIn(start);
    const strain = logarithm(matrixOf(gradient));
    const size = Math.hypot(...strain.flat());
    // The time step may change on the way, so the rest is planned anew after each batch.
    for (let left = size > 0 ? 1 : 0; left > 0;) {
      const [timeStep, first] = [await driver.prepare(), driver.step];
      const steps = Math.ceil((left * size) / (pacing.strainRate * timeStep));
      driver.scene.deform({
        velocityGradient: byAxis((row) => times(strain[row], left / (steps * timeStep))),
      });
      await driver.advance(() => steps);
      left *= 1 - (driver.step - first) / steps;
    }
    driver.scene.deform({});
    let measured = await driver.measure();
    const end = driver.step + (size > 0 ? pacing.settlingSteps : 0);
    while (driver.step < end && measured.unbalancedForce > pacing.unbalancedForce) {
      await driver.advance(() => Math.min(50, end - driver.step));
      measured = await driver.measure();
    }
    const { stress, porosity, coordination, unbalancedForce, volume } = measured;
    if (!stress.flat().every(Number.isFinite)) throw new ScreeError('Its stress is not finite.');
    const tangent = tangentOf((await driver.run(sumStiffness, undefined)).sums, volume);
    // What is left of the stress's skew part is the turning of spheres that are not at rest.
    const symmetric = byAxis((i) => byAxis((j) => (stress[i][j] + stress[j][i]) / 2)).flat();
    return [
      size > 0 ? await store.whole() : start,
      { stress: symmetric, tangent, porosity, coordination, unbalancedForce },
    ];
  }

  close(): Promise<void> {
    return this.driver.close();
  }
}
