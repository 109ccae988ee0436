import type { Driver } from '../control/driver.js';
import type { CouplerGrid } from '../coupling/coupler.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import { check, finite } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';
import { joined } from '../scene/joined.js';
import { cellSizeOf, type StructureDescription } from '../scene/structures.js';

/** A structure of one simulation. Its nodes are bodies, which `updateSpheres` fixes, moves and loads. */
export interface Structure {
  /** Counts from 0 in order of insertion. */
  readonly index: number;
  /** Of its nodes, in the order of its plan. */
  readonly ids: Uint32Array;
  /** On a membrane along its triangles' normals, and on a solid outwards (Pa). It follows the surface. */
  setPressure(pressure: number): void;
  /** For each cell of its plan: 1 if it holds, or else 0; and its greatest tension (Pa). */
  cells(): Promise<{ intact: Uint8Array; stress: Float64Array }>;
}

/** The cells that hold, in no order, with their nodes' positions. */
interface IntactCells {
  cell: Uint32Array;
  stress: Float64Array;
  corners: Float64Array;
}

export const gatherCells: Operation<number, IntactCells> = defineOperation(
  'cells',
  async ({ communicator, subdomain }, index) => {
    const parts = await communicator.gather(await subdomain.command<IntactCells>('cells', { index }));
    return {
      cell: joined(
        Uint32Array,
        parts.map(({ cell }) => cell),
      ),
      stress: joined(
        Float64Array,
        parts.map(({ stress }) => stress),
      ),
      corners: joined(
        Float64Array,
        parts.map(({ corners }) => corners),
      ),
    };
  },
);

export function structureHandle(driver: Driver, { index, plan, firstId }: StructureDescription): Structure {
  const requirePresent = (where: string): void => {
    driver.requireOpen();
    if (driver.scene.forms.structures.at(index)?.firstId !== firstId)
      throw new ScreeError(`${where}: the structure was added after the restored snapshot. Add it again.`);
  };
  return {
    index,
    ids: new Uint32Array(plan.nodes.length / 3).map((_, node) => firstId + node),
    setPressure: (pressure) => {
      requirePresent('setPressure');
      if (plan.kind === 'beams')
        throw new ScreeError(
          'setPressure: beams have no side to press on. Load their nodes with updateSpheres.',
        );
      driver.scene.setPressure(index, check('setPressure', finite('Pa'), pressure));
    },
    cells: async () => {
      requirePresent('cells');
      const found = await driver.run(gatherCells, index);
      const count = plan.cells.length / cellSizeOf(plan);
      const [intact, stress] = [new Uint8Array(count), new Float64Array(count)];
      for (const [row, cell] of found.cell.entries()) [intact[cell], stress[cell]] = [1, found.stress[row]];
      return { intact, stress };
    },
  };
}

/** VTK's numbers for a line, a triangle and a tetrahedron. */
const cellTypes = { beams: 3, membrane: 5, solid: 10 };

/** Each cell has points of its own, so that none is drawn across a periodic cell. */
export function structureGrid(all: readonly (readonly [StructureDescription, IntactCells])[]): CouplerGrid {
  const rows = all.flatMap(([{ index, plan }, found]) =>
    Array.from(found.cell, (cell, row) => ({ index, plan, found, cell, row })).sort(
      (a, b) => a.cell - b.cell,
    ),
  );
  const points = joined(
    Float64Array,
    rows.map(({ plan, found, row }) =>
      found.corners.subarray(3 * cellSizeOf(plan) * row, 3 * cellSizeOf(plan) * (row + 1)),
    ),
  );
  let end = 0;
  return {
    points,
    connectivity: new Uint32Array(points.length / 3).map((_, point) => point),
    offsets: Uint32Array.from(rows, ({ plan }) => (end += cellSizeOf(plan))),
    types: Uint8Array.from(rows, ({ plan }) => cellTypes[plan.kind]),
    cellData: {
      structure: Uint32Array.from(rows, ({ index }) => index),
      stress: Float64Array.from(rows, ({ found, row }) => found.stress[row]),
      thickness: Float64Array.from(rows, ({ plan }) => plan.details.thickness),
    },
  };
}
