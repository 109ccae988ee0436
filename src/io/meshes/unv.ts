import type { ElementMesh } from './element-mesh.js';
import type { Scanner } from './scanner.js';

/** The places of the corners among the nodes of a face, which go round it, by their count. */
const faceCorners: Partial<Record<number, number[]>> = {
  3: [0, 1, 2],
  4: [0, 1, 2, 3],
  6: [0, 2, 4],
  8: [0, 2, 4, 6],
};

/** Likewise for a cell: linear ones, then the parabolic tetrahedron, wedge and brick. */
const cellCorners: Partial<Record<number, number[]>> = {
  4: [0, 1, 2, 3],
  5: [0, 1, 2, 3, 4],
  6: [0, 1, 2, 3, 4, 5],
  8: [0, 1, 2, 3, 4, 5, 6, 7],
  10: [0, 2, 4, 9],
  15: [0, 2, 4, 9, 11, 13],
  20: [0, 2, 4, 6, 12, 14, 16, 18],
};

const groupDatasets = [2435, 2452, 2467, 2477];
const elementEntity = 8;

function integers(scanner: Scanner, count: number, what: string): number[] {
  const values: number[] = [];
  while (values.length < count) values.push(scanner.integer(what));
  return values;
}

/** The first number of each record of a dataset, up to the -1 that closes it. */
function* records(scanner: Scanner): Generator<number> {
  for (;;) {
    const label = scanner.integer('a label, or the -1 that ends a dataset');
    if (label === -1) return;
    yield label;
  }
}

function readNodes(scanner: Scanner, mesh: ElementMesh): void {
  for (const label of records(scanner)) {
    integers(scanner, 3, 'a field of a node');
    mesh.addVertex(
      label,
      [0, 1, 2].map(() => scanner.number('a coordinate')),
    );
  }
}

function readElements(scanner: Scanner, mesh: ElementMesh): void {
  for (const label of records(scanner)) {
    const [descriptor, , , , count] = integers(scanner, 5, 'a field of an element');
    // Rods, beams and pipes have a line about their cross-section.
    const isBeam = descriptor <= 32;
    if (isBeam) integers(scanner, 3, 'a field of a beam');
    const nodes = integers(scanner, scanner.plausible(count, 'a count of nodes'), 'a node label');
    // From 121 to 161 come rigid links, springs, dampers, gaps and point masses.
    if (isBeam || (descriptor >= 121 && descriptor <= 161)) continue;
    const isFace = descriptor >= 41 && descriptor <= 96;
    const isCell = (descriptor >= 111 && descriptor <= 119) || descriptor === 312;
    const places = isFace ? faceCorners[count] : isCell ? cellCorners[count] : undefined;
    if (!places) {
      throw scanner.error(
        `element ${label} is of type ${descriptor} with ${count} nodes, which is not read; export a mesh of ` +
          'first order.',
      );
    }
    mesh.highOrder ||= count > places.length;
    mesh[isFace ? 'addFace' : 'addCell'](
      places.map((place) => nodes[place]),
      label,
    );
  }
}

function readGroups(scanner: Scanner, groups: Map<string, Set<number>>): void {
  for (const number of records(scanner)) {
    const count = scanner.plausible(integers(scanner, 7, 'a field of a group')[6], 'the size of a group');
    scanner.nextLine();
    let name = scanner.restOfLine();
    // An empty line is the name only if a record, which is all numbers, follows.
    if (name === '' && scanner.more()) {
      const end = scanner.lineEnd();
      if (/[^-\d\s]/.test(scanner.bytes.toString('latin1', scanner.at, end))) name = scanner.restOfLine();
    }
    name ||= String(number);
    const members = groups.get(name) ?? new Set();
    groups.set(name, members);
    for (let member = 0; member < count; member++) {
      const [entity, label] = integers(scanner, 4, 'a field of a member of a group');
      if (entity === elementEntity) members.add(label);
    }
  }
}

/** Dataset 164 gives the file's units in a metre. Salome writes 1 whatever the model's unit, so 1 says nothing. */
function readUnit(scanner: Scanner): number | undefined {
  scanner.lineWords('the name of the units');
  const perMetre = scanner.number('the factor of length');
  if (perMetre <= 0) throw scanner.unexpected(String(perMetre), 'a factor of length above 0');
  return perMetre === 1 ? undefined : 1 / perMetre;
}

/** The I-DEAS universal format. Its parts are groups of elements. */
export function readUnv(scanner: Scanner, mesh: ElementMesh): void {
  const groups = new Map<string, Set<number>>();
  mesh.partsOf = (label) => [...groups].filter(([, members]) => members.has(label)).map(([name]) => name);
  while (scanner.more()) {
    scanner.expect('-1');
    const dataset = scanner.integer('the number of a dataset');
    if (dataset === 2411 || dataset === 781) readNodes(scanner, mesh);
    else if (dataset === 2412) readElements(scanner, mesh);
    else if (groupDatasets.includes(dataset)) readGroups(scanner, groups);
    else if (dataset === 15 || dataset === 71 || dataset === 780) {
      throw scanner.error(`the old dataset ${dataset} is not read; export datasets 2411 and 2412.`);
    } else {
      if (dataset === 164) mesh.unit = readUnit(scanner);
      while (scanner.lineWords(`the -1 that ends dataset ${dataset}`).join() !== '-1');
    }
  }
}
