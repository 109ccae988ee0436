// Reads back what vtk-xml.ts writes.

import { endianness } from 'node:os';
import { dirname, resolve } from 'node:path';
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import type { CouplerGrid } from '../coupling/coupler.js';
import { show } from '../scene/check.js';
import { gibibyte, withInputFile, type InputFile } from './input-file.js';
import type { DataArray, PolyData } from './vtk-xml.js';

const remedy = 'It reads the files that scree writes; open others in ParaView.';
const types = new Map(
  [Float64Array, Float32Array, Uint32Array, Int32Array, Uint8Array].map((Type) => [
    Type.name.replace('Array', '').replace('Uint', 'UInt'),
    Type,
  ]),
);

function all(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).flatMap((child) =>
    child instanceof XmlElement && child.name === name ? child : [],
  );
}

/** The element that the file's type names, and the raw data after the XML. */
function withVtkFile<Result>(
  path: string,
  wanted: string[],
  read: (top: XmlElement, data: Buffer, file: InputFile) => Result,
): Promise<Result> {
  return withInputFile('view', path, async (file) => {
    file.refuseAbove(2 * gibibyte, 'Write it on more ranks, or open it in ParaView.');
    const bytes = await file.whole();
    const end = bytes.indexOf('<AppendedData');
    let root: XmlElement | null;
    try {
      root = parseXml(end < 0 ? bytes.toString() : `${bytes.toString('utf8', 0, end)}</VTKFile>`).root;
    } catch (error) {
      throw file.error(`this is not whole XML (${(error as Error).message.split('\n')[0]}). ${remedy}`);
    }
    const {
      type = '',
      compressor,
      header_type: header,
      byte_order: order,
    } = (root?.attributes ?? {}) as Partial<Record<string, string>>;
    const top = all(root ?? undefined, type).at(0);
    if (!top || !wanted.includes(type))
      throw file.error(`its type is ${show(type)}, and not ${wanted.join(' or ')}. ${remedy}`);
    const isRaw =
      bytes.toString('latin1', end, end + 30).includes('"raw"') && !compressor && header === 'UInt64';
    if (/^(PolyData|Unstr)/.test(type) && !(isRaw && order?.[0] === endianness()[0]))
      throw file.error(`its arrays are not appended raw, in this machine's byte order. ${remedy}`);
    return read(top, bytes.subarray(bytes.indexOf('_', Math.max(0, end)) + 1), file);
  });
}

/** The files of a .pvd, with their times. */
export function readCollection(path: string): Promise<{ time: number; file: string }[]> {
  return withVtkFile(path, ['Collection'], (top, _, file) =>
    all(top, 'DataSet').map(({ attributes }) => {
      const time = Number(attributes.timestep);
      if (!Number.isFinite(time) || !attributes.file)
        throw file.error(`an entry has no time or no file: ${show({ ...attributes })}. ${remedy}`);
      return { time, file: resolve(dirname(path), attributes.file) };
    }),
  );
}

/** The pieces of a .pvtp, or else the file itself. */
export async function piecesOf(path: string): Promise<string[]> {
  if (!path.endsWith('.pvtp')) return [path];
  return withVtkFile(path, ['PPolyData'], (top) =>
    all(top, 'Piece').map(({ attributes }) => resolve(dirname(path), attributes.Source || '.')),
  );
}

export function readDataSet(path: string): Promise<PolyData | (CouplerGrid & { time: number })> {
  return withVtkFile(path, ['PolyData', 'UnstructuredGrid'], (top, data, file) => {
    const damaged = (what: string): Error =>
      file.error(`it is cut short or damaged, in ${what}. Write or copy it again.`);
    const piece = all(top, 'Piece').at(0);
    const arrays = (group: string, rows?: number): DataArray[] =>
      all(all(piece, group).at(0), 'DataArray').map(({ attributes }) => {
        const [name, Type, offset] = [attributes.Name, types.get(attributes.type), Number(attributes.offset)];
        const components = Number(attributes.NumberOfComponents || 1);
        const isInside = Number.isInteger(offset) && offset >= 0 && offset + 8 <= data.length;
        const size = isInside
          ? Number(new BigUint64Array(new Uint8Array(data.subarray(offset, offset + 8)).buffer)[0])
          : NaN;
        const length = size / (Type?.BYTES_PER_ELEMENT ?? NaN);
        const fits =
          Number.isInteger(length / components) &&
          length === (rows === undefined ? length : rows * components);
        if (
          !Type ||
          !name ||
          !fits ||
          !(components >= 1 && components <= 1000) ||
          offset + 8 + size > data.length
        )
          throw damaged(`the array ${show(name)}`);
        return {
          name,
          components,
          values: new Type(new Uint8Array(data.subarray(offset + 8, offset + 8 + size)).buffer),
        };
      });
    const values = (group: string, name: string): DataArray['values'] => {
      const found = arrays(group).find((array) => array.name === name);
      if (!found) throw damaged(`the array '${name}'`);
      return found.values;
    };
    const points = values('Points', 'position');
    const count = points.length / 3;
    const time = Number(all(all(top, 'FieldData').at(0), 'DataArray').at(0)?.text ?? 0);
    const cells =
      (['Verts', 'Lines', 'Polys', 'Cells'] as const).find((group) => all(piece, group).length > 0) ??
      'Cells';
    const [connectivity, offsets] = [values(cells, 'connectivity'), values(cells, 'offsets')];
    const isOrdered = offsets.every(
      (end, cell) => end > (cell > 0 ? offsets[cell - 1] : 0) && end <= connectivity.length,
    );
    if (!Number.isInteger(count) || !isOrdered || !connectivity.every((point) => point >= 0 && point < count))
      throw damaged('its cells');
    const cellData = arrays('CellData', offsets.length);
    if (cells !== 'Cells') {
      return {
        ...{ time, cells, cellData, pointData: arrays('PointData', count) },
        points: points instanceof Float32Array ? points : Float64Array.from(points),
        connectivity: cells === 'Polys' ? Int32Array.from(connectivity) : undefined,
      };
    }
    return {
      time,
      points: Float64Array.from(points),
      connectivity: Uint32Array.from(connectivity),
      offsets: Uint32Array.from(offsets),
      types: Uint8Array.from(values(cells, 'types')),
      cellData: Object.fromEntries(
        cellData.map((array) => [
          array.name,
          array.values instanceof Uint32Array ? array.values : Float64Array.from(array.values),
        ]),
      ),
    };
  });
}
