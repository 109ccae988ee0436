// Regions as checked plain data. Their geometry is in native/regions/.

import * as v from 'valibot';
import {
  check,
  isList,
  options,
  positive,
  show,
  vector,
  type Vector,
  type VectorLike,
} from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { mesh, type Mesh } from '../scene/mesh.js';
import { Checked } from './checked.js';
import { requireClosed } from './closed-mesh.js';

interface BoxOptions<Triple = VectorLike> {
  /** The corner with the lowest coordinates (m), which may be -Infinity. */
  min: Triple;
  /** The opposite corner (m), whose coordinates may be Infinity. */
  max: Triple;
}

interface SphereOptions<Triple = VectorLike> {
  /** m */
  center: Triple;
  /** m */
  radius: number;
}

interface Ends<Triple> {
  /** The centre of one end (m). */
  from: Triple;
  /** The centre of the other end (m). */
  to: Triple;
}

interface CylinderOptions<Triple = VectorLike> extends Ends<Triple> {
  /** m */
  radius: number;
}

interface EllipsoidOptions<Triple = VectorLike> {
  /** m */
  center: Triple;
  /** The semi-axes along x, y and z (m). */
  radii: Triple;
}

interface HyperboloidOptions<Triple = VectorLike> extends Ends<Triple> {
  /** Of both end discs (m). */
  endRadius: number;
  /** Halfway between them (m); at most `endRadius`. */
  waistRadius: number;
}

interface NotchOptions<Triple = VectorLike> {
  /** A point on the edge at which the slit ends, halfway between its faces (m). */
  tip: Triple;
  /** From that edge towards the slit's mouth, at right angles to the edge. */
  direction: Triple;
  /** Of the slit's faces. */
  normal: Triple;
  /** The distance between them (m). */
  aperture: number;
}

type Combination = 'union' | 'intersection' | 'difference';

/** A part of space, made by one of the functions of `region`. */
export type Region =
  | Readonly<{ kind: 'box' } & BoxOptions<Vector>>
  | Readonly<{ kind: 'sphere' } & SphereOptions<Vector>>
  | Readonly<{ kind: 'cylinder' } & CylinderOptions<Vector>>
  | Readonly<{ kind: 'ellipsoid' } & EllipsoidOptions<Vector>>
  | Readonly<{ kind: 'hyperboloid' } & HyperboloidOptions<Vector>>
  | Readonly<{ kind: 'notch' } & NotchOptions<Vector>>
  | { readonly kind: 'inside'; readonly mesh: Mesh }
  | { readonly kind: Combination; readonly parts: readonly Region[] };

/** Each question about a region looks at all of its shapes. */
const mostShapes = 1000;

const checked = new Checked<Region>();

function triple(test: (value: number) => boolean, wanted: string): v.GenericSchema<VectorLike, Vector> {
  return v.pipe(
    v.custom<VectorLike>(
      (value) =>
        isList(value) &&
        value.length === 3 &&
        Array.from(value).every((part) => typeof part === 'number' && test(part)),
      wanted,
    ),
    v.transform((value): Vector => [value[0], value[1], value[2]]),
  );
}

const corner = triple((value) => !Number.isNaN(value), 'three numbers [x, y, z] (m)');
const radii = triple((value) => value > 0 && value < Infinity, 'three numbers above 0 (m)');
// Not scaled, so that a saved region keeps its bits when it is checked again.
const heading = v.pipe(
  vector('a direction'),
  v.check((value) => Math.hypot(...value) > 0, 'a direction, and so not all zeros'),
);
const [point, size] = [vector('m'), positive('m')];

function box(input: BoxOptions): Region {
  const { min, max } = check('region.box', options({ min: corner, max: corner }), input);
  if (min.some((value, axis) => value >= max[axis])) {
    throw new ScreeError(
      `region.box: min is ${show(min)} and max is ${show(max)}; max must be greater on each axis.`,
    );
  }
  return checked.add({ kind: 'box', min, max });
}

function sphere(input: SphereOptions): Region {
  return checked.add({
    kind: 'sphere',
    ...check('region.sphere', options({ center: point, radius: size }), input),
  });
}

function withEnds<Given extends Ends<Vector>>(
  where: string,
  schema: v.GenericSchema<unknown, Given>,
  input: unknown,
): Given {
  const given = check(where, schema, input);
  if (given.from.some((value, axis) => value !== given.to[axis])) return given;
  throw new ScreeError(`${where}: from and to are both ${show(given.from)}; they must be its two ends.`);
}

