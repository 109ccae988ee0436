import type { Pace } from '../coupling/coupler.js';
import { inspect, lastTimeStep, type Findings } from '../measure/stability.js';
import type { Ranks } from '../parallel/ranks.js';
import { show } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import type { Scene } from '../scene/scene.js';
import {
  estimateFromMaterials,
  withContacts,
  withDamping,
  type Coming,
  type TimeStepEstimates,
} from './time-step.js';

/**
 * Reviews fall on multiples of this step number, so that they do not depend on how a run is cut up.
 * One costs about four steps, and between two the time step cannot follow contacts that stiffen.
 */
export const reviewInterval = 250;

function seconds(value: number): string {
  return `${value.toExponential(2)} s`;
}

/** Rounded down, so that the printed value is stable too. */
function stableSeconds(value: number): string {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return seconds(Math.floor(value / unit) * unit);
}

export interface ReviewState extends Pace {
  given?: number;
  fromMaterials?: TimeStepEstimates;
  reviewedAt: number;
  estimates: TimeStepEstimates;
  timeStep: number;
}

/** Chooses the time step and looks for signs of a faulty scene: after a change, and at intervals. */
export class Review {
  /** The user's time step, if any. */
  private given: number | undefined;
  private fromMaterials: TimeStepEstimates | undefined;
  private radiiChange = false;
  private pace: Pace = {};
  private reviewedAt = -1;
  private readonly warned = new Set<string>();

  estimates: TimeStepEstimates = {
    rayleigh: Infinity,
    waveSpeed: Infinity,
    contactStiffness: Infinity,
    stable: Infinity,
  };
  /** 0 until there is one. */
  timeStep = 0;
  /** Whether overlaps are so deep, or the step so long, that spheres may be thrown without warning. */
  isViolent = true;
  /** For a simulation that the script does not see. */
  isQuiet = false;

  constructor(
    private readonly scene: Scene,
    private readonly coming: () => Coming[],
  ) {
    this.given = scene.settings.timeStep;
  }

  /** For the contacts and the couplers together. */
  get stable(): number {
    return this.stableFor(this.pace);
  }

  /** What `timeStep` would be without couplers. */
  get uncoupledStep(): number {
    return this.given ?? (this.estimates.stable < Infinity ? this.estimates.stable : this.timeStep);
  }

  /** What `timeStep` would be at this pace. */
  stepFor(pace: Pace): number {
    return this.given ?? (this.stableFor(pace) < Infinity ? this.stableFor(pace) : this.timeStep);
  }

  setPace(pace: Pace, step: number): void {
    const { dampingRate: rate = 0 } = pace;
    [this.pace, this.timeStep] = [pace, this.stepFor(pace)];
    if (this.timeStep * rate <= 2) return;
    this.warnOnce(
      'SCREE_UNSTABLE_STEP',
      `The time step ${seconds(this.timeStep)} may be unstable: at step ${step} the couplers need one under about ` +
        `${seconds(2 / rate)}. A stable step is ${stableSeconds(this.stable)}; leave out timeStep to get it.`,
    );
  }

  describe(): ReviewState {
    const { given, fromMaterials, reviewedAt, estimates, timeStep, pace } = this;
    return { given, fromMaterials, reviewedAt, estimates, timeStep, ...pace };
  }

  adopt(state: ReviewState): void {
    [this.given, this.fromMaterials, this.reviewedAt] = [state.given, state.fromMaterials, state.reviewedAt];
    [this.estimates, this.timeStep] = [state.estimates, state.timeStep];
    this.pace = { dampingRate: state.dampingRate, period: state.period };
    this.radiiChange = this.scene.demands.grows;
    // Until the next review; it bears only on speed.
    this.isViolent = true;
  }

  sceneChanged(): void {
    this.fromMaterials = undefined;
  }

  /** While radii change, each review starts afresh; so does the first after that. */
  setGrowth(radiiChange: boolean): void {
    if (this.radiiChange && !radiiChange) this.sceneChanged();
    this.radiiChange = radiiChange;
  }

  setTimeStep(timeStep: number | undefined): void {
    this.given = timeStep;
    this.warned.delete('SCREE_UNSTABLE_STEP');
    this.sceneChanged();
  }

