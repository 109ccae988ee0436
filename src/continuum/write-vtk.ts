import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { CouplerGrid } from '../coupling/coupler.js';
import { outputChannel, type Output } from '../engine/channels.js';
import { outputPath } from '../io/recorder.js';
import { writeGrid, writePolyData } from '../io/vtk-xml.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { apply, plus } from '../scene/vectors.js';
import type { CoarseFields } from './coarse-grain.js';
import type { GrainTable } from './tessellate.js';

function hexahedra({
  cells: [nx, ny, nz],
  origin,
  edges,
  count,
}: CoarseFields): Omit<CouplerGrid, 'cellData'> {
  const [row, layer] = [nx + 1, (nx + 1) * (ny + 1)];
  const points = new Float64Array(3 * layer * (nz + 1));
  for (let point = 0; point < points.length / 3; point++) {
    const [i, j, k] = [point % row, Math.floor((point % layer) / row), Math.floor(point / layer)];
    points.set(plus(origin, apply(edges, [i / nx, j / ny, k / nz])), 3 * point);
  }
  const corners = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
  const connectivity = new Uint32Array(8 * count).map((_, at) => {
    const cell = at >> 3;
    return (
      (cell % nx) +
      row * (Math.floor(cell / nx) % ny) +
      layer * Math.floor(cell / (nx * ny)) +
      corners[at & 7]
    );
  });
  const offsets = new Uint32Array(count).map((_, cell) => 8 * (cell + 1));
  return { points, connectivity, offsets, types: new Uint8Array(count).fill(12) };
}

/** Writes all typed arrays of a table: those of grains on points, as `path.vtp`, and fields on cells, as `path.vtu`. */
export async function writeVtk(
  path: string | URL,
  table: Pick<GrainTable, 'count' | 'position'> | CoarseFields,
): Promise<void> {
  const { position, count, time = 0, ...rest } = { ...table } as Partial<GrainTable>;
  if (!(position instanceof Float64Array) || !count || position.length !== 3 * count)
    throw new ScreeError(
      `writeVtk: the table is ${show(table)}; give the result of await tessellate(), microStrain() or coarseGrain().`,
    );
  const arrays = Object.entries(rest).filter(
    ([, values]) => values instanceof Float64Array || values instanceof Uint32Array,
  );
  for (const [name, { length }] of arrays) {
    if (length === 0 || length % count !== 0)
      throw new ScreeError(
        `writeVtk: ${name} has ${length} entries; it must have as many for each of the ${count} rows.`,
      );
  }
  const file = outputPath('writeVtk', path).replace(/\.vt[pu]$/, '') + ('edges' in table ? '.vtu' : '.vtp');
  try {
    await mkdir(dirname(file), { recursive: true });
    if ('edges' in table)
      await writeGrid(file, time, { ...hexahedra(table), cellData: Object.fromEntries(arrays) });
    else {
      const pointData = arrays.map(([name, values]) => ({ name, components: values.length / count, values }));
      await writePolyData(file, { time, points: position, cells: 'Verts', pointData });
    }
  } catch (cause) {
    throw new ScreeError(
      `writeVtk: cannot write ${file} (${(cause as Error).message}). Check the folder and the disk.`,
      { cause },
    );
  }
  outputChannel.publish({ path: file } satisfies Output);
}
