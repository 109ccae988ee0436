// Two lively scenes that between them have every part, with a law for each pair of materials.

import { catalogue, stuff } from './catalogue.js';

const [spacing, counts] = [0.02, [16, 4, 4]];

/** A jittered lattice, periodic along x, on a floor. Most neighbours nearly touch. */
function lattice(api, options, law, kinds, speed) {
  const sim = new api.Simulation({
    law,
    periodic: { x: counts[0] * spacing },
    gravity: [0, 0, -9.81],
    energyLedger: true,
    threads: 1,
    ...options,
  });
  const materials = Array.from({ length: kinds }, (_, kind) =>
    sim.addMaterial({ ...stuff, friction: 0.4, restitution: 0.6, rollingFriction: 0.05 * (kind % 2) }),
  );
  const corners = [-1, -1, 0, 1, -1, 0, 0.3, 1, 0, -1, 1, 0].map((value, at) =>
    at % 3 === 0 ? 0.16 + 0.16 * Math.sign(value) : value,
  );
  const floor = sim.addWall(api.mesh({ vertices: corners, triangles: [0, 1, 2, 0, 2, 3] }), {
    material: materials[0],
  });
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  for (const [kind, material] of materials.entries()) {
    const spheres = [];
    for (let index = 0; index < counts[0] * counts[1] * counts[2]; index++) {
      const cell = [
        index % counts[0],
        Math.floor(index / counts[0]) % counts[1],
        Math.floor(index / counts[0] / counts[1]),
      ];
      if ((cell[0] + 2 * cell[1] + 3 * cell[2] + Math.floor(index / 7)) % kinds !== kind) continue;
      spheres.push({
        position: cell.map((step) => spacing * (step + 0.5 + 0.004 * random())),
        radius: 0.5 * spacing * (1 + 0.01 * random()),
        velocity: [(cell[2] > 1 ? 1 : 0) + speed * random(), speed * random(), speed * random()],
        angularVelocity: [10 * random(), 10 * random(), 10 * random()],
      });
    }
    sim.addSpheres(spheres, { material });
  }
  return { sim, materials, floor };
}

function deal(sim, materials, laws) {
  const pairs = materials.flatMap((first, index) => materials.slice(index).map((second) => [first, second]));
  for (const [index, law] of laws.entries()) sim.setPair(...pairs[index + 1], { law });
}

export const scenes = {
  async rock(api, options) {
    const laws = catalogue(api);
    const { sim, materials, floor } = lattice(api, options, laws.joint, 4, 0.15);
    const others = [
      'parallelBond',
      'wire',
      'plasticBond',
      'concrete',
      'inelasticBond',
      'mortar',
      'brittleBond',
    ];
    deal(
      sim,
      materials,
      others.map((name) => laws[name]),
    );
    sim.setJoints(api.mesh({ vertices: [-1, -1, 0.02, 1, -1, 0.05, 0, 2, 0.055], triangles: [0, 1, 2] }));
    await sim.addBonds({ within: 1.45, weibull: { modulus: 3, seed: 5 } });
    await sim.addBonds({ walls: [floor], within: 1.05 });
    // Wires that are many spheres long.
    const { id, material } = await sim.particles();
    const [near, far] = [0, 2].map((kind) => id.filter((_, row) => material[row] === kind));
    await sim.addBonds({ pairs: [0, 1, 2, 3].map((index) => [near[index], far[index + 1]]) });
    return sim;
  },

  async wet(api, options) {
    const laws = catalogue(api);
    const { sim, materials } = lattice(api, options, laws.migration, 7, 0.6);
    deal(sim, materials, [
      ...Object.entries(laws)
        .filter(([name]) => !/Bond|concrete|mortar|wire|joint|rabinovich|smooth|sticky/.test(name))
        .map(([, law]) => law),
    ]);
    return sim;
  },
};

export async function observe(sim, steps) {
  await sim.run({ steps });
  const { inserted, imbalance, ...energy } = await sim.energy();
  const { contacts, stress } = await sim.measure();
  return {
    exact: { hash: await sim.stateHash(), cracks: await sim.cracks(), contacts, stress, energy },
    inserted,
    imbalance,
  };
}

/** Alone, and on 3 ranks with a checkpoint that is resumed on 2. */
export async function acrossRanks(api, build, path, steps, look = observe) {
  const alone = await build(api, {});
  const expected = [await look(alone, steps), await look(alone, steps)];
  await alone.close();
  const shared = await build(api, { ranks: 3 });
  const found = [await look(shared, steps)];
  const migrated = (await shared.timing()).reduce((sum, rank) => sum + rank.migrated, 0);
  await shared.save(path);
  await shared.close();
  const resumed = await api.Simulation.load(path, { ranks: 2, threads: 1, sharedMemory: false });
  found.push(await look(resumed, steps));
  await resumed.close();
  return { expected, found, migrated };
}
