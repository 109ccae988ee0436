// A turbulent stream down a slope of 5% rolls glass beads along a rough floor.
// scree run bed-load.ts [--set time=SECONDS]
import {
  Simulation,
  cloud,
  csvSeries,
  hertzMindlin,
  parameters,
  plane,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { channelFlow } from 'scree/cfd';
import { plot } from 'scree/plot';

const given = parameters({ time: 10 });
const [radius, side, slope] = [0.003, 0.06, 0.05];

const gravity = [9.81 * Math.sin(slope), 0, -9.81 * Math.cos(slope)];
const sim = new Simulation({ law: hertzMindlin(), gravity, periodic: { x: side, y: side } });
const material = sim.addMaterial({
  density: 2500,
  young: 5e6,
  poisson: 0.25,
  friction: 0.4,
  restitution: 0.5,
});
sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material });
const beads = sizes.uniform({ minRadius: 0.9 * radius, maxRadius: 1.1 * radius });
const layer = (from: number, to: number, count: number): ReturnType<typeof cloud> =>
  cloud({ region: region.box({ min: [0, 0, from], max: [side, side, to] }), sizes: beads, count });
sim.addSpheres(await layer(0, 3 * radius, 40), { material, fixed: true });
sim.addSpheres(await layer(3 * radius, 0.075, 560), { material });

const stream = sim.couple(channelFlow({ density: 1000, viscosity: 1e-3, surface: 0.08, layers: 80 }));
await sim.run({ steps: 1 });
const table = csvSeries('out/bed-load.csv', async () => {
  const { velocity, mass } = await sim.particles();
  const transport = mass.reduce((sum, each, row) => sum + each * velocity[3 * row], 0) / (2500 * side ** 2);
  return { transport, surfaceSpeed: (await stream.velocityAt([[0, 0, 0.08]]))[0] };
});
sim.every({ time: 0.1 }, table);
sim.every({ time: 1 }, vtkSeries('out/bed-load'));
await sim.run({ time: given.time });
console.log('The transport (m2/s) is in out/bed-load.csv.');
await plot('out/bed-load', table, {
  y: { 'Transport (m2/s)': 'transport', 'Surface speed (m/s)': 'surfaceSpeed' },
});
await sim.close();
