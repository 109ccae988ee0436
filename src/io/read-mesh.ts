import { extname } from 'node:path';
import { check, options } from '../scene/check.js';
import type { Mesh } from '../scene/mesh.js';
import { gibibyte, withInputFile, type InputFile } from './input-file.js';
import { hasBinaryStlSize, readBinaryStl } from './stl-binary.js';
import { readTextStl } from './stl-text.js';
import { requireColumns, type Quantity } from './table-columns.js';
import { readTable, tableOptions, type TableFormat, type TableOptions } from './table-reader.js';
import { textHead } from './text-lines.js';
import { TriangleList } from './triangle-list.js';

/** STL states no unit, so `scale` is 1 unless given. `columns` is for triangle lists only. */
export type ReadMeshOptions = TableOptions;

const largestFile = 2 * gibibyte;
const meshOptions = options(tableOptions);
const otherFormats = /^\.(obj|ply|msh|mesh|gts|unv|vt[kpu]|ste?p|ige?s|3mf|off)$/;

const cornerCoordinates: Quantity[] = [1, 2, 3].flatMap((corner) =>
  ['x', 'y', 'z'].map((axis) => ({
    name: `${axis}${corner}`,
    dimension: 'length',
    spellings: new RegExp(`^(${axis}${corner}|(v|vertex|p|point|corner)${corner}${axis})$`),
  })),
);

function nineColumns(triangles: TriangleList): TableFormat {
  return {
    quantities: cornerCoordinates,
    defaultLabels: cornerCoordinates.map(({ name }) => name),
    select: (columns, refuse) => requireColumns(columns, cornerCoordinates, refuse),
    addRow: (values) => triangles.add(values),
  };
}

function formatOf(file: InputFile): 'binary STL' | 'text STL' | 'triangle list' {
  const extension = extname(file.name).toLowerCase();
  if (otherFormats.test(extension))
    throw file.error(`${extension} files are not read; export the mesh as STL.`);
  const head = textHead(file);
  if (head === undefined || hasBinaryStlSize(file)) return 'binary STL';
  return extension === '.stl' || /^\s*facet\s+normal\b/im.test(head) ? 'text STL' : 'triangle list';
}

/**
 * Reads a wall from an STL file, text or binary, or from a table with the nine coordinates of a triangle on
 * each row. As in `mesh`, equal vertices become one and triangles without area are dropped with a warning.
 */
export async function readMesh(path: string | URL, settings: ReadMeshOptions = {}): Promise<Mesh> {
  const checked = check('readMesh', meshOptions, settings);
  return withInputFile('readMesh', path, async (file) => {
    file.refuseAbove(largestFile, 'Export a coarser mesh, or binary STL.');
    const format = formatOf(file);
    if (format !== 'triangle list' && checked.columns) {
      throw file.error(`this is ${format}, which has no columns; leave the option columns out.`);
    }
    const triangles = new TriangleList(file);
    if (format === 'binary STL') await readBinaryStl(file, checked.scale ?? 1, triangles);
    else if (format === 'text STL') await readTextStl(file, checked, triangles);
    else await readTable(file, nineColumns(triangles), checked);
    return triangles.toMesh();
  });
}
