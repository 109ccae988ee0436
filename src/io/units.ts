export type Dimension = 'length' | 'velocity' | 'angular velocity' | 'density';

/** Sizes in SI units, with their spellings in lower case. */
type Units = [number, RegExp][];

const lengths: Units = [
  [1, /^(m|met(er|re)s?)$/],
  [1e3, /^km$/],
  [1e-1, /^dm$/],
  [1e-2, /^(cm|centimet(er|re)s?)$/],
  [1e-3, /^(mm|millimet(er|re)s?)$/],
  [1e-6, /^([uµμ]m|microns?|micromet(er|re)s?)$/],
  [1e-9, /^nm$/],
  [0.0254, /^(in|inch|inches)$/],
  [0.3048, /^(ft|feet)$/],
];

const angles: Units = [
  [1, /^(rad|radians?)$/],
  [Math.PI / 180, /^(deg|degrees?|°)$/],
];

const times: Units = [
  [1, /^(s|secs?|seconds?)$/],
  [1e-3, /^(ms|msec|milliseconds?)$/],
  [1e-6, /^([uµμ]s|microseconds?)$/],
  [60, /^(min|minutes?)$/],
  [3600, /^(h|hrs?|hours?)$/],
];

const masses: Units = [
  [1, /^kg$/],
  [1e-3, /^(g|grams?)$/],
  [1e-6, /^mg$/],
  [1e3, /^(t|tonnes?)$/],
];

const others: Units = [
  [0.01, /^(%|percent|(wt|vol|mass)[.\s-]*%)$/],
  [1, /^(-|1|hz|n|pa|j|w|k|n[ .*·]m)$/],
  [1e3, /^k(hz|n|pa|j|w)$/],
  [1e5, /^bar$/],
  [1e9, /^gpa$/],
];

/** Here the letter case tells milli from mega, or a torque from a nanometre. */
const byCase = new Map(Object.entries({ MPa: 1e6, mPa: 1e-3, MN: 1e6, mN: 1e-3, Nm: 1, Mg: 1e3 }));

export const unitExamples: Record<Dimension, string> = {
  length: 'm, km, dm, cm, mm, um, nm, in or ft',
  velocity: 'a length per second, such as m/s or mm/s',
  'angular velocity': 'rad/s, deg/s or rpm',
  density: 'kg/m3 or g/cm3',
};

function sizeAmong(units: Units, text: string): number | undefined {
  return units.find(([, names]) => names.test(text))?.[0];
}

/** The size of a quotient such as "mm/s", "kg/m^3" or "m s-2". */
function quotient(text: string, above: Units, below: Units, power: number): number | undefined {
  const parts = /^(\S+?)(?:\s*[/_]\s*(\p{L}+)\^?([23]?)|[ .*·](\p{L}+)\^?-([123]))$/u.exec(
    text.replace('²', '2').replace('³', '3').replace('¹', '1').replace('⁻', '-'),
  ) as (string | undefined)[] | null;
  if (!parts || Number((parts[3] ?? parts[5]) || 1) !== power) return undefined;
  const [top, bottom] = [sizeAmong(above, parts[1] ?? ''), sizeAmong(below, parts[2] ?? parts[4] ?? '')];
  if (top === undefined || bottom === undefined) return undefined;
  // Rounding makes g/cm3 exactly 1000.
  return bottom === 1 ? top : Number((top / bottom ** power).toPrecision(15));
}

/** The size of `unit` in SI units, or undefined if it is not a unit of `dimension`. */
export function unitFactor(unit: string, dimension: Dimension): number | undefined {
  const text = unit.trim().toLowerCase();
  if (dimension === 'length') return sizeAmong(lengths, text);
  if (dimension === 'velocity') return quotient(text, lengths, times, 1);
  if (dimension === 'density') return quotient(text, masses, lengths, 3);
  if (text === 'rpm') return Math.PI / 30;
  // "1/s" is rad/s, but "1/min" mostly counts turns.
  return quotient(text, angles, times, 1) ?? quotient(text, [[1, /^1$/]], times.slice(0, 1), 1);
}

function dimensionalFactor(unit: string): number | undefined {
  const factors = (Object.keys(unitExamples) as Dimension[]).map((dimension) => unitFactor(unit, dimension));
  return factors.find((factor) => factor !== undefined);
}

export function isUnit(text: string): boolean {
  return dimensionalFactor(text) !== undefined;
}

/** The size of a unit of any kind, for a column whose dimension is not known. A percentage becomes a fraction. */
export function anyUnitFactor(unit: string): number | undefined {
  const text = unit.trim().toLowerCase();
  return (
    byCase.get(unit.trim()) ??
    dimensionalFactor(text) ??
    sizeAmong([...angles, ...times, ...masses, ...others], text) ??
    quotient(text, [...lengths, ...angles], times, 2) ??
    quotient(text, masses, times, 1)
  );
}

/** A length unit other than the metre among the words of `prose`, outside a unit of density. */
export function mentionedUnit(prose: string): string | undefined {
  return prose
    .replace(/g\/cm/gi, '')
    .match(/\p{L}+/gu)
    ?.find((word) => !/^in$/i.test(word) && (unitFactor(word, 'length') ?? 1) !== 1);
}
