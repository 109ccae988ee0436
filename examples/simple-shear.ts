// Steady simple shear in a periodic cell under a constant normal stress: one point of the mu(I) curve.
// scree run simple-shear.ts [-- --count SPHERES --strain SHEAR]
import { parseArgs } from 'node:util';
import { Simulation, csvSeries, densePacking, hertzMindlin, sizes, vtkSeries } from 'scree';

const { values } = parseArgs({
  options: { count: { type: 'string', default: '2000' }, strain: { type: 'string', default: '2' } },
});

const [stress, strainRate] = [-1e4, 20];
const grading = sizes.uniform({ minRadius: 0.0008, maxRadius: 0.0012 });
const packing = await densePacking({ count: Number(values.count), sizes: grading, porosity: 0.42 });
const sim = new Simulation({ law: hertzMindlin(), cell: packing.cell });
const sand = sim.addMaterial({ density: 2500, young: 1e8, poisson: 0.25, friction: 0.5, restitution: 0.5 });
sim.addSpheres(packing, { material: sand });
sim.deform({ xz: { strainRate }, zz: { stress } });

sim.every({ time: 0.1 / strainRate }, vtkSeries('out/simple-shear'));
sim.every(
  { time: 0.01 / strainRate },
  csvSeries('out/simple-shear.csv', (measured) => ({
    shearStrain: 2 * measured.strain[0][2],
    friction: measured.stress[0][2] / -stress,
    porosity: measured.porosity,
  })),
);
await sim.run({ time: Number(values.strain) / strainRate });

const end = await sim.measure();
console.log(
  `At I = ${end.inertialNumber.toFixed(3)} the friction is ${(end.stress[0][2] / -stress).toFixed(2)}.`,
);
await sim.close();
