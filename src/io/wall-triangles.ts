// Walls as triangles, for display only: the engine keeps planes and cylinders exact.

import { vec3 } from 'gl-matrix';
import type { Vector } from '../scene/check.js';
import type { Cylinder, Plane, Shape } from '../scene/shapes.js';

export interface Triangles {
  vertices: ArrayLike<number>;
  triangles: ArrayLike<number>;
}

const cylinderSides = 96;

// gl-matrix would round its own outputs to single precision.
function fresh(): Vector {
  return [0, 0, 0];
}

function step(from: Vector, along: Vector, length: number): Vector {
  return vec3.scaleAndAdd(fresh(), from, along, length) as Vector;
}

/** Two unit vectors at right angles to `axis` and each other. */
function across(axis: Vector): [Vector, Vector] {
  const sizes = axis.map(Math.abs);
  const helper = fresh();
  helper[sizes.indexOf(Math.min(...sizes))] = 1;
  const first = vec3.normalize(fresh(), vec3.cross(fresh(), axis, helper)) as Vector;
  return [first, vec3.normalize(fresh(), vec3.cross(fresh(), axis, first)) as Vector];
}

/** The rectangle of the plane that lies under the points. */
function planeTriangles({ point, normal }: Plane, under: Vector[]): Triangles {
  const axes = across(normal);
  const [[left, right], [bottom, top]] = axes.map((axis) => {
    const along = under.map((corner) => vec3.dot(step(corner, point, -1), axis));
    return under.length > 0 ? [Math.min(...along), Math.max(...along)] : [0, 0];
  });
  const corner = (u: number, w: number): Vector => step(step(point, axes[0], u), axes[1], w);
  return {
    vertices: [corner(left, bottom), corner(right, bottom), corner(right, top), corner(left, top)].flat(),
    triangles: [0, 1, 2, 0, 2, 3],
  };
}

function cylinderTriangles({ from, to, radius, open }: Cylinder): Triangles {
  const [first, second] = across(step(to, from, -1));
  const vertices = [...from, ...to];
  const triangles: number[] = [];
  for (let side = 0; side < cylinderSides; side++) {
    const angle = (2 * Math.PI * side) / cylinderSides;
    for (const end of [from, to]) {
      vertices.push(...step(step(end, first, radius * Math.cos(angle)), second, radius * Math.sin(angle)));
    }
    const [here, next] = [2 + 2 * side, 2 + 2 * ((side + 1) % cylinderSides)];
    triangles.push(here, next, next + 1, here, next + 1, here + 1);
    if (!open.includes('from')) triangles.push(0, next, here);
    if (!open.includes('to')) triangles.push(1, here + 1, next + 1);
  }
  return { vertices, triangles };
}

/**
 * The wall where it is now. `pose` holds the images of the three axes and then the shift; `scene` is
 * the corners of the box round the spheres.
 */
export function wallTriangles(shape: Shape, pose: Float64Array, scene: Vector[]): Triangles {
  const [x, y, z, shift] = [0, 3, 6, 9].map((start) => Array.from(pose.subarray(start, start + 3)) as Vector);
  const undo = (point: Vector): Vector =>
    [x, y, z].map((axis) => vec3.dot(axis, step(point, shift, -1))) as Vector;
  const { vertices, triangles } =
    shape.kind === 'mesh'
      ? shape
      : shape.kind === 'cylinder'
        ? cylinderTriangles(shape)
        : planeTriangles(shape, scene.map(undo));
  const moved = new Float64Array(vertices.length);
  for (let at = 0; at < moved.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      moved[at + axis] =
        x[axis] * vertices[at] + y[axis] * vertices[at + 1] + z[axis] * vertices[at + 2] + shift[axis];
    }
  }
  return { vertices: moved, triangles };
}
