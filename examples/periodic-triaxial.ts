// A drained triaxial test of a dense sample in a periodic cell, at 100 kPa.
// scree run periodic-triaxial.ts [--set count=SPHERES --set strain=AXIAL --set friction=COEFFICIENT --set young=PASCALS]
import { Simulation, csvSeries, cundallStrack, densePacking, parameters, sizes, vtkSeries } from 'scree';
import { microStrain, tessellate, writeVtk } from 'scree/continuum';
import { plotRose, plotStressStrain } from 'scree/plot';

const given = parameters({
  count: { default: 2000, min: 1, whole: true },
  strain: 0.15,
  friction: 0.5,
  young: 1e8,
});

const [law, stress, strainRate] = [cundallStrack(), -1e5, -1];
const material = { density: 2600, young: given.young, shearRatio: 0.5, friction: given.friction };
const grading = sizes.uniform({ minRadius: 0.0007, maxRadius: 0.0013 });
const packing = await densePacking({ count: given.count, sizes: grading, stress, law, material });

const sim = new Simulation({ law, cell: packing.cell, damping: 0.2 });
sim.addSpheres(packing, { material: sim.addMaterial(material) });
const start = await tessellate(sim);
sim.deform({ xx: { stress }, yy: { stress }, zz: { strainRate } });

sim.every({ time: 0.01 }, vtkSeries('out/periodic-triaxial'));
const table = csvSeries('out/periodic-triaxial.csv');
sim.every({ time: 0.001 }, table);
await sim.run({ time: given.strain / -strainRate });

const { deviator, pressure, volumetricStrain } = await sim.measure();
console.log(
  `q/p is ${(deviator / pressure).toFixed(3)}, and the volume has grown by ${(100 * volumetricStrain).toFixed(2)}%.`,
);
await plotStressStrain('out/periodic-triaxial', table);
await plotRose('out/periodic-triaxial-rose', await sim.contacts());
await writeVtk('out/periodic-triaxial-strain', await microStrain(start, sim));
await sim.close();
