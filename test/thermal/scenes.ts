// Small scenes in which spheres and heat both move. `api` is the package with its couplers.

import { length, randomNumbers, subtract, times } from '../engine/scenes.js';
import { rock } from './cases.js';
import { water } from './wet-cases.js';

/** Spheres from 4 mm down to 0.4 mm in a cube, each of which presses a little on one before it or on the floor. */
export function graded(seed) {
  const [random, side, spheres] = [randomNumbers(seed), 0.018, []];
  for (const radius of [
    ...times(3, () => 0.004),
    ...times(30, () => random(0.001, 0.002)),
    ...times(120, () => 0.0004),
  ]) {
    for (let attempt = 0; attempt < 200; attempt++) {
      const [host, towards] = [spheres[Math.floor(random(0, spheres.length))], times(3, () => random(-1, 1))];
      const position = host
        ? host.position.map(
            (part, axis) => part + (towards[axis] / length(towards)) * (host.radius + 0.98 * radius),
          )
        : [side / 2, side / 2, 0.98 * radius];
      const isClear = (other) => length(subtract(position, other.position)) > other.radius + 0.9 * radius;
      if (
        !position.every((part) => part > 0.95 * radius && part < side - 0.95 * radius) ||
        !spheres.every(isClear)
      )
        continue;
      spheres.push({ position, radius });
      break;
    }
  }
  return { spheres, side };
}

function box({ Simulation, cundallStrack }, options) {
  const sim = new Simulation({
    law: cundallStrack(),
    periodic: { x: 0.016 },
    energyLedger: true,
    threads: 1,
    ...options,
  });
  const soft = { ...rock, young: 1e6, thermalExpansion: 1e-4 };
  const materials = [
    sim.addMaterial(soft),
    sim.addMaterial({ ...soft, conductivity: 20, initialTemperature: 340 }),
  ];
  const random = randomNumbers(4);
  sim.addFaces({ min: [0, 0, 0], max: [1, 0.008, 0.01] }, { material: materials[0] });
  for (let index = 0; index < 160; index++) {
    const site = [index % 8, Math.floor(index / 8) % 4, Math.floor(index / 32)];
    const sphere = {
      position: site.map((cell) => 0.002 * (cell + random(0.48, 0.52))),
      radius: random(8.5e-4, 1.05e-3),
      velocity: [0.3 * site[2], random(-0.05, 0.05), 0],
    };
    sim.addSpheres([sphere], { material: materials[index % 2] });
  }
  sim.deform({ zz: { strainRate: -10 } });
  return sim;
}

const setUp = (heat) => {
  heat.setWall('z-', { temperature: { mean: 350, amplitude: 20, frequency: 0.05 } });
  heat.setWall('y+', { heatFlow: 0.01 });
  heat.hold([5, 100], 290);
  heat.setSource(77, 0.01);
};

export const scenes = {
  dry: {
    build: box,
    couple: ({ thermal }, sim) =>
      sim.couple(thermal({ initialTemperature: 300, timeScale: 1000, frictionalHeating: true })),
    setUp,
  },
  wet: {
    build: box,
    couple({ thermal, poreFlow }, sim) {
      sim.couple(poreFlow({ viscosity: 0.002, bulkModulus: 1e6, pressure: { 'z-': 1, 'z+': 0 } }));
      const viscosity = { temperature: [280, 380], value: [0.004, 0.001] };
      const fluid = { ...water, thermalExpansion: 1e-3, inlet: { 'z-': 370 }, viscosity };
      return sim.couple(thermal({ initialTemperature: 300, timeScale: 100, tolerance: 0.05, fluid }));
    },
    setUp,
  },
};

/** After some more steps, and then some time with the spheres still. */
export async function observe(sim, heat, steps, time = 0) {
  await sim.run({ steps });
  if (time > 0) await heat.run({ time });
  return {
    hash: await sim.stateHash(),
    temperature: [...(await sim.particles()).temperature],
    ledger: await heat.ledger(),
    flows: [await heat.heatFlow('z-'), await heat.heatFlow([5, 6])],
    probes: [
      ...(await heat.temperatureAt([
        [0, 0, 0],
        [0.009, 0.004, 0.005],
      ])),
    ],
  };
}

/** What one rank sees halfway and at the end; and the same from three ranks, which save it halfway for two to go on. */
export async function acrossRanks(api, { build, couple, setUp }, path) {
  const open = [];
  const start = async (made, isNew) => {
    const sim = await made;
    open.push(sim);
    const heat = couple(api, sim);
    if (isNew) setUp(heat);
    return [sim, heat];
  };
  const finish = async ([sim, heat]) => {
    const seen = await observe(sim, heat, 200, 3);
    heat.setWall('y+', {});
    heat.setSource(77, 0);
    await heat.solveSteady();
    return [seen, await observe(sim, heat, 0)];
  };
  try {
    const one = await start(build(api, {}), true);
    const alone = [await observe(...one, 303), await finish(one)];
    const three = await start(build(api, { ranks: 3 }), true);
    const half = await observe(...three, 303);
    await three[0].save(path);
    const { migrated } = (await three[0].timing())[0];
    await three[0].close();
    const two = await start(api.Simulation.load(path, { ranks: 2, threads: 2 }), false);
    return { alone, together: [half, await finish(two)], migrated };
  } finally {
    await Promise.all(open.map((sim) => sim.close()));
  }
}
