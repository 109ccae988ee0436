import { show } from '../../scene/check.js';
import type { ElementMesh } from './element-mesh.js';
import type { BinaryType, Scanner } from './scanner.js';

interface ElementType {
  readonly dimension: number;
  /** They come first among the nodes. */
  readonly corners: number;
  readonly nodes: number;
}

/** For each shape, its dimension, its corners, and the count of nodes by Gmsh's number for the type. */
const shapes: [number, number, Record<number, number>][] = [
  [0, 1, { 15: 1 }],
  [1, 2, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  [2, 3, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  [2, 4, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25 }],
  [3, 4, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }],
  [3, 5, { 7: 5, 14: 14, 19: 13 }],
  [3, 6, { 6: 6, 13: 18, 18: 15 }],
  [3, 8, { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125 }],
];

const elementTypes = new Map<number, ElementType>(
  shapes.flatMap(([dimension, corners, counts]) =>
    Object.entries(counts).map(([type, nodes]) => [Number(type), { dimension, corners, nodes }] as const),
  ),
);

class GmshReader {
  private version: 2 | 4 = 2;
  /** The type of counts and of the numbers of nodes and elements. */
  private sizeType: BinaryType = 'int32';
  /** By "dimension tag". */
  private readonly names: Map<string, string> = new Map();
  /** The physical groups of each set of elements. The mesh has the places in this list as its tags. */
  private readonly groupSets: number[][] = [];
  /** Those places: in version 4 by "dimension entity", in version 2 by the groups themselves. */
  private readonly setPlaces: Map<string, number> = new Map();

  constructor(
    private readonly scanner: Scanner,
    private readonly mesh: ElementMesh,
  ) {
    mesh.partsOf = (place, isCell) =>
      this.groupSets[place].flatMap((tag) => [this.names.get(`${isCell ? 3 : 2} ${tag}`) ?? '', String(tag)]);
  }

  read(): void {
    const { scanner } = this;
    const seen = new Set<string>();
    while (scanner.more()) {
      const word = scanner.word('a section');
      if (!word.startsWith('$')) throw scanner.unexpected(word, 'a section such as $MeshFormat');
      const section = word.slice(1).toLowerCase();
      const end = `$End${word.slice(1)}`;
      if (section !== 'meshformat' && section !== 'comments' && !seen.has('meshformat')) {
        throw scanner.error('$MeshFormat must come first; save the mesh as version 2.2 or 4.1.');
      }
      seen.add(section);
      scanner.nextLine();
      if (section === 'meshformat') this.readFormat();
      else if (section === 'physicalnames') this.readNames();
      else if (section === 'entities') this.readEntities();
      else if (section === 'nodes') this[`readNodes${this.version}`]();
      else if (section === 'elements') this[`readElements${this.version}`]();
      else if (section === 'partitionedentities' || section === 'parametricnodes') {
        throw scanner.error(`${word} is not read; save the mesh without partitions or as version 4.1.`);
      } else this.skipTo(end);
      scanner.expect(end);
    }
    if (!seen.has('elements')) throw scanner.truncated('$Elements');
  }

  private skipTo(end: string): void {
    const { scanner } = this;
    for (const spelling of [end, end.toUpperCase(), end.toLowerCase()]) {
      const at = scanner.bytes.indexOf(spelling, scanner.at);
      if (at < 0) continue;
      scanner.advance(at);
      return;
    }
    throw scanner.truncated(end);
  }

