// Glass beads tumble in a hot steel drum. The beads are softened, but conduct as real glass does under their load.
// scree run heated-drum.ts [--set time=SECONDS]
import {
  Simulation,
  cloud,
  csvSeries,
  cylinder,
  hertzMindlin,
  parameters,
  region,
  rotation,
  sizes,
  vtkSeries,
} from 'scree';
import { thermal } from 'scree/thermal';
import { plot } from 'scree/plot';

const given = parameters({ time: 4 });
const [radius, length] = [0.05, 0.02];

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], periodic: { y: length } });
const soft = { young: 1e7, poisson: 0.25, friction: 0.6, rollingFriction: 0.1, restitution: 0.5 };
const glass = sim.addMaterial({
  ...soft,
  density: 2500,
  realYoung: 7e10,
  conductivity: 1,
  heatCapacity: 800,
});
const steel = sim.addMaterial({ ...soft, realYoung: 2e11, conductivity: 45 });
const drum = sim.addWall(cylinder({ from: [0, 0, 0], to: [0, length, 0], radius, open: ['from', 'to'] }), {
  material: steel,
  motion: rotation({ center: [0, 0, 0], angularVelocity: [0, 3, 0] }),
});
const inside = region.cylinder({ from: [0, 0, 0], to: [0, length, 0], radius });
const grading = sizes.uniform({ minRadius: 0.0016, maxRadius: 0.0024 });
sim.addSpheres(await cloud({ region: inside, sizes: grading, count: 1000 }), { material: glass });

// Through such small contacts, the bed takes hours to warm. Each second of tumbling stands for 2,000 of heat.
const heat = sim.couple(thermal({ initialTemperature: 300, timeScale: 2000 }));
heat.setWall(drum, { temperature: 500 });
const cold = (await heat.ledger()).spheres;
const table = csvSeries('out/heated-drum.csv', async () => ({
  heatTime: await heat.time(),
  meanTemperature: (300 * (await heat.ledger()).spheres) / cold,
  fromDrum: await heat.heatFlow(drum),
}));
sim.every({ time: 0.01 }, table);
sim.every({ time: 0.1 }, vtkSeries('out/heated-drum'));
await sim.run({ time: given.time });
console.log(`The drum has given the beads ${(await heat.ledger()).walls.toFixed(0)} J.`);
await plot('out/heated-drum', table, {
  x: { 'Time of the heat (s)': 'heatTime' },
  y: { 'Mean temperature (K)': 'meanTemperature', 'From the drum (W)': 'fromDrum' },
});
await sim.close();
