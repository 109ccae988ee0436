// A slice of a long rotating drum, periodic along its axis, mixes two kinds of grain.
// scree run drum.ts [--set time=SECONDS]
import {
  Simulation,
  csvSeries,
  cylinder,
  parameters,
  rotation,
  springDashpot,
  vtkSeries,
  type Sphere,
} from 'scree';
import { plot } from 'scree/plot';

const given = parameters({ time: 2 });
const [radius, length] = [0.06, 0.03];

const sim = new Simulation({
  law: springDashpot({ contactTime: 1e-3 }),
  gravity: [0, 0, -9.81],
  periodic: { y: length },
});
const contact = { friction: 0.5, dynamicFriction: 0.45, restitution: 0.6, rollingFriction: 0.05 };
const fine = sim.addMaterial({ name: 'fine', density: 2500, ...contact });
const coarse = sim.addMaterial({ name: 'coarse', density: 2000, ...contact });
const lining = sim.addMaterial({ name: 'lining', ...contact });
for (const grain of [fine, coarse])
  sim.setPair(grain, lining, { friction: 0.9, dynamicFriction: 0.8, rollingFriction: 0.3 });

const drum = sim.addWall(cylinder({ from: [0, 0, 0], to: [0, length, 0], radius, open: ['from', 'to'] }), {
  material: lining,
  motion: rotation({ center: [0, 0, 0], angularVelocity: [0, 3, 0] }),
});

/** A loose lattice in the left (-1) or right (1) half of the drum. */
function* fill(side: number, spacing: number): Iterable<Sphere> {
  let count = 0;
  for (let x = spacing / 2; x < radius; x += spacing) {
    for (let z = -radius; z < 0.02; z += spacing) {
      for (let y = spacing / 2; y < length && Math.hypot(x, z) < radius - spacing / 2; y += spacing) {
        const chance = (count++ * 0.618034) % 1;
        yield {
          position: [side * x, y + 0.03 * spacing * chance, z],
          radius: spacing * (0.4 + 0.08 * chance),
        };
      }
    }
  }
}
sim.addSpheres(fill(-1, length / 8), { material: fine });
sim.addSpheres(fill(1, length / 5), { material: coarse });

sim.every({ time: 0.02 }, vtkSeries('out/drum'));
const table = csvSeries('out/drum.csv', async ({ kineticEnergy }) => ({
  kineticEnergy,
  torque: (await drum.torque())[1],
}));
sim.every({ time: 0.02 }, table);

await sim.run({ time: given.time });
console.log(`Turning the drum takes ${(-(await drum.torque())[1]).toFixed(4)} N m.`);
await plot('out/drum', table, { y: { 'Torque (N m)': 'torque', 'Kinetic energy (J)': 'kineticEnergy' } });
await sim.close();
