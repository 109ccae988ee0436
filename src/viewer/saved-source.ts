// Frames from files.

import { EventEmitter } from 'node:events';
import { stat } from 'node:fs/promises';
import { basename, extname, resolve } from 'node:path';
import { piecesOf, readCollection, readDataSet } from '../io/read-vtk.js';
import { ScreeError } from '../scene/errors.js';
import { Simulation } from '../simulation.js';
import { assemble, type Frame, type Ingredients } from '../pictures/assemble.js';
import { LiveSource } from './live-source.js';
import type { Series, Status } from '../pictures/picture.js';
import { seriesInFile, type Source } from './source.js';
import { allowanceFor, thinned } from '../pictures/thinning.js';
import { setWatcher } from '../pictures/watch.js';

async function readFrame(files: string[], mostGrains: number): Promise<Frame> {
  const found: Ingredients = { time: 0, total: 0, materials: [], pieces: {}, grids: [] };
  let grains = 0;
  for (const file of files) {
    const name = basename(file, extname(file)).replace(/-\d{6,}$/, '');
    const pieces = await piecesOf(file);
    for (const path of pieces) {
      const data = await readDataSet(path);
      found.time = data.time;
      if ('types' in data) {
        found.grids.push([name, data]);
        continue;
      }
      const part =
        data.cells === 'Polys'
          ? name === 'grains'
            ? name
            : 'walls'
          : data.cells === 'Lines'
            ? 'contacts'
            : 'particles';
      if (part === 'particles') {
        found.total += data.points.length / 3;
        // Pieces are about even, and all of them might not fit in memory.
        grains ||= (pieces.length * data.points.length) / 3;
      }
      (found.pieces[part] ??= []).push(thinned(part, data, allowanceFor(mostGrains, grains, pieces.length)));
    }
  }
  return assemble(found);
}

class SavedSource extends EventEmitter implements Source {
  private latest: [key: number, frame: Promise<Frame>] | undefined;

  constructor(
    private readonly path: string,
    private readonly frames: [time: number, files: string[]][],
    private readonly mostGrains: number,
  ) {
    super();
  }

  status(): Status {
    return {
      title: basename(this.path),
      state: 'saved',
      frames: this.frames.map(([time], key) => ({ key, time })),
    };
  }

  async frame(key: number): Promise<Frame | undefined> {
    if (!(key in this.frames)) return undefined;
    if (this.latest?.[0] !== key) this.latest = [key, readFrame(this.frames[key][1], this.mostGrains)];
    return this.latest[1];
  }

  series(): Promise<Series[]> {
    return seriesInFile(this.path.replace(/\.\w+$/, '.csv'));
  }
}

async function checkpointSource(path: string, mostGrains: number): Promise<Source> {
  const source = new LiveSource(basename(path), mostGrains);
  setWatcher(source);
  try {
    await (await Simulation.load(path, { ranks: 1 })).close();
  } finally {
    setWatcher(undefined);
  }
  await source.finish('saved');
  if (source.status().frames.length === 0) throw new ScreeError(`${path} holds nothing to show.`);
  return source;
}

/** A series, its folder, one VTK file, or a checkpoint. */
export async function openSaved(given: string, mostGrains: number): Promise<Source> {
  const isFolder = (await stat(given).catch(() => undefined))?.isDirectory();
  const path = resolve(given) + (isFolder ? '.pvd' : '');
  if (!/\.(pvd|p?vtp|vtu)$/.test(path)) return checkpointSource(path, mostGrains);
  const frames = new Map<number, string[]>();
  if (!path.endsWith('.pvd')) frames.set((await readFrame([path], 1)).picture.time, [path]);
  else
    for (const { time, file } of await readCollection(path))
      frames.set(time, [...(frames.get(time) ?? []), file]);
  if (frames.size === 0) throw new ScreeError(`${given} has no frame yet. Wait for the run to write one.`);
  return new SavedSource(path, [...frames], mostGrains);
}
