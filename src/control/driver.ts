import { balance, storedEnergy, type Energy } from '../measure/energy.js';
import { measureTotals, type Measurement } from '../measure/totals.js';
import { Ranks, type Operation } from '../parallel/ranks.js';
import { advance, applyEdit } from '../parallel/stepping.js';
import type { Edit } from '../scene/edits.js';
import { ScreeError } from '../scene/errors.js';
import type { Scene } from '../scene/scene.js';
import { releaseBatch } from '../scene/spheres.js';
import { Review, reviewInterval } from './review.js';
import type { TimeStepEstimates } from './time-step.js';

function bearsOnStability(edit: Edit): boolean {
  if (edit.kind === 'changeSpheres') return edit.changes.blocked !== undefined;
  return edit.kind !== 'setConditions' && edit.kind !== 'setWallMotion';
}

function changesStoredEnergy(edit: Edit): boolean {
  if (edit.kind === 'changeSpheres' && (edit.changes.velocity || edit.changes.angularVelocity)) return true;
  return bearsOnStability(edit);
}

/**
 * Rank 0's hold on a simulation. Requests run one at a time, in order, and each first brings the
 * ranks up to date with what the script had set up when it made the request.
 */
export class Driver {
  readonly review: Review;
  step = 0;
  time = 0;

  private ranks: Ranks | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;
  /** Once set, the state is of no further use. */
  private failure: Error | undefined;
  private sentTimeStep = 0;
  private insertedEnergy = 0;
  private energyBeforeEdits: number | undefined;

  constructor(readonly scene: Scene) {
    this.review = new Review(scene);
  }

  requireOpen(): void {
    if (this.closing) throw new ScreeError('This simulation has been closed. Make a new one.');
  }

  /** Brings the ranks up to date, and returns the next time step; 0 if there is none yet. */
  prepare(): Promise<number> {
    return this.request(() => this.review.timeStep);
  }

  run<Input, Result>(operation: Operation<Input, Result>, input: Input): Promise<Result> {
    return this.request((ranks) => ranks.run(operation, input));
  }

  /** Runs `work` with nothing else going on. */
  async request<Result>(work: (ranks: Ranks) => Result | Promise<Result>): Promise<Result> {
    this.requireOpen();
    const edits = this.scene.takeEdits();
    const result = this.turn.then(async () => work(await this.update(edits)));
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** Makes the steps that `plan` asks for once the time step is known, or stops short at a review. */
  advance(plan: (timeStep: number) => number): Promise<void> {
    return this.request(async (ranks) => {
      const steps = Math.min(plan(this.review.timeStep), reviewInterval - (this.step % reviewInterval));
      const { step, time, lost, breach } = await this.vital(ranks.run(advance, steps));
      [this.step, this.time] = [step, time];
      if (breach) this.review.warnOfBreach(breach.sphere, breach.wall, step);
      if (lost === undefined) return;
      const periodic = this.scene.settings.period.some(Number.isFinite);
      this.failure = new ScreeError(
        `The state of sphere ${lost} is not finite${periodic ? ', or it jumped more than a period,' : ''} after ` +
          `step ${step} (time ${time.toPrecision(6)} s), so the run has stopped. The time step was ` +
          `${this.review.timeStep.toPrecision(3)} s, and the stable one ${this.review.estimates.stable.toPrecision(3)} s. ` +
          'Check that, and the forces and velocities that the script sets.',
      );
      throw this.failure;
    });
  }

  measure(): Promise<Measurement> {
    return this.request(async (ranks) => {
      const { measured } = await ranks.run(measureTotals, this.scene.settings.period);
      return { time: this.time, step: this.step, timeStep: this.review.timeStep, ...measured };
    });
  }

  async energy(): Promise<Energy> {
    if (!this.scene.settings.energyLedger) {
      throw new ScreeError('energy: the ledger is off. Pass energyLedger: true to new Simulation.');
    }
    return this.request(async (ranks) =>
      balance(await ranks.run(measureTotals, this.scene.settings.period), this.insertedEnergy),
    );
  }

  estimates(): Promise<TimeStepEstimates> {
    return this.request(() => ({ ...this.review.estimates }));
  }

  close(): Promise<void> {
    this.closing ??= this.turn.then(() => this.ranks?.close());
    return this.closing;
  }

  private async update(edits: Edit[]): Promise<Ranks> {
    if (this.failure) throw this.failure;
    const ranks = (this.ranks ??= await this.vital(Ranks.start(this.scene.settings)));
    const stored = async (): Promise<number> =>
      storedEnergy(await ranks.run(measureTotals, this.scene.settings.period));
    if (edits.some(bearsOnStability)) this.review.sceneChanged();
    if (this.scene.settings.energyLedger && edits.some(changesStoredEnergy)) {
      this.energyBeforeEdits ??= await this.vital(stored());
    }
    for (const edit of edits) {
      await this.vital(ranks.run(applyEdit, edit));
      if (edit.kind === 'addSpheres') releaseBatch(edit.batch);
    }
    await this.review.ifDue(ranks, this.step);
    if (this.review.timeStep !== this.sentTimeStep) {
      this.sentTimeStep = this.review.timeStep;
      await this.vital(ranks.run(applyEdit, { kind: 'setConditions', timeStep: this.sentTimeStep }));
    }
    if (this.energyBeforeEdits !== undefined) {
      this.insertedEnergy += (await stored()) - this.energyBeforeEdits;
      this.energyBeforeEdits = undefined;
    }
    return ranks;
  }

  /** For work that leaves the state incomplete if it fails. */
  private async vital<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (error) {
      this.failure = error as Error;
      throw error;
    }
  }
}
