// Periodic samples, one for each integration point of a continuum solver.

import { existsSync } from 'node:fs';
import * as v from 'valibot';
import { planCheckpoints } from '../../src/checkpoint/options.js';
import { writeWhole, type Whole } from '../../src/checkpoint/store.js';
import { writeCheckpoint } from '../../src/checkpoint/write-file.js';
import { isSimulation } from '../../src/continuum/sample.js';
import { pathName } from '../../src/io/input-file.js';
import { outputPath } from '../../src/io/recorder.js';
import { Ranks } from '../../src/parallel/ranks.js';
import { check, isList, options, positive, show, wholeNumber } from '../../src/scene/check.js';
import { ScreeError } from '../../src/scene/errors.js';
import { cundallStrack } from '../../src/scene/laws.js';
import { checkSettings, type SimulationOptions } from '../../src/scene/settings.js';
import type { Simulation } from '../../src/simulation.js';
import * as operations from '../../src/solids/pool-operations.js';
import type { Pacing, Response } from '../../src/solids/sample-cell.js';
import { openPool, writePool, type PoolState } from './pool-file.js';
import { originOf, requireFit } from './templates.js';

export interface SamplePoolOptions extends Pick<SimulationOptions, 'ranks' | 'checkpoint'> {
  /** Samples that each rank works on at once. Default: `scree run --threads`, or else its share of the cores. */
  threads?: number;
  /** The size of the velocity gradient while a sample deforms (1/s). Default: that of an inertial number of 0.001 at the start. */
  strainRate?: number;
  /** After deforming, a sample rests until it has this. Default: 0.001. */
  unbalancedForce?: number;
  /** The most steps of that rest. Default: 2,000. */
  settlingSteps?: number;
}

/** Flat arrays, with a row for each sample. */
export interface SampleResponses {
  count: number;
  /** Symmetric, tension positive (Pa): nine entries, row by row. */
  stress: Float64Array;
  /** d stress_ij / d strain_kl at 27 i + 9 j + 3 k + l, if all spheres follow the strain and no contact slides (Pa). */
  tangent: Float64Array;
  porosity: Float64Array;
  coordination: Float64Array;
  unbalancedForce: Float64Array;
}

const any = v.optional(v.unknown());
const resourceEntries = { ranks: any, threads: any, checkpoint: any };
const poolOptions = options({
  ...resourceEntries,
  strainRate: v.optional(positive('1/s')),
  unbalancedForce: v.optional(positive('a ratio'), 0.001),
  settlingSteps: v.optional(wholeNumber(0), 2000),
});

const mostSamples = 1e6;
const largestIncrement = 0.5;

export class SamplePool {
  /** @internal */
  state: PoolState;
  private turn: Promise<unknown> = Promise.resolve();
  private hasTrial = false;
  private isClosed = false;
  private savedAt = performance.now();

  private constructor(
    private readonly ranks: Ranks,
    private readonly templates: Whole[],
    private readonly plan: ReturnType<typeof planCheckpoints>,
    state: PoolState,
  ) {
    this.state = state;
  }

  /** Copies periodic simulations as they are now, each a kind of sample. They may then be closed. */
  static async of(
    samples: Simulation | readonly Simulation[],
    settings: SamplePoolOptions = {},
  ): Promise<SamplePool> {
    const { strainRate, unbalancedForce, settlingSteps, ...resources } = check(
      'SamplePool',
      poolOptions,
      settings,
    );
    const list: unknown[] = Array.isArray(samples) ? samples : [samples];
    if (list.length === 0 || !list.every(isSimulation))
      throw new ScreeError(
        `SamplePool: the samples are ${show(samples)}; give a simulation, or an array of them.`,
      );
    const [templates, rates]: [Whole[], number[]] = [[], []];
    for (const sample of list) {
      templates.push(await sample.whole());
      const { pressure, mass, solidVolume, spheres } = await sample.measure();
      const diameter = Math.cbrt((6 * solidVolume) / (Math.PI * spheres));
      rates.push(strainRate ?? (1e-3 * Math.sqrt((pressure * solidVolume) / mass)) / diameter);
    }
    requireFit(templates, rates);
    const pacing: Pacing = { strainRate: Math.min(...rates), unbalancedForce, settlingSteps };
    const plan = planCheckpoints(resources.checkpoint);
    const saved = plan?.resume && existsSync(plan.path) ? openPool(plan.path) : undefined;
    const state: PoolState = { pacing, origin: originOf(templates, pacing), count: 0, history: [] };
    if (saved && saved.state.origin !== state.origin) {
      saved.close();
      throw new ScreeError(
        `SamplePool: ${plan?.path ?? ''} was made from other samples or options. Remove it, or run without --resume.`,
      );
    }
    return SamplePool.start(resources, templates, plan, saved ?? { state });
  }

  /** Opens what `save` wrote, on any number of ranks. It goes on bit for bit. */
  static async load(
    path: string | URL,
    settings: Pick<SamplePoolOptions, 'ranks' | 'threads' | 'checkpoint'> = {},
  ): Promise<SamplePool> {
    const resources = check('SamplePool.load', options(resourceEntries), settings);
    return SamplePool.start(
      resources,
      [],
      planCheckpoints(resources.checkpoint),
      openPool(pathName('SamplePool.load', path)),
    );
  }

