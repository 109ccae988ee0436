// Has a headless browser draw the viewer's page, frame by frame.

import { execFile } from 'node:child_process';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { findProgram, installCommand } from '../engine/build-tools.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { byAxis } from '../scene/vectors.js';
import { cellFields } from '../pictures/assemble.js';
import { launchBrowser } from './browser.js';
import { choicesOf, rangeOf, valuesOf, type Picture, type Settings, type Shot } from '../pictures/picture.js';
import { serve } from './server.js';
import type { Source } from './source.js';

export interface RenderOptions
  extends Pick<Settings, 'show' | 'clip' | 'range'>, Pick<Shot, 'from' | 'zoom'> {
  colour?: string;
  slice?: { choice: string; axis: number; at: number };
  size: [number, number];
  /** Places in the series. */
  frames: number[];
  folder: string;
  video?: string;
  rate: number;
}

/** One box and one range of colours for all frames, so that they can be compared. */
async function survey(
  source: Source,
  keys: number[],
  options: RenderOptions,
): Promise<Pick<Shot, 'settings' | 'box'>> {
  const [colours, sliced]: number[][] = [[], []];
  const [grainChoices, gridChoices] = [new Set(['none']), new Set<string>()];
  const boxes: Pick<Picture, 'origin' | 'size'>[] = [];
  let { colour } = options;
  let grid: string | undefined;
  for (const key of keys) {
    const frame = await source.frame(key);
    if (!frame) continue;
    const { grains, origin, size } = frame.picture;
    for (const choice of choicesOf(grains.fields)) grainChoices.add(choice);
    colour ??= grainChoices.has('velocity') ? 'velocity' : 'none';
    colours.push(...rangeOf(valuesOf(grains.fields, colour)));
    if (size.some((side) => side > 0)) boxes.push({ origin, size });
    for (const [name, cells] of frame.grids) {
      const fields = cellFields(
        cells,
        new Uint32Array(cells.types.length).map((_, cell) => cell),
      );
      for (const choice of choicesOf(fields)) gridChoices.add(choice);
      const values =
        options.slice && name === (grid ?? name) ? valuesOf(fields, options.slice.choice) : undefined;
      if (values) grid = name;
      sliced.push(...rangeOf(values));
    }
  }
  const unknown = (flag: string, given: unknown, choices: Set<string>): Error =>
    new ScreeError(
      `${flag} is ${show(given)}, but these frames have ${[...choices].join(', ') || 'no fluid cells'}.`,
    );
  if (!grainChoices.has(colour ?? 'none')) throw unknown('--colour', colour, grainChoices);
  if (options.slice && grid === undefined) throw unknown('--slice', options.slice.choice, gridChoices);
  if (boxes.length === 0) throw new ScreeError('These frames hold nothing to draw.');
  const ends = byAxis((axis) =>
    rangeOf(boxes.flatMap(({ origin, size }) => [-0.5, 0.5].map((side) => origin[axis] + side * size[axis]))),
  );
  return {
    box: {
      origin: byAxis((axis) => (ends[axis][0] + ends[axis][1]) / 2),
      size: byAxis((axis) => ends[axis][1] - ends[axis][0]),
    },
    settings: {
      colour: colour === 'none' ? '' : (colour ?? ''),
      range: options.range ?? rangeOf(colours),
      show: options.show,
      clip: options.clip,
      slice: options.slice && { ...options.slice, grid: grid ?? '', range: rangeOf(sliced) },
    },
  };
}

async function encode(ffmpeg: string, folder: string, video: string, rate: number): Promise<void> {
  // Most players want even sides, and this layout of colours.
  const filter = /\.gif$/i.test(video)
    ? 'split[a][b];[a]palettegen[p];[b][p]paletteuse'
    : 'pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,format=yuv420p';
  const input = ['-nostdin', '-loglevel', 'error', '-y', '-framerate', String(rate), '-i', 'frame-%06d.png'];
  try {
    await mkdir(dirname(resolve(video)), { recursive: true });
    await promisify(execFile)(ffmpeg, [...input, '-vf', filter, `file:${resolve(video)}`], { cwd: folder });
  } catch (cause) {
    const reason = (cause as { stderr?: string }).stderr ?? (cause as Error).message;
    throw new ScreeError(`ffmpeg could not make ${video}: ${reason.trim()}\nThe frames are in ${folder}.`, {
      cause,
    });
  }
}

/** Writes frame-000000.png and so on, in place of any earlier ones. */
export async function render(
  source: Source,
  options: RenderOptions,
  onFrame: (done: number) => void,
): Promise<void> {
  const { folder, video, size, from, zoom } = options;
  const ffmpeg = findProgram('ffmpeg');
  if (video && !ffmpeg)
    throw new ScreeError(`A video needs ffmpeg. Run ${installCommand(['ffmpeg'])}, or leave --video out.`);
  const { frames } = source.status();
  const keys = options.frames.map((place) => frames[place].key);
  const common = { ...(await survey(source, keys, options)), from, zoom };
  const browser = await launchBrowser();
  const { address, server } = await serve(source, 0);
  try {
    await mkdir(folder, { recursive: true }).catch((cause: unknown) => {
      throw new ScreeError(
        `Cannot make the folder ${folder} (${(cause as Error).message}). Give another --out.`,
        { cause },
      );
    });
    for (const name of await readdir(folder))
      if (/^frame-\d{6}\.png$/.test(name)) await rm(join(folder, name));
    const page = await browser.newPage({ viewport: { width: size[0], height: size[1] } });
    page.setDefaultTimeout(600_000);
    await page.goto(`${address}#still`);
    for (const [index, key] of keys.entries()) {
      const draw = (shot: Shot): Promise<void> =>
        (Reflect.get(globalThis, 'shoot') as (shot: Shot) => Promise<void>)(shot);
      await page.evaluate(draw, { ...common, key });
      await page.screenshot({ path: join(folder, `frame-${String(index).padStart(6, '0')}.png`) });
      onFrame(index + 1);
    }
  } finally {
    await browser.close();
    server.close();
  }
  if (video && ffmpeg) await encode(ffmpeg, folder, video, options.rate);
}
