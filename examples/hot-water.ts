// Hot water enters a cold bed from below. The front lags the water, since it must warm the grains too.
// scree run hot-water.ts [--set count=SPHERES]
import { Simulation, cloud, csvSeries, cundallStrack, parameters, region, sizes, vtkSeries } from 'scree';
import { poreFlow } from 'scree/pore-flow';
import { thermal } from 'scree/thermal';
import { plot } from 'scree/plot';

const given = parameters({ count: { default: 3000, min: 1, whole: true } });
const box = { min: [0, 0, 0], max: [0.02, 0.02, 0.05] };

const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
const elastic = { young: 1e7, realYoung: 7e10, poisson: 0.25, shearRatio: 0.5, friction: 0.1 };
const material = sim.addMaterial({ ...elastic, density: 2650, conductivity: 3, heatCapacity: 750 });
const grading = sizes.uniform({ minRadius: 6e-4, maxRadius: 9e-4 });
sim.addFaces(box, { material });
sim.addSpheres(await cloud({ region: region.box(box), sizes: grading, count: given.count }), {
  material,
});
sim.deform({ growth: { stress: -1e4 } });
await sim.run({ until: async () => (await sim.measure()).pressure > 0.99e4 });
sim.deform({});
sim.updateSpheres((await sim.particles()).id, {
  fixed: true,
  velocity: [0, 0, 0],
  angularVelocity: [0, 0, 0],
});

sim.couple(poreFlow({ viscosity: 1e-3, flux: { 'z-': 2e-6 }, pressure: { 'z+': 0 } }));
const water = { density: 1000, heatCapacity: 4180, conductivity: 0.6 };
const heat = sim.couple(thermal({ initialTemperature: 290, fluid: { ...water, inlet: { 'z-': 350 } } }));
const frames = vtkSeries('out/hot-water', { contacts: false });
const table = csvSeries('out/hot-water.csv', async () => ({
  heatTime: await heat.time(),
  outlet: await heat.outletTemperature('z+'),
}));
for (let frame = 0; frame < 30; frame++) {
  await heat.run({ time: 0.5 });
  // One step moves the simulation's clock on, so that each frame has a time of its own.
  await sim.run({ steps: 1 });
  await Promise.all([sim.record(table), sim.record(frames)]);
}
console.log(`The water has left ${(await heat.ledger()).advected.toFixed(0)} J in the bed.`);

// With no spreading, the front would arrive when the water has brought the bed's whole heat capacity.
const { mass, volume, porosity } = await sim.measure();
const arrival = ((mass * 750) / (water.density * water.heatCapacity) + volume * porosity) / 2e-6;
await plot('out/hot-water', table, {
  x: { 'Time (s)': 'heatTime' },
  y: { 'Temperature (K)': 'outlet' },
  reference: { 'A sharp front': (time) => (time < arrival ? 290 : 350) },
});
await sim.close();