function cylinder(input: CylinderOptions): Region {
  const schema = options({ from: point, to: point, radius: size });
  return checked.add({ kind: 'cylinder', ...withEnds('region.cylinder', schema, input) });
}

function ellipsoid(input: EllipsoidOptions): Region {
  return checked.add({
    kind: 'ellipsoid',
    ...check('region.ellipsoid', options({ center: point, radii }), input),
  });
}

function hyperboloid(input: HyperboloidOptions): Region {
  const schema = options({ from: point, to: point, endRadius: size, waistRadius: size });
  const given = withEnds('region.hyperboloid', schema, input);
  if (given.waistRadius > given.endRadius) {
    throw new ScreeError(
      `region.hyperboloid: waistRadius is ${given.waistRadius}; it must be at most endRadius, ${given.endRadius}. ` +
        'For a barrel, cut an ellipsoid with a box.',
    );
  }
  return checked.add({ kind: 'hyperboloid', ...given });
}

function notch(input: NotchOptions): Region {
  const given = check(
    'region.notch',
    options({ tip: point, direction: heading, normal: heading, aperture: size }),
    input,
  );
  const { direction, normal } = given;
  const product = direction.reduce((sum, part, axis) => sum + part * normal[axis], 0);
  if (Math.abs(product) > 1e-3 * Math.hypot(...direction) * Math.hypot(...normal)) {
    throw new ScreeError(
      `region.notch: direction is ${show(direction)} and normal is ${show(normal)}; they must be at right angles.`,
    );
  }
  return checked.add({ kind: 'notch', ...given });
}

const meshSchema = v.custom<Mesh>(
  (value) => (value as Partial<Mesh> | null | undefined)?.kind === 'mesh',
  'the result of box(), mesh() or await readMesh()',
);

function inside(surface: Mesh): Region {
  const { vertices, triangles } = check('region.inside', meshSchema, surface);
  const copy = mesh({ vertices, triangles });
  requireClosed('region.inside', copy);
  return checked.add({ kind: 'inside', mesh: copy });
}

function countShapes(region: Region): number {
  return 'parts' in region ? region.parts.reduce((sum, part) => sum + countShapes(part), 0) : 1;
}

function combine(kind: Combination, input: readonly unknown[]): Region {
  const parts = input.map((part, index) =>
    check(`region.${kind} (argument ${index + 1})`, regionSchema, part),
  );
  if (parts.length < (kind === 'difference' ? 2 : 1)) {
    throw new ScreeError(`region.${kind}: too few regions are given; give two or more.`);
  }
  if (parts.length === 1) return parts[0];
  const shapes = countShapes({ kind, parts });
  if (shapes > mostShapes) {
    throw new ScreeError(
      `region.${kind}: there are ${shapes} shapes in all, and the limit is ${mostShapes}. Use a mesh in their place.`,
    );
  }
  return checked.add({ kind, parts });
}

/** Parts of space, for packers, inlets, outlets and measures. */
export const region = Object.freeze({
  /** A box along the axes. */
  box,
  sphere,
  /** A solid cylinder between two discs. */
  cylinder,
  /** An ellipsoid along the axes. */
  ellipsoid,
  /** A waisted specimen between two discs. */
  hyperboloid,
  /** A slit that has no end but its tip, to cut from a specimen with `difference`. */
  notch,
  /** The inside of a closed mesh, of any winding. A shell within another is a cavity. */
  inside,
  /** What is in any of the parts. */
  union: (...parts: Region[]): Region => combine('union', parts),
  /** What is in all of the parts. */
  intersection: (...parts: Region[]): Region => combine('intersection', parts),
  /** What is in `whole` and in none of the `cuts`. */
  difference: (whole: Region, ...cuts: Region[]): Region => combine('difference', [whole, ...cuts]),
});

function remake(copy: Region): Region {
  if (copy.kind === 'inside') return inside(copy.mesh);
  if ('parts' in copy) return combine(copy.kind, copy.parts);
  const { kind, ...given } = copy;
  return region[kind](given as never);
}

export const regionSchema: v.GenericSchema<unknown, Region> = checked.schema(
  // A wall's cylinder has `open`.
  (value) => Object.hasOwn(region, value.kind) && !('open' in value),
  remake,
  'a region, such as region.box(...), region.cylinder(...) or region.inside(mesh)',
);

export { regionBounds } from './region-extent.js';
