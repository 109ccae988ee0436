import { show } from '../../scene/check.js';
import type { ElementMesh } from './element-mesh.js';
import type { Scanner } from './scanner.js';

/** The corners come first among the nodes. */
const elementKinds = new Map<string, { isCell: boolean; corners: number; nodes?: number }>([
  ['triangles', { isCell: false, corners: 3 }],
  ['trianglesp2', { isCell: false, corners: 3, nodes: 6 }],
  ['quadrilaterals', { isCell: false, corners: 4 }],
  ['quadrilateralsq2', { isCell: false, corners: 4, nodes: 9 }],
  ['tetrahedra', { isCell: true, corners: 4 }],
  ['tetrahedrap2', { isCell: true, corners: 4, nodes: 10 }],
  ['pyramids', { isCell: true, corners: 5 }],
  ['prisms', { isCell: true, corners: 6 }],
  ['pentahedra', { isCell: true, corners: 6 }],
  ['hexahedra', { isCell: true, corners: 8 }],
  ['hexahedraq2', { isCell: true, corners: 8, nodes: 27 }],
]);

const otherElements = /^(tri|quad|tetra|pyra|prism|penta|hexa|poly)(?!.*ordering$)/;

function readVertices(scanner: Scanner, mesh: ElementMesh, dimension: number): void {
  const count = mesh.allowVertices(scanner.count('the count of vertices'));
  for (let vertex = 1; vertex <= count; vertex++) {
    mesh.addVertex(
      vertex,
      [0, 1, 2].map((axis) => (axis < dimension ? scanner.number('a coordinate') : 0)),
    );
    scanner.integer('the reference of a vertex');
  }
}

/** The text format of Medit. Its parts are the reference numbers of the elements. */
export function readMedit(scanner: Scanner, mesh: ElementMesh): void {
  scanner.commentMarks = '#';
  mesh.partsOf = (reference) => [String(reference)];
  scanner.expect('MeshVersionFormatted');
  scanner.number('the version');
  let dimension = 3;
  let skipping = false;
  for (;;) {
    const word = scanner.word('the keyword End');
    const keyword = word.toLowerCase();
    if (keyword === 'end') return;
    if (!/^[a-z]/.test(keyword)) {
      if (skipping) continue;
      throw scanner.error(`found ${show(word)} in place of a keyword; check the count of the section above.`);
    }
    skipping = false;
    const kind = elementKinds.get(keyword);
    if (kind) {
      const { isCell, corners, nodes = corners } = kind;
      for (let left = scanner.count(`the count of ${word}`); left > 0; left--) {
        const numbers = Array.from({ length: nodes }, () => scanner.integer('a vertex number'));
        mesh[isCell ? 'addCell' : 'addFace'](numbers.slice(0, corners), scanner.integer('a reference'));
        mesh.highOrder ||= nodes > corners;
      }
    } else if (keyword === 'dimension') {
      dimension = scanner.integer('the dimension');
      if (dimension !== 2 && dimension !== 3)
        throw scanner.unexpected(String(dimension), '2 or 3 dimensions');
    } else if (keyword === 'vertices') readVertices(scanner, mesh, dimension);
    else if (otherElements.test(keyword)) {
      throw scanner.error(`${show(word)} are not read; export a mesh of first order.`);
    } else skipping = true;
  }
}
