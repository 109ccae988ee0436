import { extensionOf, plainName, type InputFile } from '../input-file.js';
import { decodedHead, textHead } from '../text-lines.js';
import { hasBinaryStlSize } from './stl-binary.js';

export const meshFormats = ['stl', 'obj', 'ply', 'gmsh', 'medit', 'gts', 'unv', 'openfoam', 'table'] as const;

export type MeshFormat = (typeof meshFormats)[number];

/** What shows each format near the start of a file. */
const signatures: [MeshFormat, RegExp][] = [
  ['ply', /^\s*ply\s*[\r\n]/i],
  ['gmsh', /^[ \t]*\$MeshFormat\b/im],
  ['medit', /^[ \t]*MeshVersionFormatted\b/im],
  ['openfoam', /^[ \t]*FoamFile\b/im],
  ['unv', /^\s*-1[ \t]*[\r\n]\s*\d+[ \t]*[\r\n]/],
  ['gts', /^[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t]+GtsSurface\b/im],
  ['stl', /^[ \t]*facet\s+normal\b/im],
  ['obj', /^[ \t]*v([ \t]+[-+.\d]\S*){3}/im],
];

const extensions = new Map<string, MeshFormat>([
  ['.stl', 'stl'],
  ['.obj', 'obj'],
  ['.ply', 'ply'],
  ['.msh', 'gmsh'],
  ['.mesh', 'medit'],
  ['.gts', 'gts'],
  ['.unv', 'unv'],
]);

const otherFormats = /^\.(vt[kpu]|ste?p|ige?s|3mf|off|meshb|geo|glb|gltf|fbx|dae|dxf|inp|med)$/;

/** The content decides, and then the name. */
export function meshFormatOf(file: InputFile): MeshFormat {
  if (hasBinaryStlSize(file)) return 'stl';
  const head = decodedHead(file);
  const extension = extensionOf(file.name);
  const format = signatures.find(([, signature]) => signature.test(head))?.[0] ?? extensions.get(extension);
  if (format) return format;
  if (plainName(file.name).startsWith('blockmeshdict')) return 'openfoam';
  if (otherFormats.test(extension)) {
    throw file.error(`${extension} files are not read; export the mesh as STL, OBJ, PLY or Gmsh's MSH.`);
  }
  return textHead(file) === undefined ? 'stl' : 'table';
}
