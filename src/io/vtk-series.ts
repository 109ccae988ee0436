import { mkdir, readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { cracksOf, gatherCracks, type Cracks } from '../bonds/cracks.js';
import type { Driver } from '../control/driver.js';
import type { CouplerGrid } from '../coupling/coupler.js';
import type { Ranks } from '../parallel/ranks.js';
import { check, flag, oneOf, options, show } from '../scene/check.js';
import { gatherCells, structureGrid } from '../structures/handle.js';
import { ScreeError } from '../scene/errors.js';
import { markSchema } from './file-mark.js';
import { makeRecorder, outputPath, type Continuation, type Recorder } from './recorder.js';
import { extensionOf, writeFrame, type Part } from './vtk-frame.js';
import { Collection, writeGrid } from './vtk-xml.js';

// prettier-ignore
const optionalFields = [
  'material', 'fixed', 'mass', 'velocity', 'angularVelocity', 'orientation', 'contactForce', 'contactTorque',
  'coordination', 'stress',
] as const;

export interface VtkSeriesOptions {
  /** Spheres, as points. Default: true. */
  particles?: boolean;
  /** Force chains, as lines between centres. Default: true. */
  contacts?: boolean;
  /** Walls, as triangles. Default: true. */
  walls?: boolean;
  /** The surfaces of grains that are no spheres, as triangles, and the cells of structures. Default: true. */
  shapes?: boolean;
  /** The bonds that have broken so far, as points, once a law has a bond. Default: true. */
  cracks?: boolean;
  /** The cells of couplers, such as pores, and the fields that they add to spheres. Default: true. */
  couplers?: boolean;
  /** What to write for each sphere beside its id and radius. Default: material, velocity, angularVelocity. */
  fields?: readonly (typeof optionalFields)[number][];
}

const seriesOptions = options({
  particles: v.optional(flag, true),
  contacts: v.optional(flag, true),
  walls: v.optional(flag, true),
  shapes: v.optional(flag, true),
  cracks: v.optional(flag, true),
  couplers: v.optional(flag, true),
  fields: v.optional(v.array(oneOf(optionalFields), 'an array of names'), [
    'material',
    'velocity',
    'angularVelocity',
  ]),
});

const couplerFrame = /^([A-Za-z][A-Za-z\d-]*)-(\d{6,})\.vtu(?:\.part)?$/;

/** Frames of an earlier run in the same place would pass for frames of this one. */
async function clearFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) {
    if (/^(particles|contacts|walls|grains)(-\d{6,}(-\d+)?\.p?vtp(\.part)?|\.pvd)$/.test(name))
      await rm(join(folder, name));
    const coupler = couplerFrame.exec(name)?.[1];
    for (const file of coupler ? [name, `${coupler}.pvd`] : []) await rm(join(folder, file), { force: true });
  }
}

/** Frames that an attempt wrote after its last checkpoint. */
async function clearFrames(folder: string, first: number): Promise<void> {
  for (const name of await readdir(folder)) {
    const frame = /^(?:particles|contacts|walls|grains)-(\d{6,})\b.*\.p?vtp(?:\.part)?$/.exec(name)?.[1];
    if (Number(frame ?? couplerFrame.exec(name)?.[2]) >= first) await rm(join(folder, name));
  }
}

function crackGrid({ count, point, time, mode, onJoint, normal, area, energy }: Cracks): CouplerGrid {
  const connectivity = new Uint32Array(count).map((_, row) => row);
  return {
    points: point,
    connectivity,
    offsets: connectivity.map((row) => row + 1),
    types: new Uint8Array(count).fill(1),
    cellData: { time, mode, onJoint, normal, area, energy },
  };
}

/** The cells of couplers, cracks and structures, by name. */
export async function gridsOf(
  ranks: Ranks,
  driver: Driver,
  { couplers = true, cracks = true, shapes = true }: VtkSeriesOptions = {},
): Promise<[string, CouplerGrid][]> {
  const grids = couplers ? await driver.couplers.grids() : [];
  if (cracks && driver.scene.materials.hasRole('bond'))
    grids.push(['cracks', crackGrid(cracksOf(await ranks.run(gatherCracks, undefined)))]);
  const cells = [];
  for (const structure of shapes ? driver.scene.forms.structures.slice(0, driver.structureCount) : [])
    cells.push([structure, await ranks.run(gatherCells, structure.index)] as const);
  if (cells.length > 0) grids.push(['structures', structureGrid(cells)]);
  return grids;
}

