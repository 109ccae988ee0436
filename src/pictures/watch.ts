// A simulation's side of a live view.

import type { Driver } from '../control/driver.js';
import type { AddedField } from '../coupling/columns.js';
import { readers, type Part } from '../io/vtk-frame.js';
import { gridsOf } from '../io/vtk-series.js';
import { measureTotals, type Totals } from '../measure/totals.js';
import { defineOperation, type Operation } from '../parallel/ranks.js';
import { assemble, type Frame } from './assemble.js';
import { allowanceFor, thinned, type Allowance, type Piece } from './thinning.js';

/** Its queries are no calls of the script's, so a resumed script does not see them. */
export interface Watched {
  readonly step: number;
  look(mostGrains: number): Promise<Frame & { measured: Totals['measured'] }>;
}

export interface Watcher {
  /** Gives the most steps that may be made now. If that is none, it first waits a little. */
  beforeSteps(simulation: Watched): Promise<number>;
  /** It may ask for a look before it returns. */
  beforeClose(simulation: Watched): void;
}

// A global reaches another copy of the package too.
const watcherKey = Symbol.for('scree:watcher');

export function setWatcher(watcher: Watcher | undefined): void {
  Reflect.set(globalThis, watcherKey, watcher);
}

const fields = [
  'material',
  'mass',
  'velocity',
  'angularVelocity',
  'contactForce',
  'coordination',
  'stress',
] as const;

const gatherPieces: Operation<{ parts: Part[]; added: AddedField[]; allowance: Allowance }, Piece[][]> =
  defineOperation('viewPieces', async (rank, { parts, added, allowance }) => {
    const own: Piece[] = [];
    for (const part of parts)
      own.push(
        thinned(
          part,
          await readers[part](rank, { fields: part === 'particles' ? fields : [], added }),
          allowance,
        ),
      );
    return rank.communicator.gather(own);
  });

function watchedOf(driver: Driver): Watched {
  return {
    get step() {
      return driver.step;
    },
    look: (mostGrains) =>
      driver.enqueue(async (ranks) => {
        const { time, step, scene, couplers } = driver;
        const { measured } = await ranks.run(measureTotals, undefined);
        const parts: Part[] = [
          'particles',
          'contacts',
          'walls',
          ...(scene.forms.shapes.length > 0 ? (['grains'] as const) : []),
        ];
        const allowance = allowanceFor(mostGrains, measured.spheres, ranks.size);
        const byRank = await ranks.run(gatherPieces, { parts, added: couplers.addedFields(), allowance });
        // All ranks have all walls.
        const pieces = parts.map(
          (part, index) =>
            [part, byRank.slice(0, part === 'walls' ? 1 : undefined).map((own) => own[index])] as const,
        );
        const frame = assemble({
          ...{ time, step, total: measured.spheres },
          materials: scene.materials.all.map(({ name }) => name),
          pieces: Object.fromEntries(pieces),
          grids: structuredClone(await gridsOf(ranks, driver)),
        });
        return { ...frame, measured };
      }),
  };
}

/** Undefined unless the command line has asked for a view. */
export function watchOf(driver: Driver): { beforeSteps(): Promise<number>; beforeClose(): void } | undefined {
  const watcher = Reflect.get(globalThis, watcherKey) as Watcher | undefined;
  const watched = watchedOf(driver);
  return (
    watcher && {
      beforeSteps: () => watcher.beforeSteps(watched),
      beforeClose: () => watcher.beforeClose(watched),
    }
  );
}
