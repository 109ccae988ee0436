// Iterative Bayesian calibration after Cheng et al. 2019, Comput. Methods Appl. Mech. Eng. 350, 268. Points are in
// the unit cube, where the prior is uniform. All rounds' points are weighted together, against the mixture of all
// proposals (Cornuet et al. 2012, Scand. J. Stat. 39, 798).

import { uniform } from '../pack/random.js';

export interface Posterior {
  /** Of each point so far. They sum to 1. */
  weights: number[];
  /** The standard deviation of the error that the likelihood assumes, in the units of the misfit. */
  noise: number;
  effectiveSamples: number;
}

type Density = (point: number[]) => number;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
export const mostDimensions: number = primes.length;

function halton(index: number, base: number): number {
  return index === 0 ? 0 : ((index % base) + halton(Math.floor(index / base), base)) / base;
}

function cholesky(matrix: number[][]): number[][] {
  const lower = matrix.map((row) => row.map(() => 0));
  matrix.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const rest = row[j] - sum(lower[i].slice(0, j).map((entry, k) => entry * lower[j][k]));
      lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
  });
  return lower;
}

export function meanOf(points: number[][], weights: number[]): number[] {
  return points[0].map((_, axis) => sum(points.map((point, at) => weights[at] * point[axis])));
}

export function covarianceOf(points: number[][], weights: number[]): number[][] {
  const mean = meanOf(points, weights);
  return mean.map((first, i) =>
    mean.map((second, j) =>
      sum(points.map((point, at) => weights[at] * (point[i] - first) * (point[j] - second))),
    ),
  );
}

export class SequentialMonteCarlo {
  readonly points: number[][] = [];
  private readonly proposals: Density[] = [];
  private draws = 0;

  constructor(
    private readonly dimensions: number,
    private readonly samples: number,
    private readonly seed: number,
  ) {}

  /** A round of points: first a Halton sequence, and then from Gaussians about the points of the last posterior. */
  propose(posterior?: Posterior): number[][] {
    const axes = primes.slice(0, this.dimensions);
    let round: number[][];
    if (posterior) round = this.drawNear(posterior.weights);
    else {
      const shifts = axes.map(() => this.random());
      round = Array.from({ length: this.samples }, (_, index) =>
        axes.map((base, axis) => (halton(index, base) + shifts[axis]) % 1),
      );
      this.proposals.push(() => 1);
    }
    this.points.push(...round);
    return round;
  }

  /**
   * `misfits` has each point's sum of squared errors, infinite for a run that failed. The noise is the least, down to
   * `leastNoise`, that leaves three tenths of a round as effective samples.
   */
  weigh(misfits: number[], leastNoise: number): Posterior {
    const best = Math.min(...misfits);
    const densities = this.points.map((point) => sum(this.proposals.map((density) => density(point))));
    const at = (noise: number): Posterior => {
      const raw = misfits.map(
        (misfit, index) => Math.exp(-(misfit - best) / (2 * noise ** 2)) / densities[index],
      );
      const total = sum(raw);
      const weights = raw.map((weight) => weight / total);
      return { weights, noise, effectiveSamples: 1 / sum(weights.map((weight) => weight ** 2)) };
    };
    const wanted = Math.max(0.3 * this.samples, this.dimensions + 1);
    let posterior = at(Math.max(leastNoise, 1e-9));
    while (posterior.effectiveSamples < wanted && posterior.noise < 1e9)
      posterior = at(1.05 * posterior.noise);
    return posterior;
  }

  private random(): number {
    return uniform(this.seed, 0, this.draws++);
  }

  private drawNear(weights: number[]): number[][] {
    const centres = this.points.flatMap((point, at) =>
      weights[at] > 1e-9 ? [{ point, weight: weights[at] }] : [],
    );
    // Kernels of half the posterior's covariance make a proposal that is a little wider than it.
    const covariance = covarianceOf(this.points, weights);
    const lower = cholesky(
      covariance.map((row, i) => row.map((entry, j) => (i === j ? 0.501 * entry + 1e-14 : 0.5 * entry))),
    );
    const draw = (): number[] => {
      let rest = this.random();
      const { point } = centres.find(({ weight }) => (rest -= weight) < 0) ?? centres[0];
      const normal = point.map(
        () => Math.sqrt(-2 * Math.log(1 - this.random())) * Math.cos(2 * Math.PI * this.random()),
      );
      return point.map((middle, axis) => middle + sum(lower[axis].map((entry, k) => entry * normal[k])));
    };
    const inside: number[][] = [];
    let tries = 0;
    for (; inside.length < Math.max(this.samples, 2000); tries++) {
      const point = draw();
      if (point.every((along) => along >= 0 && along <= 1)) inside.push(point);
    }
    const scale = lower.reduce(
      (product, row, axis) => product * Math.sqrt(2 * Math.PI) * row[axis],
      inside.length / tries,
    );
    const kernel = (point: number[], centre: number[]): number => {
      const solved: number[] = [];
      for (const [i, row] of lower.entries())
        solved.push((point[i] - centre[i] - sum(solved.map((part, k) => part * row[k]))) / row[i]);
      return Math.exp(-sum(solved.map((part) => part ** 2)) / 2);
    };
    this.proposals.push(
      (point) => sum(centres.map(({ point: centre, weight }) => weight * kernel(point, centre))) / scale,
    );
    return inside.slice(0, this.samples);
  }
}
