import { vec3 } from 'gl-matrix';
import type { CouplerSample } from '../../src/coupling/coupler.js';
import { show } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames } from '../../src/scene/shapes.js';
import type { Present } from './heat.js';

function refuse(reason: string): never {
  throw new ScreeError(`effectiveConductivity: ${reason}`);
}

/** Flow x length / (area x difference of temperature), between the faces across an axis. */
export function conductivityAcross(
  axis: number,
  { sample: { faces, cell }, faceWalls }: { sample: CouplerSample<never>; faceWalls: number[] },
  { borders, values, flows }: Present,
): number {
  const [lower, upper] = faceWalls.slice(2 * axis);
  const isHeld = [lower, upper].every((wall) => borders[wall]?.kind === 'temperature');
  if (!isHeld || values[lower] === values[upper])
    refuse(
      `hold the faces ${show(faceNames.slice(2 * axis, 2 * axis + 2))} at two temperatures first, with setWall.`,
    );
  if (Math.abs(flows[lower] + flows[upper]) > 0.01 * Math.abs(flows[lower])) {
    refuse(
      `${flows[lower].toPrecision(4)} W enter at one face and ${(-flows[upper]).toPrecision(4)} W leave at the other. ` +
        'Call solveSteady first, with no other source or sink.',
    );
  }
  // The edges of the box that lie in the two faces give its area.
  const [first, second] = [1, 2].map((turn) => {
    const other = (axis + turn) % 3;
    if (cell[other].some((part) => part !== 0)) return cell[other];
    const [near, far, held] = [2 * other, 2 * other + 1, 2 * axis].map((face) => faces[faceNames[face]]);
    const third = faces[faceNames[2 * (3 - axis - other)]]?.normal;
    if (!near || !far || !held)
      return refuse(
        `the sample has no area, as ${'xyz'[other]} has neither two faces nor a period. Add them.`,
      );
    const along = third
      ? vec3.cross([0, 0, 0], held.normal, third)
      : vec3.cross([0, 0, 0], held.normal, cell[3 - axis - other]);
    const width = vec3.dot(vec3.subtract([0, 0, 0], far.point, near.point), near.normal);
    return vec3.scale([0, 0, 0], along, width / vec3.dot(along, near.normal));
  });
  const [near, far] = [2 * axis, 2 * axis + 1].map(
    (face) => faces[faceNames[face]] ?? refuse('a face is missing.'),
  );
  const length = vec3.dot(vec3.subtract([0, 0, 0], far.point, near.point), near.normal);
  const area = Math.abs(vec3.dot(vec3.cross([0, 0, 0], first, second), near.normal));
  return (((flows[lower] - flows[upper]) / 2) * length) / (area * (values[lower] - values[upper]));
}
