// Pendular bridges between two spheres of radius 1, in a liquid of tension 1, for native/laws/parts/laplace_young.hpp.
//
// The Laplace-Young equation has the first integral  y cos(slope) + suction y^2 / 2 = force / (2 pi)  (Lian, Thornton
// and Adams 1993). So the radius of the neck and the filling angle give the suction and the force, and a quadrature
// gives the gap and the volume. As the spheres part the neck narrows, until the gap has a maximum: the rupture.

const [rows, columns] = [64, 64];

/** The ends of the table: volumes, and one over suctions. */
export const tabulated = { volume: [1e-7, 0.1], suction: [1e-4, 0.5] } as const;

interface Shape {
  gap: number;
  volume: number;
  suction: number;
  force: number;
}

function shapeOf(neck: number, filling: number, angle: number): Shape {
  const [rim, cap] = [Math.sin(filling), 2 * Math.sin(filling / 2) ** 2];
  const suction = (2 * (neck - rim * Math.sin(filling + angle))) / (rim * rim - neck * neck);
  const force = neck + (suction * neck * neck) / 2;
  // Simpson's rule in t, where y = neck + (rim - neck) t^2, which removes the pole at the neck.
  const intervals = 48;
  let [length, volume] = [0, 0];
  for (let node = 0; node <= intervals; node++) {
    const y = neck + (rim - neck) * (node / intervals) ** 2;
    const upright = force - (suction * y * y) / 2;
    const weight = (node % intervals === 0 ? 1 : 2 + 2 * (node % 2)) / (3 * intervals);
    const step =
      2 * weight * upright * Math.sqrt((rim - neck) / ((1 + (suction * (y + neck)) / 2) * (y + upright)));
    length += step;
    volume += step * y * y;
  }
  return {
    gap: 2 * (length - cap),
    volume: 2 * Math.PI * (volume - cap * cap * (1 - cap / 3)),
    suction,
    force,
  };
}

/** The last value from `low` to `high` that passes. */
function bisect(low: number, high: number, passes: (value: number) => boolean): number {
  for (let round = 0; round < 44; round++) {
    const middle = (low + high) / 2;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** A row of the table, for the bridges that `isSmaller` than the wanted one up to some filling angle. */
function rowOf(angle: number, isSmaller: (shape: Shape) => boolean): number[] {
  const at = (neck: number): Shape =>
    shapeOf(
      neck,
      bisect(Math.asin(neck), Math.PI / 2 - angle, (filling) => isSmaller(shapeOf(neck, filling, angle))),
      angle,
    );
  const ratio = 0.8;
  let neck = 0.95 * Math.cos(angle);
  while (!(at(neck).gap > 0)) neck *= ratio;
  const widest = bisect(neck, Math.min(neck / ratio, Math.cos(angle)), (trial) => at(trial).gap > 0);
  while (at(neck * ratio).gap > at(neck).gap) neck *= ratio;
  const narrowest = bisect(neck * ratio, widest, (trial) => at(trial * 1.001).gap > at(trial / 1.001).gap);

  const rupture = at(narrowest).gap;
  const samples = Array.from({ length: 2 * columns + 1 }, (_, index) => {
    const shape = at(widest * (narrowest / widest) ** ((index / (2 * columns)) ** 2));
    return { ...shape, place: Math.sqrt(Math.max(0, 1 - Math.sqrt(Math.max(0, 1 - shape.gap / rupture)))) };
  });
  const entries = Array.from({ length: columns }, (_, column) => {
    const place = column / (columns - 1);
    const next = Math.max(
      1,
      samples.findIndex((sample) => sample.place >= place),
    );
    const [before, after] = [samples[next - 1], samples[next]];
    const weight = (place - before.place) / (after.place - before.place);
    const between = (name: 'force' | 'volume'): number =>
      before[name] + weight * (after[name] - before[name]);
    return [between('force'), Math.log(between('volume'))];
  });
  return [Math.log(rupture), ...entries.flat()];
}

/** The logarithm that the first row is for, and the step to the next. */
export function rowSpacing(given: keyof typeof tabulated): [number, number] {
  const [least, most] = tabulated[given];
  return [Math.log(least), Math.log(most / least) / (rows - 1)];
}

const tables = new Map<string, number[]>();

export function bridgeTable(given: keyof typeof tabulated, angle: number): number[] {
  const [key, [first, step]] = [`${given} ${angle}`, rowSpacing(given)];
  const table =
    tables.get(key) ??
    Array.from({ length: rows }, (_, row) => {
      const size = Math.exp(first + row * step);
      return rowOf(
        angle,
        given === 'volume' ? ({ volume }) => volume < size : ({ suction }) => suction > 1 / size,
      );
    }).flat();
  tables.set(key, table);
  return table;
}
