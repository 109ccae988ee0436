// A shape of each kind, about a centimetre in radius.

export const size = 0.01;
export const stone = { density: 2500, young: 1e8, poisson: 0.25, shearRatio: 0.4, friction: 0.5 };

export const ball = ([x, y, z]) => Math.hypot(x, y, z) - size;
export const torus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 0.8 * size, z) - 0.45 * size;
export const around = (reach) => ({ min: [-reach, -reach, -reach], max: [reach, reach, reach] });

const made = new WeakMap();

/** Level sets take a second each, so each is made when it is first read. */
export function catalogue({ shape }) {
  const sides = [2, 1.5, 1.1].map((side) => side * size);
  const halfAxes = [1.3, 1, 0.7].map((half) => half * size);
  const makers = {
    sphere: () => undefined,
    clump: () => shape.clumpTemplate({ layout: 'ring', radius: 0.7 * size }),
    box: () => shape.box({ size: sides }),
    roundedBox: () => shape.box({ size: sides, rounding: 0.2 * size }),
    polyhedron: () => shape.randomPolyhedron({ halfAxes, vertices: 14, seed: 3 }),
    volumePolyhedron: () => shape.randomPolyhedron({ halfAxes, vertices: 12, seed: 4, contact: 'volume' }),
    capsule: () => shape.capsule({ radius: 0.6 * size, length: 1.5 * size }),
    cylinder: () => shape.cylinder({ radius: 0.8 * size, length: 1.6 * size }),
    ellipsoid: () => shape.ellipsoid({ halfAxes }),
    superquadric: () => shape.superquadric({ halfAxes, exponents: [4, 6] }),
    levelSet: () => shape.levelSet({ level: torus, box: around(1.3 * size), resolution: 16 }),
    volumeLevelSet: () =>
      shape.levelSet({ level: torus, box: around(1.3 * size), resolution: 16, contact: 'volume' }),
    mixedClump: () =>
      shape.clump([
        { position: [0, 0, 0], shape: shape.box({ size: [2 * size, 0.7 * size, 0.7 * size] }) },
        {
          position: [0.7 * size, 0.4 * size, 0],
          shape: shape.capsule({ radius: 0.3 * size, length: size }),
          orientation: [0.6, 0, 0, 0.8],
        },
        { position: [-0.8 * size, 0, 0.3 * size], radius: 0.5 * size },
      ]),
  };
  const known = made.get(shape) ?? {};
  made.set(shape, known);
  const lazy = Object.entries(makers).map(([name, make]) => [
    name,
    { enumerable: true, get: () => (known[name] ??= make()) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(lazy));
}

/** A sphere if there is no shape. */
export function add(sim, shape, row, material) {
  return shape
    ? sim.addGrains([{ shape, ...row }], { material })
    : sim.addSpheres([{ radius: size, ...row }], { material });
}

export function quaternion(axis, angle) {
  return [...axis.map((part) => (part * Math.sin(angle / 2)) / Math.hypot(...axis)), Math.cos(angle / 2)];
}

export function rotate([x, y, z, w], [a, b, c]) {
  const [u, v, t] = [2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)];
  return [a + w * u + y * t - z * v, b + w * v + z * u - x * t, c + w * t + x * v - y * u];
}

export const row = (column, index, width = 3) => [...column.subarray(width * index, width * (index + 1))];
export const distance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

/** Runs `work` on a simulation of one thread, and closes that. */
export async function withSimulation({ Simulation }, options, work) {
  const sim = new Simulation({ threads: 1, ...options });
  try {
    return await work(sim);
  } finally {
    await sim.close();
  }
}
