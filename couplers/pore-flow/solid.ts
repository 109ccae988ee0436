// From a sample to the solid that bounds the pores.

import * as v from 'valibot';
import type { FaceState, CouplerSample } from '../../src/coupling/coupler.js';
import { numberThat, positive, show, text, type Vector } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import type { Solid } from './solver.js';

/** What both couplers take. */
export interface PoreOptions {
  /** kg/m3. With it, gravity acts on the liquid, and buoyancy on the spheres. Default: none. */
  density?: number;
  /** The root mean square strain between neighbours at which the pores are meshed anew. Default: 0.02. */
  remeshStrain?: number;
  /** The names of walls, other than faces, that the fluid is to pass through unhindered. Default: none. */
  permeableWalls?: readonly string[];
  /** The longest time between two solutions (s). Default: a step of the spheres for one fluid, and 100 for two. */
  timeStep?: number;
  /** Of its output and its state in a checkpoint. Default: 'pores'. */
  name?: string;
}

export const poreEntries = {
  density: v.optional(positive('kg/m3')),
  remeshStrain: v.optional(
    numberThat((value) => value >= 1e-6 && value <= 0.2, 'a strain from 1e-6 to 0.2'),
    0.02,
  ),
  permeableWalls: v.optional(v.array(text, 'an array of names'), []),
  timeStep: v.optional(positive('s')),
  name: v.optional(text, 'pores'),
};

export type SolidSample = CouplerSample<'position' | 'radius'>;

/** Far more than memory allows; see docs/pore-flow.md. */
const mostSpheres = 2e7;

export function isPeriodic({ cell }: Pick<CouplerSample, 'cell'>, axis: number): boolean {
  return cell[axis].some((part) => part !== 0);
}

/** A still plane that touches the outermost sphere. */
function freeFace({ count, position, radius }: SolidSample, face: number): FaceState {
  const [axis, inward] = [face >> 1, face & 1 ? -1 : 1];
  let outermost = Infinity;
  for (let row = 0; row < count; row++)
    outermost = Math.min(outermost, inward * position[3 * row + axis] - radius[row]);
  const along = (length: number): Vector => [0, 1, 2].map((other) => (other === axis ? length : 0)) as Vector;
  return {
    point: along(inward * outermost),
    normal: along(inward),
    velocity: [0, 0, 0],
    angularVelocity: [0, 0, 0],
    steered: false,
  };
}

/** A face with no wall must be among those that are `named`, since only the script knows what lies beyond it. */
export function solidOf(
  where: string,
  sample: SolidSample,
  named: readonly Face[],
  { remeshStrain, permeableWalls }: { remeshStrain: number; permeableWalls: readonly string[] },
  remedy: string,
): Solid {
  const refuse = (reason: string): never => {
    throw new ScreeError(`${where}: ${reason}`);
  };
  const { count, id, position, radius, cell } = sample;
  if (count === 0) refuse('there are no spheres, and so no pores. Add spheres before the run.');
  if (count > mostSpheres) refuse(`there are ${count} spheres, and the limit is ${mostSpheres}. Use fewer.`);
  const wall = sample.otherWalls.find((name) => !permeableWalls.includes(name));
  if (wall !== undefined) {
    refuse(
      `the fluid is bounded only by the faces of a box, and would pass through the wall ${show(wall)}. Remove that ` +
        'wall or, if that is meant, list it in permeableWalls.',
    );
  }
  const faces = faceNames.flatMap((name, face) => {
    if (isPeriodic(sample, face >> 1)) {
      if (named.includes(name))
        refuse(`${name[0]} is periodic, so there is no face ${show(name)}. Leave it out.`);
      return new Array<number>(14).fill(0);
    }
    if (!sample.faces[name] && !named.includes(name))
      refuse(`the sample has no wall on its side ${show(name)}. Add one with addFaces, or ${remedy}.`);
    const { steered, point, normal, velocity, angularVelocity } =
      sample.faces[name] ?? freeFace(sample, face);
    return [1, Number(steered), ...point, ...normal, ...velocity, ...angularVelocity];
  });
  return {
    id,
    position,
    radius,
    faces: Float64Array.from(faces),
    cell: Float64Array.from(cell.flat()),
    tolerance: remeshStrain,
  };
}

export function vectorAt(values: Float64Array, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}
