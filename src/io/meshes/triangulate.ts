import earcut from 'earcut';
import type { Vector } from '../../scene/check.js';

/** Twice the area of a triangle, as a vector along its normal. */
export function areaVector(a: Vector, b: Vector, c: Vector): Vector {
  const [ux, uy, uz] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
  const [wx, wy, wz] = [c[0] - a[0], c[1] - a[1], c[2] - a[2]];
  return [uy * wz - uz * wy, uz * wx - ux * wz, ux * wy - uy * wx];
}

const tolerance = 1e-9;

/**
 * Cuts a polygon, convex or not, into triangles that turn the same way. Returns three indices into `points`
 * for each, or undefined if the outline crosses itself.
 */
export function triangulate(points: readonly Vector[]): number[] | undefined {
  const fan: number[] = [];
  const normal: Vector = [0, 0, 0];
  let unsigned = 0;
  let reach = 0;
  for (let corner = 2; corner < points.length; corner++) {
    fan.push(0, corner - 1, corner);
    const area = areaVector(points[0], points[corner - 1], points[corner]);
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] += area[axis];
      reach = Math.max(reach, Math.abs(points[corner][axis] - points[0][axis]));
    }
    unsigned += Math.hypot(...area);
  }
  // A polygon without area is left for the mesh to drop and report.
  if (unsigned <= 8 * Number.EPSILON * reach ** 2) return fan;
  const size = Math.hypot(...normal);
  if (size <= tolerance * unsigned) return undefined;

  /** The signed share of the polygon's area that a triangle covers. */
  const share = (a: number, b: number, c: number): number => {
    const area = areaVector(points[a], points[b], points[c]);
    return (area[0] * normal[0] + area[1] * normal[1] + area[2] * normal[2]) / size ** 2;
  };
  if (points.length === 4) {
    const first = Math.min(share(0, 1, 2), share(0, 2, 3));
    if (first > tolerance) return fan;
    const second = Math.min(share(1, 2, 3), share(1, 3, 0));
    if (Math.max(first, second) < -tolerance) return undefined;
    return first >= second ? fan : [1, 2, 3, 1, 3, 0];
  }

  const steepest = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  const axes = [(steepest + 1) % 3, (steepest + 2) % 3];
  const corners = earcut(points.flatMap((point) => axes.map((axis) => point[axis] - points[0][axis])));
  let covered = 0;
  for (let at = 0; at < corners.length; at += 3) {
    const area = areaVector(points[corners[at]], points[corners[at + 1]], points[corners[at + 2]]);
    const part = area[steepest] / normal[steepest];
    if (part < 0) [corners[at + 1], corners[at + 2]] = [corners[at + 2], corners[at + 1]];
    covered += Math.abs(part);
  }
  // The library gives some answer for any outline. Only a right one has the area of the polygon.
  return Math.abs(covered - 1) < 1e3 * tolerance ? corners : undefined;
}
