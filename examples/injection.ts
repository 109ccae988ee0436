// Oil is injected ever faster into the middle of a confined slab of sand, until it opens a cavity.
// scree run injection.ts [--set side=METRES --set time=SECONDS]
import {
  Simulation,
  csvSeries,
  cundallStrack,
  densePacking,
  parameters,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { poreFlow } from 'scree/pore-flow';
import { plot } from 'scree/plot';

const given = parameters({ side: 0.036, time: 0.01 });
const [side, thickness, time] = [given.side, 0.007, given.time];
const box = { min: [0, 0, 0], max: [side, side, thickness] };

const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
const elastic = { young: 2e7, shearRatio: 0.5 };
const material = sim.addMaterial({ ...elastic, density: 2600, friction: 0.3 });
sim.addFaces(box, { material: sim.addMaterial({ ...elastic, friction: 0 }) });
const grading = sizes.uniform({ minRadius: 7e-4, maxRadius: 1.3e-3 });
sim.addSpheres(await densePacking({ region: region.box(box), sizes: grading, porosity: 0.45 }), { material });
sim.deform({ xx: { stress: -2e4 }, yy: { stress: -1e4 } });
await sim.run({ steps: 3000 });
await sim.run({ until: async () => (await sim.measure()).unbalancedForce < 0.01 });

const flow = sim.couple(
  poreFlow({
    viscosity: 0.1,
    pressure: { 'x-': 0, 'x+': 0, 'y-': 0, 'y+': 0 },
    injection: [{ point: [side / 2, side / 2, thickness / 2], rate: { time: [0, time], value: [0, 1e-4] } }],
  }),
);
sim.resetStrain();
await sim.run({ steps: 1 });
const table = csvSeries('out/injection.csv', async ({ volumetricStrain }) => ({
  ...(await flow.summary()).injection[0],
  volumetricStrain,
}));
sim.every({ time: time / 100 }, table);
sim.every({ time: time / 10 }, vtkSeries('out/injection'));
await sim.run({ time });
console.log('The pressure at each rate is in out/injection.csv.');
await plot('out/injection', table, { x: { 'Rate (m3/s)': 'rate' }, y: ['pressure', 'volumetricStrain'] });
await sim.close();
