// Bonded bodies whose answers are known.

/**
 * A row of bonded spheres whose first is held, under a load at its last. Gives the errors from beam theory of its
 * extension, its deflection (Timoshenko) and its twist.
 */
export async function cantilever({ Simulation, compose, cundallStrack, bond }, count) {
  const [young, shearRatio, radius, force, torque] = [1e9, 0.4, 0.01, 1e-3, 1e-4];
  const sim = new Simulation({
    law: compose(cundallStrack(), bond.parallel({ young, shearRatio })),
    damping: 0.6,
    threads: 1,
  });
  // Gaps keep the contacts out of it.
  const spacing = 2.1 * radius;
  const material = sim.addMaterial({ density: 2500, young, shearRatio, friction: 0.5 });
  const spheres = Array.from({ length: count + 1 }, (_, index) => ({
    position: [spacing * index, 0, 0],
    radius,
    fixed: index === 0,
  }));
  sim.addSpheres(spheres, { material });
  await sim.addBonds({ within: 1.1 });
  sim.updateSpheres(count, { force: [force, 0, force], torque: [torque, 0, 0] });
  await sim.run({ steps: 500 * count ** 2 });
  const { position, orientation } = await sim.particles();
  await sim.close();
  const [length, area, inertia] = [count * spacing, Math.PI * radius ** 2, (Math.PI * radius ** 4) / 4];
  const bending = (force * length ** 3) / (3 * young * inertia);
  // The chord of the bent beam is shorter than its arc.
  const shortening = (0.6 * bending ** 2) / length;
  return {
    extension: (position[3 * count] - length + shortening) / ((force * length) / (young * area)) - 1,
    deflection: position[3 * count + 2] / (bending + (force * length) / (shearRatio * young * area)) - 1,
    twist: (2 * orientation[4 * count]) / ((torque * length) / (shearRatio * young * 2 * inertia)) - 1,
  };
}

export const rock = {
  young: 1e9,
  shearRatio: 0.3,
  friction: 0.3,
  density: 2600,
  tensileStrength: 1e6,
  cohesion: 4e6,
  within: 1.25,
};

/** A prism of about 700 spheres as rows of x, y, z and radius, and how its ends are pulled or pushed. */
export async function rockTest({ densePacking, region, sizes }) {
  const [side, height] = [0.016, 0.032];
  const { position, radius } = await densePacking({
    region: region.box({ min: [0, 0, 0], max: [side, side, height] }),
    sizes: sizes.uniform({ minRadius: 8e-4, maxRadius: 1.2e-3 }),
    porosity: 0.4,
    seed: 1,
  });
  const spheres = Array.from(radius, (size, row) =>
    [...position.subarray(3 * row, 3 * row + 3), size].map((value) => Number(value.toFixed(7))),
  );
  return { ...rock, spheres, side, height, grip: 0.003, timeStep: 2e-7, damping: 0.4, every: 20 };
}

export const loadings = { tension: { speed: 0.04, steps: 6000 }, compression: { speed: -0.3, steps: 9000 } };

/** The greatest stress on the upper grip (Pa), and the cracks at the end. */
export async function rockStrength(
  { Simulation, compose, cundallStrack, bond },
  test,
  { speed, steps },
  options = {},
) {
  const { young, shearRatio, friction, density, tensileStrength, cohesion, timeStep, damping } = test;
  const law = compose(cundallStrack(), bond.cohesive({ tensileStrength, cohesion }));
  const sim = new Simulation({ law, timeStep, damping, threads: 1, ...options });
  const material = sim.addMaterial({ young, shearRatio, friction, density });
  const ids = sim.addSpheres(
    test.spheres.map(([x, y, z, radius]) => ({
      position: [x, y, z],
      radius,
      fixed: Math.min(z, test.height - z) < test.grip,
    })),
    { material },
  );
  const bonds = await sim.addBonds({ within: test.within });
  const upper = ids.filter((id) => test.height - test.spheres[id][2] < test.grip);
  await sim.run({ steps: 1 });
  sim.updateSpheres(upper, { velocity: [0, 0, speed] });
  let strength = 0;
  for (let done = 0; done < steps; done += test.every) {
    await sim.run({ steps: test.every });
    const { contactForce } = await sim.particles();
    const force = [...upper].reduce((sum, id) => sum + contactForce[3 * id + 2], 0);
    strength = Math.max(strength, Math.abs(force) / test.side ** 2);
  }
  const cracks = await sim.cracks();
  await sim.close();
  return { strength, bonds, cracks };
}
