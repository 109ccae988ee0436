import { Couplers } from '../coupling/couplers.js';
import { timingChannel } from '../engine/channels.js';
import { balance, storedEnergy, type Energy } from '../measure/energy.js';
import { gatherTimings } from '../measure/timing.js';
import { measureTotals, type Measurement } from '../measure/totals.js';
import { Ports } from '../pack/ports.js';
import { applyEdit, spread } from '../parallel/editing.js';
import { Ranks, type Operation } from '../parallel/ranks.js';
import { advance } from '../parallel/stepping.js';
import { cellOf, matrixOf } from '../scene/cell.js';
import type { Edit } from '../scene/edits.js';
import { ScreeError } from '../scene/errors.js';
import { grows } from '../scene/loading.js';
import type { Scene } from '../scene/scene.js';
import { Review, reviewInterval, type ReviewState } from './review.js';
import type { TimeStepEstimates } from './time-step.js';

function bearsOnStability(edit: Edit): boolean {
  if (edit.kind === 'changeSpheres') return edit.changes.blocked !== undefined;
  return ![
    'setConditions',
    'setWallMotion',
    'setFaces',
    'setLoading',
    'resetStrain',
    'setHeat',
    'changeHeat',
    'setImmersion',
    'setPressure',
  ].includes(edit.kind);
}

function changesStoredEnergy(edit: Edit): boolean {
  if (edit.kind === 'changeSpheres' && (edit.changes.velocity || edit.changes.angularVelocity)) return true;
  // Velocities count, those of walls too, since the shear springs hold the slip of the coming step.
  return edit.kind === 'setWallMotion' || bearsOnStability(edit);
}

export interface DriverState {
  step: number;
  time: number;
  insertedEnergy: number;
  review: ReviewState;
}

/** Stands before each request, and may answer in its place. A result must be plain data. */
type Gate = <Result>(name: string, input: unknown, work: () => Promise<Result>) => Promise<Result>;

/**
 * Rank 0's hold on a simulation. Requests run one at a time, in order, and each first brings the
 * ranks up to date with what the script had set up when it made the request.
 */
export class Driver {
  readonly review: Review;
  readonly ports: Ports = new Ports(this);
  readonly couplers: Couplers = new Couplers(this);
  step = 0;
  time = 0;
  /** Those that the ranks have, or have had. The script may have added more since. */
  wallCount = 0;
  structureCount = 0;
  gate: Gate = (_name, _input, work) => work();

  private ranks: Ranks | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;
  /** Once set, the state is of no further use. */
  private failure: Error | undefined;
  private sentTimeStep = 0;
  private insertedEnergy = 0;
  private energyBeforeEdits: number | undefined;

  constructor(readonly scene: Scene) {
    this.review = new Review(scene, () => this.ports.coming());
  }

  requireOpen(): void {
    if (this.closing) throw new ScreeError('This simulation has been closed. Make a new one.');
  }

  /** Like an edit, it is not seen by the requests already made. */
  setTimeStep(timeStep: number | undefined): void {
    this.turn = this.turn.then(() => {
      this.review.setTimeStep(timeStep);
    });
  }

  /** For a change that is no edit, and bears on the time step. */
  reviewAgain(): void {
    this.turn = this.turn.then(() => {
      this.review.sceneChanged();
    });
  }

  /** Brings the ranks up to date, and returns the next time step; 0 if there is none yet. */
  prepare(): Promise<number> {
    return this.request(() => this.review.timeStep, 'prepare');
  }

  run<Input, Result>(operation: Operation<Input, Result>, input: Input): Promise<Result> {
    return this.request((ranks) => ranks.run(operation, input), operation.name, input);
  }

  /** Runs `work` with nothing else going on. `name` and `input` tell the gate what is asked. */
  async request<Result>(
    work: (ranks: Ranks) => Result | Promise<Result>,
    name: string = 'a query',
    input?: unknown,
  ): Promise<Result> {
    this.requireOpen();
    this.couplers.requireOutside();
    return this.gate(name, input, () => this.enqueue(work));
  }

