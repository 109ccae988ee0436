// Grains fill a hopper read from an STL file; then its gate opens and they run out into a heap.
// scree run hopper.ts [--set time=SECONDS]
import {
  Simulation,
  csvSeries,
  cylinder,
  hertzMindlin,
  parameters,
  plane,
  readMesh,
  vtkSeries,
  type Sphere,
} from 'scree';
import { plot } from 'scree/plot';

const given = parameters({ time: 1.4 });
const duration = given.time;
const outletHeight = 0.06;

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81] });
const contact = { young: 5e6, poisson: 0.25, friction: 0.45, restitution: 0.5, rollingFriction: 0.1 };
const grain = sim.addMaterial({ name: 'grain', density: 2500, ...contact });

sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material: grain });
sim.addWall(cylinder({ from: [0, 0, 0], to: [0, 0, 0.04], radius: 0.12, open: ['from', 'to'] }), {
  material: grain,
});
const hopper = sim.addWall(await readMesh(new URL('hopper.stl', import.meta.url)), { material: grain });
const gate = sim.addWall(plane({ point: [0, 0, outletHeight], normal: [0, 0, 1] }), { material: grain });

// A loose lattice in the upper part, with radii from 2.4 to 3 mm.
const grains: Sphere[] = [];
for (let z = 0.125; z < 0.21; z += 0.0062) {
  for (let x = -0.056; x < 0.056; x += 0.0062) {
    for (let y = -0.056; y < 0.056; y += 0.0062) {
      const chance = (grains.length * 0.618034) % 1;
      if (Math.hypot(x, y) < 0.056)
        grains.push({ position: [x + 2e-4 * chance, y, z], radius: 0.0024 + 6e-4 * chance });
    }
  }
}
sim.addSpheres(grains, { material: grain });

async function countInHopper(): Promise<number> {
  const { position } = await sim.particles();
  return position.filter((height, entry) => entry % 3 === 2 && height > outletHeight).length;
}

sim.every({ time: 0.02 }, vtkSeries('out/hopper'));
const table = csvSeries('out/hopper.csv', async () => ({
  inHopper: await countInHopper(),
  force: await hopper.force(),
}));
sim.every({ time: 0.02 }, table);

await sim.run({ time: 0.25 * duration });
gate.remove();
await sim.run({ time: 0.75 * duration });
console.log(`${grains.length - (await countInHopper())} of ${grains.length} grains have left the hopper.`);
await plot('out/hopper', table, {
  y: { 'Grains in the hopper': 'inHopper', 'Vertical force on it (N)': 'force.z' },
});
await sim.close();
