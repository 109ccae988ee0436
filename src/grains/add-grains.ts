import * as v from 'valibot';
import { seedSchema, uniform } from '../pack/random.js';
import { check, flag, oneOf, options, show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import {
  equivalentRadius,
  grainShapeSchema,
  grainShapesSchema,
  type GrainShape,
} from '../scene/grain-shapes.js';
import type { Scene, SpheresOptions } from '../scene/scene.js';
import { iterate, type Sphere, type Spheres } from '../scene/spheres.js';
import { shared } from './assemble.js';

/** `position` is that of its centre of mass. */
export interface Grain extends Omit<Sphere, 'radius'> {
  /** Default: that of the options. */
  shape?: GrainShape;
  /** The shape is scaled to fit a sphere of this radius (m). Default: its own size. */
  radius?: number;
}

/** Rows, or any spheres such as a packer gives. */
export type Grains = Iterable<Grain> | Spheres;

export interface GrainsOptions extends SpheresOptions {
  /** For each row that has none. From an array, one is drawn at random. */
  shape?: GrainShape | readonly GrainShape[];
  /** Whether a grain lies 'inside' the sphere of its row, or has its 'volume'. Default: 'inside'. */
  fit?: 'inside' | 'volume';
  /** For each row that has none. Default: 'given', which is as its shape was given. */
  orientation?: 'given' | 'random';
  /** A whole number. Default: 0. */
  seed?: number;
}

const grainsOptions = options({
  material: v.unknown(),
  fixed: v.optional(flag, false),
  shape: v.optional(grainShapesSchema),
  fit: v.optional(oneOf(['inside', 'volume']), 'inside'),
  orientation: v.optional(oneOf(['given', 'random']), 'given'),
  seed: seedSchema,
});

/** Of a seed, beside those of src/pack/random.ts. */
const firstStream = 2 ** 32 - 8;

/** Uniform over all rotations (Shoemake 1992). */
function randomOrientation(seed: number, id: number): number[] {
  const [share, first, second] = [1, 2, 3].map((stream) => uniform(seed, firstStream + stream, id));
  const pair = (size: number, turns: number): number[] => [
    size * Math.sin(2 * Math.PI * turns),
    size * Math.cos(2 * Math.PI * turns),
  ];
  return [...pair(Math.sqrt(1 - share), first), ...pair(Math.sqrt(share), second)];
}

export function addGrains(scene: Scene, grains: Grains, input: GrainsOptions): Uint32Array {
  const {
    material,
    fixed,
    shape: choices,
    fit,
    orientation,
    seed,
  } = check('addGrains', grainsOptions, input);
  const shapes: GrainShape[] = [];
  const known = new Map<GrainShape, GrainShape>();
  function* rows(): Iterable<Sphere> {
    for (const row of iterate('addGrains', grains) as Iterable<Grain | null>) {
      const [where, id] = [`addGrains (row ${shapes.length})`, scene.nextId + shapes.length];
      if (typeof row !== 'object' || row === null)
        throw new ScreeError(`${where}: it is ${show(row)}; it must be an object with a position.`);
      const {
        shape: own = choices?.[Math.floor(uniform(seed, firstStream, id) * choices.length)],
        radius,
        ...rest
      } = row;
      if (own === undefined)
        throw new ScreeError(`${where}: it has no shape. Give one there, or in the options.`);
      const shape = known.get(own) ?? shared(check(where, grainShapeSchema, own));
      known.set(own, shape);
      shapes.push(shape);
      const factor = fit === 'volume' ? shape.radius / equivalentRadius(shape.volume) : 1;
      yield {
        ...rest,
        radius: Number.isFinite(radius) ? Number(radius) * factor : (radius ?? shape.radius),
        orientation: rest.orientation ?? (orientation === 'random' ? randomOrientation(seed, id) : undefined),
      };
    }
  }
  return scene.addBodies('addGrains', rows(), material, fixed, { shapes });
}
