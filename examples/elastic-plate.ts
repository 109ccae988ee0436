// Grains are poured on an elastic plate, which Escript solves. At rest its supports carry their weight.
// scree run elastic-plate.ts [--set count=SPHERES --set time=SECONDS --set half=ELEMENTS_TO_THE_MIDDLE]
import { Simulation, cloud, csvSeries, cundallStrack, parameters, region, sizes, vtkSeries } from 'scree';
import { escript, solidSurface } from 'scree/fem';
import { plot } from 'scree/plot';

const given = parameters({
  count: { default: 1000, min: 1, whole: true },
  time: 1.2,
  half: { default: 3, min: 1, whole: true },
});
const [side, thickness, young, poisson] = [0.2, 0.005, 2e8, 0.3];
const box = { min: [0, 0, 0], max: [side, side, 0.02 + 1.2e-4 * given.count] };
const sim = new Simulation({ law: cundallStrack(), gravity: [0, 0, -9.81], damping: 0.4 });
const elastic = { young: 5e5, shearRatio: 0.3 };
const material = sim.addMaterial({ ...elastic, density: 2600, friction: 0.3 });
sim.addFaces({ ...box, open: ['z-', 'z+'] }, { material: sim.addMaterial({ ...elastic, friction: 0 }) });
const grading = sizes.uniform({ minRadius: 0.005, maxRadius: 0.007 });
sim.addSpheres(await cloud({ region: region.box(box), sizes: grading, count: given.count }), { material });

const command = escript(
  new URL('elastic-plate.py', import.meta.url),
  side,
  thickness,
  young,
  poisson,
  5e-4,
  2 * given.half,
);
const plate = sim.couple(await solidSurface({ command, material }));

// Navier's series for the middle of a thin plate, under the nodal forces.
const rigidity = (young * thickness ** 3) / (12 * (1 - poisson ** 2));
const odd = Array.from({ length: 15 }, (_, term) => 2 * term + 1);
const wave = (order: number, along: number): number =>
  Math.sin((order * Math.PI) / 2) * Math.sin((order * Math.PI * along) / side);
const influence = (x: number, y: number): number =>
  odd
    .flatMap((m) => odd.map((n) => (wave(m, x) * wave(n, y)) / (m * m + n * n) ** 2))
    .reduce((sum, term) => sum + term) *
  ((4 * side ** 2) / (Math.PI ** 4 * rigidity));

const table = csvSeries('out/elastic-plate.csv', async ({ mass }) => {
  const { count, position, displacement, force, values } = await plate.nodes();
  const row = { reaction: values.reactionZ || 0, weight: 9.81 * mass, deflection: 0, navier: 0 };
  for (let at = 0; at < 3 * count; at += 3) {
    row.navier -= force[at + 2] * influence(position[at], position[at + 1]);
    if (Math.hypot(position[at] - side / 2, position[at + 1] - side / 2) < 0.002)
      row.deflection = -displacement[at + 2];
  }
  return row;
});
sim.every({ time: given.time / 100 }, table);
sim.every({ time: given.time / 10 }, vtkSeries('out/elastic-plate'));
await sim.run({ time: given.time });
await plot('out/elastic-plate', table, {
  y: { 'Deflection (m)': 'deflection', 'Force (N)': ['reaction', 'weight'] },
  reference: { Navier: 'navier' },
});
await sim.close();
