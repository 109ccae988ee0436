import type { ElementMesh } from './element-mesh.js';
import type { Scanner } from './scanner.js';

/** The GNU Triangulated Surface format: three counts, then vertices, edges, and faces of three edges each. */
export function readGts(scanner: Scanner, mesh: ElementMesh): void {
  scanner.commentMarks = '#!';
  /** The first words of a line. Class names or attributes may follow them. */
  const fields = (count: number, what: string): string[] => {
    const words = scanner.lineWords(what);
    if (words.length < count) throw scanner.unexpected(words.join(' '), `the ${count} numbers of ${what}`);
    return words.slice(0, count);
  };
  const integers = (count: number, what: string): number[] =>
    fields(count, what).map((word) => scanner.toInteger(word, `a number of ${what}`));

  const [vertexCount, edgeCount, faceCount] = integers(3, 'the header').map((count) =>
    scanner.plausible(count, 'a count'),
  );
  mesh.allowVertices(vertexCount);
  for (let vertex = 1; vertex <= vertexCount; vertex++) {
    mesh.addVertex(
      vertex,
      fields(3, 'a vertex').map((word) => scanner.toNumber(word, 'a coordinate')),
    );
  }
  const ends = new Float64Array(2 * edgeCount);
  for (let edge = 0; edge < edgeCount; edge++) ends.set(integers(2, 'an edge'), 2 * edge);
  for (let face = 0; face < faceCount; face++) {
    const edges = integers(3, 'a face');
    const [first, second, third] = edges.map((edge) =>
      edge >= 1 && edge <= edgeCount ? [ends[2 * edge - 2], ends[2 * edge - 1]] : [NaN, NaN],
    );
    // The order of the edges, not their direction, says which way the face turns.
    const [start, middle] = second.includes(first[1]) ? first : first.toReversed();
    const end = second[0] === middle ? second[1] : second[0];
    const closed = second.includes(middle) && third.includes(start) && third.includes(end);
    if (!closed || Number.isNaN(start + end)) {
      throw scanner.error(`the edges ${edges.join(', ')} do not form a triangle; export the mesh again.`);
    }
    mesh.addFace([start, middle, end]);
  }
  scanner.expectEnd();
}
