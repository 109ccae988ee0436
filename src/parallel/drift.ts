import type { Communicator } from './communicator.js';

/** Steps that a background reduction has to complete. */
export const lag = 3;

/** A report of the step: bounds of the velocities (the lower ones negated), then these. */
const [wallPace, squeeze, lostFlag, busySeconds, negatedBusySeconds, exchangeSeconds] = [6, 7, 8, 9, 10, 11];

export function isLost(pace: Float64Array): boolean {
  return pace[lostFlag] > 0;
}

/** The greatest relative speed of two spheres, from the bounds of the velocities (m/s). */
export function spreadOf(bounds: Float64Array): number {
  return Math.hypot(...[0, 1, 2].map((axis) => Math.max(0, bounds[axis] + bounds[3 + axis])));
}

export interface Epoch {
  /** Spheres of different ranks know of each other if their gap was below this at the exchange (m). */
  skin: number;
  /** The part of the skin that is kept for spheres that speed up before the other ranks hear of it (m). */
  reserve: number;
  /** The most that rounding positions adds to a step (m). */
  roundOff: number;
  /** What the exchange took on this rank (s). */
  seconds: number;
}

/** The skin for spheres of this mean radius, whose gaps close by `rate` in a step. */
export function chooseSkin(meanRadius: number, rate: number): Pick<Epoch, 'skin' | 'reserve'> {
  // As for a Verlet list, the cost of exchanges and that of a thick halo balance at the geometric mean.
  const travel = Math.min(Math.max(9 * Math.sqrt(rate * meanRadius), 0.15 * meanRadius), 2 * meanRadius);
  const reserve = 0.25 * meanRadius;
  // One runaway sphere must not make neighbours of all the rest. Past this, the ranks exchange in every step.
  const widest = 4 * meanRadius;
  return { skin: reserve + Math.max(travel, Math.min(3 * rate, widest)), reserve };
}

interface Reduction {
  values: Promise<Float64Array>;
  /** It covers the steps up to this one, which were all of this length (s). */
  step: number;
  timeStep: number;
}

/**
 * Watches how far the gap between any two spheres can have closed since the last exchange. The bound
 * comes from the spread of all velocities, by a reduction that normally runs a few steps behind.
 * All ranks see the same reduced numbers, and so decide alike. Steps count from the exchange.
 */
export class Drift {
  /** Some rank has a sphere that is not finite. */
  lost = false;
  /** Forces were computed beyond the skin, so a contact may have been missed. */
  outrun = false;

  private step = 0;
  private known = { step: 0, closing: 0, rate: 0, growth: 0 };
  private unreported: Float64Array | undefined;
  private pending: Reduction | undefined;
  private busyAtStart: number | undefined;
  private unbalanced = false;

  constructor(
    private readonly communicator: Communicator,
    private readonly epoch: Epoch,
  ) {}

  /** Takes in the report of this rank's last steps. */
  add(pace: Float64Array, steps: number): void {
    this.step += steps;
    const values = (this.unreported ??= new Float64Array(exchangeSeconds + 1).fill(-Infinity));
    for (let entry = 0; entry <= lostFlag; entry++) values[entry] = Math.max(values[entry], pace[entry]);
    this.busyAtStart ??= pace[busySeconds];
    values[busySeconds] = pace[busySeconds] - this.busyAtStart;
    values[negatedBusySeconds] = -values[busySeconds];
    values[exchangeSeconds] = this.epoch.seconds;
  }

  /** Whether the halo will still hold after this many more steps, even if speeds double. */
  vouchesFor(steps: number): boolean {
    if (this.lost || this.outrun || this.unbalanced) return false;
    const { step, closing, rate, growth } = this.known;
    const unseen = this.step + steps - step;
    return closing + 2 * rate * unseen + growth * unseen * unseen <= this.epoch.skin - this.epoch.reserve;
  }

  /** Between runs of steps: every gap may have closed by this much (m). Returns whether that needs a new exchange. */
  addClosing(closing: number): boolean {
    this.known.closing += closing;
    return closing > 0 && this.known.closing > this.epoch.skin - this.epoch.reserve;
  }

  /** Keeps one reduction in flight, and reads it once its time is up. */
  async reduceInBackground(timeStep: number): Promise<void> {
    if (this.step - (this.pending?.step ?? this.known.step) < lag) return;
    const due = this.pending;
    this.pending = this.start(timeStep);
    if (due) await this.read(due, 0);
  }

  /** Brings the bound up to the present. Returns whether the next step needs a new exchange. */
  async reduceNow(timeStep: number): Promise<boolean> {
    const [due, latest] = [this.pending, this.start(timeStep)];
    this.pending = undefined;
    if (due) await this.read(due, 0);
    // No force has yet been computed from the latest positions.
    await this.read(latest, 1);
    const usable = this.epoch.skin - this.epoch.reserve;
    const { closing } = this.known;
    return this.unbalanced || closing > usable || (closing > usable / 2 && !this.vouchesFor(2 * lag));
  }

  private start(timeStep: number): Reduction {
    if (!this.unreported) throw new Error('No step has been made since the last reduction.');
    const values = this.communicator.allReduce(this.unreported, 'max');
    // It is awaited later; a lost rank must not surface before that as an unhandled rejection.
    values.catch(() => undefined);
    this.unreported = undefined;
    return { values, step: this.step, timeStep };
  }

  private async read(reduction: Reduction, unusedSteps: number): Promise<void> {
    const values = await reduction.values;
    const perStep = spreadOf(values) * reduction.timeStep + values[squeeze] + this.epoch.roundOff;
    const steps = reduction.step - this.known.step;
    const closing = this.known.closing + perStep * steps;
    // A wall can throw a sphere at twice its own speed.
    const rate = Math.max(perStep, 2 * values[wallPace]);
    const growth = this.known.step > 0 ? Math.max(0, rate - this.known.rate) / steps : 0;
    const used = this.known.closing + (steps > unusedSteps ? perStep * (steps - unusedSteps) : 0);
    this.known = { step: reduction.step, closing, rate, growth };
    this.lost ||= isLost(values);
    this.outrun ||= !(used <= 0.99 * this.epoch.skin);
    const waiting = values[busySeconds] + values[negatedBusySeconds];
    this.unbalanced ||= waiting > 0.2 * values[busySeconds] && waiting > 10 * values[exchangeSeconds];
  }
}
