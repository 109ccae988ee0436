// The equations of heat for one state of the scene: on the ranks if it is dry, and with the pores if it is wet.

import {
  attemptHeat,
  keepHeat,
  openHeat,
  outflowOf,
  type Attempt,
  type HeatStep,
  type HeatTotals,
  type Survey,
} from '../../src/heat/conduction.js';
import type { Ranks } from '../../src/parallel/ranks.js';
import { show } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import type { Scene } from '../../src/scene/scene.js';
import { kindsOf, type Borders } from './borders.js';

export interface HeatSystem {
  /** The walls', and then those of a fluid's faces and injection points. */
  readonly borders: Borders;
  readonly survey: Survey;
  readonly totals: HeatTotals;
  /** The fluid's heat now, and how much of it is new since it was last kept (J). */
  readonly fluid: { heat: number; inserted: number };
  /** `outlets` are the temperatures of what leaves by each face and injection point. */
  attempt(step: Omit<HeatStep, 'stable'>): Promise<Attempt & { outlets?: Float64Array }>;
  /** W */
  outflow(ids: Uint32Array, values: Float64Array): Promise<number>;
  /** Gives the spheres' totals and the fluid's heat. */
  keep(accept: boolean): Promise<[HeatTotals, number]>;
}

function refuseMaterial({ materials, heat }: Scene, index: number): never {
  const material = materials.all[index];
  const needed = [
    ...(['conductivity', 'heatCapacity'] as const).filter((name) => material[name] === undefined),
    ...(heat?.conductance === 'hertz' && (material.realYoung ?? material.young) === undefined
      ? ['realYoung']
      : []),
    ...(heat?.conductance === 'hertz' && material.poisson === undefined ? ['poisson'] : []),
  ];
  throw new ScreeError(
    `thermal: the material ${show(material.name)} has spheres but no ${needed.join(' and no ')}, which the ` +
      `conductance ${show(heat?.conductance)} reads. Give that to addMaterial.`,
  );
}

/** The contacts' losses so far, times `lossRate` (1/s), are sources. */
export async function openDry(
  ranks: Ranks,
  scene: Scene,
  borders: Borders,
  lossRate: number,
): Promise<HeatSystem> {
  const opened = await ranks.run(openHeat, { borders: kindsOf(borders), lossRate });
  if ('unfit' in opened) return refuseMaterial(scene, opened.unfit);
  return {
    ...opened,
    borders,
    fluid: { heat: 0, inserted: 0 },
    attempt: async (step) => {
      const attempt = await ranks.run(attemptHeat, { ...step, stable: opened.survey.stable });
      if (attempt && !('adrift' in attempt)) return attempt;
      throw new ScreeError(
        attempt
          ? `solveSteady: sphere ${attempt.adrift} is heated, and has no path to a held sphere or wall, so there is no ` +
              'steady state. Give it one, or take its source away.'
          : 'thermal: the temperatures did not converge. Check the conductivities, or give a shorter timeStep.',
      );
    },
    outflow: (ids, values) => ranks.run(outflowOf, { ids, values }),
    keep: async (accept) => [await ranks.run(keepHeat, { accept, usedLosses: lossRate > 0 }), 0],
  };
}
