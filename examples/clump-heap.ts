// Clumps rain on a narrow table. They interlock, and so heap up more steeply than spheres, with no rolling resistance.
// scree run clump-heap.ts [--set time=SECONDS --set spheres=true]
import { Simulation, box, csvSeries, hertzMindlin, parameters, region, sizes, vtkSeries } from 'scree';
import { shape } from 'scree/shapes';
import { plot } from 'scree/plot';

const given = parameters({ time: 2, spheres: false });
const [half, depth, time] = [0.06, 0.03, given.time];

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], periodic: { y: depth } });
const material = sim.addMaterial({
  density: 2500,
  young: 2e6,
  poisson: 0.25,
  friction: 0.6,
  restitution: 0.3,
});
sim.addWall(box({ min: [-half, 0, -0.01], max: [half, depth, 0], open: ['y-', 'y+'] }), { material });
const clumps = (['rod', 'ring', 'tetrahedron'] as const).map((layout) =>
  shape.clumpTemplate({ layout, radius: 1, spacing: 1.4 }),
);
const inlet = sim.addInlet({
  region: region.box({ min: [-0.02, -Infinity, 0.06], max: [0.02, Infinity, 0.09] }),
  sizes: sizes.uniform({ minRadius: 0.0022, maxRadius: 0.0028 }),
  shape: given.spheres ? undefined : clumps,
  material,
  numberRate: 600,
  velocity: [0, 0, -0.2],
});
const outlet = sim.addOutlet({
  region: region.box({ min: [-1, -Infinity, -0.02], max: [1, Infinity, 1] }),
  outside: true,
});

sim.every({ time: time / 20 }, vtkSeries('out/clump-heap'));
const table = csvSeries('out/clump-heap.csv', () => ({ poured: inlet.count, spilt: outlet.count }));
sim.every({ time: time / 20 }, table);
await sim.run({ time });
inlet.stop();
await sim.run({ time: time / 4 });

// The centre of mass of a triangle is at a third of its height.
const { position, mass } = await sim.profile({ axis: 'z', from: 0, to: 0.09, bins: 90 });
const height =
  (3 * position.reduce((sum, z, slab) => sum + z * mass[slab], 0)) / mass.reduce((sum, part) => sum + part);
console.log(
  `The heap stands at ${((Math.atan(height / half) * 180) / Math.PI).toFixed(1)} degrees. Try --set spheres=true.`,
);
await plot('out/clump-heap', table, { y: { Grains: ['poured', 'spilt'] } });
await sim.close();
