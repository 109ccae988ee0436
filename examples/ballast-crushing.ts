// Polyhedral ballast is squeezed in a rigid box. Its grains split, and the grading widens.
// scree run ballast-crushing.ts [--set count=GRAINS --set strain=AXIAL]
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
import { shape } from 'scree/shapes';
import { plot, plotSizes } from 'scree/plot';

const given = parameters({ count: { default: 150, min: 1, whole: true }, strain: 0.06 });
const side = 0.048 * Math.cbrt(given.count);
const box = { min: [0, 0, 0], max: [side, side, 1.3 * side] };

const sim = new Simulation({ law: cundallStrack(), damping: 0.3 });
const granite = sim.addMaterial({ density: 2650, young: 2e9, shearRatio: 0.4, friction: 0.1 });
sim.addFaces(box, { material: sim.addMaterial({ young: 2e9, shearRatio: 0.4, friction: 0 }) });
const stones = [0, 1, 2, 3, 4, 5].map((seed) =>
  shape.randomPolyhedron({ halfAxes: [1, 0.9, 0.75], vertices: 14, seed }),
);
const grading = sizes.uniform({ minRadius: 0.018, maxRadius: 0.026 });
const places = await densePacking({ region: region.box(box), sizes: grading, porosity: 0.42 });
sim.addGrains(places, { material: granite, shape: stones, orientation: 'random' });

// The grains start inside their spheres, and grow until they touch.
sim.deform({ growth: { stress: -1e5 }, maxStrainRate: 10 });
await sim.run({ until: async () => (await sim.measure()).pressure > 0.9e5 });
sim.updateMaterial(granite, { friction: 0.6 });

const strength = { tensileStrength: 1e7, compressiveStrength: 2e7, weibull: { modulus: 4, diameter: 0.04 } };
sim.every({ steps: 100 }, () => sim.breakGrains({ material: granite, ...strength, minDiameter: 0.028 }));
const [rate, before] = [10, (await sim.measure()).spheres];
const time = given.strain / rate;
const table = csvSeries('out/ballast-crushing.csv', ({ strain, stress, spheres }) => ({
  strain: -strain[2][2],
  stress: -stress[2][2],
  grains: spheres,
}));
sim.every({ time: time / 60 }, table);
sim.every({ time: time / 10 }, vtkSeries('out/ballast-crushing'));
sim.deform({ zz: { strainRate: -rate } });
await sim.run({ time });
console.log(`${before} grains have become ${(await sim.measure()).spheres}.`);
await plot('out/ballast-crushing', table, { x: 'strain', y: ['stress', 'grains'] });
await plotSizes('out/ballast-crushing-sizes', await sim.sizeDistribution());
await sim.close();