  private readFormat(): void {
    const { scanner } = this;
    const version = scanner.word('the version');
    if (!/^(2([.,]\d+)?|4[.,]10*)$/.test(version)) {
      throw scanner.error(`version ${show(version)} is not read; save the mesh as version 2.2 or 4.1.`);
    }
    this.version = version.startsWith('2') ? 2 : 4;
    const binary = scanner.integer('the file type') !== 0;
    const dataSize = scanner.integer('the data size');
    if (this.version === 4) this.sizeType = dataSize === 4 ? 'uint32' : 'int64';
    if (!binary) return;
    scanner.nextLine();
    // The number 1 shows the byte order.
    scanner.byteOrder = scanner.bytes[scanner.at] === 1 ? 'little' : 'big';
    if (this.integer('the mark of the byte order') !== 1) {
      throw scanner.error('the binary data are damaged; copy the file again, not as text.');
    }
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = scanner.count('the count of names'); left > 0; left--) {
      const key = `${scanner.integer('a dimension')} ${scanner.integer('a physical tag')}`;
      this.names.set(key, scanner.restOfLine().replace(/^"(.*)"$/, '$1'));
    }
  }

  private integer(what: string): number {
    return this.scanner.value('int32', what);
  }

  private count(what: string): number {
    return this.scanner.plausible(this.scanner.value(this.sizeType, what), what);
  }

  private values(type: BinaryType, count: number, what: string): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(this.scanner.value(type, what));
    return values;
  }

  private placeOf(key: string, groups: number[]): number {
    const place = this.setPlaces.get(key) ?? this.groupSets.push(groups) - 1;
    this.setPlaces.set(key, place);
    return place;
  }

  private readEntities(): void {
    const counts = [0, 1, 2, 3].map(() => this.count('a count of entities'));
    for (const [dimension, count] of counts.entries()) {
      for (let left = count; left > 0; left--) {
        const entity = this.integer('the tag of an entity');
        // The bounds of an entity without nodes overflow a double when they are written as text.
        for (let bound = dimension === 0 ? 3 : 6; bound > 0; bound--) {
          if (this.scanner.byteOrder) this.scanner.value('float64', 'a bound');
          else this.scanner.word('a bound');
        }
        const groups = this.values('int32', this.count('a count of physical tags'), 'a physical tag');
        this.placeOf(`${dimension} ${entity}`, groups.map(Math.abs));
        if (dimension > 0) this.values('int32', this.count('a count of bounding entities'), 'an entity');
      }
    }
  }

  /** In version 2 it is text even in a binary file. */
  private textCount(what: string): number {
    const count = this.scanner.count(what);
    this.scanner.nextLine();
    return count;
  }

  private readNodes2(): void {
    for (let left = this.mesh.allowVertices(this.textCount('the count of nodes')); left > 0; left--) {
      this.mesh.addVertex(this.integer('a node number'), this.values('float64', 3, 'a coordinate'));
    }
  }

  /** Version 4 has blocks, after a line with their count, the total of their items, and the range of tags. */
  private readBlocks(items: string, readBlock: (fields: number[], count: number) => void): void {
    const blocks = this.count('the count of blocks');
    const declared = this.count(`the count of ${items}`);
    this.values(this.sizeType, 2, 'the range of tags');
    let total = 0;
    for (let block = 0; block < blocks; block++) {
      const fields = this.values('int32', 3, 'a field of a block');
      const count = this.count(`a count of ${items}`);
      readBlock(fields, count);
      total += count;
    }
    if (total === declared) return;
    throw this.scanner.error(`${declared} ${items} are declared and ${total} given; export the mesh again.`);
  }

  private readNodes4(): void {
    this.readBlocks('nodes', ([dimension, , parametric], count) => {
      for (const tag of this.values(this.sizeType, this.mesh.allowVertices(count), 'a node tag')) {
        this.mesh.addVertex(tag, this.values('float64', parametric ? 3 + dimension : 3, 'a coordinate'));
      }
    });
  }

  private typeOf(number: number): ElementType {
    const type = elementTypes.get(number);
    if (type) return type;
    throw this.scanner.error(`elements of type ${number} are not read; export a mesh of first order.`);
  }

  private addElement({ dimension, corners }: ElementType, nodes: number[], place: number): void {
    if (dimension < 2) return;
    this.mesh.highOrder ||= nodes.length > corners;
    this.mesh[dimension === 2 ? 'addFace' : 'addCell'](nodes.slice(0, corners), place);
  }

  private *elements2(): Generator<{ type: ElementType; group: number; nodes: number[] }> {
    const { scanner } = this;
    for (let left = this.textCount('the count of elements'); left > 0;) {
      // Text has "number type tags" for each element, and binary has "type count tags" for a run of them.
      const [first, second, tagCount] = this.values('int32', 3, 'a field of an element');
      const [type, run] = scanner.byteOrder ? [this.typeOf(first), second] : [this.typeOf(second), 1];
      if (run < 1 || run > left) throw scanner.unexpected(String(run), 'a count of elements');
      for (const end = left - run; left > end; left--) {
        if (scanner.byteOrder) this.integer('an element number');
        const [group = 0] = this.values('int32', scanner.plausible(tagCount, 'a count of tags'), 'a tag');
        yield { type, group: Math.abs(group), nodes: this.values('int32', type.nodes, 'a node number') };
      }
    }
  }

  /** An element of several physical groups is written once for each, in a row. */
  private readElements2(): void {
    let held: { type: ElementType; groups: number[]; nodes: number[] } | undefined;
    const release = (): void => {
      if (held) this.addElement(held.type, held.nodes, this.placeOf(held.groups.join(), held.groups));
    };
    for (const { type, group, nodes } of this.elements2()) {
      if (held?.type !== type || !held.nodes.every((node) => nodes.includes(node))) {
        release();
        held = { type, groups: [], nodes };
      }
      if (group !== 0) held.groups.push(group);
    }
    release();
  }

  private readElements4(): void {
    this.readBlocks('elements', ([dimension, entity, typeNumber], count) => {
      const type = this.typeOf(typeNumber);
      const place = this.placeOf(`${dimension} ${entity}`, []);
      for (let left = count; left > 0; left--) {
        this.scanner.value(this.sizeType, 'an element tag');
        this.addElement(type, this.values(this.sizeType, type.nodes, 'a node tag'), place);
      }
    });
  }
}

/** Gmsh's MSH 2 and 4.1, as text or binary. Its parts are physical groups, by name or number. */
export function readGmsh(scanner: Scanner, mesh: ElementMesh): void {
  new GmshReader(scanner, mesh).read();
}
