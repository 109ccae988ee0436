import { basename, extname, join } from 'node:path';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { Point, Settings } from '../pictures/picture.js';
import { render, type RenderOptions } from '../viewer/render.js';
import { openSaved } from '../viewer/saved-source.js';
import { defaultMostGrains } from '../pictures/thinning.js';
import { statusLine } from './status-line.js';

export interface RenderFlags extends Partial<
  Record<'out' | 'video' | 'colour' | 'range' | 'clip' | 'slice' | 'frames', string>
> {
  show: string;
  from: string;
  size: string;
  zoom: number;
  rate: number;
  mostGrains?: number;
}

const number = String.raw`([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)`;
const share = String.raw`(?::(0|1|0?\.\d+))?`;
const layer = '(?:grains|walls|chains|structures|cracks)';

function parts(
  flag: string,
  text: string,
  pattern: string,
  example: string,
  test: (numbers: number[]) => boolean = () => true,
): (string | undefined)[] {
  const found = new RegExp(`^${pattern}$`).exec(text)?.slice(1);
  if (found && test(found.map(Number))) return found;
  throw new ScreeError(`--${flag} is ${show(text)}; it must be ${example}.`);
}

function placesOf(text: string | undefined, count: number): number[] {
  const all = Array.from({ length: count }, (_, place) => place);
  if (text === undefined || text === 'last') return text ? all.slice(-1) : all;
  const wanted = `last, or FIRST[:LAST[:STRIDE]] from 0 to ${count - 1}`;
  const isInside = ([first, last, stride]: number[]): boolean =>
    first < count && !(last >= count || last < first || stride === 0);
  const [first, last = first, stride = 1] = parts(
    'frames',
    text,
    String.raw`(\d+)(?::(\d+)(?::(\d+))?)?`,
    wanted,
    isInside,
  );
  return all.slice(Number(first), Number(last) + 1).filter((_, at) => at % Number(stride) === 0);
}

function lookOf(
  flags: RenderFlags,
): Pick<RenderOptions, 'show' | 'from' | 'size' | 'range' | 'clip' | 'slice'> {
  parts(
    'show',
    flags.show,
    `${layer}(?:,${layer})*`,
    'some of grains, walls, chains, structures and cracks, with commas',
  );
  const fits = (sides: number[]): boolean => sides.every((side) => side >= 64 && side <= 8192);
  const range =
    flags.range &&
    parts(
      'range',
      flags.range,
      `${number}:${number}`,
      'two rising numbers, such as 0:2.5',
      ([low, high]) => high > low,
    );
  const clip =
    flags.clip && parts('clip', flags.clip, `([xyz])([-+])${share}`, 'a side to hide, such as y-, or y-:0.3');
  const slice =
    flags.slice &&
    parts(
      'slice',
      flags.slice,
      `(.+):([xyz])${share}`,
      'a field and an axis, such as pressure:y, or pressure:y:0.3',
    );
  const across = (axis: string = 'x', at: string = '0.5'): { axis: number; at: number } => ({
    axis: 'xyz'.indexOf(axis),
    at: Number(at),
  });
  return {
    show: flags.show.split(',') as Settings['show'],
    from: parts(
      'from',
      flags.from,
      [number, number, number].join(),
      'a direction, such as 0,-1,0',
      (each) => Math.hypot(...each) > 0,
    ).map(Number) as Point,
    size: parts(
      'size',
      flags.size,
      String.raw`(\d+)x(\d+)`,
      'like 1280x720, with sides from 64 to 8192',
      fits,
    ).map(Number) as [number, number],
    range: range ? (range.map(Number) as [number, number]) : undefined,
    clip: clip ? { ...across(clip[0], clip[2]), hides: clip[1] === '+' ? 1 : -1 } : undefined,
    slice: slice ? { choice: slice[0] ?? '', ...across(slice[1], slice[2]) } : undefined,
  };
}

export async function renderSaved(path: string, flags: RenderFlags): Promise<void> {
  const { colour, zoom, video, rate, mostGrains = defaultMostGrains } = flags;
  const look = lookOf(flags);
  const source = await openSaved(path, mostGrains);
  const frames = placesOf(flags.frames, source.status().frames.length);
  const folder = flags.out ?? join(path, '..', `${basename(path, extname(path))}-frames`);
  await render(source, { ...look, colour, zoom, video, rate, frames, folder }, (done) => {
    if (statusLine.isAvailable) statusLine.show(`Frame ${done} of ${frames.length}`);
  });
  statusLine.clear();
  console.log(
    `Wrote ${frames.length} ${frames.length === 1 ? 'frame' : 'frames'} in ${folder}${video ? `, and ${video}` : ''}`,
  );
}
