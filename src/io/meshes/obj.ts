import { show } from '../../scene/check.js';
import type { ElementMesh } from './element-mesh.js';
import type { Scanner } from './scanner.js';

/** Statements about looks, points and curves, none of which makes a surface. */
const skipped =
  /^(v[tnp]|[slp]|mg|usemtl|mtllib|usemap|maplib|lod|bevel|[cd]_interp|(shadow|trace)_obj|cstype|deg|bmat|step|curv2?|parm|end|[cs]tech)$/;

/** The words of a statement, which a backslash continues on the next line. */
function statement(scanner: Scanner): string[] {
  const words = scanner.lineWords('a statement');
  while (words.at(-1)?.endsWith('\\')) {
    const last = words.pop()?.slice(0, -1);
    if (last) words.push(last);
    words.push(...scanner.lineWords('the rest of a statement'));
  }
  return words;
}

/** Wavefront OBJ. Its parts are objects (o) and groups (g). */
export function readObj(scanner: Scanner, mesh: ElementMesh): void {
  scanner.commentMarks = '#';
  const parts: string[][] = [[]];
  let object = '';
  mesh.partsOf = (tag) => parts[tag];

  while (scanner.more()) {
    const [first, ...words] = statement(scanner);
    const keyword = first.toLowerCase();
    if (keyword === 'v') {
      // A weight or a colour may follow.
      const point = [0, 1, 2].map((axis) => scanner.toNumber(words.at(axis) ?? '', 'a coordinate'));
      mesh.addVertex(mesh.vertexCount + 1, point);
    } else if (keyword === 'f' || keyword === 'fo') {
      // A corner is vertex/texture/normal. A negative number counts back from the latest vertex.
      const corners = words.map((word) => scanner.toInteger(word.split('/')[0], 'a vertex number'));
      mesh.addFace(
        corners.map((number) => (number < 0 ? mesh.vertexCount + 1 + number : number)),
        parts.length - 1,
      );
    } else if (keyword === 'o' || keyword === 'g') {
      // By the standard "g a b" names two groups, but exporters also write one name with spaces.
      if (keyword === 'o') object = words.join(' ');
      parts.push(keyword === 'o' ? [object] : [object, words.join(' '), ...words]);
    } else if (keyword === 'surf') {
      throw scanner.error('free-form surfaces are not read; export the mesh as polygons.');
    } else if (!skipped.test(keyword)) {
      throw scanner.error(`${show(first)} is not a statement of OBJ; correct it, or start the line with #.`);
    }
  }
  scanner.expectEnd();
}
