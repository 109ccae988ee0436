import { extensionOf, plainName, type InputFile } from '../input-file.js';
import { decodedHead } from '../text-lines.js';

export const sphereFormats = ['table', 'yade', 'lammps-data', 'lammps-dump'] as const;

export type SphereFormat = (typeof sphereFormats)[number];

/** The content decides. Yade's files need no format of their own here: they are tables. */
export function formatOfContent(file: InputFile): SphereFormat {
  const head = decodedHead(file);
  if (/^[ \t]*ITEM:\s+(TIMESTEP|NUMBER\s+OF\s+ATOMS)\b/im.test(head)) return 'lammps-dump';
  const hasCount = /^[ \t]*\d+[ \t]+atoms\b/im.test(head);
  return hasCount && /\batom[ \t]+types\b|\bxlo\b|^[ \t]*Atoms\b/im.test(head) ? 'lammps-data' : 'table';
}

export function formatOfName(path: string): SphereFormat | undefined {
  const extension = extensionOf(path);
  if (['.csv', '.tsv', '.txt'].includes(extension)) return 'table';
  if (extension === '.spheres') return 'yade';
  if (['.data', '.lmp'].includes(extension)) return 'lammps-data';
  if (['.dump', '.lammpstrj'].includes(extension)) return 'lammps-dump';
  // LAMMPS users also put the kind first: data.bed, dump.flow.
  if (plainName(path).startsWith('data.')) return 'lammps-data';
  return plainName(path).startsWith('dump.') ? 'lammps-dump' : undefined;
}
