import { show, type Vector } from '../../scene/check.js';
import { warn } from '../../scene/errors.js';
import { NumberList } from '../number-list.js';
import { CellBoundary } from './cell-boundary.js';
import type { PartChoice } from './part-choice.js';
import type { Scanner } from './scanner.js';
import { refuseTooManyTriangles, type TriangleList } from './triangle-list.js';

const mostVertices = 16_000_000;
const mostCells = 10_000_000;

/** Faces or cells, each as its tag, its line, its count of corners, and their numbers in the file. */
class Elements {
  count: number = 0;
  private readonly list: NumberList = new NumberList();
  private entries?: Float64Array;

  add(corners: readonly number[], tag: number, line: number): void {
    this.count++;
    this.list.push(tag);
    this.list.push(line);
    this.list.push(corners.length);
    for (const corner of corners) this.list.push(corner);
  }

  /** Call after the last `add`. `corners` is made only on demand. */
  forEach(visit: (tag: number, corners: () => Float64Array, line: number) => void): void {
    const entries = (this.entries ??= this.list.take());
    let at = 0;
    const corners = (): Float64Array => entries.subarray(at + 3, at + 3 + entries[at + 2]);
    for (; at < entries.length; at += 3 + entries[at + 2]) visit(entries[at], corners, entries[at + 1]);
  }
}

/** Numbered vertices, and the faces and cells that refer to them, in any order. */
export class ElementMesh {
  /** The parts that a face or a cell with `tag` belongs to. */
  partsOf: (tag: number, isCell: boolean) => readonly string[] = () => [];
  /** The unit of length that the file states (m). */
  unit?: number;
  /** Whether any element has nodes beside its corners. */
  highOrder: boolean = false;
  vertexCount: number = 0;
  private readonly coordinates: NumberList = new NumberList();
  private readonly faces: Elements = new Elements();
  private readonly cells: Elements = new Elements();
  private firstNumber: number = 0;
  /** Needed only once the numbers of the vertices have a gap. */
  private places?: Map<number, number>;

  constructor(private readonly scanner: Scanner) {}

  /** Returns `count`, unless it is too many vertices. */
  allowVertices(count: number): number {
    if (count <= mostVertices) return count;
    throw this.scanner.error(
      `the limit is ${mostVertices} vertices, and there are more; export a coarser mesh.`,
    );
  }

  addVertex(number: number, point: readonly number[]): void {
    const place = this.allowVertices(++this.vertexCount) - 1;
    if (place === 0) this.firstNumber = number;
    if (!this.places && number !== this.firstNumber + place) {
      this.places = new Map();
      for (let earlier = 0; earlier < place; earlier++) this.places.set(this.firstNumber + earlier, earlier);
    }
    if (this.places?.has(number)) throw this.scanner.error(`vertex ${number} is defined twice; renumber it.`);
    this.places?.set(number, place);
    for (let axis = 0; axis < 3; axis++) {
      if (!Number.isFinite(point[axis])) {
        throw this.scanner.error(`vertex ${number} is at ${show(point)}; export the mesh again.`);
      }
      this.coordinates.push(point[axis]);
    }
  }

  private get line(): number {
    return this.scanner.byteOrder ? 0 : this.scanner.line;
  }

  addFace(corners: readonly number[], tag: number = 0): void {
    if (corners.length < 3) {
      throw this.scanner.error(`a face has ${corners.length} corners; it needs three or more.`);
    }
    refuseTooManyTriangles(this.scanner.file, this.faces.count + 1);
    this.faces.add(corners, tag, this.line);
  }

  /** A tetrahedron, pyramid, prism or hexahedron. */
  addCell(corners: readonly number[], tag: number): void {
    if (this.cells.count === mostCells) {
      throw this.scanner.error(`the limit is ${mostCells} cells; export the surface alone.`);
    }
    this.cells.add(corners, tag, this.line);
  }

  private placesOf(corners: Float64Array, line: number): number[] {
    const places: number[] = [];
    for (const number of corners) {
      const place = this.places ? (this.places.get(number) ?? -1) : number - this.firstNumber;
      if (!Number.isInteger(place) || place < 0 || place >= this.vertexCount) {
        throw this.scanner.file.error(
          `an element refers to vertex ${number}, which is not among the ${this.vertexCount} that the file ` +
            'defines; export the mesh again.',
          line || undefined,
        );
      }
      places.push(place);
    }
    return places;
  }

  /** The boundary of the cells whose tags pass `wanted`. */
  private outerFaces(wanted: (tag: number) => boolean): Iterable<number[]> {
    let boundary: CellBoundary | undefined;
    this.cells.forEach((tag, corners, line) => {
      if (!wanted(tag)) return;
      boundary ??= new CellBoundary(this.cells.count);
      if (boundary.add(this.placesOf(corners(), line))) return;
      throw this.scanner.file.error('three cells share a face; remove repeated cells.', line || undefined);
    });
    return boundary?.outerFaces() ?? [];
  }

  /** Adds the chosen faces. Cells give their boundary if there are no faces, or if only they have a chosen name. */
  triangulate(choice: PartChoice, scale: number | undefined, triangles: TriangleList): void {
    const { file } = this.scanner;
    if (scale !== undefined && this.unit !== undefined && Math.abs(scale / this.unit - 1) > 1e-6) {
      throw file.error(`the file's unit is ${this.unit} m, but the option scale is ${scale}; leave it out.`);
    }
    const factor = scale ?? this.unit ?? 1;
    const coordinates = this.coordinates.take();
    const pointAt = (place: number): Vector => [
      factor * coordinates[3 * place],
      factor * coordinates[3 * place + 1],
      factor * coordinates[3 * place + 2],
    ];
    const unmet = new Set(choice.names);
    this.faces.forEach((tag, corners, line) => {
      const parts = choice.names ? this.partsOf(tag, false) : [];
      if (!choice.wants(parts)) return;
      for (const part of parts) unmet.delete(part);
      triangles.addPolygon(this.placesOf(corners(), line).map(pointAt));
    });
    if (choice.names ? unmet.size > 0 : this.faces.count === 0) {
      const outer = this.outerFaces((tag) => {
        if (!choice.names) return true;
        const parts = this.partsOf(tag, true);
        return choice.wants(parts) && parts.some((part) => unmet.has(part));
      });
      for (const face of outer) triangles.addPolygon(face.map(pointAt));
    }
    if (!this.highOrder) return;
    warn(
      'SCREE_HIGH_ORDER_ELEMENTS',
      `${file.name}: elements of second or higher order were read as flat, through their corners. ` +
        'For a curved wall, export a finer mesh of first order.',
    );
  }
}
