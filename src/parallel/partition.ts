// Recursive coordinate bisection (Berger and Bokhari 1987), on a weighted sample of the spheres.

export interface Sample {
  /** x, y, z of some of one rank's spheres. */
  positions: Float64Array;
  /** The load that each of them stands for. */
  weight: number;
}

interface Point {
  position: Float64Array;
  weight: number;
}

/** The longest side, though a cut keeps its axis unless another is clearly better: a new one moves every sphere. */
function chooseAxis(points: Point[], previous: number | undefined): number {
  const sides = [0, 1, 2].map((axis) => {
    // Quantiles, so that a few strays do not decide.
    const along = Float64Array.from(points, ({ position }) => position[axis]).sort();
    const strays = Math.floor(along.length / 20);
    return (along[along.length - 1 - strays] - along[strays]) * (axis === previous ? 1.3 : 1);
  });
  return sides.indexOf(Math.max(...sides));
}

/** How many of the sorted points go below a cut that gives them `share` of the load, without parting equals. */
function countBelow(points: Point[], axis: number, share: number): number {
  const wanted = share * points.reduce((sum, { weight }) => sum + weight, 0);
  let [best, error, load] = [0, wanted, 0];
  points.forEach(({ position, weight }, index) => {
    load += weight;
    if (points.at(index + 1)?.position[axis] === position[axis] || Math.abs(load - wanted) >= error) return;
    [best, error] = [index + 1, Math.abs(load - wanted)];
  });
  return best;
}

/**
 * An axis and a position for each rank. The ranks from `low` up to `high` are split by the cut of rank
 * floor((low + high) / 2), which takes what is not below it.
 */
export function bisect(samples: Sample[], previous?: Float64Array): Float64Array {
  const cuts = new Float64Array(2 * samples.length);
  const split = (points: Point[], low: number, high: number): void => {
    if (high - low === 1 || points.length === 0) return;
    const middle = (low + high) >> 1;
    const axis = chooseAxis(points, previous?.[2 * middle]);
    points.sort((a, b) => a.position[axis] - b.position[axis]);
    const below = countBelow(points, axis, (middle - low) / (high - low));
    const before = below > 0 ? points[below - 1].position[axis] : -Infinity;
    const after = points.at(below)?.position[axis] ?? Infinity;
    cuts.set([axis, (before + after) / 2], 2 * middle);
    split(points.slice(0, below), low, middle);
    split(points.slice(below), middle, high);
  };
  const points = samples.flatMap(({ positions, weight }) =>
    Array.from({ length: positions.length / 3 }, (_, row) => ({
      position: positions.subarray(3 * row, 3 * row + 3),
      weight,
    })),
  );
  split(points, 0, samples.length);
  return cuts;
}
