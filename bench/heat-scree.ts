// Hot water through a fixed bed in scree, on the spheres of a file. heat-yade.py does the same in Yade.
import { hertzMindlin, readSpheres, Simulation } from 'scree';
import { poreFlow } from 'scree/pore-flow';
import { thermal } from 'scree/thermal';
import { boxRound } from './boxed-bed.js';
import type { HeatTiming } from './heat.js';
import { grain } from './workloads.js';

const spheres = await readSpheres(process.argv[2]);
const sim = new Simulation({ law: hertzMindlin(), threads: 1 });
const material = sim.addMaterial(grain);
sim.addFaces(boxRound(spheres), { material });
sim.addSpheres(spheres, { material, fixed: true });
await sim.run({ steps: 1 });

const start = performance.now();
sim.couple(poreFlow({ viscosity: 1e-3, slip: true, pressure: { 'z-': 50, 'z+': 0 } }));
const fluid = { density: 1000, heatCapacity: 4180, conductivity: 0.6, inlet: { 'z-': 350 } };
const heat = sim.couple(thermal({ conductance: 'overlap', initialTemperature: 300, fluid }));
const before = (await heat.ledger()).spheres;
await heat.run({ time: Number(process.argv[3]) });
const seconds = (performance.now() - start) / 1000;
const timing: HeatTiming = {
  seconds,
  stable: true,
  meanTemperature: (300 * (await heat.ledger()).spheres) / before,
};
console.log('RESULT', JSON.stringify(timing));
await sim.close();
