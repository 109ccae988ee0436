// VTK's XML formats: PolyData and unstructured grids with raw appended arrays, and the collection file that indexes them.

import { appendFile, open, rename, rm, writeFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import type { CouplerGrid } from '../coupling/coupler.js';
import { markFile, trimFile, type FileMark } from './file-mark.js';

export interface DataArray {
  name: string;
  components: number;
  values: Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array;
}

export interface PolyData {
  time: number;
  points: Float64Array | Float32Array;
  cells: 'Verts' | 'Lines' | 'Polys';
  /** Point indices: one, two or three a cell. Default: the points in order. */
  connectivity?: Int32Array;
  pointData?: DataArray[];
  cellData?: DataArray[];
}

const pointsPerCell = { Verts: 1, Lines: 2, Polys: 3 };
const byteOrder = endianness() === 'LE' ? 'LittleEndian' : 'BigEndian';
const chunkLength = 1 << 18;

export function escapeXml(text: string): string {
  return text.replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** An array, as pieces that are made only when they are written. */
interface Section {
  type: string;
  bytes: number;
  pieces: () => Iterable<ArrayBufferView>;
}

function stored(values: DataArray['values']): Section {
  const type = values.constructor.name.replace('Array', '').replace('Uint', 'UInt');
  return { type, bytes: values.byteLength, pieces: () => [values] };
}

function counting(length: number, first: number, stride: number): Section {
  function* pieces(): Iterable<Int32Array> {
    const piece = new Int32Array(Math.min(length, chunkLength));
    for (let start = 0; start < length; start += chunkLength) {
      const count = Math.min(chunkLength, length - start);
      for (let index = 0; index < count; index++) piece[index] = first + (start + index) * stride;
      yield piece.subarray(0, count);
    }
  }
  return { type: 'Int32', bytes: 4 * length, pieces };
}

/** Writes under another name and then renames, so that a file that exists is whole. */
async function writeWhole(path: string, pieces: Iterable<string | ArrayBufferView>): Promise<void> {
  const partial = `${path}.part`;
  try {
    const file = await open(partial, 'w');
    try {
      for (const piece of pieces) {
        const bytes =
          typeof piece === 'string'
            ? Buffer.from(piece)
            : new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength);
        for (let done = 0; done < bytes.length;) {
          done += (await file.write(bytes, done, Math.min(bytes.length - done, 1 << 30))).bytesWritten;
        }
      }
    } finally {
      await file.close();
    }
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}

/** Says where an array's bytes will be. */
type Tag = (name: string, components: number, section: Section) => string;

function tagAll(tag: Tag, group: string, arrays: DataArray[] = []): string[] {
  return [
    `<${group}>`,
    ...arrays.map(({ name, components, values }) => tag(name, components, stored(values))),
    `</${group}>`,
  ];
}

async function writeDataSet(
  path: string,
  type: string,
  time: number,
  piece: (tag: Tag) => string[],
): Promise<void> {
  const sections: Section[] = [];
  let offset = 0;
  const tag: Tag = (name, components, section) => {
    const start = offset;
    sections.push(section);
    offset += 8 + section.bytes;
    return `<DataArray type="${section.type}" Name="${escapeXml(name)}" NumberOfComponents="${components}" format="appended" offset="${start}"/>`;
  };
  const header = [
    '<?xml version="1.0"?>',
    `<VTKFile type="${type}" version="1.0" byte_order="${byteOrder}" header_type="UInt64">`,
    `<${type}>`,
    `<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray></FieldData>`,
    ...piece(tag),
    '</Piece>',
    `</${type}>`,
    '<AppendedData encoding="raw">',
    '_',
  ].join('\n');
  function* pieces(): Iterable<string | ArrayBufferView> {
    yield header;
    for (const section of sections) {
      yield BigUint64Array.of(BigInt(section.bytes));
      yield* section.pieces();
    }
    yield '\n</AppendedData>\n</VTKFile>\n';
  }
  await writeWhole(path, pieces());
}

export function writePolyData(path: string, data: PolyData): Promise<void> {
  const pointCount = data.points.length / 3;
  const perCell = pointsPerCell[data.cells];
  const cellCount = (data.connectivity?.length ?? pointCount) / perCell;
  return writeDataSet(path, 'PolyData', data.time, (tag) => [
    `<Piece NumberOfPoints="${pointCount}" NumberOf${data.cells}="${cellCount}">`,
    `<Points>${tag('position', 3, stored(data.points))}</Points>`,
    `<${data.cells}>`,
    tag('connectivity', 1, data.connectivity ? stored(data.connectivity) : counting(pointCount, 0, 1)),
    tag('offsets', 1, counting(cellCount, perCell, perCell)),
    `</${data.cells}>`,
    ...tagAll(tag, 'PointData', data.pointData),
    ...tagAll(tag, 'CellData', data.cellData),
  ]);
}

export function writeGrid(
  path: string,
  time: number,
  { points, cellData, ...cells }: CouplerGrid,
): Promise<void> {
  const count = cells.types.length;
  const arrays = (columns: Record<string, DataArray['values']>, perCell: boolean): DataArray[] =>
    Object.entries(columns).map(([name, values]) => ({
      name,
      components: perCell && count > 0 ? values.length / count : name === 'normal' ? 3 : 1,
      values,
    }));
  return writeDataSet(path, 'UnstructuredGrid', time, (tag) => [
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${count}">`,
    `<Points>${tag('position', 3, stored(points))}</Points>`,
    ...tagAll(tag, 'Cells', arrays(cells, false)),
    ...tagAll(tag, 'CellData', arrays(cellData, true)),
  ]);
}

/** The parallel index of pieces that have the same arrays as `data`. They are named from its folder. */
export async function writePieceIndex(path: string, data: PolyData, pieces: string[]): Promise<void> {
  const tags = (arrays: DataArray[] = []): string[] =>
    arrays.map(
      ({ name, components, values }) =>
        `<PDataArray type="${stored(values).type}" Name="${escapeXml(name)}" NumberOfComponents="${components}"/>`,
    );
  const lines = [
    '<?xml version="1.0"?>',
    `<VTKFile type="PPolyData" version="1.0" byte_order="${byteOrder}" header_type="UInt64">`,
    '<PPolyData GhostLevel="0">',
    ...['<PPoints>', ...tags([{ name: 'position', components: 3, values: data.points }]), '</PPoints>'],
    ...['<PPointData>', ...tags(data.pointData), '</PPointData>'],
    ...['<PCellData>', ...tags(data.cellData), '</PCellData>'],
    ...pieces.map((piece) => `<Piece Source="${escapeXml(piece)}"/>`),
    '</PPolyData>',
    '</VTKFile>\n',
  ];
  await writeWhole(path, [lines.join('\n')]);
}

/** A .pvd file. It is valid after each frame, and a frame costs the same however many went before. */
export class Collection {
  private static readonly header = `<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0" byte_order="${byteOrder}">\n<Collection>\n`;
  private static readonly footer = '</Collection>\n</VTKFile>\n';
  private end = 0;

  constructor(private readonly path: string) {}

  async clear(): Promise<void> {
    await writeFile(this.path, Collection.header + Collection.footer);
    this.end = Buffer.byteLength(Collection.header);
  }

  mark(): Promise<FileMark> {
    return markFile(this.path, this.end);
  }

  async trim(mark: FileMark): Promise<void> {
    await trimFile(this.path, mark);
    await appendFile(this.path, Collection.footer);
    this.end = mark.length;
  }

  /** Files are named from the collection's folder. */
  async add(time: number, parts: { name: string; file: string }[]): Promise<void> {
    const lines = parts
      .map(
        ({ name, file }, part) =>
          `<DataSet timestep="${time}" part="${part}" name="${escapeXml(name)}" file="${escapeXml(file)}"/>\n`,
      )
      .join('');
    const file = await open(this.path, 'r+');
    try {
      const bytes = Buffer.from(lines + Collection.footer);
      for (let done = 0; done < bytes.length;)
        done += (await file.write(bytes, done, bytes.length - done, this.end + done)).bytesWritten;
    } catch (error) {
      // On a full disk, put the old ending back; that needs no new room.
      await file.write(Collection.footer, this.end);
      await file.truncate(this.end + Collection.footer.length);
      throw error;
    } finally {
      await file.close();
    }
    this.end += Buffer.byteLength(lines);
  }
}
