// Two scenes that move enough to need migration and rebalancing. `api` is the package, from src/ or dist/.

/** An empty chute of `along` x `across` periods, and the benchmark's tile of spheres to fill it with. */
export async function chute(api, options, along, across) {
  const [period, tilt] = [0.024, (25 * Math.PI) / 180];
  const sim = new api.Simulation({
    law: api.hertzMindlin(),
    gravity: [9.81 * Math.sin(tilt), 0, -9.81 * Math.cos(tilt)],
    periodic: { x: along * period, y: across * period },
    timeStep: 5e-6,
    threads: 1,
    ...options,
  });
  const material = sim.addMaterial({
    density: 2500,
    young: 2e7,
    poisson: 0.25,
    friction: 0.5,
    restitution: 0.5,
  });
  const tile = [...(await api.readSpheres(new URL('../../bench/flow-tile.txt', import.meta.url)))];
  return { sim, material, tile, period };
}

/** The benchmark's chute flow. */
export async function flow(api, options, tiles = 1) {
  const { sim, material, tile, period } = await chute(api, options, tiles, tiles);
  for (let index = 0; index < tiles * tiles; index++) {
    const shift = [period * (index % tiles), period * Math.floor(index / tiles), 0];
    const shifted = tile.map((sphere) => ({
      ...sphere,
      position: sphere.position.map((value, axis) => value + shift[axis]),
      fixed: sphere.position[2] < 0.003,
    }));
    sim.addSpheres(shifted, { material });
  }
  return sim;
}

/** Two sizes of grain thrown across a turning, faceted drum that is periodic along its axis. */
export function drum(api, options) {
  const [radius, length, sides] = [0.04, 0.024, 36];
  const sim = new api.Simulation({
    law: api.hertzMindlin(),
    gravity: [0, 0, -9.81],
    periodic: { y: length },
    threads: 1,
    ...options,
  });
  const contact = { young: 5e6, poisson: 0.25, friction: 0.6, restitution: 0.4, rollingFriction: 0.05 };
  const [fine, coarse] = [2500, 2000].map((density) => sim.addMaterial({ density, ...contact }));
  const [vertices, triangles] = [[], []];
  for (let side = 0; side < sides; side++) {
    const [angle, next] = [(2 * Math.PI * side) / sides, 2 * ((side + 1) % sides)];
    for (const y of [0, length]) vertices.push([radius * Math.cos(angle), y, radius * Math.sin(angle)]);
    triangles.push([2 * side, next, next + 1], [2 * side, next + 1, 2 * side + 1]);
  }
  const motion = api.rotation({ center: [0, 0, 0], angularVelocity: [0, 12, 0] });
  sim.addWall(api.mesh({ vertices, triangles }), { material: fine, motion });
  for (const [material, spacing, side] of [
    [fine, 0.003, -1],
    [coarse, 0.008, 1],
  ]) {
    const spheres = [];
    for (let x = spacing / 2; x < radius; x += spacing) {
      for (let z = -0.02; z < 0.01 && Math.hypot(x, 0.02) < radius - spacing / 2; z += spacing) {
        for (let y = spacing / 2; y < length; y += spacing) {
          const chance = (spheres.length * 0.618034) % 1;
          spheres.push({
            position: [side * x, y, z],
            radius: spacing * (0.4 + 0.09 * chance),
            velocity: [0.6, 0.2 * chance, -0.5],
          });
        }
      }
    }
    sim.addSpheres(spheres, { material });
  }
  return sim;
}

/** Runs a scene, closes it, and says where it got to and how much the ranks had to do. */
export async function outcome(sim, steps) {
  try {
    await sim.run({ steps });
    const timings = await sim.timing();
    return {
      hash: await sim.stateHash(),
      measure: await sim.measure(),
      migrated: timings.reduce((sum, { migrated }) => sum + migrated, 0),
      balancings: timings[0].balancings,
      timings,
    };
  } finally {
    await sim.close();
  }
}
