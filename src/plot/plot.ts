import { resolve } from 'node:path';
import * as v from 'valibot';
import { pathName } from '../io/input-file.js';
import { isRecorder, outputPath } from '../io/recorder.js';
import { check, oneOf, options, show, text } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import { columnsOf, type Columns, type PlotSource } from './columns.js';
import { axisOfColumn, axisOfLabel, inWords, type Axis, type Curve, type Figure } from './figure.js';
import { writeFigure } from './write-figure.js';

/** A level, a function of x, a column of the source, or points of its own. */
export type Reference =
  number | ((x: number) => number) | string | { x: ArrayLike<number>; y: ArrayLike<number> };

export interface FigureOptions {
  title?: string;
  /** By their names in the legend. They are dashed, in the first panel. */
  reference?: Readonly<Record<string, Reference>>;
}

export interface PlotOptions extends FigureOptions {
  /** A column, or one under its label, such as `{ 'Time of the heat (s)': 'heatTime' }`. Default: 'time'. */
  x?: string | Readonly<Record<string, string>>;
  /** A panel for each column, or for each label, such as `{ 'Speed (m/s)': ['oil', 'grains'] }`. */
  y: string | readonly string[] | Readonly<Record<string, string | readonly string[]>>;
  /** The axes that are logarithmic. They leave out values of 0 or less. Default: none. */
  log?: 'x' | 'y' | 'both';
}

export const figureEntries = {
  title: v.optional(text),
  reference: v.optional(v.record(text, v.unknown(), 'an object of references by name'), {}),
};

const names = v.union([
  v.pipe(
    text,
    v.transform((name) => [name]),
  ),
  v.pipe(v.array(text), v.minLength(1)),
]);
const plotOptions = options({
  x: v.optional(
    v.union(
      [text, v.pipe(v.record(text, text), v.entries(1, 'one column'))],
      "a column's name, or { label: name }",
    ),
    'time',
  ),
  y: v.union(
    [names, v.pipe(v.record(text, names), v.minEntries(1, 'at least one column'))],
    'the name of a column, an array of names, or { label: names }',
  ),
  log: v.optional(oneOf(['x', 'y', 'both'])),
  ...figureEntries,
});

async function referenceCurve(
  where: string,
  name: string,
  given: unknown,
  x: number[],
  columns?: Columns,
): Promise<Curve> {
  if (typeof given === 'string' && columns) return { name, x, y: columns.column(given) };
  if (typeof given === 'number' || typeof given === 'function') {
    const finite = x.filter(Number.isFinite).sort((a, b) => a - b);
    const [first, last] = [finite[0], finite[finite.length - 1]];
    const even = Array.from({ length: 201 }, (_, row) => first + ((last - first) * row) / 200);
    const along = [...new Set([...even, ...(finite.length < 200 ? finite : [])])].sort((a, b) => a - b);
    const y = along.map((at): unknown =>
      typeof given === 'number' ? given : (given as (at: number) => unknown)(at),
    );
    return referenceCurve(where, name, { x: along, y }, x);
  }
  if (typeof given !== 'object')
    throw new ScreeError(
      `${where}: the reference ${show(name)} is ${show(given)}; it must be a number, a function of x, or { x, y }.`,
    );
  const own = await columnsOf(`${where} (the reference ${show(name)})`, given);
  return { name, x: own.column('x'), y: own.column('y') };
}

/** Adds the references, checks the curves, and writes the files. */
export async function draw(
  where: string,
  path: string | URL,
  figure: Figure,
  { title, reference }: { title?: string; reference: Record<string, unknown> },
  columns?: Columns,
): Promise<void> {
  const { curves } = figure.panels[0];
  for (const [name, given] of Object.entries(reference))
    curves.push({ ...(await referenceCurve(where, name, given, curves[0].x, columns)), isReference: true });
  for (const { name, x, y } of figure.panels.flatMap((panel) => panel.curves)) {
    if (x.length !== y.length || x.length === 0)
      throw new ScreeError(
        `${where}: ${show(name)} has ${y.length} values for ${x.length} of x; give as many of each, and at least one.`,
      );
    const row = x.findIndex((along, at) => !Number.isFinite(along + y[at]));
    if (row >= 0)
      warn(
        'SCREE_PLOT_GAP',
        `${where}: point ${row} of ${show(name)} is (${x[row]}, ${y[row]}). Points that are not finite leave gaps.`,
      );
  }
  await writeFigure(where, path, { ...figure, title });
}

/** As `columnsOf`, for a plot that is to be written at `path`. */
export function readSource(where: string, path: string | URL, source: PlotSource): Promise<Columns> {
  const isPath = typeof source === 'string' || source instanceof URL;
  const file = isRecorder(source) ? source.path : isPath ? resolve(pathName(where, source)) : undefined;
  if (file === outputPath(where, path))
    throw new ScreeError(
      `${where}: the plot would replace its source, ${file}. Give it another name, or no ending.`,
    );
  return columnsOf(where, source);
}

/** Draws columns as `path.svg` and `path.png`, with their numbers in `path.plot.csv`. A path with an ending gets that format. */
export async function plot(path: string | URL, source: PlotSource, settings: PlotOptions): Promise<void> {
  const { x, y, log, ...rest } = check('plot', plotOptions, settings);
  const columns = await readSource('plot', path, source);
  const [across, along]: [Axis, string] =
    typeof x === 'string' ? [axisOfColumn(x), x] : [axisOfLabel(Object.keys(x)[0]), Object.values(x)[0]];
  const groups: [Axis, string[]][] = Array.isArray(y)
    ? y.map((name) => [axisOfColumn(name), [name]])
    : Object.entries(y).map(([label, group]) => [axisOfLabel(label), group]);
  const panels = groups.map(([axis, group]) => ({
    y: { ...axis, log: log === 'y' || log === 'both' },
    curves: group.map((name) => ({ name: inWords(name), x: columns.column(along), y: columns.column(name) })),
  }));
  await draw('plot', path, { x: { ...across, log: log === 'x' || log === 'both' }, panels }, rest, columns);
}