  private static async start(
    { ranks: count, threads }: { ranks?: unknown; threads?: unknown },
    templates: Whole[],
    plan: ReturnType<typeof planCheckpoints>,
    { state, samples }: Pick<ReturnType<typeof openPool>, 'state'> & { samples?: Iterable<Whole> },
  ): Promise<SamplePool> {
    const ranks = await Ranks.start(
      checkSettings({ law: cundallStrack(), ranks: count, threads } as SimulationOptions),
    );
    try {
      let index = 0;
      for (const sample of samples ?? []) await ranks.run(operations.putSample, index++, sample);
    } catch (error) {
      await ranks.close();
      throw error;
    }
    return new SamplePool(ranks, templates, plan, state);
  }

  /** 0 until it is filled. */
  get count(): number {
    return this.state.count;
  }

  /** Makes that many samples of the first kind, or one of each listed kind. A pool that was saved keeps its own. */
  fill(kinds: number | ArrayLike<number>): Promise<void> {
    return this.inTurn('fill', async () => {
      const count = check('fill', wholeNumber(1, mostSamples), isList(kinds) ? kinds.length : kinds);
      if (this.count > 0 && this.count !== count)
        throw new ScreeError(
          `fill: the pool has ${this.count} samples, and ${count} are asked for. Make a new pool for a new mesh.`,
        );
      if (this.count > 0) return;
      const { templates } = this;
      const list = isList(kinds)
        ? Uint32Array.from(check('fill', v.array(wholeNumber(0, templates.length - 1)), Array.from(kinds)))
        : new Uint32Array(count);
      await this.ranks.run(operations.fillPool, { templates, kinds: list });
      this.state.count = count;
    });
  }

  /** Deforms each sample from its committed state, by nine entries du_i/dx_j of its own, row by row. It replaces the last trial. */
  trial(gradients: ArrayLike<number>): Promise<SampleResponses> {
    const given = isList(gradients) ? Float64Array.from(gradients) : undefined;
    return this.inTurn('trial', async () => {
      const { count, pacing } = this.state;
      this.hasTrial = false;
      if (count === 0 || given?.length !== 9 * count)
        throw new ScreeError(
          `trial: the gradients are ${show(gradients)}; give nine numbers for each of the ${count} samples that fill() has made.`,
        );
      for (let index = 0; index < count; index++) {
        const size = Math.hypot(...given.subarray(9 * index, 9 * index + 9));
        if (size <= largestIncrement) continue;
        throw new ScreeError(
          `trial: the gradient of sample ${index} has the size ${size}, and the limit is ${largestIncrement}. Use smaller increments.`,
        );
      }
      const answers = await this.ranks.run(operations.trySamples, pacing, given);
      const failed = answers.findIndex((answer) => typeof answer === 'string');
      if (failed >= 0)
        throw new ScreeError(
          `trial: sample ${failed} has failed, and none has been changed. ${answers[failed] as string}`,
        );
      this.hasTrial = true;
      const column = (name: keyof Response): Float64Array =>
        Float64Array.from((answers as Response[]).flatMap((answer) => answer[name]));
      return {
        count,
        stress: column('stress'),
        tangent: column('tangent'),
        porosity: column('porosity'),
        coordination: column('coordination'),
        unbalancedForce: column('unbalancedForce'),
      };
    });
  }

  /** Makes the last trial the state from which the next ones start. */
  commit(): Promise<void> {
    return this.inTurn('commit', async () => {
      if (!this.hasTrial) throw new ScreeError('commit: there is no trial to commit. Call trial first.');
      this.hasTrial = false;
      await this.ranks.run(operations.endTrial, { commit: true });
    });
  }

  /** Forgets the last trial. */
  rollBack(): Promise<void> {
    return this.inTurn(
      'rollBack',
      () => ((this.hasTrial = false), this.ranks.run(operations.endTrial, { commit: false })),
    );
  }

  /** Writes all committed states to one file. */
  async save(path: string | URL): Promise<void> {
    const file = outputPath('save', path);
    await this.inTurn('save', async () => {
      if (this.count === 0) throw new ScreeError('save: the pool has no samples yet. Call fill first.');
      await writePool(file, this.state, (index) => this.fetch(index));
    });
  }

  /** Writes one committed state as an ordinary checkpoint, for `Simulation.load` or `scree view`. */
  async saveSample(index: number, path: string | URL): Promise<void> {
    const file = outputPath('saveSample', path);
    await this.inTurn('saveSample', async () => {
      const sample = await this.fetch(check('saveSample', wholeNumber(0, this.count - 1), index));
      await writeCheckpoint(file, (add) => writeWhole(sample, add));
    });
  }

  /** @internal Saves to the place of periodic checkpoints, if there is one. */
  async saveIfDue(isLast: boolean): Promise<void> {
    if (!this.plan || (!isLast && performance.now() - this.savedAt < 1000 * this.plan.interval)) return;
    await this.save(this.plan.path);
    this.savedAt = performance.now();
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    const closing = this.inTurn('close', () =>
      this.ranks.run(operations.emptyPool, undefined).catch(() => undefined),
    );
    this.isClosed = true;
    await closing;
    await this.ranks.close();
  }

  private fetch(index: number): Promise<Whole> {
    return this.ranks.run(operations.fetchSample, index) as Promise<Whole>;
  }

  private inTurn<Result>(where: string, work: () => Promise<Result>): Promise<Result> {
    if (this.isClosed)
      return Promise.reject(new ScreeError(`${where}: this pool has been closed. Make a new one.`));
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }
}
