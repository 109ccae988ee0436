// One convex cell, as a list of edges with the face on each side. Whatever round-off decides about a corner, each
// face keeps as many edges that enter a cut as leave it, so lattices need no special case.

// The edges of a cube whose corner i is at (i & 1, i & 2, i & 4): from, to, the face on the left, that on the right.
const cubeEdges = [0, 1, 2].flatMap((axis) =>
  [0, 1, 2, 3].flatMap((place) => {
    const [second, third] = [(axis + 1) % 3, (axis + 2) % 3];
    const [atSecond, atThird] = [place & 1, place >> 1];
    const from = (atSecond << second) + (atThird << third);
    const faces = [2 * second + atSecond, 2 * third + atThird];
    return [from, from + (1 << axis), ...(atSecond === atThird ? faces : faces.reverse())];
  }),
);

export class CellCutter {
  /** The square of the distance to the farthest corner (m2). */
  reach = 0;
  /** The first six are the cube's. */
  faceCount = 0;
  /** After `measure`: the area of each face times its outward normal (m2). */
  readonly areas: number[] = [];

  /** Three coordinates each. Those that were cut off stay in the list. */
  private readonly corners: number[] = [];
  private readonly heights: number[] = [];
  private readonly living: number[] = [];
  private readonly edges: number[] = [];
  private readonly crossings: number[] = [];
  private cornerCount = 0;
  private livingCount = 0;
  private edgeEnd = 0;

  /** Starts a cube about the origin. */
  reset(half: number): void {
    for (let at = 0; at < 24; at++) this.corners[at] = (Math.floor(at / 3) >> (at % 3)) & 1 ? half : -half;
    for (let corner = 0; corner < 8; corner++) [this.living[corner], this.heights[corner]] = [corner, 0];
    for (let at = 0; at < cubeEdges.length; at++) this.edges[at] = cubeEdges[at];
    [this.cornerCount, this.livingCount, this.edgeEnd, this.faceCount] = [8, 8, cubeEdges.length, 6];
    this.reach = 3 * half * half;
  }

  /** Keeps the points p with (x, y, z) . p <= limit. Returns whether that has made a face. */
  cut(x: number, y: number, z: number, limit: number): boolean {
    const { corners, heights, living, edges, crossings } = this;
    let kept = 0;
    for (let at = 0; at < this.livingCount; at++) {
      const corner = living[at];
      heights[corner] =
        x * corners[3 * corner] + y * corners[3 * corner + 1] + z * corners[3 * corner + 2] - limit;
      if (heights[corner] <= 0) living[kept++] = corner;
    }
    if (kept === this.livingCount) return false;

    // Each crossing: its corner, the face whose outline leaves there, and the one whose outline enters.
    let [end, crossingEnd] = [0, 0];
    for (let at = 0; at < this.edgeEnd; at += 4) {
      let from = edges[at];
      let to = edges[at + 1];
      const left = edges[at + 2];
      const right = edges[at + 3];
      const leaves = heights[to] > 0;
      if (leaves !== heights[from] > 0) {
        const corner = this.cornerCount++;
        const inside = leaves ? from : to;
        const outside = leaves ? to : from;
        const share = heights[inside] / (heights[inside] - heights[outside]);
        for (let axis = 0; axis < 3; axis++) {
          const start = corners[3 * inside + axis];
          corners[3 * corner + axis] = start + share * (corners[3 * outside + axis] - start);
        }
        heights[corner] = 0;
        living[kept++] = crossings[crossingEnd++] = corner;
        crossings[crossingEnd++] = leaves ? left : right;
        crossings[crossingEnd++] = leaves ? right : left;
        if (leaves) to = corner;
        else from = corner;
      } else if (leaves) continue;
      edges[end++] = from;
      edges[end++] = to;
      edges[end++] = left;
      edges[end++] = right;
    }
    for (let leaving = 0; leaving < crossingEnd; leaving += 3) {
      let entering = 0;
      while (entering < crossingEnd && crossings[entering + 2] !== crossings[leaving + 1]) entering += 3;
      crossings[entering + 2] = -1;
      edges[end++] = crossings[leaving];
      edges[end++] = crossings[entering];
      edges[end++] = crossings[leaving + 1];
      edges[end++] = this.faceCount;
    }
    this.faceCount++;
    [this.edgeEnd, this.livingCount, this.reach] = [end, kept, 0];
    for (let at = 0; at < kept; at++) {
      const start = 3 * living[at];
      this.reach = Math.max(
        this.reach,
        corners[start] ** 2 + corners[start + 1] ** 2 + corners[start + 2] ** 2,
      );
    }
    return true;
  }

  measure(): void {
    const { corners, edges, areas } = this;
    for (let at = 0; at < 3 * this.faceCount; at++) areas[at] = 0;
    for (let at = 0; at < this.edgeEnd; at += 4) {
      const from = 3 * edges[at];
      const to = 3 * edges[at + 1];
      for (let axis = 0; axis < 3; axis++) {
        const second = (axis + 1) % 3;
        const third = (axis + 2) % 3;
        const part =
          (corners[from + second] * corners[to + third] - corners[from + third] * corners[to + second]) / 2;
        areas[3 * edges[at + 2] + axis] += part;
        areas[3 * edges[at + 3] + axis] -= part;
      }
    }
  }
}
