import { show } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { findFaces } from '../../src/scene/faces.js';
import type { Scene } from '../../src/scene/scene.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { descriptionOf } from '../../src/wall.js';

/** The index of a wall, from its handle or its name as a face. */
export function findWall(where: string, scene: Scene, wall: unknown): number {
  const described = descriptionOf(scene, wall);
  if (described) {
    scene.requireWall(where, described);
    return described.index;
  }
  const index = findFaces(scene.walls)[faceNames.indexOf(wall as Face)] ?? -1;
  if (index >= 0) return index;
  throw new ScreeError(
    `${where}: there is no wall ${show(wall)}. Give what addWall of this simulation returned, or a face such as 'z-' that has a plane.`,
  );
}
