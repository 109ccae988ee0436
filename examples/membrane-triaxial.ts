// A triaxial test in a rubber sleeve, which carries the cell pressure and lets the sample bulge.
// scree run membrane-triaxial.ts [--set radius=METRES --set strain=AXIAL]
import {
  Simulation,
  csvSeries,
  cundallStrack,
  densePacking,
  mesh,
  parameters,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { structure } from 'scree/shapes';
import { plot } from 'scree/plot';

const given = parameters({ radius: 0.02, strain: 0.15 });
const [radius, pressure, rate] = [given.radius, 5e4, 2];
const [height, area, round] = [4 * radius, Math.PI * radius ** 2, Math.round(radius / 0.0007)];
const rings = Math.round(round / 1.5);

const sim = new Simulation({ law: cundallStrack(), damping: 0.3 });
const contact = { young: 1e8, shearRatio: 0.4 };
const sand = sim.addMaterial({ ...contact, density: 2600, friction: 0.05 });
const steel = sim.addMaterial({ ...contact, friction: 0.5 });
const faces = sim.addFaces(
  { min: [-1, -1, 0], max: [1, 1, height], open: ['x-', 'x+', 'y-', 'y+'] },
  { material: steel },
);
const specimen = region.cylinder({ from: [0, 0, 0], to: [0, 0, height], radius });
sim.addSpheres(
  await densePacking({
    region: specimen,
    sizes: sizes.uniform({ minRadius: 0.0016, maxRadius: 0.0024 }),
    porosity: 0.37,
  }),
  { material: sand },
);

const vertices = Array.from({ length: round * (rings + 1) }, (_, node) => {
  const [angle, level] = [(2 * Math.PI * node) / round, Math.floor(node / round) / rings];
  return [
    (radius + 3e-4) * Math.cos(angle),
    (radius + 3e-4) * Math.sin(angle),
    3e-4 + level * (height - 6e-4),
  ];
});
const triangles = Array.from({ length: round * rings }, (_, node) => {
  const next = node % round === round - 1 ? node + 1 - round : node + 1;
  return [node, next, next + round, node, next + round, node + round];
}).flat();
// The rubber is heavier than a real one, which lengthens the time step.
const rubber = sim.addMaterial({ ...contact, density: 2e4, friction: 0 });
const sleeve = sim.addStructure(
  structure.membrane({
    mesh: mesh({ vertices, triangles }),
    thickness: 6e-4,
    young: 1.5e6,
    poisson: 0.45,
    maxStrain: 0.8,
  }),
  { material: rubber },
);

sim.deform({ zz: { stress: -pressure, area } });
for (let stage = 1; stage <= 20; stage++) {
  sleeve.setPressure((-pressure * stage) / 20);
  await sim.run({ time: 0.001 });
}
const stressRatio = async (): Promise<number> => ((await faces['z+']?.force())?.[2] ?? 0) / (area * pressure);
await sim.run({ until: async () => Math.abs((await stressRatio()) - 1) < 0.02 });
sim.updateMaterial(sand, { friction: 0.5 });
sim.resetStrain();
sim.deform({ zz: { strainRate: -rate } });
const time = given.strain / rate;
const table = csvSeries('out/membrane-triaxial.csv', async ({ strain }) => ({
  strain: -strain[2][2],
  stressRatio: await stressRatio(),
}));
sim.every({ time: time / 60 }, table);
sim.every({ time: time / 10 }, vtkSeries('out/membrane-triaxial'));
await sim.run({ time });
console.log('The axial stress over the cell pressure is in out/membrane-triaxial.csv.');
await plot('out/membrane-triaxial', table, {
  x: 'strain',
  y: { 'Axial stress over cell pressure': 'stressRatio' },
});
await sim.close();
