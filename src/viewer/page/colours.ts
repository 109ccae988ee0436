// Colours for values, each with its legend.

import {
  interpolateInferno,
  interpolateRdYlBu,
  interpolateViridis,
  schemeTableau10,
} from 'd3-scale-chromatic';
import { axisOfColumn, labelOf, numberText } from '../../plot/figure.js';
import { rangeOf, valuesOf, type Field } from '../../pictures/picture.js';
import { make } from './elements.js';

export interface Colouring {
  /** Red, green, blue and opacity for each row. */
  colours: Uint8Array;
  legend?: HTMLElement;
}

const ramps = {
  grains: interpolateViridis,
  forces: (share: number) => interpolateInferno(0.3 + 0.62 * share),
  fluid: (share: number) => interpolateRdYlBu(1 - share),
};

function bytesOf(colour: string): number[] {
  const parts = colour.startsWith('#')
    ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
    : (colour.match(/\d+/g) ?? []);
  return [...parts.map(Number), 255];
}

function painted(count: number, palette: string[], placeOf: (row: number) => number): Uint8Array {
  const words = new Uint32Array(Uint8Array.from(palette.flatMap(bytesOf)).buffer);
  return new Uint8Array(new Uint32Array(count).map((_, row) => words[placeOf(row)]).buffer);
}

export function plain(count: number, colour: string): Colouring {
  return { colours: painted(count, [colour], () => 0) };
}

export function labelOfChoice(fields: Field[], choice: string): string {
  const axis = axisOfColumn(choice);
  const components = fields.find(({ name }) => name === choice)?.components ?? 1;
  return labelOf({
    ...axis,
    name: axis.name + (components === 9 ? ', mean normal' : components > 1 ? ', size' : ''),
  });
}

export function byMaterial(indices: Float32Array | Uint32Array, names: string[]): Colouring {
  const entries = [...new Set(indices)]
    .sort((a, b) => a - b)
    .slice(0, 20)
    .map((index) => {
      const swatch = make('span', 'swatch');
      swatch.style.background = schemeTableau10[index % 10];
      return make('div', '', swatch, names.at(index) ?? String(index));
    });
  return {
    colours: painted(indices.length, [...schemeTableau10], (row) => indices[row] % 10),
    legend: make('figure', '', make('figcaption', '', 'Material'), ...entries),
  };
}

/** A value that is not finite is grey. */
export function byField(
  fields: Field[],
  choice: string,
  kind: keyof typeof ramps,
  { range, owner }: { range?: [number, number]; owner?: string } = {},
): Colouring | undefined {
  const values = valuesOf(fields, choice);
  if (!values || values.length === 0) return undefined;
  const own = rangeOf(values);
  const [low, high] = own.map((end, at) => (Number.isFinite(range?.[at]) ? Number(range?.[at]) : end));
  const palette = [...Array.from({ length: 256 }, (_, step) => ramps[kind](step / 255)), '#888888'];
  const placeOf = (row: number): number =>
    Number.isFinite(values[row])
      ? Math.round(255 * Math.max(0, Math.min(1, high === low ? 0.5 : (values[row] - low) / (high - low))))
      : 256;
  const ramp = make('div', 'ramp');
  ramp.style.background = `linear-gradient(to right, ${palette.filter((_, step) => step % 15 === 0).join()})`;
  const digits = Math.max(3, Math.min(7, 2 + Math.ceil(Math.log10(Math.abs(high / (high - low)))) || 3));
  const ticks = [low, (low + high) / 2, high].map((value) => make('span', '', numberText(value, digits)));
  const caption = (owner ? `${owner}: ` : '') + labelOfChoice(fields, choice);
  return {
    colours: painted(values.length, palette, placeOf),
    legend: make('figure', '', make('figcaption', '', caption), ramp, make('div', 'ticks', ...ticks)),
  };
}
