// Recursive coordinate bisection (Berger and Bokhari 1987), on a weighted sample of the spheres.

export interface Sample {
  /** x, y, z of some of one rank's spheres. */
  positions: Float64Array;
  /** The load that each of them stands for. */
  weight: number;
}

/** All the samples: for each axis a coordinate of every point, and the points' loads. */
interface Points {
  coordinates: Float64Array[];
  weights: Float64Array;
}

/** The points of one region, in order along each axis. */
type Orders = Uint32Array[];

function pool(samples: Sample[]): Points {
  const count = samples.reduce((sum, { positions }) => sum + positions.length / 3, 0);
  const [weights, ...coordinates] = [0, 1, 2, 3].map(() => new Float64Array(count));
  let point = 0;
  for (const { positions, weight } of samples) {
    for (let entry = 0; entry < positions.length; entry += 3, point++) {
      for (let axis = 0; axis < 3; axis++) coordinates[axis][point] = positions[entry + axis];
      weights[point] = weight;
    }
  }
  return { coordinates, weights };
}

/** The longest side, though a cut keeps its axis unless another is clearly better: a new one moves every sphere. */
function chooseAxis({ coordinates }: Points, orders: Orders, previous: number | undefined): number {
  const sides = orders.map((order, axis) => {
    // Quantiles, so that a few strays do not decide.
    const strays = Math.floor(order.length / 20);
    const side = coordinates[axis][order[order.length - 1 - strays]] - coordinates[axis][order[strays]];
    return side * (axis === previous ? 1.3 : 1);
  });
  return sides.indexOf(Math.max(...sides));
}

/** How many points go below a cut that gives them `share` of the load, without parting equals. */
function countBelow(along: Float64Array, weights: Float64Array, order: Uint32Array, share: number): number {
  const wanted = share * order.reduce((sum, point) => sum + weights[point], 0);
  let [best, error, load] = [0, wanted, 0];
  order.forEach((point, index) => {
    load += weights[point];
    const tied = index + 1 < order.length && along[order[index + 1]] === along[point];
    if (tied || Math.abs(load - wanted) >= error) return;
    best = index + 1;
    error = Math.abs(load - wanted);
  });
  return best;
}

/**
 * An axis and a position for each rank. The ranks from `low` up to `high` are split by the cut of rank
 * floor((low + high) / 2), which takes what is not below it.
 */
export function bisect(samples: Sample[], previous?: Float64Array): Float64Array {
  const cuts = new Float64Array(2 * samples.length);
  const points = pool(samples);
  const split = (orders: Orders, low: number, high: number): void => {
    if (high - low === 1 || orders[0].length === 0) return;
    const middle = (low + high) >> 1;
    const axis = chooseAxis(points, orders, previous?.[2 * middle]);
    const [along, order] = [points.coordinates[axis], orders[axis]];
    const below = countBelow(along, points.weights, order, (middle - low) / (high - low));
    const before = below > 0 ? along[order[below - 1]] : -Infinity;
    const after = below < order.length ? along[order[below]] : Infinity;
    cuts.set([axis, (before + after) / 2], 2 * middle);
    // Filtering keeps the orders, so the points are sorted only once.
    const side = (isBelow: boolean): Orders =>
      orders.map((each) => each.filter((point) => along[point] < after === isBelow));
    split(side(true), low, middle);
    split(side(false), middle, high);
  };
  const sorted = points.coordinates.map((along) =>
    Uint32Array.from(along.keys()).sort((a, b) => along[a] - along[b]),
  );
  split(sorted, 0, samples.length);
  return cuts;
}
