import { show, type Vector } from '../../scene/check.js';
import { assembleMesh, type Mesh } from '../../scene/mesh.js';
import type { InputFile } from '../input-file.js';
import { NumberList } from '../number-list.js';
import { triangulate } from './triangulate.js';

const mostTriangles = 10_000_000;
const mostCorners = 10_000;

export function refuseTooManyTriangles(file: InputFile, count: number): void {
  if (count <= mostTriangles) return;
  throw file.error(`the limit is ${mostTriangles} triangles, and there are more; export a coarser mesh.`);
}

/** The triangles of a file as they are read, each with its own three corners. */
export class TriangleList {
  private readonly coordinates: NumberList = new NumberList();
  private readonly corners: Float64Array = new Float64Array(9);

  constructor(private readonly file: InputFile) {}

  /** `corners` holds x, y, z of each of the three corners (m). */
  add(corners: Float64Array): void {
    const count = this.coordinates.length / 9;
    refuseTooManyTriangles(this.file, count + 1);
    for (let at = 0; at < 9; at++) {
      if (!Number.isFinite(corners[at])) {
        throw this.file.error(
          `triangle ${count} (counting from 0) has the coordinate ${corners[at]}; export the mesh again.`,
        );
      }
      this.coordinates.push(corners[at]);
    }
  }

  private addCorners(a: Vector, b: Vector, c: Vector): void {
    this.corners.set(a);
    this.corners.set(b, 3);
    this.corners.set(c, 6);
    this.add(this.corners);
  }

  /** `outline` goes round the polygon (m). */
  addPolygon(outline: readonly Vector[]): void {
    if (outline.length > mostCorners) {
      throw this.file.error(
        `a face has ${outline.length} corners, and the limit is ${mostCorners}; divide it.`,
      );
    }
    // Programs write a triangle as a quadrangle with one corner twice.
    const points =
      outline.length === 3
        ? outline
        : outline.filter((point, at) => point.some((value, axis) => value !== outline.at(at - 1)?.[axis]));
    if (points.length <= 3) {
      const [a, b, c] = points.length === 3 ? points : outline;
      this.addCorners(a, b, c);
      return;
    }
    const corners = triangulate(points);
    if (!corners) {
      throw this.file.error(
        `the outline of the face with the corners ${show(points)} crosses itself; put them in order round ` +
          'the face, or export the mesh as triangles.',
      );
    }
    for (let at = 0; at < corners.length; at += 3) {
      this.addCorners(points[corners[at]], points[corners[at + 1]], points[corners[at + 2]]);
    }
  }

  toMesh(): Mesh {
    const corners = new Uint32Array(this.coordinates.length / 3).map((_, index) => index);
    return assembleMesh(this.file.name, this.coordinates.take(), corners);
  }
}
