// Air at twice the speed of minimum fluidisation makes a bed bubble. The drop of pressure then carries its weight.
// scree run fluidised-bed.ts [--set count=SPHERES --set time=SECONDS]
import { Simulation, cloud, csvSeries, hertzMindlin, parameters, region, sizes, vtkSeries } from 'scree';
import { navierStokes } from 'scree/cfd';
import { plot } from 'scree/plot';

const given = parameters({ count: { default: 15000, min: 1, whole: true }, time: 1 });
const [width, depth, height] = [0.06, 0.006, 0.15];
const box = { min: [0, 0, 0], max: [width, depth, height] };

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], periodic: { y: depth } });
const glass = sim.addMaterial({ density: 2500, young: 5e6, poisson: 0.25, friction: 0.1, restitution: 0.9 });
sim.addFaces(box, { material: glass });
const grading = sizes.uniform({ minRadius: 4.5e-4, maxRadius: 5.5e-4 });
const lower = region.box({ min: box.min, max: [width, depth, 0.6 * height] });
sim.addSpheres(await cloud({ region: lower, sizes: grading, count: given.count }), {
  material: glass,
});

const faces = { flux: { 'z-': 1.2 * width * depth }, pressure: { 'z+': 0 } };
const air = sim.couple(navierStokes({ box, cells: [20, 2, 50], density: 1.2, viscosity: 1.8e-5, ...faces }));
const weight = (9.81 * (await sim.particles()).mass.reduce((sum, mass) => sum + mass)) / (width * depth);
await sim.run({ steps: 1 });
const table = csvSeries('out/fluidised-bed.csv', async () => ({
  drop: await air.facePressure('z-'),
  weight,
}));
sim.every({ time: 0.002 }, table);
sim.every({ time: 0.02 }, vtkSeries('out/fluidised-bed', { contacts: false }));
await sim.run({ time: given.time });
console.log('The drop of pressure and the weight, over a unit of area, are in out/fluidised-bed.csv.');
await plot('out/fluidised-bed', table, {
  y: { 'Drop of pressure (Pa)': 'drop' },
  reference: { 'Weight over area': weight },
});
await sim.close();
