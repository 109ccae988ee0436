// A drained triaxial test of a dense sample in a periodic cell, at 100 kPa.
// scree run periodic-triaxial.ts [-- --count SPHERES --strain AXIAL]
import { parseArgs } from 'node:util';
import { Simulation, csvSeries, cundallStrack, densePacking, sizes, vtkSeries } from 'scree';

const { values } = parseArgs({
  options: { count: { type: 'string', default: '2000' }, strain: { type: 'string', default: '0.15' } },
});

const [law, stress, strainRate] = [cundallStrack(), -1e5, -1];
const material = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
const grading = sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 });
const packing = await densePacking({ count: Number(values.count), sizes: grading, stress, law, material });

const sim = new Simulation({ law, cell: packing.cell, damping: 0.2 });
sim.addSpheres(packing, { material: sim.addMaterial(material) });
sim.deform({ xx: { stress }, yy: { stress }, zz: { strainRate } });

sim.every({ time: 0.01 }, vtkSeries('out/periodic-triaxial'));
sim.every({ time: 0.001 }, csvSeries('out/periodic-triaxial.csv'));
await sim.run({ time: Number(values.strain) / -strainRate });

const { deviator, pressure, volumetricStrain } = await sim.measure();
console.log(
  `q/p is ${(deviator / pressure).toFixed(3)}, and the volume has grown by ${(100 * volumetricStrain).toFixed(2)}%.`,
);
await sim.close();