  async ifDue(ranks: Ranks, step: number): Promise<void> {
    const changed = !this.fromMaterials;
    if (!changed && (step % reviewInterval !== 0 || step === this.reviewedAt)) return;
    const known = this.radiiChange ? undefined : this.fromMaterials;
    const fromMaterials =
      known ??
      (await estimateFromMaterials(ranks, this.scene, this.coming(), (message) =>
        this.warnOnce('SCREE_LAW_RANGE', message),
      ));
    const findings = await ranks.run(inspect, undefined);
    if (changed) this.refuseFaults(findings);
    this.fromMaterials = fromMaterials;
    this.reviewedAt = step;
    this.estimates = withContacts(fromMaterials, 1 / findings.frequency.value);
    // A scene that has run empty keeps the step that it last made, whatever a query has found since.
    const { stable } = this;
    this.timeStep = this.given ?? (stable < Infinity ? stable : await ranks.run(lastTimeStep, undefined));
    const deepest = Math.max(findings.pairOverlap.value, findings.wallOverlap.value);
    this.isViolent = deepest > 0.1 || this.timeStep > this.estimates.contactStiffness;
    this.warnOfRisks(findings, step);
  }

  warnOfBreach(sphere: number, wall: number, step: number): void {
    this.warnOnce(
      'SCREE_WALL_BREACH',
      `By step ${step}, sphere ${sphere} was pressed over 75% of its radius into ${this.wallName(wall)}, and may ` +
        'pass through. Use stiffer materials or lower speeds.',
    );
  }

  private stableFor({ dampingRate = 0, period }: Pace): number {
    const longest = withDamping(this.estimates, dampingRate);
    return period === undefined ? longest : period / Math.max(1, Math.ceil(period / longest));
  }

  private wallName(index: number): string {
    return `the wall ${show(this.scene.walls[index]?.name ?? index)}`;
  }

  private refuseFaults({ coincidence, wallOverlap }: Findings): void {
    if (coincidence.value > 0) {
      throw new ScreeError(
        `Spheres ${coincidence.first} and ${coincidence.second} have the same centre, so their contact has no ` +
          'direction. Remove one of them; they may have been added twice.',
      );
    }
    if (wallOverlap.value > 1) {
      throw new ScreeError(
        `The centre of sphere ${wallOverlap.second} is behind ${this.wallName(wallOverlap.first)}, where a plane ` +
          "is solid. Point the plane's normal towards the spheres, or remove that sphere.",
      );
    }
  }

  private warnOfRisks({ pairOverlap, wallOverlap, pace }: Findings, step: number): void {
    const [{ contactStiffness }, { stable }] = [this.estimates, this];
    if (this.timeStep > contactStiffness) {
      this.warnOnce(
        'SCREE_UNSTABLE_STEP',
        `The time step ${seconds(this.timeStep)} may be unstable: at step ${step} the critical one is about ` +
          `${seconds(contactStiffness)}. A stable step is ${stableSeconds(stable)}; leave out timeStep to get it.`,
      );
    }
    const deepest = pairOverlap.value > wallOverlap.value ? pairOverlap : wallOverlap;
    if (deepest.value > 0.5) {
      const partner = deepest === pairOverlap ? `sphere ${deepest.first}` : this.wallName(deepest.first);
      this.warnOnce(
        'SCREE_DEEP_OVERLAP',
        `At step ${step}, sphere ${deepest.second} overlaps ${partner} by ${Math.round(100 * deepest.value)}% of ` +
          'a radius. Check that radii are not diameters, and that the materials are stiff enough.',
      );
    }
    if (pace.value * this.timeStep > 0.5) {
      this.warnOnce(
        'SCREE_FAST_SPHERE',
        `At step ${step}, sphere ${pace.first} moves ${(pace.value * this.timeStep).toPrecision(2)} radii in a ` +
          'step, and may jump through another body. Use a smaller timeStep, or remove it if it has left the scene.',
      );
    }
  }

  private warnOnce(code: string, message: string): void {
    if (!this.warned.has(code) && !this.isQuiet) warn(code, message);
    this.warned.add(code);
  }
}
