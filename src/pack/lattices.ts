import * as v from 'valibot';
import { check, nonNegative, options, positive, type Vector } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import type { SphereTable } from '../scene/sphere-table.js';
import { keepInside } from './keep-inside.js';
import { mostPacked } from './limits.js';
import { noPeriod, regionBounds, requireEnds } from './region-extent.js';
import { regionSchema, type Region } from './regions.js';

export interface LatticeOptions {
  region: Region;
  /** m */
  radius: number;
  /** Between the surfaces of neighbours (m). Default: 0. */
  gap?: number;
}

const latticeOptions = options({
  region: regionSchema,
  radius: positive('m'),
  gap: v.optional(nonNegative('m'), 0),
});

/** Lengths are in distances between neighbours. */
interface Pattern {
  /** Between sites, rows and layers. */
  pitch: Vector;
  /** Of a row along x, and of a layer along y. */
  shift(row: number, layer: number): [number, number];
}

async function fill(where: string, input: LatticeOptions, pattern: Pattern): Promise<SphereTable> {
  const { region, radius, gap } = check(where, latticeOptions, input);
  const spacing = 2 * radius + gap;
  const [sites, rows, layers] = requireEnds(where, region, noPeriod).map((side, axis) =>
    Math.max(0, Math.floor((side - 2 * radius) / (spacing * pattern.pitch[axis]) + 1e-6) + 1),
  );
  const count = sites * rows * layers;
  if (count > mostPacked) {
    throw new ScreeError(
      `${where}: the box round the region holds ${count} spheres of radius ${radius}, and the limit is ` +
        `${mostPacked}. Check that both are in metres.`,
    );
  }
  const { min } = regionBounds(region);
  const position = new Float64Array(3 * count);
  for (let line = 0; count > 0 && line < rows * layers; line++) {
    const [row, layer] = [line % rows, Math.floor(line / rows)];
    const [alongX, alongY] = pattern.shift(row, layer);
    for (let site = 0, at = 3 * line * sites; site < sites; site++) {
      position[at++] = min[0] + radius + spacing * (site + alongX);
      position[at++] = min[1] + radius + spacing * (row * pattern.pitch[1] + alongY);
      position[at++] = min[2] + radius + spacing * layer * pattern.pitch[2];
    }
  }
  const kept = await keepInside(region, { count, position, radius: new Float64Array(count).fill(radius) });
  if (kept.count > 0) return kept;
  throw new ScreeError(
    `${where}: no sphere of radius ${radius} fits in the region. Check that both are in metres.`,
  );
}

/** The spheres of a simple cubic lattice that lie wholly in a region. It starts at the lowest corner of its bounds. */
export function cubicLattice(input: LatticeOptions): Promise<SphereTable> {
  return fill('cubicLattice', input, { pitch: [1, 1, 1], shift: () => [0, 0] });
}

/** The same for hexagonal close packing, with rows along x and layers that alternate along z. */
export function hexagonalLattice(input: LatticeOptions): Promise<SphereTable> {
  return fill('hexagonalLattice', input, {
    pitch: [1, Math.sqrt(3) / 2, Math.sqrt(2 / 3)],
    shift: (row, layer) => [((row + layer) % 2) / 2, ((layer % 2) * Math.sqrt(3)) / 6],
  });
}
