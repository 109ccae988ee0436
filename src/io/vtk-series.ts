import { mkdir, readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import type { Ranks } from '../parallel/ranks.js';
import { check, flag, oneOf, options, show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { markSchema } from './file-mark.js';
import { makeRecorder, outputPath, type Continuation, type Recorder } from './recorder.js';
import { extensionOf, writeFrame, type Part } from './vtk-frame.js';
import { Collection } from './vtk-xml.js';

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
  /** What to write for each sphere beside its id and radius. Default: material, velocity, angularVelocity. */
  fields?: readonly (typeof optionalFields)[number][];
}

const seriesOptions = options({
  particles: v.optional(flag, true),
  contacts: v.optional(flag, true),
  walls: v.optional(flag, true),
  fields: v.optional(v.array(oneOf(optionalFields), 'an array of names'), [
    'material',
    'velocity',
    'angularVelocity',
  ]),
});

/** Frames of an earlier run in the same place would pass for frames of this one. */
async function clearFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) {
    if (/^(particles|contacts|walls)(-\d{6,}(-\d+)?\.p?vtp(\.part)?|\.pvd)$/.test(name))
      await rm(join(folder, name));
  }
}

/** Frames that an attempt wrote after its last checkpoint. */
async function clearFrames(folder: string, first: number): Promise<void> {
  for (const name of await readdir(folder)) {
    const frame = /^(?:particles|contacts|walls)-(\d{6,})\b.*\.p?vtp(?:\.part)?$/.exec(name)?.[1];
    if (Number(frame) >= first) await rm(join(folder, name));
  }
}

const seriesMark = v.object({ frames: v.number(), lastTime: v.number(), indexes: v.array(markSchema) });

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
  const { fields, ...wanted } = check('vtkSeries', seriesOptions, input);
  const parts = (['particles', 'contacts', 'walls'] as Part[]).filter((part) => wanted[part]);
  if (parts.length === 0)
    throw new ScreeError('vtkSeries: particles, contacts and walls are all false. Keep at least one.');
  const whole = new Collection(`${folder}.pvd`);
  const separate = parts.map((part) => new Collection(join(folder, `${part}.pvd`)));
  let frames = 0;
  let lastTime = -Infinity;

  const addFrame = async (ranks: Ranks, time: number): Promise<void> => {
    if (time < lastTime) {
      throw new ScreeError(
        `vtkSeries: ${folder}.pvd is already past time ${time} s. Give each simulation its own series.`,
      );
    }
    if (frames === 0) {
      await clearFolder(folder);
      for (const collection of [whole, ...separate]) await collection.clear();
    }
    // A second record at the same time replaces the first.
    const isNew = time > lastTime;
    const fileOf = (part: Part): string =>
      `${part}-${String(isNew ? frames : frames - 1).padStart(6, '0')}.${extensionOf(part, ranks.size)}`;
    const failure = await ranks.run(writeFrame, {
      time,
      fields,
      files: parts.map((part) => ({ part, path: join(folder, fileOf(part)) })),
    });
    if (failure) throw Object.assign(new Error(failure), { syscall: 'write' });
    if (!isNew) return;
    await whole.add(
      time,
      parts.map((name) => ({ name, file: `${basename(folder)}/${fileOf(name)}` })),
    );
    for (const [index, name] of parts.entries())
      await separate[index].add(time, [{ name, file: fileOf(name) }]);
    frames++;
    lastTime = time;
  };
  const continuation: Continuation = {
    mark: async () => ({
      frames,
      lastTime,
      indexes: await Promise.all([whole, ...separate].map((collection) => collection.mark())),
    }),
    trim: async (input) => {
      const mark = check('vtkSeries', seriesMark, input);
      for (const [index, collection] of [whole, ...separate].entries())
        await collection.trim(mark.indexes[index]);
      await clearFrames(folder, mark.frames);
      ({ frames, lastTime } = mark);
    },
    options: [parts, fields],
  };
  return makeRecorder(
    'vtkSeries',
    `${folder}.pvd`,
    (driver, writing) => driver.request((ranks) => writing(addFrame(ranks, driver.time))),
    continuation,
  );
}
