import { assembleMesh, type Mesh } from '../scene/mesh.js';
import type { InputFile } from './input-file.js';
import { NumberList } from './number-list.js';

const mostTriangles = 10_000_000;

export function refuseTooManyTriangles(file: InputFile, count: number): void {
  if (count <= mostTriangles) return;
  throw file.error(`the limit is ${mostTriangles} triangles, and there are more; export a coarser mesh.`);
}

/** The triangles of a file as they are read, each with its own three corners. */
export class TriangleList {
  private readonly coordinates: NumberList = new NumberList();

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

  toMesh(): Mesh {
    const corners = new Uint32Array(this.coordinates.length / 3).map((_, index) => index);
    return assembleMesh(this.file.name, this.coordinates.take(), corners);
  }
}
