// Small scenes with every kind of loading under way.

import {
  forceControl,
  hertzMindlin,
  plane,
  Simulation,
  tabulated,
  viscoelasticSupport,
} from '../../src/index.js';
import { grain } from '../engine/scenes.js';
import { gas, pressure, spacing } from './samples.js';

const length = 6 * spacing;
const box = { min: [0, 0, 0], max: [length, length, length] };
const squeeze = { stress: -pressure / 10 };

function start(options, periodic) {
  const sim = new Simulation({
    law: hertzMindlin(),
    periodic,
    damping: 0.1,
    energyLedger: true,
    threads: 1,
    ...options,
  });
  const material = sim.addMaterial({ ...grain, rollingFriction: 0.1 });
  sim.addSpheres(
    gas(6, 2, 0.5).map((sphere) => ({ ...sphere, radius: 0.5 * (sphere.radius + 0.0105) })),
    { material },
  );
  return { sim, material };
}

export const loadedScenes = {
  'a sheared cell'(options) {
    const { sim } = start(options, { x: length, y: length, z: length });
    const wave = { mean: -pressure / 10, amplitude: pressure / 30, frequency: 50 };
    sim.deform({
      xx: squeeze,
      zz: { stress: wave },
      xy: { stress: 0 },
      xz: { strainRate: 40 },
      maxStrainRate: 20,
    });
    return sim;
  },

  'faces that tilt round growing spheres'(options) {
    const { sim, material } = start(options, { y: length });
    sim.addFaces(box, { material });
    const strain = { time: [0, 0.01, 0.03], value: [0, 0.1, 0], repeat: true };
    sim.deform({
      xz: { strain },
      zz: squeeze,
      yy: { strainRate: -0.5 },
      growth: { rate: 1 },
      maxStrainRate: 5,
    });
    return sim;
  },

  'walls under control'(options) {
    const { sim, material } = start(options, { x: length });
    const wall = (point, normal, motion) => sim.addWall(plane({ point, normal }), { material, motion });
    const [maxwell, kelvin] = [
      { stiffness: 1e6, viscosity: 1e5 },
      { stiffness: 1e5, viscosity: 1e3 },
    ];
    const gains = { proportional: 1e-3, integral: 1e-2, derivative: 1e-8 };
    wall(box.min, [0, 0, 1], viscoelasticSupport({ direction: [0, 0, 1], maxwell, kelvin }));
    wall(box.max, [0, 0, -1], forceControl({ direction: [0, 0, -1], force: 500, maxSpeed: 1 }));
    wall(
      box.min,
      [0, 1, 0],
      tabulated({
        time: [0, 0.01],
        velocity: [
          [1, 0, 0],
          [-1, 0.1, 0],
        ],
        repeat: true,
      }),
    );
    wall(box.max, [0, -1, 0], forceControl({ direction: [0, -1, 0], force: 300, maxSpeed: 1, gains }));
    return sim;
  },
};

export async function observe(sim) {
  const { imbalance, inserted, ...energy } = await sim.energy();
  return {
    hash: await sim.stateHash(),
    measure: await sim.measure(),
    energy: {
      ...energy,
      balanced: Math.abs(imbalance) < 0.05 * (inserted + Math.abs(energy.wallWork) + energy.appliedWork),
    },
    velocity: (await sim.particles()).velocity,
    stresses: await sim.particleStresses(),
    profile: await sim.profile({ axis: 'z' }),
    sizes: await sim.sizeDistribution(),
    forces: await Promise.all(sim.walls.map((wall) => wall.force())),
  };
}
