// What the paths of all laws have in common. A leg's `expect` gives the closed form of some columns of its rows.

export const material = {
  density: 2500,
  young: 1e9,
  poisson: 0.25,
  shearRatio: 0.4,
  friction: 0.5,
  restitution: 1,
};
export const { young, friction } = material;
export const timeStep = 1e-6;

/** So small that terms of the order of overlap over radius, in which codes differ, stay below 1e-6. */
export const depth = 5e-9;

export const hertzModulus = young / (2 * (1 - 0.25 ** 2));
export const mindlinModulus = young / (4 * (2 - 0.25) * (1 + 0.25));

/** A wall has the first radius 0. */
export function geometryOf(first, second) {
  const effective = first > 0 ? (first * second) / (first + second) : second;
  const normal = (2 * young * (first || second) * second) / ((first || second) + second);
  const smaller = Math.min(first || second, second);
  const masses = [first, second].map((radius) => (4 / 3) * Math.PI * radius ** 3 * material.density);
  return {
    first,
    second,
    effective,
    smaller,
    length: first + second,
    area: Math.PI * smaller ** 2,
    mass: first > 0 ? 1 / (1 / masses[0] + 1 / masses[1]) : masses[1],
    normal,
    shear: 0.4 * normal,
    turning: 0.4 * normal * (first || second) * second,
    hertz: (overlap) => (4 / 3) * hertzModulus * Math.sqrt(effective) * Math.max(overlap, 0) ** 1.5,
    mindlin: (overlap) => 8 * mindlinModulus * Math.sqrt(effective * overlap),
    alpha: (overlap) => (first > 0 ? (first + second) / (first + second - overlap) : 1),
  };
}

/** The root of a function that rises. */
export function solve(rising, low, high) {
  for (let round = 0; round < 200; round++) {
    const middle = (low + high) / 2;
    [low, high] = rising(middle) < 0 ? [middle, high] : [low, middle];
  }
  return low;
}

export const nothing = () => ({ normalForce: 0, shearForce: 0 });

/** Press, shear until it slides, shear back a little, and pull apart. */
export function frictionPath(overlap, force, stiffness, load = force) {
  const limit = friction * load(overlap);
  const slip = limit / stiffness;
  return [
    { overlap, expect: (row) => ({ normalForce: force(row.overlap), shearForce: 0 }) },
    { shear: 2 * slip, expect: (row) => ({ shearForce: Math.min(stiffness * row.shear, limit) }) },
    { shear: 1.5 * slip, expect: (row) => ({ shearForce: limit + stiffness * (row.shear - 2 * slip) }) },
    { shear: 3 * slip, rows: 1, expect: () => ({ shearForce: limit }) },
    {
      overlap: 0.1 * overlap,
      expect: (row) => ({ normalForce: force(row.overlap), shearForce: friction * load(row.overlap) }),
    },
    { overlap: -overlap, rows: 1, expect: nothing },
  ];
}

export const columns = ['normalForce', 'shearForce', 'bendingCouple', 'twistingCouple'];

/** Runs a case, and gives its rows, each with what is expected of it. */
export async function trace(api, { law, path, overlap, joint }, { first, second }) {
  const legs = path.map((leg) => ({ steps: 200, rows: 5, ...leg, expect: undefined }));
  const rows = await api.traceLaw({
    law,
    material,
    radius: [first || second, second],
    wall: first === 0,
    overlap,
    joint,
    timeStep,
    path: JSON.parse(JSON.stringify(legs)),
  });
  const expectations = path.flatMap(({ expect }, index) => new Array(legs[index].rows).fill(expect));
  return rows.slice(1).map((row, index) => ({ ...row, expected: expectations[index]?.(row) ?? {} }));
}

/** The worst difference from `wanted(row, index)`, over the greatest value in its column. */
export function worstError(rows, wanted) {
  const errors = columns.flatMap((column) => {
    const pairs = rows.map((row, index) => [row[column], wanted(row, index)[column]]);
    const scale = Math.max(...pairs.flat().map((value) => Math.abs(value ?? 0)));
    const given = pairs.filter(([, value]) => value !== undefined);
    return given.map(([found, value]) =>
      scale > 1e-15 || !Number.isFinite(found) ? Math.abs(found - value) / scale : 0,
    );
  });
  return errors.length > 0 ? Math.max(...errors) : NaN;
}
