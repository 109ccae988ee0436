import * as v from 'valibot';
import type { Coupler, CouplerResult, CouplerGrid } from '../../src/coupling/coupler.js';
import {
  check,
  finite,
  flag,
  isList,
  numberThat,
  oneOf,
  options,
  positive,
  show,
} from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { faceNames, type Face } from '../../src/scene/shapes.js';
import { checkSignal, noSignal, type CheckedSignal, type Signal } from '../../src/scene/signals.js';
import { PoreCoupler } from './pore-coupler.js';
import { isPeriodic, poreEntries, solidOf, vectorAt, type PoreOptions, type SolidSample } from './solid.js';

export interface TwoPhaseFlowOptions extends PoreOptions {
  /** N/m */
  surfaceTension: number;
  /** Through the liquid (rad), below a right angle. Default: 0. */
  contactAngle?: number;
  /** The face that is open to the gas. Default: 'z+'. */
  gas?: Face;
  /** The face that is open to the liquid. Default: 'z-'. */
  liquid?: Face;
  /** That of the gas less that of the liquid, at the middle of the liquid's face (Pa). Default: 0. */
  capillaryPressure?: Signal;
  /** Whether a phase that is cut off from its face stays where it is. Default: true. */
  trapping?: boolean;
  /** With 'closed', no meniscus passes along a face, and the pores there do not count. Default: 'open'. */
  sides?: 'open' | 'closed';
  /** Default: 'saturated'. */
  start?: 'saturated' | 'dry';
}

/** Flat arrays with a row for each body of liquid, the largest first. Only the pores that count are in them. */
export interface LiquidClusters {
  count: number;
  pores: Uint32Array;
  /** m3 */
  volume: Float64Array;
  /** The mean, relative to the free gas (Pa). */
  pressure: Float64Array;
  /** 1 if it reaches the liquid's face, or else 0. */
  connected: Uint32Array;
}

const schema = options({
  surfaceTension: positive('N/m'),
  contactAngle: v.optional(
    numberThat((value) => value >= 0 && value < Math.PI / 2, 'an angle from 0 to below pi/2 (rad)'),
    0,
  ),
  gas: v.optional(oneOf(faceNames), 'z+'),
  liquid: v.optional(oneOf(faceNames), 'z-'),
  capillaryPressure: v.optional(v.unknown(), 0),
  trapping: v.optional(flag, true),
  sides: v.optional(oneOf(['open', 'closed']), 'open'),
  start: v.optional(oneOf(['saturated', 'dry']), 'saturated'),
  ...poreEntries,
});

type Options = Omit<v.InferOutput<typeof schema>, 'capillaryPressure'> & { capillaryPressure: CheckedSignal };

const reads = ['position', 'radius'] as const;
type Field = (typeof reads)[number];

const mostLevels = 100_000;

