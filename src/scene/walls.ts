import * as v from 'valibot';
import { check, numberThat, options, show, text, type Vector } from './check.js';
import { ScreeError } from './errors.js';
import type { Material, Materials } from './materials.js';
import { listStrokes, type Motion, type Stroke } from './motions.js';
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

/** A rigid wall of finite size cannot repeat with a cell that is skewed or deforms. */
export function requirePlane(where: string, { shape, name }: WallDescription): void {
  if (shape.kind === 'plane') return;
  throw new ScreeError(
    `${where}: the wall ${show(name)} is a ${shape.kind}, which cannot follow a periodic cell that is skewed or ` +
      'deforms. Use planes, or fixed spheres.',
  );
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

function cosine(a: Vector, b: Vector): number {
  return Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
}

function isAlong(a: Vector, b: Vector): boolean {
  return cosine(a, b) > 1 - 1e-12;
}

/** A motion that answers to the force reads it along a fixed direction, which must be its own. */
function checkControlled(where: string, strokes: Stroke[]): void {
  const isControlled = ({ drive }: Stroke): boolean => drive !== undefined && !drive.kind.endsWith('Table');
  for (const [index, { axis }] of [...strokes.entries()].filter(([, stroke]) => isControlled(stroke))) {
    const later = strokes.slice(index + 1);
    if (later.some((stroke) => stroke.kind === 'about' && !isAlong(stroke.axis, axis))) {
      throw new ScreeError(
        `${where}: a turn would carry the direction ${show(axis)} of a force control or support round with it. ` +
          'Put the turn first in the array.',
      );
    }
    if (later.some((stroke) => isControlled(stroke) && cosine(stroke.axis, axis) > 1e-6)) {
      throw new ScreeError(
        `${where}: two force controls or supports act along ${show(axis)}. Give them directions at right angles.`,
      );
    }
  }
}

/** The wall's motions. A plane must stay parallel to each periodic axis, or it would cut its own images. */
export function checkMotions(
  where: string,
  { shape }: WallDescription,
  input: unknown,
  period: Vector,
): Stroke[] {
  const motions = listStrokes(where, input);
  checkControlled(where, motions);
  if (shape.kind !== 'plane') return motions;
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