  /** A request that is no call of the script's, and so passes no gate. */
  enqueue<Result>(work: (ranks: Ranks) => Result | Promise<Result>): Promise<Result> {
    const edits = this.scene.takeEdits();
    return this.inTurn(async () => work(await this.update(edits)));
  }

  describe(): DriverState {
    const { step, time, insertedEnergy } = this;
    return { step, time, insertedEnergy, review: this.review.describe() };
  }

  /** `rebuild` replaces all that the ranks hold, so this also mends a run that has failed. */
  replace(state: DriverState, rebuild: (ranks: Ranks) => Promise<void>): Promise<void> {
    return this.inTurn(async () => {
      await this.vital(rebuild((this.ranks ??= await this.vital(Ranks.start(this.scene.settings)))));
      this.review.adopt(state.review);
      [this.wallCount, this.structureCount] = [this.scene.walls.length, this.scene.forms.structures.length];
      [this.step, this.time, this.insertedEnergy] = [state.step, state.time, state.insertedEnergy];
      [this.sentTimeStep, this.energyBeforeEdits, this.failure] = [
        state.review.timeStep,
        undefined,
        undefined,
      ];
    });
  }

  /** Hands the queued edits to the ranks, and leaves the rest of the update to the next request. */
  async sendEdits(): Promise<void> {
    this.requireOpen();
    await this.gate('addSpheresInPieces', undefined, async () => {
      const edits = this.scene.takeEdits();
      await this.inTurn(() => this.update(edits, true));
    });
  }

  /**
   * Makes the steps that `plan` asks for once the time step is known. It stops short at a review, and if a coupler
   * changes the time step or the scene.
   */
  advance(plan: (timeStep: number) => number): Promise<void> {
    return this.request(async (ranks) => {
      let uncoupled = await this.couplers.advance(ranks);
      await this.sendTimeStep(ranks);
      const { timeStep } = this.review;
      const end = this.step + Math.min(plan(timeStep), reviewInterval - (this.step % reviewInterval));
      while (this.review.timeStep === timeStep) {
        await this.makeSteps(ranks, Math.min(end - this.step, uncoupled));
        await this.couplers.catchUp(ranks);
        if (this.step === end || this.scene.hasEdits) return;
        uncoupled = await this.couplers.advance(ranks);
      }
    });
  }

  measure(): Promise<Measurement> {
    return this.request(async (ranks) => {
      const { measured } = await ranks.run(measureTotals, undefined);
      return { time: this.time, step: this.step, timeStep: this.review.timeStep, ...measured };
    }, 'measure');
  }

  async energy(): Promise<Energy> {
    if (!this.scene.settings.energyLedger) {
      throw new ScreeError('energy: the ledger is off. Pass energyLedger: true to new Simulation.');
    }
    return this.request(
      async (ranks) => balance(await ranks.run(measureTotals, undefined), this.insertedEnergy),
      'energy',
    );
  }

  /** For work within a request that changes the energy which the spheres store. */
  async inserting<Result>(ranks: Ranks, work: () => Promise<Result>): Promise<Result> {
    if (!this.scene.settings.energyLedger) return work();
    const before = storedEnergy(await ranks.run(measureTotals, undefined));
    const result = await work();
    this.insertedEnergy += storedEnergy(await ranks.run(measureTotals, undefined)) - before;
    return result;
  }

  estimates(): Promise<TimeStepEstimates> {
    return this.request(
      () => ({ ...this.review.estimates, stable: this.review.stable }),
      'timeStepEstimates',
    );
  }

  close(): Promise<void> {
    this.couplers.requireOutside();
    this.closing ??= this.turn.then(async () => {
      try {
        if (this.ranks && !this.failure && timingChannel.hasSubscribers)
          timingChannel.publish(await this.ranks.run(gatherTimings, undefined));
      } finally {
        await Promise.all([this.ranks?.close(), this.couplers.close()]);
      }
    });
    return this.closing;
  }

