// What the server sends to the page. Both import this file, so it imports nothing of Node's.

export type Point = [number, number, number];

export interface Field {
  name: string;
  components: number;
  values: Float32Array | Uint32Array;
}

/** Rows of one, two or three points each, with fields by row. Points are relative to the picture's origin (m). */
export interface Layer {
  points: Float32Array;
  fields: Field[];
}

/** The surfaces of grains that are no spheres. */
export interface Surfaces {
  points: Float32Array;
  triangles: Uint32Array;
  /** For each point, the id of its grain. */
  owners: Uint32Array;
}

export interface Picture {
  /** s */
  time: number;
  step?: number;
  /** The number of grains before thinning. */
  total: number;
  /** The middle and the size of the box round all that is shown (m). */
  origin: Point;
  size: Point;
  grains: Layer;
  surfaces: Surfaces;
  chains: Layer;
  walls: Layer;
  beams: Layer;
  sheets: Layer;
  cracks: Layer;
  /** The grids that can be sliced, with their fields, whose values are left out. */
  grids: { name: string; fields: Field[] }[];
  materials: string[];
}

export interface Status {
  title: string;
  state: 'saved' | 'running' | 'paused' | 'ended';
  /** Keys are never reused. */
  frames: { key: number; time: number }[];
}

export interface Series {
  name: string;
  columns: [name: string, values: number[]][];
}

/** What is shown, and how. */
export interface Settings {
  /** A choice of `choicesOf`, or '' for a plain colour. */
  colour: string;
  /** Of the colours. Default: that of the frame. */
  range?: [number, number];
  show: ('grains' | 'walls' | 'chains' | 'structures' | 'cracks')[];
  /** `at` runs from 0 to 1 across the scene. What is on the side of `hides` is hidden. */
  clip?: { axis: number; at: number; hides: 1 | -1 };
  slice?: { grid: string; choice: string; axis: number; at: number; range?: [number, number] };
}

/** One frame of `scree render`. */
export interface Shot {
  key: number;
  settings: Settings;
  box: Pick<Picture, 'origin' | 'size'>;
  /** The direction of the camera from the scene. */
  from: Point;
  zoom: number;
}

const tensorEntries = ['x.x', 'x.y', 'x.z', 'y.x', 'y.y', 'y.z', 'z.x', 'z.y', 'z.z'];

function partsOf(components: number): string[] {
  if (components === 3) return ['x', 'y', 'z'];
  if (components === 9) return tensorEntries;
  return components === 1 ? [] : Array.from({ length: components }, (_, part) => String(part));
}

/** A field's name gives its length, or for a tensor the mean of its diagonal. 'velocity.x' gives a component. */
export function choicesOf(fields: Field[]): string[] {
  return fields.flatMap(({ name, components }) => [
    name,
    ...partsOf(components).map((part) => `${name}.${part}`),
  ]);
}

export function valuesOf(fields: Field[], choice: string): Float32Array | Uint32Array | undefined {
  const field = fields.find((each) => choicesOf([each]).includes(choice));
  if (!field || field.components === 1) return field?.values;
  const { name, components, values } = field;
  const part = partsOf(components).indexOf(choice.slice(name.length + 1));
  return new Float32Array(values.length / components).map((_, row) => {
    const first = components * row;
    if (part >= 0) return values[first + part];
    if (components === 9) return (values[first] + values[first + 4] + values[first + 8]) / 3;
    let square = 0;
    for (let at = first; at < first + components; at++) square += values[at] ** 2;
    return Math.sqrt(square);
  });
}

/** Of the finite values; from infinity to less than that if there are none. */
export function rangeOf(values: Iterable<number> = []): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

/** Copies the rows of that width. */
export function selected<Values extends Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array>(
  values: Values,
  width: number,
  rows: ArrayLike<number>,
): Values {
  const result = new (values.constructor as new (length: number) => Values)(width * rows.length);
  for (let row = 0, at = 0; row < rows.length; row++)
    for (let from = width * rows[row], end = from + width; from < end; from++) result[at++] = values[from];
  return result;
}

export function rowsWhere(count: number, test: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(count);
  let kept = 0;
  for (let row = 0; row < count; row++) if (test(row)) rows[kept++] = row;
  return rows.subarray(0, kept);
}
