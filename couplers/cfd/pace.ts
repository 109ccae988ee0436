// How far the fluid goes in one exchange, and how many steps the spheres take for it.

import type { CouplerResult, Pace } from '../../src/coupling/coupler.js';
import { ScreeError } from '../../src/scene/errors.js';

export interface Demands {
  /** The fastest at which the fluid changes a sphere (1/s). */
  rate: number;
  /** The longest span that all else allows (s). */
  wanted: number;
  /** Of the fluid's clock over the spheres' (s). It is 0 unless their step has changed between two exchanges. */
  lead: number;
  fixedStep: number | undefined;
  stepFor(pace: Pace): number;
}

/** A sphere keeps its force for the whole span, so that must be short beside the time in which it follows the fluid. */
const shareOfRelaxation = 0.25;

export function choosePace(
  where: string,
  demands: Demands,
): { span: number; planned: number; result: CouplerResult } {
  const { rate, wanted, lead, fixedStep } = demands;
  if (!Number.isFinite(rate))
    throw new ScreeError(`${where}: the drag is no longer finite. Check the fluid's conditions.`);
  if (fixedStep !== undefined && rate * fixedStep > 1.5) {
    throw new ScreeError(
      `${where}: a sphere follows the fluid within ${(1 / rate).toPrecision(2)} s, so the solver's step of ${fixedStep} s is unstable. ` +
        `Give it one of about ${(shareOfRelaxation / rate).toPrecision(1)} s.`,
    );
  }
  // The rate is rounded up to a power of two, so that the spheres' step seldom changes.
  const pace =
    fixedStep === undefined ? { dampingRate: 2 ** Math.ceil(Math.log2(rate / 0.5)) } : { period: fixedStep };
  const step = demands.stepFor(pace);
  if (fixedStep !== undefined && step > fixedStep * (1 + 1e-9))
    throw new ScreeError(
      `${where}: timeStep is ${step} s, over the solver's step of ${fixedStep} s. Leave it out, or shorten it.`,
    );
  const steps = Math.max(1, Math.floor(Math.min(wanted, shareOfRelaxation / rate) / step + 1e-6));
  const span = fixedStep ?? Math.max(steps * step - lead, step);
  const planned = step * Math.max(1, Math.round((lead + span) / step));
  return { span, planned, result: { ...pace, timeStep: planned } };
}
