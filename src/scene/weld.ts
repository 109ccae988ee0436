const point = new Float64Array(3);
const pointWords = new Uint32Array(point.buffer);

function hashOfPoint(): number {
  let hash = 0;
  for (let word = 0; word < pointWords.length; word++) {
    hash = Math.imul(hash ^ pointWords[word], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Merges vertices that are exactly equal and removes those that no triangle uses. Returns new arrays. */
export function weld(
  vertices: Float64Array,
  triangles: Uint32Array,
): { vertices: Float64Array; triangles: Uint32Array } {
  const total = vertices.length / 3;
  const used = new Uint8Array(total);
  for (const vertex of triangles) used[vertex] = 1;

  // An open-addressed table, because a Map holds at most 2^24 keys and would need a string for each.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * total))).fill(-1);
  const mask = slots.length - 1;
  const distinct = new Float64Array(vertices.length);
  const renumbered = new Uint32Array(total);
  const equalsPoint = (vertex: number): boolean =>
    distinct[3 * vertex] === point[0] &&
    distinct[3 * vertex + 1] === point[1] &&
    distinct[3 * vertex + 2] === point[2];

  let count = 0;
  for (let vertex = 0; vertex < total; vertex++) {
    if (!used[vertex]) continue;
    // Adding 0 turns -0 into 0, so that equal points have equal bits.
    for (let axis = 0; axis < 3; axis++) point[axis] = vertices[3 * vertex + axis] + 0;
    let slot = hashOfPoint() & mask;
    while (slots[slot] >= 0 && !equalsPoint(slots[slot])) slot = (slot + 1) & mask;
    if (slots[slot] < 0) {
      distinct.set(point, 3 * count);
      slots[slot] = count++;
    }
    renumbered[vertex] = slots[slot];
  }
  return { vertices: distinct.slice(0, 3 * count), triangles: triangles.map((vertex) => renumbered[vertex]) };
}
