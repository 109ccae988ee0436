// A small scene with every kind of state, and a continuation that depends on all of it.

import {
  conveyor,
  cylinder,
  oscillation,
  plane,
  rotation,
  Simulation,
  translation,
} from '../../src/index.js';
import { meshOf, sheet } from '../engine/brute-force.js';
import { add, floor, grain, randomNumbers, scale, times } from '../engine/scenes.js';
import { withWarnings } from '../scene/with-warnings.js';

const site = (index, layer) =>
  scale(add([index % 5, Math.floor(index / 5) % 4, Math.floor(index / 20)], [0.5, 0.5, layer]), 0.01);

export async function lively(law, options = {}) {
  const sim = new Simulation({
    law,
    periodic: { x: 0.05, y: 0.04 },
    energyLedger: true,
    threads: 1,
    ...options,
  });
  const soft = { ...grain, young: law.kind === 'cundallStrack' ? 1.5e6 : 1e7, normalStiffness: 500 };
  const rough = sim.addMaterial({ ...soft, name: 'rough', dynamicFriction: 0.4 });
  const slick = sim.addMaterial({ ...soft, name: 'slick', friction: 0.1, restitution: 0.8 });
  sim.setPair(rough, slick, { friction: 0.3, rollingFriction: 0.2, twistingFriction: 0.05 });
  sim.setGravity([10, -0, -100]);
  sim.setDamping(0.2);
  const lid = sim.addWall(plane({ point: [0, 0, 0.1], normal: [0, 0, -1] }), { material: rough });
  sim.addWall(floor, { material: rough, name: 'belt', motion: conveyor({ velocity: [0.1, 0, 0] }) });
  const ripple = (u, v) => [0.05 * u, 0.02 * v, 0.001 + 0.001 * Math.cos(4 * Math.PI * u)];
  sim.addWall(meshOf(sheet(ripple, 8, 2)), {
    material: slick,
    name: 'ripples',
    motion: oscillation({ amplitude: [0.002, 0, 0.0005], frequency: 40, phase: 1 }),
  });
  const roller = sim.addWall(cylinder({ from: [0, 0.005, 0.012], to: [0, 0.035, 0.012], radius: 0.001 }), {
    material: rough,
    name: 'roller',
    motion: translation({ velocity: [0.1, 0, 0] }),
  });
  const random = randomNumbers(7);
  const spheres = times(60, (index) => ({
    position: site(index, 0.75),
    radius: random(0.004, 0.0049),
    velocity: [random(0, 0.3), random(-0.2, 0.2), random(-0.4, -0.2)],
    angularVelocity: times(3, () => random(-50, 50)),
  }));
  sim.addSpheres(spheres.slice(0, 30), { material: rough });
  sim.addSpheres(spheres.slice(30), { material: slick });
  await quietly(sim, 437);
  lid.remove();
  sim.removeSpheres([3, 59]);
  sim.addSpheres([{ position: site(7, 4), radius: 0.002, fixed: true }], { material: slick });
  sim.updateSpheres([1, 2], { force: [0, 0.01, 0], torque: [1e-5, 0, 0], blocked: ['rz'] });
  roller.setMotion([
    rotation({ center: [0.002, 0, 0.012], angularVelocity: [0, 30, 0] }),
    translation({ velocity: [0.05, 0, 0] }),
  ]);
  Object.assign(sim.memory, {
    count: 3,
    list: [NaN, -0, undefined, 'é'],
    $: { bins: Float32Array.of(0.5, 2) },
  });
  await quietly(sim, 701);
  return sim;
}

/** The walls crush some spheres, which is warned of. */
export const quietly = (sim, steps) => withWarnings(() => sim.run({ steps }));

export async function observe(sim) {
  return {
    clock: [sim.step, sim.time],
    hash: await sim.stateHash(),
    measure: await sim.measure(),
    energy: await sim.energy(),
    estimates: await sim.timeStepEstimates(),
    particles: await sim.particles(),
    contacts: await sim.contacts(),
    materials: sim.materials,
    walls: await Promise.all(
      sim.walls.map(async (wall) => [wall.index, wall.name, await wall.force(), await wall.torque()]),
    ),
    memory: structuredClone(sim.memory),
  };
}

export async function goOn(sim) {
  const seen = [await observe(sim)];
  await quietly(sim, 170);
  seen.push(await observe(sim));
  const [rough, slick] = sim.materials;
  const ids = sim.addSpheres([{ position: site(12, 5), radius: 0.003 }], { material: slick });
  sim.setPair(rough, rough, { friction: 0.45 });
  sim.walls[1].setMotion(translation({ velocity: [0, 0.1, 0] }));
  sim.memory.count++;
  await quietly(sim, 200);
  return [...seen, ids, await observe(sim)];
}
