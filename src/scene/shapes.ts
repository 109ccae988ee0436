import * as v from 'valibot';
import {
  check,
  direction,
  oneOf,
  options,
  positive,
  show,
  vector,
  type Vector,
  type VectorLike,
} from './check.js';
import { ScreeError } from './errors.js';
import { mesh, type Mesh } from './mesh.js';

/** A plane without end, solid behind its normal. */
export interface Plane {
  readonly kind: 'plane';
  readonly point: Vector;
  /** Of unit length. */
  readonly normal: Vector;
}

/** A thin, exactly round tube. Spheres touch it from either side. */
export interface Cylinder {
  readonly kind: 'cylinder';
  readonly from: Vector;
  readonly to: Vector;
  readonly radius: number;
  readonly open: readonly ('from' | 'to')[];
}

export type Shape = Plane | Cylinder | Mesh;

export interface PlaneOptions {
  /** Any point of the plane (m). */
  point: VectorLike;
  /** Points to the side where the spheres are. */
  normal: VectorLike;
}

export interface CylinderOptions {
  /** The centre of one end (m). */
  from: VectorLike;
  /** The centre of the other end (m). */
  to: VectorLike;
  /** m */
  radius: number;
  /** The ends that have no cap. Default: none. */
  open?: readonly ('from' | 'to')[];
}

export const faceNames = ['x-', 'x+', 'y-', 'y+', 'z-', 'z+'] as const;
export type Face = (typeof faceNames)[number];

export interface BoxOptions {
  /** The corner with the lowest coordinates (m). */
  min: VectorLike;
  /** The opposite corner (m). */
  max: VectorLike;
  /** The faces to leave out, such as `['z+']`. Default: none. */
  open?: readonly Face[];
}

function someOf<const Choice extends string>(
  choices: readonly Choice[],
): v.GenericSchema<Choice[] | undefined, Choice[]> {
  return v.optional(v.array(oneOf(choices), `an array of ${choices.map(show).join(', ')}`), []);
}

export function plane(input: PlaneOptions): Plane {
  return { kind: 'plane', ...check('plane', options({ point: vector('m'), normal: direction }), input) };
}

export function cylinder(input: CylinderOptions): Cylinder {
  const schema = options({
    from: vector('m'),
    to: vector('m'),
    radius: positive('m'),
    open: someOf(['from', 'to']),
  });
  const given = check('cylinder', schema, input);
  if (given.from.every((value, axis) => value === given.to[axis])) {
    throw new ScreeError(`cylinder: from and to are both ${show(given.from)}; they must be its two ends.`);
  }
  return { kind: 'cylinder', ...given };
}

export function checkBox(where: string, input: BoxOptions): { min: Vector; max: Vector; open: Face[] } {
  const given = check(where, options({ min: vector('m'), max: vector('m'), open: someOf(faceNames) }), input);
  const { min, max } = given;
  if (min.every((value, axis) => value < max[axis])) return given;
  throw new ScreeError(
    `${where}: min is ${show(min)} and max is ${show(max)}; max must be greater on each axis.`,
  );
}

/** A box with thin faces, which holds spheres in or keeps them out. */
export function box(input: BoxOptions): Mesh {
  const { min, max, open } = checkBox('box', input);
  // Bit k of a corner's number says which end of axis k it is at.
  const vertices = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)),
  );
  const triangles = faceNames.flatMap((face, number) => {
    if (open.includes(face)) return [];
    const axis = number >> 1;
    const [base, u, w] = [(number & 1) << axis, 1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3)];
    return [base, base + u, base + u + w, base, base + u + w, base + w];
  });
  if (triangles.length === 0) throw new ScreeError('box: all six faces are open. Keep at least one.');
  return mesh({ vertices, triangles });
}

/** A checked copy, so that later changes to the user's object cannot reach the simulation. */
export function copyShape(where: string, shape: unknown): Shape {
  const given = shape as Shape | null | undefined;
  if (given?.kind === 'plane') return plane({ point: given.point, normal: given.normal });
  if (given?.kind === 'mesh') return mesh({ vertices: given.vertices, triangles: given.triangles });
  if (given?.kind === 'cylinder') {
    return cylinder({ from: given.from, to: given.to, radius: given.radius, open: given.open });
  }
  throw new ScreeError(
    `${where}: the shape is ${show(shape)}; it must be the result of plane(), box(), cylinder(), mesh() ` +
      'or await readMesh().',
  );
}