  private async makeSteps(ranks: Ranks, steps: number): Promise<void> {
    const { timeStep, isViolent: cautious } = this.review;
    const { step, time, lost, breach, outrun, cell, tooLarge } = await this.vital(
      ranks.run(advance, { steps, timeStep, cautious }),
    );
    [this.step, this.time] = [step, time];
    this.scene.cell = cellOf(matrixOf(cell));
    if (breach) this.review.warnOfBreach(breach.sphere, breach.wall, step);
    if (lost === undefined && !outrun) return;
    this.failure = new ScreeError(
      lost === undefined
        ? `By step ${step}, a sphere sped up so suddenly that the ranks may have missed one of its contacts, so the ` +
            'run has stopped. Check the forces that the script sets, or use a smaller timeStep or one rank.'
        : this.describeLoss(lost, tooLarge),
    );
    throw this.failure;
  }

  private async sendTimeStep(ranks: Ranks): Promise<void> {
    if (this.review.timeStep === this.sentTimeStep) return;
    this.sentTimeStep = this.review.timeStep;
    await this.vital(applyEdit(ranks, { kind: 'setConditions', timeStep: this.sentTimeStep }));
  }

  private describeLoss(sphere: number, tooLarge: boolean): string {
    const { period } = this.scene.cell;
    const when = `after step ${this.step} (time ${this.time.toPrecision(6)} s), so the run has stopped`;
    if (tooLarge) {
      return (
        `The periodic cell is ${Math.min(...period).toPrecision(4)} m thick, under two diameters of sphere ${sphere}` +
        `${this.scene.materials.isComposed ? ' with the reach of its laws' : ''}, ` +
        `${when}: that sphere could touch another twice. Use more spheres, or end the deformation sooner.`
      );
    }
    return (
      `The state of sphere ${sphere} is not finite${period.some(Number.isFinite) ? ', or it jumped more than a period,' : ''} ` +
      `${when}. The time step was ${this.review.timeStep.toPrecision(3)} s, and the stable one ` +
      `${this.review.stable.toPrecision(3)} s. Check that, and the forces and velocities that the script sets.`
    );
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private async update(edits: Edit[], editsOnly = false): Promise<Ranks> {
    if (this.failure) throw this.failure;
    const ranks = (this.ranks ??= await this.vital(Ranks.start(this.scene.settings)));
    const stored = async (): Promise<number> => {
      await this.spread(ranks);
      return storedEnergy(await ranks.run(measureTotals, undefined));
    };
    if (edits.some(bearsOnStability)) this.review.sceneChanged();
    if (this.scene.settings.energyLedger && edits.some(changesStoredEnergy)) {
      this.energyBeforeEdits ??= await this.vital(stored());
    }
    for (const edit of edits) {
      await this.vital(applyEdit(ranks, edit));
      if (edit.kind === 'addWall') this.wallCount = edit.wall.index + 1;
      if (edit.kind === 'addStructure') this.structureCount = edit.structure.index + 1;
      if (edit.kind === 'setLoading') this.review.setGrowth(grows(edit.loading));
    }
    if (editsOnly) return ranks;
    await this.spread(ranks);
    await this.review.ifDue(ranks, this.step);
    if (this.review.timeStep !== this.sentTimeStep) {
      // With no step before it, the first one stretches the shear springs by its own length.
      if (this.scene.settings.energyLedger && this.step === 0) this.energyBeforeEdits ??= await stored();
      await this.sendTimeStep(ranks);
    }
    if (this.energyBeforeEdits !== undefined) {
      this.insertedEnergy += (await stored()) - this.energyBeforeEdits;
      this.energyBeforeEdits = undefined;
    }
    return ranks;
  }

  private spread(ranks: Ranks): Promise<void> {
    return this.vital(ranks.run(spread, undefined));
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
