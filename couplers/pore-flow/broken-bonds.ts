import { countCracks, crackFields, gatherCracks, rowsOf } from '../../src/bonds/cracks.js';
import type { Inside } from '../../src/coupling/coupler.js';

/** The scene's broken bonds as `BrokenBond`s of native/pores/cracks.hpp, after their number. */
export class BrokenBonds {
  private logged = 0;
  private numbers = Float64Array.of(0);

  /** The log is gathered only when it has grown. */
  async read(inside: Inside): Promise<Float64Array> {
    const count = inside.scene.materials.isComposed ? await inside.ranks().run(countCracks, undefined) : 0;
    if (count === this.logged) return this.numbers;
    const { first, second, restLength, normal, onJoint, againstWall } = crackFields;
    const bonds = rowsOf(await inside.ranks().run(gatherCracks, undefined))
      .filter((row) => !row[againstWall])
      .map((row) => [
        row[first],
        row[second],
        row[restLength],
        ...[0, 1, 2].map((axis) => row[onJoint] * row[normal + axis]),
      ]);
    [this.logged, this.numbers] = [count, Float64Array.from([bonds.length].concat(bonds.flat()))];
    return this.numbers;
  }
}
