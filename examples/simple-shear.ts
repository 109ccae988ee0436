// Steady simple shear in a periodic cell under a constant normal stress: one point of the mu(I) curve.
// scree run simple-shear.ts [--set count=SPHERES --set strain=SHEAR]
import { Simulation, csvSeries, densePacking, hertzMindlin, parameters, sizes, vtkSeries } from 'scree';
import { coarseGrain, writeVtk } from 'scree/continuum';
import { plot } from 'scree/plot';

const given = parameters({ count: { default: 2000, min: 1, whole: true }, strain: 2 });

const [stress, strainRate] = [-1e4, 20];
const grading = sizes.uniform({ minRadius: 0.0008, maxRadius: 0.0012 });
const packing = await densePacking({ count: given.count, sizes: grading, porosity: 0.42 });
const sim = new Simulation({ law: hertzMindlin(), cell: packing.cell });
const sand = sim.addMaterial({ density: 2500, young: 1e8, poisson: 0.25, friction: 0.5, restitution: 0.5 });
sim.addSpheres(packing, { material: sand });
sim.deform({ xz: { strainRate }, zz: { stress } });

sim.every({ time: 0.1 / strainRate }, vtkSeries('out/simple-shear'));
const table = csvSeries('out/simple-shear.csv', (measured) => ({
  shearStrain: 2 * measured.strain[0][2],
  friction: measured.stress[0][2] / -stress,
  porosity: measured.porosity,
}));
sim.every({ time: 0.01 / strainRate }, table);
await sim.run({ time: given.strain / strainRate });

const end = await sim.measure();
console.log(
  `At I = ${end.inertialNumber.toFixed(3)} the friction is ${(end.stress[0][2] / -stress).toFixed(2)}.`,
);
await plot('out/simple-shear', table, { x: 'shearStrain', y: ['friction', 'porosity'] });
await writeVtk('out/simple-shear-fields', await coarseGrain(sim));
await sim.close();
