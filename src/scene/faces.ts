// The faces of a sample are the plane walls that box it.

import type { Cell } from './cell.js';
import { show, type Vector } from './check.js';
import { ScreeError } from './errors.js';
import type { Material } from './materials.js';
import { checkBox, faceNames, plane, type BoxOptions, type Face, type Plane } from './shapes.js';
import type { WallDescription } from './walls.js';

/** The index of the wall that is each of x-, x+, y-, y+, z- and z+, or -1. */
export type Faces = number[];

export interface FacesOptions {
  material: Material;
}

function inwardNormal(face: number): Vector {
  return [0, 1, 2].map((axis) => (axis !== face >> 1 ? 0 : face & 1 ? -1 : 1)) as Vector;
}

export function facePlanes(
  input: BoxOptions,
  cell: Cell,
  walls: readonly (WallDescription | undefined)[],
): [Face, Plane][] {
  const { min, max, open } = checkBox('addFaces', input);
  return faceNames.flatMap((name, face): [Face, Plane][] => {
    if (open.includes(name) || cell.period[face >> 1] < Infinity) return [];
    if (walls.some((wall) => wall?.name === name))
      throw new ScreeError(
        `addFaces: there is a wall named ${show(name)} already. Remove it, or list it in open.`,
      );
    return [[name, plane({ point: face & 1 ? max : min, normal: inwardNormal(face) })]];
  });
}

/** A face is the plane that was added with its normal: the one of its name, or else the only one. */
export function findFaces(walls: readonly (WallDescription | undefined)[]): Faces {
  return faceNames.map((name, face) => {
    const normal = inwardNormal(face);
    const planes = walls.flatMap((wall) =>
      wall?.shape.kind === 'plane' && wall.shape.normal.every((part, axis) => part === normal[axis])
        ? [wall]
        : [],
    );
    return (planes.length === 1 ? planes[0] : planes.find((wall) => wall.name === name))?.index ?? -1;
  });
}