const seriesMark = v.object({
  frames: v.number(),
  lastTime: v.number(),
  indexes: v.array(markSchema),
  couplers: v.optional(v.array(v.string()), []),
});

/**
 * Writes a frame for ParaView at each record: `path.pvd` indexes the files in the folder `path`. An
 * earlier series of the same name is replaced.
 */
export function vtkSeries(path: string | URL, input: VtkSeriesOptions = {}): Recorder {
  const folder = outputPath('vtkSeries', outputPath('vtkSeries', path).replace(/\.pvd$/, ''));
  if (/[^\P{Cc}\t\n\r]|[\uFFFE\uFFFF]/u.test(basename(folder))) {
    throw new ScreeError(
      `vtkSeries: the name ${show(basename(folder))} has a character that XML cannot hold. Rename it.`,
    );
  }
  const { fields, couplers, cracks, shapes, ...wanted } = check('vtkSeries', seriesOptions, input);
  const parts = (['particles', 'contacts', 'walls'] as const).filter((part) => wanted[part]);
  if (parts.length === 0)
    throw new ScreeError('vtkSeries: particles, contacts and walls are all false. Keep at least one.');
  const whole = new Collection(`${folder}.pvd`);
  const indexOf = (part: string): [string, Collection] => [part, new Collection(join(folder, `${part}.pvd`))];
  // Those of couplers follow, as each first has cells.
  let separate = new Map(parts.map(indexOf));
  let frames = 0;
  let lastTime = -Infinity;

  const addFrame = async (ranks: Ranks, driver: Driver): Promise<void> => {
    const { time } = driver;
    if (time < lastTime) {
      throw new ScreeError(
        `vtkSeries: ${folder}.pvd is already past time ${time} s. Give each simulation its own series.`,
      );
    }
    if (frames === 0) {
      await clearFolder(folder);
      for (const collection of [whole, ...separate.values()]) await collection.clear();
    }
    // A second record at the same time replaces the first.
    const isNew = time > lastTime;
    const number = String(isNew ? frames : frames - 1).padStart(6, '0');
    const fileOf = (part: Part): string => `${part}-${number}.${extensionOf(part, ranks.size)}`;
    const { forms } = driver.scene;
    const shown: Part[] = shapes && forms.shapes.length > 0 ? [...parts, 'grains'] : parts;
    const failure = await ranks.run(writeFrame, {
      time,
      fields,
      added: couplers ? driver.couplers.addedFields() : [],
      files: shown.map((part) => ({ part, path: join(folder, fileOf(part)) })),
    });
    if (failure) throw Object.assign(new Error(failure), { syscall: 'write' });
    const written = shown.map((part): [string, string] => [part, fileOf(part)]);
    for (const [name, grid] of await gridsOf(ranks, driver, { couplers, cracks, shapes })) {
      await writeGrid(join(folder, `${name}-${number}.vtu`), time, grid);
      written.push([name, `${name}-${number}.vtu`]);
    }
    if (!isNew) return;
    await whole.add(
      time,
      written.map(([name, file]) => ({ name, file: `${basename(folder)}/${file}` })),
    );
    for (const [name, file] of written) {
      if (!separate.has(name))
        await separate
          .set(...indexOf(name))
          .get(name)
          ?.clear();
      await separate.get(name)?.add(time, [{ name, file }]);
    }
    frames++;
    lastTime = time;
  };
  const continuation: Continuation = {
    mark: async () => ({
      frames,
      lastTime,
      indexes: await Promise.all([whole, ...separate.values()].map((collection) => collection.mark())),
      couplers: [...separate.keys()].slice(parts.length),
    }),
    trim: async (input) => {
      const mark = check('vtkSeries', seriesMark, input);
      separate = new Map([...parts, ...mark.couplers].map(indexOf));
      for (const [index, collection] of [whole, ...separate.values()].entries())
        await collection.trim(mark.indexes[index]);
      await clearFrames(folder, mark.frames);
      ({ frames, lastTime } = mark);
    },
    options: [parts, fields, couplers, cracks, shapes],
  };
  return makeRecorder(
    'vtkSeries',
    `${folder}.pvd`,
    (driver, writing) => driver.request((ranks) => writing(addFrame(ranks, driver))),
    continuation,
  );
}
