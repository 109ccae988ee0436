import * as v from 'valibot';
import { check, numberThat, oneOf, options, wholeNumber } from '../scene/check.js';
import { gibibyte, openInputFile, withInputFile, type InputFile } from './input-file.js';
import { readLammpsData } from './particles/lammps-data.js';
import { readLammpsDump } from './particles/lammps-dump.js';
import { lammpsUnits, toSiUnits, type LammpsUnits } from './particles/lammps-units.js';
import { loadedSpheres, mostSpheres, type LoadedSpheres } from './particles/loaded-spheres.js';
import { formatOfContent, sphereFormats, type SphereFormat } from './particles/sphere-format.js';
import { SphereRows } from './particles/sphere-rows.js';
import { TypeChoice } from './particles/type-choice.js';
import { readRowsInSteps, tableOptions, type TableOptions } from './table-reader.js';

export interface ReadSpheresOptions extends TableOptions {
  /** Default: found from the content. */
  format?: SphereFormat;
  /** The most rows of a table to read; the rest of the file is not looked at. Default: all rows. */
  limit?: number;
  /** Keeps the spheres of these types or material ids, as the file numbers them. Default: all. */
  types?: number | readonly number[];
  /** The frame of a dump, from 0; -1 is the last. Needed only if there are several. */
  frame?: number;
  /** The style of units of a LAMMPS file. Default: the one that it states, or else 'si'. */
  units?: LammpsUnits;
}

const largestFile = 4 * gibibyte;
const rowsInPiece = 65536;

function isTypes(value: unknown): boolean {
  const types: unknown[] = [value].flat();
  return types.length > 0 && types.every(Number.isInteger);
}

const sharedOptions = {
  ...tableOptions,
  format: v.optional(oneOf(sphereFormats)),
  types: v.optional(
    v.custom<number | readonly number[]>(isTypes, 'a whole number, or an array of one or more'),
  ),
  frame: v.optional(numberThat(Number.isInteger, 'a whole number: 0 for the first frame, -1 for the last')),
  units: v.optional(oneOf(lammpsUnits)),
};
const sphereOptions = options({ ...sharedOptions, limit: v.optional(wholeNumber(1, mostSpheres)) });
const pieceOptions = options({ ...sharedOptions, limit: v.optional(wholeNumber(1)) });

/** A LAMMPS file is sorted by id, and so comes as one piece. */
async function* readPieces(
  file: InputFile,
  settings: ReadSpheresOptions,
  pieceLength: number,
): AsyncGenerator<LoadedSpheres> {
  const format = settings.format ?? formatOfContent(file);
  const choice = new TypeChoice(file, settings.types);
  if (format === 'lammps-data' || format === 'lammps-dump') {
    const isDump = format === 'lammps-dump';
    file.refuseOptions(
      `a LAMMPS ${isDump ? 'dump' : 'data file'}`,
      settings,
      isDump ? ['limit'] : ['limit', 'columns', 'frame'],
    );
    const content = await (isDump
      ? readLammpsDump(file, settings)
      : readLammpsData(file, settings.decimalMark));
    const { columns, box } = toSiUnits(file, content, settings);
    const chosen = choice.filter(columns);
    choice.finish();
    yield loadedSpheres(chosen, box);
    return;
  }
  file.refuseOptions('a table', settings, ['frame', 'units']);
  const rows = new SphereRows(file, format === 'yade');
  const reading = readRowsInSteps(file, rows, settings);
  while (!(await reading.next()).done) {
    if (rows.length >= pieceLength) yield loadedSpheres(choice.filter(rows.take()), rows.box);
  }
  const last = choice.filter(rows.take());
  choice.finish();
  yield loadedSpheres(last, rows.box);
}

/**
 * Reads spheres in SI units from a table, from Yade's text, or from a data file or dump of LAMMPS or LIGGGHTS.
 * The header of a table names the columns in any order: x, y, z, r or d, and optionally vx, vy, vz and wx, wy, wz.
 * Without a header the columns are x, y, z, r.
 */
export async function readSpheres(
  path: string | URL,
  settings: ReadSpheresOptions = {},
): Promise<LoadedSpheres> {
  const checked = check('readSpheres', sphereOptions, settings);
  return withInputFile('readSpheres', path, async (file) => {
    if (checked.limit === undefined && checked.frame === undefined) {
      file.refuseAbove(largestFile, 'Use readSpheresInPieces, or set the option limit or frame.');
    }
    const whole = await readPieces(file, checked, Infinity).next();
    return whole.value as LoadedSpheres;
  });
}

/** The same for a table of any size, as pieces for `addSpheresInPieces`. Only one piece is held at a time. */
export async function* readSpheresInPieces(
  path: string | URL,
  settings: ReadSpheresOptions = {},
): AsyncGenerator<LoadedSpheres> {
  const checked = check('readSpheresInPieces', pieceOptions, settings);
  const file = await openInputFile('readSpheresInPieces', path);
  try {
    for await (const piece of readPieces(file, checked, rowsInPiece)) if (piece.count > 0) yield piece;
  } finally {
    await file.close();
  }
}
