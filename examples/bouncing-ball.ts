// A ball bounces on a floor. Each bounce should reach the square of the restitution times the last.
// scree run bouncing-ball.ts [--set time=SECONDS]
import { Simulation, csvSeries, hertzMindlin, parameters, plane, vtkSeries } from 'scree';
import { plotEnergy } from 'scree/plot';

const given = parameters({ time: 1.2 });
const [radius, drop, restitution] = [0.01, 0.2, 0.8];

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], energyLedger: true });
const glass = sim.addMaterial({
  name: 'glass',
  density: 2500,
  young: 6e10,
  poisson: 0.22,
  friction: 0.3,
  restitution,
});
sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material: glass });
sim.addSpheres([{ position: [0, 0, radius + drop], radius }], { material: glass });

// In sim.memory, so that a checkpoint holds it.
const bounce = Object.assign(sim.memory, { rising: false, expected: drop });
sim.every({ time: 0.001 }, async () => {
  const { position, velocity } = await sim.particles();
  if (bounce.rising && velocity[2] <= 0) {
    bounce.expected *= restitution ** 2;
    console.log(`Rose to ${(position[2] - radius).toFixed(4)} m; expected ${bounce.expected.toFixed(4)} m.`);
  }
  bounce.rising = velocity[2] > 0;
});
sim.every({ time: 0.01 }, vtkSeries('out/bouncing-ball'));
const table = csvSeries('out/bouncing-ball.csv', () => sim.energy());
sim.every({ time: 0.01 }, table);

await sim.run({ time: given.time });
await plotEnergy('out/bouncing-ball', table);
await sim.close();
