import * as v from 'valibot';
import { check, numberThat, options, show, text, type Vector } from './check.js';
import { ScreeError } from './errors.js';
import type { Material, Materials } from './materials.js';
import { listMotions, type Motion } from './motions.js';
import { copyShape, type Shape } from './shapes.js';

export interface WallOptions {
  material: Material;
  /** One motion, or several that apply one after another. Default: still. */
  motion?: Motion | readonly Motion[];
  /** Shown in messages. */
  name?: string;
  /**
   * Facets that meet in a hollow at less than this angle (rad) are one smooth surface, which pushes a
   * sphere once; a sharper hollow is a corner, which pushes it twice. Default: 25 degrees.
   */
  featureAngle?: number;
}

export interface WallDescription {
  index: number;
  name: string;
  shape: Shape;
  material: number;
  featureAngle: number;
}

const wallOptions = options({
  material: v.unknown(),
  motion: v.optional(v.unknown()),
  name: v.optional(text),
  featureAngle: v.optional(
    numberThat((value) => value >= 0.001 && value <= 1, 'an angle from 0.001 to 1 (rad)'),
    (25 * Math.PI) / 180,
  ),
});

export function describeWall(
  index: number,
  shape: unknown,
  input: WallOptions,
  materials: Materials,
): WallDescription {
  const given = check('addWall', wallOptions, input);
  return {
    index,
    name: given.name ?? `wall ${index}`,
    shape: copyShape('addWall', shape),
    material: materials.own('addWall', given.material).index,
    featureAngle: given.featureAngle,
  };
}

/** The engine searches each periodic image of a wall, up to this many. */
const mostImages = 4096;

/** Refuses a wall that is so large beside the periodic cell that its unit must be wrong. */
export function checkSpan({ shape, name }: WallDescription, period: Vector): void {
  if (shape.kind === 'plane') return;
  const [points, rim] =
    shape.kind === 'mesh' ? [shape.vertices, 0] : [[...shape.from, ...shape.to], shape.radius];
  const cells = period.reduce((product, length, axis) => {
    let [lowest, highest] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += 3) {
      lowest = Math.min(lowest, points[at]);
      highest = Math.max(highest, points[at]);
    }
    return product * Math.max(1, Math.ceil((highest - lowest + 2 * rim) / length));
  }, 1);
  if (cells <= mostImages) return;
  throw new ScreeError(
    `addWall: the wall ${show(name)} spans ${cells} periodic cells. Check its unit, or cut it to one period.`,
  );
}

/** The wall's motions. A plane must stay parallel to each periodic axis, or it would cut its own images. */
export function checkMotions(
  where: string,
  { shape }: WallDescription,
  input: unknown,
  period: Vector,
): Motion[] {
  const motions = listMotions(where, input);
  if (shape.kind !== 'plane') return motions;
  const isAlong = (a: Vector, b: Vector): boolean =>
    Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) > 1 - 1e-12;
  const turns = motions.filter(({ kind }) => kind === 'about');
  period.forEach((length, axis) => {
    if (length === Infinity) return;
    const stays =
      turns.every((turn) => isAlong(turn.axis, shape.normal)) ||
      turns.every((turn) => Math.abs(turn.axis[axis]) === 1);
    if (Math.abs(shape.normal[axis]) < 1e-12 && stays) return;
    throw new ScreeError(
      `${where}: the plane with normal ${show(shape.normal)} ${stays ? 'crosses' : 'would turn to cross'} the ` +
        `periodic axis ${'xyz'[axis]}. Keep it parallel to that axis; for a slope, tilt gravity instead.`,
    );
  });
  return motions;
}
