import { show, type Vector } from '../../../scene/check.js';
import type { ScreeError } from '../../../scene/errors.js';
import { parseNumber } from '../../number-reader.js';
import { CellBoundary, cellFaces } from '../cell-boundary.js';
import type { PartChoice } from '../part-choice.js';
import type { Scanner } from '../scanner.js';
import type { TriangleList } from '../triangle-list.js';
import { areaVector } from '../triangulate.js';
import {
  dictionaryIn,
  DictionaryReader,
  runBlockMesh,
  wordsIn,
  type Dictionary,
  type Item,
} from './dictionary.js';
import { choosePatches, patchesIn, type Patch } from './patches.js';
import { Tokens } from './tokens.js';

type BlockPatch = Patch & { faces: number[][] };

/** How far a corner may be from the plane of a flat face, as a share of the face's size. */
const flatness = 1e-6;

function keyOf(vertices: readonly number[]): string {
  return [...new Set(vertices)].sort((a, b) => a - b).join();
}

function isWord(item: Item | undefined, text: string): boolean {
  return item?.kind === 'word' && item.text === text;
}

function isTwisted([a, b, c, d]: Vector[]): boolean {
  const [first, second] = [areaVector(a, b, c), areaVector(a, c, d)];
  const normal = first.map((value, axis) => value + second[axis]);
  const size = Math.hypot(...normal);
  const gap = normal.reduce((sum, value, axis) => sum + value * (b[axis] - a[axis]), 0) / size;
  return Math.abs(gap) > flatness * Math.sqrt(size);
}

/** The corners and faces of the blocks. Cell counts and grading do not change a flat face, so they are not read. */
class BlockMesh {
  readonly vertices: Vector[] = [];
  private readonly vertexNames: Map<string, number> = new Map();
  private readonly blocks: number[][] = [];
  private readonly entries: Dictionary;

  constructor(private readonly scanner: Scanner) {
    this.entries = new DictionaryReader(new Tokens(scanner)).entries('');
    for (const key of ['vertices', 'blocks']) {
      if (!this.entries.has(key))
        throw scanner.file.error(`there is no entry ${key}, as a blockMeshDict has.`);
    }
    const changed = this.entries.get('transform')?.at(0) ?? this.list('faces').at(0);
    if (changed) throw this.error(changed, `transforms and projected faces are not applied. ${runBlockMesh}`);
    this.readVertices();
    this.list('blocks').forEach((item, at, items) => {
      if (item.kind === 'unknown') throw this.error(item, '');
      if (isWord(item, 'hex')) this.blocks.push(this.labels(items.at(at + 1) ?? item, 8));
    });
  }

  private error(item: Item, message: string): ScreeError {
    return this.scanner.file.error(item.kind === 'unknown' ? item.text : message, item.line);
  }

  private itemsOf(item: Item, length?: number): readonly Item[] {
    if (item.kind !== 'list') throw this.error(item, 'a list in round brackets must stand here.');
    if (length === undefined || item.items.length === length) return item.items;
    const culprit = item.items.find(({ kind }) => kind === 'unknown') ?? item;
    throw this.error(culprit, `the list has ${item.items.length} items; it must have ${length}.`);
  }

  /** The items of an entry that is a list, which its length may precede. */
  private list(key: string, entries: Dictionary = this.entries): readonly Item[] {
    const items = entries.get(key) ?? [];
    if (items.length === 0) return [];
    const counted = items.length === 2 && /^\d+$/.test(wordsIn([items[0]]).join());
    if (items.length > 1 && !counted) throw this.error(items[0], `${key} must be one list and a semicolon.`);
    return this.itemsOf(items[items.length - 1]);
  }

  private number(item: Item): number {
    if (item.kind !== 'word') throw this.error(item, 'a number must stand here.');
    const value = item.text.includes(',') ? NaN : parseNumber(item.text);
    if (Number.isFinite(value)) return value;
    throw this.error(item, `${show(item.text)} must be a finite number such as 0.25.`);
  }

  private vector(item: Item): Vector {
    return this.itemsOf(item, 3).map((component) => this.number(component)) as Vector;
  }

  private label(item: Item): number {
    const label = (item.kind === 'word' ? this.vertexNames.get(item.text) : undefined) ?? this.number(item);
    if (Number.isInteger(label) && label >= 0 && label < this.vertices.length) return label;
    throw this.error(item, `there is no vertex ${label}; they count from 0 to ${this.vertices.length - 1}.`);
  }

  private labels(item: Item, length: number): number[] {
    return this.itemsOf(item, length).map((label) => this.label(label));
  }

  /** One factor, or one for each axis. */
  private factors(key: string): Vector | undefined {
    const items = this.entries.get(key) ?? [];
    if (items.length === 0) return undefined;
    const [item] = items;
    const factors = item.kind === 'list' ? this.vector(item) : (Array(3).fill(this.number(item)) as Vector);
    if (items.length === 1 && factors.every((factor) => factor > 0)) return factors;
    throw this.error(item, `${key} must be a number above 0 and a semicolon.`);
  }

