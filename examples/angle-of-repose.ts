// Grains rain on a narrow table until they spill over both its edges. The heap that stays has the angle of repose.
// scree run angle-of-repose.ts [--set time=SECONDS]
import { Simulation, box, csvSeries, hertzMindlin, parameters, region, sizes, vtkSeries } from 'scree';
import { plot } from 'scree/plot';

const given = parameters({ time: 3 });
const [half, depth] = [0.06, 0.024];

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], periodic: { y: depth } });
const material = sim.addMaterial({
  density: 2500,
  young: 5e6,
  poisson: 0.25,
  friction: 0.6,
  restitution: 0.3,
  rollingFriction: 0.3,
});
sim.addWall(box({ min: [-half, 0, -0.01], max: [half, depth, 0], open: ['y-', 'y+'] }), { material });
const inlet = sim.addInlet({
  region: region.box({ min: [-0.012, -Infinity, 0.055], max: [0.012, Infinity, 0.075] }),
  sizes: sizes.uniform({ minRadius: 0.0013, maxRadius: 0.0017 }),
  material,
  numberRate: 1500,
  velocity: [0, 0, -0.2],
});
const outlet = sim.addOutlet({
  region: region.box({ min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, -0.005] }),
});

sim.every({ time: 0.1 }, vtkSeries('out/angle-of-repose'));
const table = csvSeries('out/angle-of-repose.csv', () => ({ poured: inlet.count, spilt: outlet.count }));
sim.every({ time: 0.1 }, table);
await sim.run({ time: given.time });
inlet.stop();
await sim.run({ time: given.time / 4 });

// The centre of mass of a triangle is at a third of its height.
const { position, mass } = await sim.profile({ axis: 'z', from: 0, to: 0.08, bins: 80 });
const height =
  (3 * position.reduce((sum, z, slab) => sum + z * mass[slab], 0)) / mass.reduce((sum, part) => sum + part);
const angle = (Math.atan(height / half) * 180) / Math.PI;
console.log(
  `${outlet.count} of ${inlet.count} grains have spilt. The heap stands at ${angle.toFixed(1)} degrees.`,
);
await plot('out/angle-of-repose', table, { y: { Grains: ['poured', 'spilt'] } });
await sim.close();
