// A scene with every kind of body, which breaks grains and tears a net.

import { add, catalogue, quaternion, size } from './catalogue.js';
import { disc } from './structure-cases.js';

const period = 0.2;

export function everything(api, options) {
  const { structure } = api;
  const sim = new api.Simulation({
    law: api.springDashpot(),
    gravity: [3, 0, -9.81],
    periodic: { x: period },
    energyLedger: true,
    threads: 1,
    ...options,
  });
  const properties = {
    density: 2500,
    young: 1e7,
    poisson: 0.3,
    normalStiffness: 3e4,
    friction: 0.4,
    restitution: 0.6,
  };
  const [weak, strong] = [0, 0.02].map((rollingFriction) =>
    sim.addMaterial({ ...properties, rollingFriction }),
  );
  sim.addWall(api.plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material: strong });
  const vertices = [
    [0, 0.01, 0.004],
    [period, 0.01, 0.004],
    [period, -0.015, 0.03],
    [0, -0.015, 0.03],
  ];
  sim.addWall(api.mesh({ vertices, triangles: [0, 1, 2, 0, 2, 3] }), {
    material: strong,
    motion: api.translation({ velocity: [0, 0.1, 0] }),
  });
  sim.addWall(api.cylinder({ from: [0.1, -0.02, 0], to: [0.1, 0.1, 0], radius: 0.005 }), {
    material: strong,
  });

  const shapes = catalogue(api);
  const names = Object.keys(shapes);
  for (let index = 0; index < 42; index++) {
    const [name, place] = [
      names[index % names.length],
      [index % 7, Math.floor(index / 7) % 2, Math.floor(index / 14)],
    ];
    const row = {
      position: [(period * place[0]) / 7, 0.02 + 0.026 * place[1], 0.022 + 0.026 * place[2]],
      orientation: quaternion([Math.sin(index), Math.cos(2 * index), 0.5], index),
      velocity: [2 + Math.sin(3 * index), 0.5 - place[1], -1.5 * place[2] - 0.5],
      radius: 1.25 * size,
    };
    add(
      sim,
      shapes[name],
      row,
      ['sphere', 'clump', 'polyhedron', 'mixedClump'].includes(name) ? weak : strong,
    );
  }
  const soft = { relaxationTime: 2e-6 };
  const sheet = disc(api, 0.025, 3);
  const lifted = api.mesh({
    vertices: sheet.vertices.map((value, at) => value + [0.135, 0.03, 0.09][at % 3]),
    triangles: sheet.triangles,
  });
  const plans = [
    structure.grid({
      origin: [-0.03, 0, 0.09],
      sides: [
        [0.09, 0, 0],
        [0, 0.06, 0],
      ],
      cells: [6, 4],
      radius: 0.0015,
      tensileStrength: 4e5,
      ...soft,
    }),
    structure.membrane({ mesh: lifted, thickness: 0.002, ...soft }),
    structure.block({ min: [0.07, 0.02, 0.089], max: [0.1, 0.05, 0.104], cells: [2, 2, 1], ...soft }),
    structure.beams({
      nodes: [0, 1, 2, 3, 4, 5, 6, 7, 8].map((node) => [0.08 + 0.012 * node, 0.035, 0.109]),
      radius: 0.002,
      ...soft,
    }),
  ];
  for (const [index, plan] of plans.entries())
    sim.updateSpheres(sim.addStructure(plan, { material: strong }).ids, {
      velocity: [2, 0, index === 3 ? -6 : -4],
    });
  sim.structures[1].setPressure(50);
  return sim;
}

/** Runs, and looks for overloaded grains ten times. */
export async function observe(sim, steps) {
  let broken = 0;
  for (let stage = 0; stage < 10 && steps > 0; stage++) {
    await sim.run({ steps: steps / 10 });
    const weibull = { modulus: 3, diameter: 0.02 };
    broken += (
      await sim.breakGrains({
        material: sim.materials[0],
        compressiveStrength: 2e4,
        weibull,
        minDiameter: 0.013,
        growthSteps: 3000,
      })
    ).length;
  }
  const { inserted, imbalance, ...energy } = await sim.energy();
  const { contacts, stress, mass } = await sim.measure();
  const torn = (await sim.structures[0].cells()).intact.filter((holds) => !holds).length;
  return {
    exact: { hash: await sim.stateHash(), broken, torn, contacts, stress, mass, energy },
    inserted,
    imbalance,
  };
}
