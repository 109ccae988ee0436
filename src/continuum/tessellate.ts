import { check, options } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import { vectorAt } from '../scene/vectors.js';
import type { Simulation } from '../simulation.js';
import { Domain } from './domain.js';
import { powerDiagram, type PowerDiagram } from './power-diagram.js';
import { isSimulation, readSample, sampleEntries, type Positions, type SampleOptions } from './sample.js';

/** Grains as flat arrays. */
export interface GrainTable {
  /** s; 0 for measured positions. */
  time: number;
  count: number;
  id: Uint32Array;
  /** m */
  position: Float64Array;
  radius: Float64Array;
}

export interface Tessellation extends GrainTable {
  /** Of each grain's cell (m3). */
  volume: Float64Array;
  /** 1 less the grain's volume over that. */
  porosity: Float64Array;
  /** Of a simulation: the mean over the cell, tension positive (Pa); nine entries a grain, row by row. */
  stress?: Float64Array;
}

export const diagrams = new WeakMap<Tessellation, PowerDiagram>();
const mostGrains = 5e6;

/** Gives each grain its cell of the power diagram. The cells fill the sample. */
export async function tessellate(
  source: Simulation | Positions,
  settings: SampleOptions = {},
): Promise<Tessellation> {
  const sample = await readSample(
    'tessellate',
    source,
    check('tessellate', options(sampleEntries), settings),
  );
  const { time, id, position, radius, solid } = sample;
  const count = id.length;
  if (count === 0 || count > mostGrains)
    throw new ScreeError(`tessellate: there are ${count} grains; it takes from 1 to ${mostGrains}.`);
  const ownStress = isSimulation(source) ? (await source.particleStresses()).stress : undefined;
  const domain = new Domain('tessellate', sample);
  const diagram = await powerDiagram('tessellate', domain, sample);
  const { volume } = diagram;
  const empty = id.filter((_, row) => !(volume[row] > 0));
  if (empty.length > 0) {
    const reason = domain.holds(vectorAt(position, id.indexOf(empty[0])))
      ? 'lies within larger ones'
      : 'is outside the box';
    warn(
      'SCREE_EMPTY_CELL',
      `tessellate: ${empty.length} of ${count} grains have no cell, and so a volume, porosity and stress of 0. The ` +
        `first, ${empty[0]}, ${reason}.`,
    );
  }
  const filled = volume.map((size, row) => (size > 0 ? solid[row] / size : 0));
  const cells: Tessellation = {
    ...{ time, count, id, position, radius, volume },
    porosity: filled.map((share, row) => (volume[row] > 0 ? 1 - share : 0)),
    ...(ownStress && { stress: ownStress.map((entry, at) => entry * filled[Math.floor(at / 9)]) }),
  };
  diagrams.set(cells, diagram);
  return cells;
}
