import { show } from '../../scene/check.js';
import type { ElementMesh } from './element-mesh.js';
import type { BinaryType, Scanner } from './scanner.js';
import { refuseTooManyTriangles } from './triangle-list.js';

interface Property {
  readonly name: string;
  readonly type: BinaryType;
  /** The type of the length, if this is a list. */
  readonly lengthType?: BinaryType;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

// prettier-ignore
const types = new Map<string, BinaryType>([
  ['char', 'int8'], ['uchar', 'uint8'], ['short', 'int16'], ['ushort', 'uint16'], ['int', 'int32'],
  ['uint', 'uint32'], ['long', 'int64'], ['float', 'float32'], ['double', 'float64'],
]);

const byteOrders = new Map<string, Scanner['byteOrder']>([
  ['ascii', undefined],
  ['binary_little_endian', 'little'],
  ['binary_big_endian', 'big'],
]);

function typeOf(scanner: Scanner, name: string = ''): BinaryType {
  const type = types.get(name) ?? [...types.values()].find((sized) => sized === name);
  if (!type) throw scanner.unexpected(name, 'a type such as float or int');
  return type;
}

function readHeader(scanner: Scanner): Element[] {
  scanner.expect('ply');
  const elements: Element[] = [];
  let format = '';
  for (;;) {
    const [keyword, ...words] = scanner.lineWords('end_header').map((word) => word.toLowerCase());
    const name = words.at(-1) ?? '';
    const properties = elements.at(-1)?.properties;
    if (keyword === 'end_header') break;
    if (keyword === 'format') format = words[0];
    else if (keyword === 'element') {
      const count = scanner.plausible(scanner.toInteger(name, 'a count'), `the count of ${words[0]}`);
      elements.push({ name: words[0], count, properties: [] });
    } else if (keyword === 'property' && properties) {
      const lengthType = words[0] === 'list' ? typeOf(scanner, words[1]) : undefined;
      properties.push({ name, type: typeOf(scanner, words[lengthType ? 2 : 0]), lengthType });
    } else if (keyword !== 'comment' && keyword !== 'obj_info') {
      throw scanner.unexpected(keyword, 'element, property, comment or end_header');
    }
  }
  if (!byteOrders.has(format)) {
    throw scanner.error(`the format is ${show(format)}; it must be ${[...byteOrders.keys()].join(', ')}.`);
  }
  scanner.nextLine();
  scanner.byteOrder = byteOrders.get(format);
  return elements;
}

/** One row: the values of the properties at the places `wanted`, with lists spread out. */
function readRow(scanner: Scanner, { name, properties }: Element, wanted: readonly number[]): number[] {
  const kept: number[][] = [];
  let line: number | undefined;
  for (const [place, property] of properties.entries()) {
    const { type, lengthType } = property;
    const length = lengthType ? scanner.plausible(scanner.value(lengthType, 'a length'), 'a length') : 1;
    const values = wanted.includes(place) ? (kept[wanted.indexOf(place)] = [] as number[]) : undefined;
    for (let item = 0; item < length; item++) {
      // Normals and the like may be "nan", which does no harm.
      if (!values && !scanner.byteOrder) scanner.word(property.name);
      else {
        const value = scanner.value(type, property.name);
        values?.push(value);
      }
      line ??= scanner.line;
    }
  }
  if (!scanner.byteOrder && ((line ?? scanner.line) !== scanner.line || scanner.restOfLine() !== '')) {
    throw scanner.file.error(
      `this ${name} does not have the values that the header lists; correct it.`,
      line,
    );
  }
  return kept.length === 1 ? kept[0] : kept.map(([value]) => value);
}

function placeOf(scanner: Scanner, element: Element, ...names: string[]): number {
  const place = element.properties.findIndex(({ name }) => names.includes(name));
  if (place >= 0) return place;
  throw scanner.file.error(`the element ${element.name} has no property ${names[0]}; export the mesh again.`);
}

/** The Stanford polygon format, as text or binary. */
export function readPly(scanner: Scanner, mesh: ElementMesh): void {
  for (const element of readHeader(scanner)) {
    const { name, count } = element;
    if (count === 0) continue;
    let wanted: number[] = [];
    if (name === 'vertex') {
      mesh.allowVertices(count);
      wanted = ['x', 'y', 'z'].map((axis) => placeOf(scanner, element, axis));
    } else if (name === 'face') {
      refuseTooManyTriangles(scanner.file, count);
      wanted = [placeOf(scanner, element, 'vertex_indices', 'vertex_index')];
    } else if (name === 'tristrips') {
      throw scanner.file.error('triangle strips are not read; export the mesh with faces.');
    }
    for (let row = 0; row < count; row++) {
      const values = readRow(scanner, element, wanted);
      if (name === 'vertex') mesh.addVertex(row, values);
      else if (name === 'face') mesh.addFace(values);
    }
  }
  scanner.expectEnd();
}
