// The surfaces of one rank's grains, for a VTK frame.

import type { Subdomain } from '../engine/subdomain.js';
import { outlineOf } from '../grains/surfaces.js';
import type { GrainShape } from '../scene/grain-shapes.js';
import { axesOf } from '../scene/vectors.js';
import { weld } from '../scene/weld.js';

type Outline = ReturnType<typeof weld>;

const outlines = new WeakMap<GrainShape, Outline>();

function weldedOutline(shape: GrainShape): Outline {
  let outline = outlines.get(shape);
  if (!outline) {
    // In single precision, corners that differ by round-off are one.
    const corners = outlineOf(shape).map((value) => Math.fround(value + 2 * shape.radius) - 2 * shape.radius);
    outlines.set(
      shape,
      (outline = weld(
        corners,
        new Uint32Array(corners.length / 3).map((_, corner) => corner),
      )),
    );
  }
  return outline;
}

/** `rows` has the row of `bodies` for each point. */
export function grainSurfaces(
  { shapes }: Subdomain,
  bodies: Record<'shape' | 'position' | 'orientation' | 'radius', ArrayLike<number>>,
): { points: Float64Array; connectivity: Int32Array; rows: Uint32Array } {
  const grains = Array.from(bodies.shape).flatMap((number, row) => {
    const shape = shapes[number - 1];
    return shape ? [{ row, scale: bodies.radius[row] / shape.radius, ...weldedOutline(shape) }] : [];
  });
  const points = new Float64Array(grains.reduce((sum, { vertices }) => sum + vertices.length, 0));
  const connectivity = new Int32Array(grains.reduce((sum, { triangles }) => sum + triangles.length, 0));
  const rows = new Uint32Array(points.length / 3);
  let [first, corner] = [0, 0];
  for (const { row, scale, vertices, triangles } of grains) {
    const [x, y, z] = axesOf([0, 1, 2, 3].map((entry) => bodies.orientation[4 * row + entry]));
    for (let at = 0; at < vertices.length; at++) {
      const [axis, start] = [at % 3, at - (at % 3)];
      const turned =
        x[axis] * vertices[start] + y[axis] * vertices[start + 1] + z[axis] * vertices[start + 2];
      points[3 * first + at] = bodies.position[3 * row + axis] + scale * turned;
    }
    for (const vertex of triangles) connectivity[corner++] = first + vertex;
    rows.fill(row, first, (first += vertices.length / 3));
  }
  return { points, connectivity, rows };
}
