/** The faces of a cell by its count of corners, in the numbering that Gmsh, Medit, UNV and OpenFOAM share. */
// prettier-ignore
export const cellFaces: Readonly<Record<number, readonly (readonly number[])[]>> = {
  4: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]],
  5: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
  6: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
  // In the order in which a blockMeshDict numbers them: x-, x+, y-, y+, z-, z+.
  8: [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]],
};

/** Finds the faces that belong to just one cell. */
export class CellBoundary {
  /** Four vertices for each distinct face; a triangle ends in -1. */
  private readonly faces: Int32Array;
  private readonly uses: Uint8Array;
  /** An open-addressed table of faces, because a Map holds at most 2^24 keys. */
  private readonly slots: Int32Array;
  private count: number = 0;

  constructor(cellCount: number) {
    this.faces = new Int32Array(24 * cellCount);
    this.uses = new Uint8Array(6 * cellCount);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(8 * cellCount + 1))).fill(-1);
  }

  /** Returns false if a face now belongs to three cells, as no face of a sound mesh does. */
  add(corners: readonly number[]): boolean {
    for (const places of cellFaces[corners.length]) {
      const face: number[] = [];
      for (const place of places) if (!face.includes(corners[place])) face.push(corners[place]);
      // A collapsed cell has faces that are mere edges.
      if (face.length >= 3 && ++this.uses[this.find(face)] > 2) return false;
    }
    return true;
  }

  private find(face: number[]): number {
    if (face.length === 3) face.push(-1);
    const { faces, slots } = this;
    // A sum does not depend on the order of the vertices.
    let hash = 0;
    for (const vertex of face) {
      const mixed = Math.imul(vertex, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
    }
    const mask = slots.length - 1;
    let slot = (hash ^ (hash >>> 16)) & mask;
    for (; slots[slot] >= 0; slot = (slot + 1) & mask) {
      let shared = 0;
      while (shared < 4 && face.includes(faces[4 * slots[slot] + shared])) shared++;
      if (shared === 4) return slots[slot];
    }
    faces.set(face, 4 * this.count);
    return (slots[slot] = this.count++);
  }

  *outerFaces(): Generator<number[]> {
    for (let face = 0; face < this.count; face++) {
      if (this.uses[face] > 1) continue;
      yield [...this.faces.subarray(4 * face, 4 * face + 4)].filter((vertex) => vertex >= 0);
    }
  }
}
