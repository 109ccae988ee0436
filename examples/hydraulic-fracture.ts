// Water is pumped into a slab of tight rock, which splits across the lesser of its two confining stresses.
// scree run hydraulic-fracture.ts [--set side=METRES --set time=SECONDS]
import {
  Simulation,
  csvSeries,
  cundallStrack,
  densePacking,
  parameters,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { bond, compose } from 'scree/laws';
import { poreFlow } from 'scree/pore-flow';
import { plot } from 'scree/plot';

const given = parameters({ side: 0.5, time: 0.002 });
const [side, thickness, time] = [given.side, 0.06, given.time];
const box = { min: [0, 0, 0], max: [side, side, thickness] };

const law = compose(cundallStrack(), bond.cohesive({ tensileStrength: 1e6, cohesion: 1e7 }));
const sim = new Simulation({ law, damping: 0.4 });
const elastic = { young: 5e9, shearRatio: 0.3 };
const material = sim.addMaterial({ ...elastic, density: 4000, friction: 0.5 });
sim.addFaces(box, { material: sim.addMaterial({ ...elastic, friction: 0 }) });
const grading = sizes.uniform({ minRadius: 0.007, maxRadius: 0.013 });
sim.addSpheres(await densePacking({ region: region.box(box), sizes: grading, porosity: 0.4 }), { material });
sim.deform({ xx: { stress: -3e6 }, yy: { stress: -2e6 } });
await sim.run({ steps: 3000 });
await sim.run({ until: async () => (await sim.measure()).unbalancedForce < 0.005 });
sim.deform({});
// The contacts keep their stress as they are cemented, and the bonds across gaps have none.
await sim.addBonds({ relaxed: false });
await sim.addBonds({ within: 1.4 });

const { count: spheres, position } = await sim.particles();
const well = [0, 1, 2].map((axis) =>
  position.reduce((sum, along, at) => sum + (at % 3 === axis ? along / spheres : 0), 0),
);
const flow = sim.couple(
  poreFlow({
    viscosity: 1e-3,
    bulkModulus: 2e9,
    permeability: 1e-16,
    crackAperture: 1e-4,
    pressure: { 'x-': 0, 'x+': 0, 'y-': 0, 'y+': 0 },
    injection: [{ point: well, rate: 1e-3 }],
  }),
);
await sim.run({ steps: 1 });
const table = csvSeries('out/hydraulic-fracture.csv', async () => {
  const { count, point } = await sim.cracks();
  const spread = (axis: number): number =>
    Math.sqrt(
      point.reduce((sum, along, at) => sum + (at % 3 === axis ? (along - well[axis]) ** 2 / count : 0), 0),
    );
  return { ...(await flow.summary()).injection[0], cracks: count, spreadX: spread(0), spreadY: spread(1) };
});
sim.every({ time: time / 100 }, table);
sim.every({ time: time / 10 }, vtkSeries('out/hydraulic-fracture'));
await sim.run({ time });
console.log(
  'The pressure in the well, and how far the cracks have spread, are in out/hydraulic-fracture.csv.',
);
await plot('out/hydraulic-fracture', table, {
  y: { 'Pressure in the well (Pa)': 'pressure', 'Spread of the cracks (m)': ['spreadX', 'spreadY'] },
});
await sim.close();