  private readVertices(): void {
    const [scale, older, prescale] = ['scale', 'convertToMeters', 'prescale'].map((key) => this.factors(key));
    // The branches of OpenFOAM differ on which of the two wins.
    if (scale && older && scale.join() !== older.join()) {
      throw this.scanner.file.error('scale and convertToMeters disagree; remove one.');
    }
    const items = this.list('vertices');
    for (let at = 0; at < items.length; at++) {
      if (isWord(items[at], 'project'))
        throw this.error(items[at], `vertices are not projected. ${runBlockMesh}`);
      if (isWord(items[at], 'name'))
        this.vertexNames.set(wordsIn(items.slice(++at, at + 1)).join(), this.vertices.length);
      else {
        const point = this.vector(items[at]);
        this.vertices.push(
          point.map(
            (value, axis) => value * (prescale?.[axis] ?? 1) * ((scale ?? older)?.[axis] ?? 1),
          ) as Vector,
        );
      }
    }
  }

  /** The items that start curved edges, by the key of their two vertices. */
  curvedEdges(): Map<string, Item> {
    const curved = new Map<string, Item>();
    const items = this.list('edges');
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      if (item.kind === 'unknown') throw this.error(item, '');
      if (item.kind !== 'word' || !/^(?!origin$)[a-z]/i.test(item.text)) continue;
      const ends = items.slice(at + 1, (at += 2) + 1).map((end) => this.label(end));
      if (item.text !== 'line') curved.set(keyOf(ends), item);
    }
    return curved;
  }

  /** Four vertices, or a block and the number of its face. */
  private face(item: Item): number[] {
    const items = this.itemsOf(item);
    if (items.length !== 2) return this.labels(item, 4);
    const [block, side] = items.map((part) => this.number(part));
    if (!(block in this.blocks && side in cellFaces[8]))
      throw this.error(item, `block ${block} has no face ${side}.`);
    return cellFaces[8][side].map((place) => this.blocks[block][place]);
  }

  private declaredPatches(): (Patch & { items: readonly Item[] })[] {
    const modern = patchesIn(this.scanner, this.list('boundary'));
    const patches = modern.map((patch) => ({ ...patch, items: this.list('faces', patch.entries) }));
    const old = this.list('patches');
    if (patches.length > 0 && old.length > 0) throw this.error(old[0], 'give boundary or patches, not both.');
    if (old.length === 0) return patches;
    return Array.from({ length: Math.ceil(old.length / 3) }, (_, index) => {
      const [type, name, faces] = old.slice(3 * index, 3 * index + 3) as [Item, Item?, Item?];
      if (type.kind !== 'word' || name?.kind !== 'word' || !faces) {
        throw this.error(type, 'a patch must be a type, a name and a list of faces.');
      }
      return { name: name.text, type: type.text, groups: [], items: this.itemsOf(faces) };
    });
  }

  /** The outer faces of the blocks, by patch. Those that no patch lists form the default one. */
  patches(): BlockPatch[] {
    const boundary = new CellBoundary(this.blocks.length);
    if (!this.blocks.every((block) => boundary.add(block))) {
      throw this.scanner.file.error('three blocks share a face; check their vertices.');
    }
    const unclaimed = new Map([...boundary.outerFaces()].map((face) => [keyOf(face), face]));
    const patches: BlockPatch[] = this.declaredPatches().map(({ items, ...patch }) => ({
      ...patch,
      // The length of a face may precede it, as in 4(0 1 2 3).
      faces: items.flatMap((item) => {
        if (isWord(item, '4')) return [];
        const given = this.face(item);
        // The axis of a wedge is a face without area.
        if (new Set(given).size < 3) return [];
        const face = unclaimed.get(keyOf(given));
        if (unclaimed.delete(keyOf(given)) && face) return [face];
        throw this.error(item, `(${given.join(' ')}) is not an outer face of a block, or is listed twice.`);
      }),
    }));
    const fallback = dictionaryIn(this.entries.get('defaultPatch'));
    const [name = 'defaultFaces'] = wordsIn(fallback?.get('name'));
    const [type = 'empty'] = wordsIn(fallback?.get('type'));
    patches.push({ name, type, groups: [], faces: [...unclaimed.values()] });
    return patches.filter(({ faces }) => faces.length > 0);
  }

  mergedPatches(): string[] {
    const pairs = this.list('mergePatchPairs');
    return pairs.flatMap((pair) => wordsIn(this.itemsOf(pair, 2)));
  }
}

/** The boundary that a blockMeshDict describes. A chosen face that is not flat is refused. */
export function readBlockMesh(
  scanner: Scanner,
  scale: number,
  choice: PartChoice,
  triangles: TriangleList,
): void {
  const { file } = scanner;
  const blocks = new BlockMesh(scanner);
  const curved = blocks.curvedEdges();
  const merged = blocks.mergedPatches();
  for (const { name, faces } of choosePatches(file.name, blocks.patches(), choice)) {
    if (merged.includes(name))
      throw file.error(`mergePatchPairs cuts the patch ${show(name)}. ${runBlockMesh}`);
    for (const face of faces) {
      const where = `the face (${face.join(' ')}) of the patch ${show(name)}`;
      for (const [at, vertex] of face.entries()) {
        const edge = curved.get(keyOf([vertex, face[(at + 1) % face.length]]));
        if (edge) throw file.error(`this curved edge bounds ${where}. ${runBlockMesh}`, edge.line);
      }
      const points = face.map((vertex) => blocks.vertices[vertex].map((value) => scale * value) as Vector);
      if (points.length === 4 && isTwisted(points)) throw file.error(`${where} is not flat. ${runBlockMesh}`);
      triangles.addPolygon(points);
    }
  }
}
