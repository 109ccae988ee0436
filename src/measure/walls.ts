import { exactSums } from '../engine/exact-sum.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import type { Vector } from '../scene/check.js';

export interface WallLoad {
  force: Vector;
  /** About the origin. */
  torque: Vector;
}

/** What the spheres do to one wall in the next step. */
export const measureWall: Operation<number, WallLoad> = defineOperation(
  'wall',
  async ({ communicator, subdomain }, wall) => {
    const { loads } = await subdomain.wallStates();
    const length = loads.length / subdomain.walls.length;
    const sums = exactSums(
      await communicator.allReduce(loads.slice(wall * length, (wall + 1) * length), 'sum'),
    );
    return { force: sums.slice(0, 3) as Vector, torque: sums.slice(3) as Vector };
  },
);
