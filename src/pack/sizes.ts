// Distributions of size, as checked plain data.

import * as v from 'valibot';
import { check, isList, numberThat, oneOf, options, show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { Checked } from './checked.js';
import { streams, uniform as random } from './random.js';
import { SizeCurve, type Band, type Basis } from './size-curve.js';

interface ConstantOptions {
  /** m */
  radius: number;
}

interface UniformOptions {
  /** m */
  minRadius: number;
  /** m */
  maxRadius: number;
  /** Whether the distribution is that of the spheres' number or of their mass. Default: 'number'. */
  by?: Basis;
}

interface LogNormalOptions extends UniformOptions {
  /** Before the distribution is cut to `minRadius` and `maxRadius` (m). */
  medianRadius: number;
  /** The geometric standard deviation before that cut, above 1: exp of the standard deviation of ln(radius). */
  geometricDeviation: number;
}

interface BimodalOptions {
  /** m */
  smallRadius: number;
  /** m */
  largeRadius: number;
  /** The share of the large spheres, from 0 to 1. */
  largeFraction: number;
  /** Whether that is a share of the number or of the mass. */
  by: Basis;
}

interface SieveOptions<List = ArrayLike<number>> {
  /** The openings of the sieves (m), rising or falling. */
  diameters: List;
  /** The fraction that passes each: 0 for the finest and 1 for the coarsest. */
  passing: List;
  /** Whether those are fractions of the mass or of the number. Default: 'mass'. */
  by?: Basis;
}

/** A distribution of size, made by one of the functions of `sizes`. */
export type Sizes = Readonly<
  | ({ kind: 'constant' } & ConstantOptions)
  | ({ kind: 'uniform' } & Required<UniformOptions>)
  | ({ kind: 'logNormal' } & Required<LogNormalOptions>)
  | ({ kind: 'bimodal' } & BimodalOptions)
  | ({ kind: 'sieve' } & Required<SieveOptions<readonly number[]>>)
>;

const checked = new Checked<Sizes>();

const length = numberThat((value) => value >= 1e-11 && value <= 1e12, 'a number from 1e-11 to 1e12 (m)');
const basis = oneOf(['number', 'mass']);
// A sum of fractions may miss 0 or 1 by round-off.
const fraction = v.pipe(
  numberThat(
    (value) => value > -1e-12 && value < 1 + 1e-12,
    'a fraction from 0 to 1; divide a percentage by 100',
  ),
  v.transform((value) => (value < 1e-12 ? 0 : value > 1 - 1e-12 ? 1 : value)),
);
const range = { minRadius: length, maxRadius: length, by: v.optional(basis, 'number') };

function listOf(item: v.GenericSchema<number>): v.GenericSchema<unknown, number[]> {
  return v.pipe(
    v.custom<ArrayLike<number>>(
      (value) => isList(value) && value.length >= 2,
      'an array of two or more numbers',
    ),
    v.transform((value) => Array.from(value)),
    v.array(item),
  );
}

function requireRising<Name extends string>(
  where: string,
  given: Record<Name, number>,
  lower: Name,
  upper: Name,
): void {
  if (given[lower] < given[upper]) return;
  throw new ScreeError(
    `${where}: ${upper} is ${given[upper]}; it must be above ${lower}, which is ${given[lower]}.`,
  );
}

function constant(input: ConstantOptions): Sizes {
  return checked.add({ kind: 'constant', ...check('sizes.constant', options({ radius: length }), input) });
}

function uniform(input: UniformOptions): Sizes {
  const given = check('sizes.uniform', options(range), input);
  requireRising('sizes.uniform', given, 'minRadius', 'maxRadius');
  return checked.add({ kind: 'uniform', ...given });
}

function logNormal(input: LogNormalOptions): Sizes {
  const geometricDeviation = numberThat(
    (value) => value > 1,
    'a number above 1: exp of the standard deviation of ln(radius)',
  );
  const given = check(
    'sizes.logNormal',
    options({ medianRadius: length, geometricDeviation, ...range }),
    input,
  );
  requireRising('sizes.logNormal', given, 'minRadius', 'maxRadius');
  if (given.medianRadius < given.minRadius || given.medianRadius > given.maxRadius) {
    throw new ScreeError(
      `sizes.logNormal: medianRadius is ${given.medianRadius}; it must be from minRadius, ${given.minRadius}, to ` +
        `maxRadius, ${given.maxRadius}.`,
    );
  }
  return checked.add({ kind: 'logNormal', ...given });
}

function bimodal(input: BimodalOptions): Sizes {
  const schema = options({ smallRadius: length, largeRadius: length, largeFraction: fraction, by: basis });
  const given = check('sizes.bimodal', schema, input);
  requireRising('sizes.bimodal', given, 'smallRadius', 'largeRadius');
  return checked.add({ kind: 'bimodal', ...given });
}

function sieve(input: SieveOptions): Sizes {
  const schema = options({
    diameters: listOf(length),
    passing: listOf(fraction),
    by: v.optional(basis, 'mass'),
  });
  const { diameters, passing, by } = check('sizes.sieve', schema, input);
  const refuse = (reason: string): never => {
    throw new ScreeError(`sizes.sieve: ${reason}`);
  };
  if (diameters.length !== passing.length)
    refuse(`there are ${diameters.length} diameters and ${passing.length} fractions; give one for each.`);
  if (diameters[0] > diameters[1]) for (const list of [diameters, passing]) list.reverse();
  for (let at = 1; at < diameters.length; at++) {
    if (diameters[at] <= diameters[at - 1])
      refuse(
        `the diameters ${diameters[at - 1]} and ${diameters[at]} are out of order; they must all rise or all fall.`,
      );
    if (passing[at] < passing[at - 1]) {
      refuse(
        `${passing[at - 1]} passes the diameter ${diameters[at - 1]}, but only ${passing[at]} passes ` +
          `${diameters[at]}. Give the cumulative fractions that pass, not those that are retained.`,
      );
    }
  }
  if (passing[0] !== 0 || passing[passing.length - 1] !== 1) {
    refuse(
      `passing is ${show(passing)}; it must run from 0 to 1. Add the diameter of the smallest grains with 0, and ` +
        'that of the largest with 1.',
    );
  }
  return checked.add({ kind: 'sieve', diameters, passing, by });
}

/** Distributions of size, for packers and inlets. */
export const sizes = Object.freeze({
  constant,
  /** Spread evenly over a range of radii. */
  uniform,
  /** Log-normal, cut to a range of radii. */
  logNormal,
  /** Two sizes. */
  bimodal,
  /** A grading curve, which is straight between its points on a logarithmic axis of diameter. */
  sieve,
});

export const sizesSchema: v.GenericSchema<unknown, Sizes> = checked.schema(
  ({ kind }) => Object.hasOwn(sizes, kind),
  ({ kind, ...given }) => sizes[kind](given as never),
  'a distribution, such as sizes.constant(...) or sizes.sieve(...)',
);

/** Thin bands, out to 12 deviations, beyond which there is no sphere. Each weighs by Simpson's rule. */
function logNormalBands(given: Required<LogNormalOptions>): Band[] {
  const { medianRadius, minRadius, maxRadius } = given;
  const [count, deviation] = [4096, Math.log(given.geometricDeviation)];
  const from = Math.max(-12, Math.log(minRadius / medianRadius) / deviation);
  const width = (Math.min(12, Math.log(maxRadius / medianRadius) / deviation) - from) / count;
  const score = (at: number): number => from + at * width;
  const radius = (at: number): number =>
    Math.min(maxRadius, Math.max(minRadius, medianRadius * Math.exp(deviation * score(at))));
  const density = (at: number): number => Math.exp((-score(at) * score(at)) / 2);
  return Array.from({ length: count }, (_, at) => ({
    low: radius(at),
    high: radius(at + 1),
    power: 0,
    weight: density(at) + 4 * density(at + 0.5) + density(at + 1),
  }));
}

function bandsOf(given: Sizes): Band[] {
  const single = (radius: number, weight: number): Band => ({ low: radius, high: radius, power: 0, weight });
  switch (given.kind) {
    case 'constant':
      return [single(given.radius, 1)];
    case 'uniform':
      return [{ low: given.minRadius, high: given.maxRadius, power: 1, weight: 1 }];
    case 'logNormal':
      return logNormalBands(given);
    case 'bimodal':
      return [
        single(given.smallRadius, 1 - given.largeFraction),
        single(given.largeRadius, given.largeFraction),
      ];
    case 'sieve':
      return given.diameters.slice(1).map((diameter, at) => ({
        low: given.diameters[at] / 2,
        high: diameter / 2,
        power: 0,
        weight: given.passing[at + 1] - given.passing[at],
      }));
  }
}

const curves = new WeakMap<Sizes, SizeCurve>();

export function curveOf(given: Sizes): SizeCurve {
  const curve = curves.get(given) ?? new SizeCurve(bandsOf(given), 'by' in given ? given.by : 'number');
  curves.set(given, curve);
  return curve;
}

/** m3 */
export function sphereVolume(radius: number): number {
  return (4 / 3) * Math.PI * radius * radius * radius;
}

/** Of a sphere (m3). */
export function meanVolume(given: Sizes): number {
  return (4 / 3) * Math.PI * curveOf(given).meanCube;
}

/** m */
export function largestRadius(given: Sizes): number {
  return curveOf(given).largest;
}

/** One radius from each of `count` strata (m). The seed sets only their order. */
export function drawRadii(given: Sizes, count: number, seed: number): Float64Array {
  const curve = curveOf(given);
  const radii = new Float64Array(count).map((_, row) => curve.stratum(row, count));
  for (let row = count - 1; row > 0; row--) {
    const other = Math.floor(random(seed, streams.shuffle, row) * (row + 1));
    const radius = radii[row];
    radii[row] = radii[other];
    radii[other] = radius;
  }
  return radii;
}
