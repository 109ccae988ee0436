// The usual plots of a granular test.

import * as v from 'valibot';
import type { Profile } from '../measure/profile.js';
import type { SizeDistribution } from '../measure/size-distribution.js';
import type { Contacts } from '../measure/tables.js';
import { check, oneOf, options, wholeNumber } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { columnsOf, type PlotSource } from './columns.js';
import { axisOfColumn, inWords, type Axis, type Panel } from './figure.js';
import { draw, figureEntries, readSource, type FigureOptions } from './plot.js';

const plainOptions = options(figureEntries);

function panel(y: Axis, x: number[], curves: Record<string, number[]>): Panel {
  return {
    y,
    curves: Object.entries(curves).map(([name, values]) => ({ name: inWords(name), x, y: values })),
  };
}

// prettier-ignore
const ledgerTerms = [
  'kinetic', 'gravitational', 'elastic', 'friction', 'viscous', 'damping', 'wallWork', 'appliedWork', 'inserted',
];

/** The terms of the ledger that are not zero throughout, and its imbalance, from a series of `sim.energy()`. */
export async function plotEnergy(
  path: string | URL,
  source: PlotSource,
  settings: FigureOptions = {},
): Promise<void> {
  const given = check('plotEnergy', plainOptions, settings);
  const columns = await readSource('plotEnergy', path, source);
  if (!columns.names.includes('imbalance'))
    throw new ScreeError('plotEnergy: the source has no ledger. Record csvSeries(path, () => sim.energy()).');
  const time = columns.column('time');
  const terms = ledgerTerms
    .map((name) => [name, columns.column(name)] as const)
    .filter(([name, values]) => name === 'kinetic' || values.some((value) => value !== 0));
  const panels = [
    panel({ name: 'Energy', unit: 'J' }, time, Object.fromEntries(terms)),
    panel(axisOfColumn('imbalance'), time, { imbalance: columns.column('imbalance') }),
  ];
  await draw('plotEnergy', path, { x: axisOfColumn('time'), panels }, given, columns);
}

export interface StressStrainOptions extends FigureOptions {
  /** Of the compression. Default: 'z'. */
  axis?: 'x' | 'y' | 'z';
}

const stressStrainOptions = options({ ...figureEntries, axis: v.optional(oneOf(['x', 'y', 'z']), 'z') });

/** q, p and the volumetric strain against the axial compression, from a series of whole measurements. */
export async function plotStressStrain(
  path: string | URL,
  source: PlotSource,
  settings: StressStrainOptions = {},
): Promise<void> {
  const { axis, ...given } = check('plotStressStrain', stressStrainOptions, settings);
  const columns = await readSource('plotStressStrain', path, source);
  const strain = columns.column(`strain.${axis}.${axis}`).map((value) => 0 - value);
  const stresses = { 'Deviator q': columns.column('deviator'), 'Pressure p': columns.column('pressure') };
  const panels = [
    panel({ name: 'Stress', unit: 'Pa' }, strain, stresses),
    panel({ name: 'Dilation' }, strain, { volumetricStrain: columns.column('volumetricStrain') }),
  ];
  await draw('plotStressStrain', path, { x: { name: 'Axial compressive strain' }, panels }, given, columns);
}

/** The sieve curves of `sim.sizeDistribution()`. */
export async function plotSizes(
  path: string | URL,
  sizes: SizeDistribution,
  settings: FigureOptions = {},
): Promise<void> {
  const given = check('plotSizes', plainOptions, settings);
  const columns = await columnsOf('plotSizes', sizes);
  const diameter = columns.column('diameter');
  const curves = { byMass: columns.column('byMass'), byNumber: columns.column('byNumber') };
  const x = { ...axisOfColumn('diameter'), log: diameter[diameter.length - 1] > 10 * diameter[0] };
  await draw(
    'plotSizes',
    path,
    { x, panels: [panel({ name: 'Fraction passing' }, diameter, curves)] },
    given,
  );
}

/** The porosity, velocity and normal stresses of `sim.profile()`. */
export async function plotProfile(
  path: string | URL,
  profile: Profile,
  settings: FigureOptions = {},
): Promise<void> {
  const given = check('plotProfile', plainOptions, settings);
  const columns = await columnsOf('plotProfile', profile);
  const position = columns.column('position');
  const entries = (name: string, width: number, places: Record<string, number>): Panel => {
    const curves = Object.entries(places).map(([label, place]): [string, number[]] => [
      `${name}${label}`,
      columns.column(name).filter((_, at) => at % width === place),
    ]);
    return panel(axisOfColumn(name), position, Object.fromEntries(curves));
  };
  const panels = [
    entries('porosity', 1, { '': 0 }),
    entries('velocity', 3, { '.x': 0, '.y': 1, '.z': 2 }),
    entries('stress', 9, { '.x.x': 0, '.y.y': 4, '.z.z': 8 }),
  ];
  await draw('plotProfile', path, { x: axisOfColumn('position'), panels }, given);
}

export interface RoseOptions extends Pick<FigureOptions, 'title'> {
  /** Normals are projected on it. Angles run from its first axis to its second. Default: 'xz'. */
  plane?: 'xy' | 'xz' | 'yz';
  /** Sectors in half a turn, up to 180. Default: 18. */
  bins?: number;
  /** Each sector's share of the contacts, or their mean normal force. Default: 'contacts'. */
  of?: 'contacts' | 'force';
}

const roseOptions = options({
  title: figureEntries.title,
  plane: v.optional(oneOf(['xy', 'xz', 'yz']), 'xz'),
  bins: v.optional(wholeNumber(2, 180), 18),
  of: v.optional(oneOf(['contacts', 'force']), 'contacts'),
});

/** The directions of the contacts between grains, from `sim.contacts()`. */
export async function plotRose(
  path: string | URL,
  contacts: Contacts,
  settings: RoseOptions = {},
): Promise<void> {
  const { title, plane, bins, of } = check('plotRose', roseOptions, settings);
  const columns = await columnsOf('plotRose', contacts);
  const [normal, force] = [columns.column('normal'), columns.column('normalForce')];
  const [first, second] = [0, 1].map((place) => 'xyz'.indexOf(plane[place]));
  const [counts, forces] = [new Float64Array(bins), new Float64Array(bins)];
  columns.column('againstWall').forEach((isWall, row) => {
    const [along, across] = [normal[3 * row + first], normal[3 * row + second]];
    if (isWall || Math.hypot(along, across) < 1e-9) return;
    const bin = (Math.round((bins * Math.atan2(across, along)) / Math.PI) + bins) % bins;
    counts[bin]++;
    forces[bin] += force[row];
  });
  const total = counts.reduce((sum, count) => sum + count);
  if (total === 0)
    throw new ScreeError(`plotRose: no contact between grains has a direction in the plane ${plane}.`);
  const half = Array.from(counts, (count, bin) =>
    of === 'force' ? forces[bin] / (count || 1) : count / total,
  );
  const angles = Array.from({ length: 2 * bins }, (_, bin) => (180 * bin) / bins);
  const y = of === 'force' ? { name: 'Mean normal force', unit: 'N' } : { name: 'Share of the contacts' };
  const figure = {
    x: { name: `angle from ${plane[0]} towards ${plane[1]}`, unit: 'degrees' },
    panels: [panel(y, angles, { [of]: [...half, ...half] })],
    isRose: true,
  };
  await draw('plotRose', path, figure, { title, reference: {} });
}
