// A sand with a given sieve curve is loaded in steps in a ring, and then unloaded.
// scree run oedometer.ts [--set radius=METRES]
import {
  Simulation,
  csvSeries,
  cylinder,
  densePacking,
  hertzMindlin,
  parameters,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { plot, plotSizes } from 'scree/plot';

const given = parameters({ radius: 0.015 });
const [radius, height] = [given.radius, 0.015];
const [ring, area] = [{ from: [0, 0, 0], to: [0, 0, height], radius }, Math.PI * radius ** 2];

const sim = new Simulation({ law: hertzMindlin() });
const elastic = { young: 1e9, poisson: 0.25, restitution: 0.3 };
const sand = sim.addMaterial({ ...elastic, density: 2650, friction: 0.5 });
const steel = sim.addMaterial({ ...elastic, friction: 0.1 });
sim.addWall(cylinder({ ...ring, open: ['from', 'to'] }), { material: steel });
sim.addFaces({ min: [-1, -1, 0], max: [1, 1, height], open: ['x-', 'x+', 'y-', 'y+'] }, { material: steel });
const sieves = { diameters: [0.001, 0.0014, 0.002, 0.0028], passing: [0, 0.15, 0.6, 1] };
const grading = sizes.sieve(sieves);
sim.addSpheres(await densePacking({ region: region.cylinder(ring), sizes: grading, porosity: 0.42 }), {
  material: sand,
});

const frames = vtkSeries('out/oedometer');
const table = csvSeries('out/oedometer.csv', ({ strain, solidVolume }) => ({
  kilopascals: sim.memory.load,
  voidRatio: (area * height * Math.exp(strain[2][2])) / solidVolume - 1,
}));
for (const load of [50, 100, 200, 400, 800, 1600, 400, 100]) {
  sim.memory.load = load;
  sim.deform({ zz: { stress: -1000 * load, area } });
  await sim.run({
    checkEvery: 500,
    until: async () => Math.abs((await sim.measure()).velocityGradient[2][2]) < 0.01,
  });
  await Promise.all([sim.record(frames), sim.record(table)]);
}
console.log('The void ratio at each load is in out/oedometer.csv.');
await plot('out/oedometer', table, { x: { 'Load (kPa)': 'kilopascals' }, y: 'voidRatio', log: 'x' });
await plotSizes('out/oedometer-sizes', await sim.sizeDistribution(), {
  reference: { 'Sieve curve': { x: sieves.diameters, y: sieves.passing } },
});
await sim.close();