/** Liquid and gas at rest in the pores. */
export class TwoPhaseFlow
  extends PoreCoupler<Field, Options, { faceForce: Float64Array; saturation: number }>
  implements Coupler<Field>
{
  readonly reads = reads;
  readonly adds = { capillaryForce: 3 };

  /** The liquid's share of the volume of the pores that count. */
  saturation(): Promise<number> {
    return this.read('saturation', undefined, ({ saturation }) => saturation);
  }

  /** Drains or imbibes to this pressure (Pa) at once, and keeps it. Gives the saturation. */
  async setCapillaryPressure(pressure: number): Promise<number> {
    return (await this.retentionCurve([check('setCapillaryPressure', finite('Pa'), pressure)]))[0];
  }

  /** Sets each pressure (Pa) in turn, with the spheres where they are. Gives the saturation at each. */
  async retentionCurve(pressures: ArrayLike<number>): Promise<Float64Array> {
    if (
      !isList(pressures) ||
      pressures.length === 0 ||
      pressures.length > mostLevels ||
      !Array.from(pressures).every(Number.isFinite)
    ) {
      throw new ScreeError(
        `retentionCurve: the pressures are ${show(pressures)}; give 1 to ${mostLevels} finite numbers (Pa).`,
      );
    }
    const levels = Float64Array.from(pressures);
    return this.coupled.request('retentionCurve', levels, async (read) => {
      const [sample, saturations] = [await read(), new Float64Array(levels.length)];
      for (const [index, level] of levels.entries()) {
        saturations[index] = (await this.settle(sample, level)).saturation;
        this.change({ ...this.options, capillaryPressure: { ...noSignal, mean: level } }, [
          'capillaryPressure',
        ]);
      }
      return saturations;
    });
  }

  clusters(): Promise<LiquidClusters> {
    return this.read('clusters', undefined, async () => {
      const { wet, counted, cluster, free, volume, pressure } = await this.solver.run('pores', {});
      const found = new Map<number, { pores: number; volume: number; load: number; connected: number }>();
      cluster.forEach((number, pore) => {
        if (!wet[pore] || !counted[pore]) return;
        const sums = found.get(number) ?? { pores: 0, volume: 0, load: 0, connected: free[pore] };
        sums.pores++;
        sums.volume += volume[pore];
        sums.load += volume[pore] * pressure[pore];
        found.set(number, sums);
      });
      const rows = [...found.values()].sort((a, b) => b.volume - a.volume);
      return {
        count: rows.length,
        pores: Uint32Array.from(rows, (row) => row.pores),
        volume: Float64Array.from(rows, (row) => row.volume),
        pressure: Float64Array.from(rows, (row) => row.load / row.volume),
        connected: Uint32Array.from(rows, (row) => row.connected),
      };
    });
  }

  /** The simulation calls it. */
  async advance(sample: SolidSample): Promise<CouplerResult> {
    const { force, faceForce } = await this.settle(
      sample,
      this.signalAt('capillaryPressure', this.options.capillaryPressure, sample.time),
    );
    const faces = Object.fromEntries(
      faceNames.map((name, face) => [name, { force: vectorAt(faceForce, face) }]),
    );
    return {
      force,
      fields: { capillaryForce: force },
      faces,
      timeStep: this.options.timeStep ?? 100 * sample.timeStep,
    };
  }

  /** @internal */
  protected async cellData(): Promise<CouplerGrid['cellData']> {
    const { pressure, volume, wet, cluster } = await this.solver.run('pores', {});
    return { pressure, saturation: wet, voidVolume: volume, cluster: Uint32Array.from(cluster) };
  }

  private async settle(
    sample: SolidSample,
    capillaryPressure: number,
  ): Promise<{ force: Float64Array; faceForce: Float64Array; saturation: number }> {
    const { surfaceTension, contactAngle, gas, liquid, trapping, sides, start, density = 0 } = this.options;
    const solid = solidOf(this.kind, sample, [gas, liquid], this.options, 'make that axis periodic');
    const weight = sample.gravity.map((part) => part * density);
    if (weight.some((part, axis) => part !== 0 && isPeriodic(sample, axis)))
      throw new ScreeError(
        'twoPhaseFlow: gravity has a part along a periodic axis, so the liquid cannot be at rest. Leave out density.',
      );
    const switches = [trapping, sides === 'closed', start === 'dry'].map(Number);
    const wetting = Float64Array.of(
      surfaceTension * Math.cos(contactAngle),
      faceNames.indexOf(gas),
      faceNames.indexOf(liquid),
      ...switches,
      ...weight,
    );
    const { force, faceForce, summary } = await this.solver.run('settle', {
      ...solid,
      wetting,
      capillaryPressure,
    });
    this.latest = { faceForce, saturation: summary[0] };
    return { force, ...this.latest };
  }
}

/** Drainage and imbibition so slow that only capillarity matters, with the forces that it puts on the spheres. */
export function twoPhaseFlow(input: TwoPhaseFlowOptions): TwoPhaseFlow {
  const given = check('twoPhaseFlow', schema, input);
  if (given.gas === given.liquid)
    throw new ScreeError(
      `twoPhaseFlow: gas and liquid are both ${show(given.gas)}. Give each a face of its own.`,
    );
  const capillaryPressure = checkSignal('twoPhaseFlow: capillaryPressure', 'Pa', given.capillaryPressure);
  return new TwoPhaseFlow('twoPhaseFlow', { ...given, capillaryPressure });
}
