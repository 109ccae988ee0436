import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import * as v from 'valibot';
import { check, flag, oneOf, options, positive, show, vector, type VectorLike } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { lammpsDataText, lammpsDumpText } from './particles/lammps-output.js';
import { formatOfName, sphereFormats, type SphereFormat } from './particles/sphere-format.js';
import { checkSpheres, refusal, type WritableSpheres } from './particles/sphere-output.js';
import { tableText, yadeText } from './particles/table-output.js';
import { outputPath } from './recorder.js';

export interface WriteSpheresOptions {
  /** Default: found from the name. */
  format?: SphereFormat;
  /** The three edge vectors of the box (m). Default: that of the spheres, or else a box round them. */
  cell?: readonly [VectorLike, VectorLike, VectorLike];
  /** The corner from which they start (m). Default: that of the spheres, or else [0, 0, 0]. */
  origin?: VectorLike;
  /** Default: those of the spheres, or else every edge of `cell` that has a length. */
  periodicAxes?: readonly [boolean, boolean, boolean];
  /** For all spheres (kg/m³). Default: their own densities or masses. */
  density?: number;
}

const boxEntries = {
  cell: v.optional(v.strictTuple([vector('m'), vector('m'), vector('m')], 'three edge vectors (m)')),
  origin: v.optional(vector('m')),
  periodicAxes: v.optional(v.strictTuple([flag, flag, flag], 'three of true or false')),
};
const writeOptions = options({
  format: v.optional(oneOf(sphereFormats)),
  ...boxEntries,
  density: v.optional(positive('kg/m³')),
});

/** The file appears only once it is whole. */
async function writeWhole(path: string, text: Iterable<string>): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    // Opened beforehand: a stream that opens it by itself may do so after a refusal has removed it.
    const file = (await open(draft, 'wx')).createWriteStream();
    if (/\.gz$/i.test(path)) await pipeline(text, createGzip(), file);
    else await pipeline(text, file);
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    if (cause instanceof ScreeError) throw cause;
    throw new ScreeError(`writeSpheres: cannot write ${path}: ${(cause as Error).message}. Check the path.`, {
      cause,
    });
  }
}

/**
 * Writes the result of `readSpheres` or `particles` in SI units, as a table, as Yade's text, or as a data file or
 * dump of LAMMPS. A name that ends in .gz is compressed. An existing file is replaced.
 */
export async function writeSpheres(
  path: string | URL,
  spheres: WritableSpheres,
  settings: WriteSpheresOptions = {},
): Promise<void> {
  const target = outputPath('writeSpheres', path);
  const { format = formatOfName(target), density, ...chosen } = check('writeSpheres', writeOptions, settings);
  const table = checkSpheres(spheres);
  const { shape, structure } = spheres as Partial<Record<'shape' | 'structure', Uint32Array>>;
  if ([shape, structure].some((column) => column instanceof Uint32Array && column.some(Boolean)))
    throw refusal(
      'some bodies are grains or nodes, and these files hold only spheres. Use sim.save or vtkSeries.',
    );
  const own = check('writeSpheres', v.object(boxEntries), table);
  const box = {
    cell: chosen.cell ?? own.cell,
    origin: chosen.origin ?? own.origin,
    periodicAxes: chosen.periodicAxes ?? own.periodicAxes,
  };
  if (format === undefined) {
    throw refusal(
      `the name ${show(target)} shows no format. End it in .csv, .txt, .spheres, .data or .dump, or pass the ` +
        'option format.',
    );
  }
  const texts = {
    table: () => tableText(target, table, box, density),
    yade: () => yadeText(target, table, box),
    'lammps-data': () => lammpsDataText(table, box, density),
    'lammps-dump': () => lammpsDumpText(table, box, density),
  };
  await writeWhole(target, texts[format]());
}
