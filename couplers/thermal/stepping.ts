// Takes a system of heat through time, by steps that follow how fast its temperatures change.

import type { Attempt } from '../../src/heat/conduction.js';
import { ScreeError } from '../../src/scene/errors.js';
import { resolvingStep, valuesAt } from './borders.js';
import type { Books } from './ledger.js';
import type { Options } from './options.js';
import type { HeatSystem } from './systems.js';

export interface Progress {
  /** The heat's own clock (s). */
  time: number;
  /** The step that would meet the tolerance now (s). */
  step: number;
  /** The range that the temperatures have had (K). */
  lowest: number;
  highest: number;
  books: Books;
}

const mostSteps = 1e8;

function requireSense({ lowest, highest, change }: Attempt, time: number): void {
  if (lowest >= -1e-6 && highest + change < Infinity) return;
  throw new ScreeError(
    `thermal: by ${time.toPrecision(6)} s a temperature would be ${lowest < 0 ? lowest : highest + change} K. ` +
      "Check the sources and the walls' heat flows.",
  );
}

/** Returns the progress after `duration` (s). The system's last attempt is the one to accept. */
export async function conduct(
  system: HeatSystem,
  from: Progress,
  duration: number,
  walls: number,
  { timeStep, tolerance }: Options,
): Promise<Progress> {
  const { borders, survey, totals } = system;
  if (duration > mostSteps * (timeStep ?? Infinity))
    throw new ScreeError(
      `thermal: ${duration} s would take over ${mostSteps} steps of ${timeStep} s. Use a longer timeStep.`,
    );
  const books = { ...from.books };
  let { step } = from;
  let [lowest, highest] = [Math.min(from.lowest, survey.lowest), Math.max(from.highest, survey.highest)];
  // Below this, no sphere goes more than that share of the way to its neighbours.
  const shortest = tolerance * survey.stable;
  for (let [done, accept] = [0, false]; done < duration;) {
    const wanted = timeStep ?? Math.min(Math.max(step, shortest), resolvingStep(borders, from.time + done));
    const isLast = duration - done <= wanted * (1 + 1e-6);
    const span = isLast ? duration - done : wanted;
    const values = valuesAt(borders, survey.weights, from.time + done + span, span);
    const attempt = await system.attempt({ accept, span, values });
    const given = values.filter((_, at) => borders[at]?.kind === 'temperature' && survey.weights[at] > 0);
    const [low, high] = [
      Math.min(lowest, attempt.lowest, ...given),
      Math.max(highest, attempt.highest, ...given),
    ];
    const excess = attempt.change / (tolerance * Math.max(high - low, 1e-6 * high, 1e-6));
    accept = timeStep !== undefined || !(excess > 2) || span <= shortest * 1.01;
    step = Math.min(span / excess, accept ? Math.max(3 * span, step) : span / 2);
    if (!accept) continue;
    requireSense(attempt, from.time + done + span);
    [lowest, highest, done] = [low, high, isLast ? duration : done + span];
    attempt.flows.forEach((flow, border) => (books[border < walls ? 'walls' : 'advected'] += flow * span));
    books.held += attempt.held * span;
  }
  books.sources += totals.sources * duration;
  books.exchanged += totals.exchanged * duration;
  books.dissipated += totals.losses * duration;
  return { time: from.time + duration, step: Math.max(step, shortest), lowest, highest, books };
}

/** Leaves the steady state as the attempt to accept. If it `isNonlinear`, each solution changes the system. */
export async function settle(system: HeatSystem, from: Progress, isNonlinear: boolean): Promise<Progress> {
  const values = valuesAt(system.borders, system.survey.weights, from.time);
  for (let round = 0; round < 200; round++) {
    const attempt = await system.attempt({ accept: round > 0, span: Infinity, values });
    requireSense(attempt, from.time);
    const [lowest, highest] = [
      Math.min(from.lowest, attempt.lowest),
      Math.max(from.highest, attempt.highest),
    ];
    if (!isNonlinear || (round > 0 && attempt.change <= 1e-9 * highest))
      return { time: from.time, step: from.step, lowest, highest, books: from.books };
  }
  throw new ScreeError(
    'solveSteady: the flow and its viscosity do not settle. Follow them in time, with run.',
  );
}
