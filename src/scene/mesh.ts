/** A surface of triangles. Spheres touch it from either side. */
export interface Mesh {
  readonly kind: 'mesh';
  /** x, y, z of each vertex (m). No two are equal. */
  readonly vertices: Float64Array;
  /** Three vertex indices for each triangle. Every triangle has an area. */
  readonly triangles: Uint32Array;
}

export interface MeshOptions {
  /** x, y, z of each vertex (m), flat or as rows. */
  vertices: ArrayLike<number> | readonly ArrayLike<number>[];
  /** Three vertex indices for each triangle, flat or as rows. */
  triangles: ArrayLike<number> | readonly ArrayLike<number>[];
}
