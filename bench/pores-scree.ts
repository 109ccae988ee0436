// One measurement of pore flow in scree, on the spheres of a file. pores-yade.py does the same in Yade.
import { Simulation, hertzMindlin, readSpheres } from 'scree';
import { poreFlow } from 'scree/pore-flow';
import { boxRound } from './boxed-bed.js';
import type { PoreTiming } from './pores.js';
import { grain } from './workloads.js';

const spheres = await readSpheres(process.argv[2]);
const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], timeStep: 5e-6, threads: 1 });
const material = sim.addMaterial(grain);
sim.addFaces(boxRound(spheres), { material });
sim.addSpheres(spheres, { material });
await sim.run({ steps: 1 });

async function secondsFor(steps: number): Promise<number> {
  const start = performance.now();
  await sim.run({ steps });
  return (performance.now() - start) / 1000 / steps;
}

const dry = await secondsFor(10);
const flow = sim.couple(poreFlow({ viscosity: 1e-3, slip: true, pressure: { 'z-': 100, 'z+': 0 } }));
const first = await secondsFor(1);
const [flux, { pores }] = [await flow.flux('z-'), await flow.summary()];
const step = await secondsFor(20);
const timing: PoreTiming = {
  pores,
  first,
  step,
  dry,
  peakBytes: process.resourceUsage().maxRSS * 1024,
  flux,
};
console.log('RESULT', JSON.stringify(timing));
await sim.close();
