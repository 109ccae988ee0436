import { show, type Vector } from '../../../scene/check.js';
import type { Mesh } from '../../../scene/mesh.js';
import { NumberList } from '../../number-list.js';
import { withMeshFile } from '../mesh-file.js';
import type { PartChoice } from '../part-choice.js';
import { Scanner, type BinaryType } from '../scanner.js';
import { refuseTooManyTriangles, TriangleList } from '../triangle-list.js';
import { DictionaryReader, wordsIn } from './dictionary.js';
import { choosePatches, patchesIn, type Patch } from './patches.js';
import { Tokens } from './tokens.js';

export interface PolyMeshPaths {
  readonly points: string;
  readonly faces: string;
  readonly boundary: string;
}

/** One of the files of a polyMesh: a header, and lists of the form "count ( items )". */
class ListFile {
  readonly tokens: Tokens;
  readonly className: string;
  private readonly byteOrder: Scanner['byteOrder'];
  private readonly types: Record<'label' | 'scalar', BinaryType>;

  constructor(readonly scanner: Scanner) {
    this.tokens = new Tokens(scanner);
    this.tokens.expect('FoamFile');
    this.tokens.expect('{');
    const header = new DictionaryReader(this.tokens).entries('}');
    const [className, format, machine] = ['class', 'format', 'arch'].map((key) =>
      wordsIn(header.get(key)).join(),
    );
    this.className = className;
    if (format === 'binary') this.byteOrder = machine.includes('MSB') ? 'big' : 'little';
    this.types = {
      label: machine.includes('label=64') ? 'int64' : 'int32',
      scalar: machine.includes('scalar=32') ? 'float32' : 'float64',
    };
  }

  count(): number {
    const what = 'the length of a list';
    return this.scanner.plausible(this.scanner.toInteger(this.tokens.next(what), what), what);
  }

  /** A list of labels, or of vectors. In a binary file the numbers between the brackets are raw. */
  numbers(kind: 'label' | 'scalar'): Float64Array {
    const { scanner, tokens } = this;
    const width = kind === 'label' ? 1 : 3;
    const what = kind === 'label' ? 'a label' : 'a coordinate';
    const values = new Float64Array(width * this.count());
    if (values.length === 0 && tokens.peek() !== '(') return values;
    tokens.expect('(');
    scanner.byteOrder = this.byteOrder;
    for (let at = 0; at < values.length; at++) {
      if (this.byteOrder) values[at] = scanner.value(this.types[kind], what);
      else if (kind === 'label') values[at] = scanner.toInteger(tokens.next(what), what);
      else {
        if (at % 3 === 0) tokens.expect('(');
        values[at] = scanner.toNumber(tokens.next(what), what);
        if (at % 3 === 2) tokens.expect(')');
      }
    }
    tokens.expect(')');
    return values;
  }

  /** The vertices of all faces, and where each face starts among them. */
  faces(): { starts: Float64Array; labels: Float64Array } {
    if (this.className === 'faceCompactList')
      return { starts: this.numbers('label'), labels: this.numbers('label') };
    const [starts, labels] = [new NumberList(), new NumberList()];
    starts.push(0);
    const count = this.count();
    this.tokens.expect('(');
    for (let face = 0; face < count; face++) {
      for (const label of this.numbers('label')) labels.push(label);
      starts.push(labels.length);
    }
    this.tokens.expect(')');
    return { starts: starts.take(), labels: labels.take() };
  }

  patches(): (Patch & { start: number; count: number })[] {
    const { scanner } = this;
    const declared = this.count();
    this.tokens.expect('(');
    const patches = patchesIn(scanner, new DictionaryReader(this.tokens).items(')'));
    if (patches.length !== declared) {
      throw scanner.error(`${declared} patches are declared and ${patches.length} given; correct the count.`);
    }
    return patches.map((patch) => {
      const [start, count] = ['startFace', 'nFaces'].map((key) => {
        const text = wordsIn(patch.entries.get(key)).join(' ');
        if (/^\d+$/.test(text)) return Number(text);
        throw scanner.file.error(
          `${key} of ${show(patch.name)} is ${show(text)}; it must be a whole number.`,
        );
      });
      return { ...patch, start, count };
    });
  }
}

function withListFile<Result>(path: string, read: (file: ListFile) => Result): Promise<Result> {
  return withMeshFile(path, async (file) => read(new ListFile(await Scanner.open(file, '.'))));
}

export function readPolyMeshPoints(path: string): Promise<Float64Array> {
  return withListFile(path, (list) => list.numbers('scalar'));
}

/** The boundary patches of an OpenFOAM mesh. */
export async function readPolyMesh(paths: PolyMeshPaths, scale: number, choice: PartChoice): Promise<Mesh> {
  const all = await withListFile(paths.boundary, (list) => list.patches());
  const patches = choosePatches(
    paths.boundary,
    all.filter(({ count }) => count > 0),
    choice,
  );
  const points = await readPolyMeshPoints(paths.points);
  return withListFile(paths.faces, (list) => {
    const { file } = list.scanner;
    refuseTooManyTriangles(
      file,
      patches.reduce((sum, { count }) => sum + count, 0),
    );
    const { starts, labels } = list.faces();
    const mismatch = (fault: string): Error =>
      file.error(`${fault}; the files points, faces and boundary must come from one mesh.`);
    // The patches take up the end of the list of faces.
    const end = all.reduce((last, { start, count }) => Math.max(last, start + count), 0);
    if (end !== starts.length - 1)
      throw mismatch(`there are ${starts.length - 1} faces, but the patches end at ${end}`);
    const pointAt = (label: number): Vector => {
      if (label < 0 || 3 * label >= points.length) {
        throw mismatch(`a face refers to point ${label}, but there are ${points.length / 3}`);
      }
      return [scale * points[3 * label], scale * points[3 * label + 1], scale * points[3 * label + 2]];
    };
    const triangles = new TriangleList(file);
    for (const { start, count } of patches) {
      for (let face = start; face < start + count; face++) {
        const [from, to] = [starts[face], starts[face + 1]];
        if (from < 0 || to - from < 3 || to > labels.length) throw mismatch(`face ${face} lacks corners`);
        triangles.addPolygon(Array.from(labels.subarray(from, to), pointAt));
      }
    }
    return triangles.toMesh();
  });
}
