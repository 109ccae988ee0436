// A sealed, saturated sample is heated at a constant total stress. The water expands more than the grains do, and
// takes over their load.
// scree run undrained-heating.ts [--set count=SPHERES]
import { Simulation, cloud, csvSeries, cundallStrack, parameters, region, sizes } from 'scree';
import { poreFlow } from 'scree/pore-flow';
import { thermal } from 'scree/thermal';
import { plot } from 'scree/plot';

const given = parameters({ count: { default: 1000, min: 1, whole: true } });
const box = { min: [0, 0, 0], max: [0.02, 0.02, 0.02] };

const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
const elastic = { young: 1e8, poisson: 0.25, shearRatio: 0.5 };
const quartz = { density: 2650, conductivity: 3, heatCapacity: 750, thermalExpansion: 1e-5 };
const sand = sim.addMaterial({ ...elastic, ...quartz, friction: 0.1 });
sim.addFaces(box, { material: sim.addMaterial({ ...elastic, friction: 0 }) });
const grading = sizes.uniform({ minRadius: 6e-4, maxRadius: 1e-3 });
sim.addSpheres(await cloud({ region: region.box(box), sizes: grading, count: given.count }), {
  material: sand,
});
const cell = { stress: -2e5 };
sim.deform({ growth: cell });
await sim.run({ until: async () => (await sim.measure()).pressure > 1.9e5 });
sim.updateMaterial(sand, { friction: 0.5 });
sim.deform({ xx: cell, yy: cell, zz: cell });
await sim.run({ steps: 3000 });

const flow = sim.couple(poreFlow({ viscosity: 1e-3, bulkModulus: 2e8 }));
const fluid = { density: 1000, heatCapacity: 4180, conductivity: 0.6, thermalExpansion: 4e-4 };
// An hour of heat passes in 4,000 steps.
const timeScale = 3600 / (4000 * (await sim.measure()).timeStep);
const heat = sim.couple(thermal({ initialTemperature: 290, fluid, timeScale }));
for (const face of ['x-', 'x+', 'y-', 'y+', 'z-', 'z+'] as const)
  heat.setWall(face, { temperature: { time: [0, 3600], value: [290, 330] } });
sim.resetStrain();
await sim.run({ steps: 1 });
const table = csvSeries('out/undrained-heating.csv', async ({ pressure, volumetricStrain }) => ({
  temperature: (await heat.fluidTemperatureAt([[0.01, 0.01, 0.01]]))[0],
  porePressure: (await flow.summary()).meanPressure,
  effectivePressure: pressure,
  volumetricStrain,
}));
sim.every({ steps: 100 }, table);
await sim.run({ steps: 4000 });
console.log(`The pore pressure has come to ${((await flow.summary()).meanPressure / 1000).toFixed(0)} kPa.`);
await plot('out/undrained-heating', table, {
  x: 'temperature',
  y: { 'Pressure (Pa)': ['porePressure', 'effectivePressure'] },
});
await sim.close();
