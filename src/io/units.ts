export type Dimension = 'length' | 'velocity' | 'angular velocity';

/** Each length unit in metres, with its spellings. */
const lengths: [number, RegExp][] = [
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

/** Each angle unit in radians. "1/s" is rad/s. */
const angles: [number, RegExp][] = [
  [1, /^(rad|1)$/],
  [Math.PI / 180, /^(deg|°)$/],
];

export const unitExamples: Record<Dimension, string> = {
  length: 'm, km, dm, cm, mm, um, nm, in or ft',
  velocity: 'a length per second, such as m/s or mm/s',
  'angular velocity': 'rad/s, deg/s or rpm',
};

/** The size of `unit` in SI units, or undefined if it is not a unit of `dimension`. */
export function unitFactor(unit: string, dimension: Dimension): number | undefined {
  const text = unit.trim().toLowerCase();
  if (dimension === 'angular velocity' && text === 'rpm') return Math.PI / 30;
  const base = dimension === 'length' ? text : /^(\S+?)(?:\s*[/_]\s*s(?:ec)?|[ .*·]s\^?-1)$/.exec(text)?.[1];
  if (base === undefined) return undefined;
  return (dimension === 'angular velocity' ? angles : lengths).find(([, names]) => names.test(base))?.[0];
}

export function isUnit(text: string): boolean {
  return (Object.keys(unitExamples) as Dimension[]).some((kind) => unitFactor(text, kind) !== undefined);
}

/** A length unit other than the metre among the words of `prose`. */
export function mentionedUnit(prose: string): string | undefined {
  return prose
    .match(/\p{L}+/gu)
    ?.find((word) => !/^in$/i.test(word) && (unitFactor(word, 'length') ?? 1) !== 1);
}
