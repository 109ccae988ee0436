import * as v from 'valibot';
import { check, oneOf, options } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Mesh } from '../scene/mesh.js';
import { pathName, type InputFile } from './input-file.js';
import { ElementMesh } from './meshes/element-mesh.js';
import { readGmsh } from './meshes/gmsh.js';
import { readGts } from './meshes/gts.js';
import { readMedit } from './meshes/medit.js';
import { withMeshFile } from './meshes/mesh-file.js';
import { meshFormatOf, meshFormats, type MeshFormat } from './meshes/mesh-format.js';
import { readObj } from './meshes/obj.js';
import { readBlockMesh } from './meshes/openfoam/block-mesh.js';
import { findMesh, folderAt } from './meshes/openfoam/case-folder.js';
import { readPolyMesh } from './meshes/openfoam/poly-mesh.js';
import { PartChoice } from './meshes/part-choice.js';
import { readPly } from './meshes/ply.js';
import { Scanner } from './meshes/scanner.js';
import { hasBinaryStlSize, readBinaryStl } from './meshes/stl-binary.js';
import { readTextStl } from './meshes/stl-text.js';
import { TriangleList } from './meshes/triangle-list.js';
import { triangleTable } from './meshes/triangle-table.js';
import { readUnv } from './meshes/unv.js';
import { readRows, tableOptions, type TableOptions } from './table-reader.js';
import { textHead } from './text-lines.js';

/** Few formats state a unit, so `scale` is 1 unless given. `columns` is for tables only. */
export interface ReadMeshOptions extends TableOptions {
  /** Default: found from the content, and then from the name. */
  format?: MeshFormat;
  /** The solids, groups or patches to read, by name or number. Default: all. */
  parts?: string | number | readonly (string | number)[];
}

function isParts(value: unknown): boolean {
  const parts: unknown[] = [value].flat();
  return parts.length > 0 && parts.every((part) => typeof part === 'string' || Number.isInteger(part));
}

const meshOptions = options({
  ...tableOptions,
  format: v.optional(oneOf(meshFormats)),
  parts: v.optional(
    v.custom<ReadMeshOptions['parts']>(isParts, 'a name or number, or an array of one or more'),
  ),
});

const elementReaders = {
  obj: readObj,
  ply: readPly,
  gmsh: readGmsh,
  medit: readMedit,
  gts: readGts,
  unv: readUnv,
};

async function readFile(file: InputFile, settings: ReadMeshOptions, choice: PartChoice): Promise<Mesh> {
  const format = settings.format ?? meshFormatOf(file);
  if (format !== 'table' && settings.columns) {
    throw file.error(`the format is ${format}, which has no columns; leave the option columns out.`);
  }
  const { scale = 1 } = settings;
  const triangles = new TriangleList(file);
  if (format === 'table') await readRows(file, triangleTable(triangles), settings);
  else if (format === 'stl') {
    if (textHead(file) === undefined || hasBinaryStlSize(file)) await readBinaryStl(file, scale, triangles);
    else await readTextStl(file, settings, triangles, choice);
  } else {
    const scanner = await Scanner.open(file, settings.decimalMark);
    if (format === 'openfoam') readBlockMesh(scanner, scale, choice, triangles);
    else {
      const elements = new ElementMesh(scanner);
      elementReaders[format](scanner, elements);
      scanner.finish();
      elements.triangulate(choice, settings.scale, triangles);
    }
  }
  choice.finish(file.name);
  return triangles.toMesh();
}

/**
 * Reads a wall from STL, OBJ, PLY, Gmsh, Medit, GTS or UNV, from an OpenFOAM case, polyMesh or blockMeshDict, or
 * from a table with the nine coordinates of a triangle on each row. As in `mesh`, equal vertices become one and
 * triangles without area are dropped with a warning.
 */
export async function readMesh(path: string | URL, settings: ReadMeshOptions = {}): Promise<Mesh> {
  const checked = check('readMesh', meshOptions, settings);
  const name = pathName('readMesh', path);
  const choice = new PartChoice(checked.parts);
  const folder = (checked.format ?? 'openfoam') === 'openfoam' ? await folderAt(name) : undefined;
  const source = folder === undefined ? name : await findMesh(folder);
  if (typeof source === 'string') return withMeshFile(source, (file) => readFile(file, checked, choice));
  if (checked.columns)
    throw new ScreeError(`${name}: a polyMesh has no columns; leave the option columns out.`);
  return readPolyMesh(source, checked.scale ?? 1, choice);
}
