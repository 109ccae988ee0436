// A dense suspension of rough spheres in steady shear, whose viscosity comes from films and contacts.
// scree run suspension.ts [--set fraction=SOLID --set count=SPHERES --set strain=SHEAR]
import { Simulation, csvSeries, densePacking, parameters, sizes, vtkSeries } from 'scree';
import { compose, longRange } from 'scree/laws';
import { plot } from 'scree/plot';

const given = parameters({ fraction: 0.5, count: { default: 1000, min: 1, whole: true }, strain: 3 });
const [fraction, viscosity, strainRate] = [given.fraction, 1, 10];

const grading = sizes.uniform({ minRadius: 8e-4, maxRadius: 1.2e-3 });
const packing = await densePacking({ count: given.count, sizes: grading, porosity: 1 - fraction });
const law = compose(longRange.lubrication({ viscosity, roughness: 0.01 }));
const sim = new Simulation({ law, cell: packing.cell });
// The spheres are as soft and as heavy as they can be without either showing.
sim.addSpheres(packing, {
  material: sim.addMaterial({ density: 1e4, young: 2e5, shearRatio: 0.4, friction: 0.5 }),
});
sim.deform({ xz: { strainRate } });

const viscosities: number[] = [];
const table = csvSeries('out/suspension.csv', ({ strain, stress }) => {
  // The fluid and the lone spheres add Einstein's part.
  viscosities.push(1 + 2.5 * fraction + stress[0][2] / (viscosity * strainRate));
  return { shearStrain: 2 * strain[0][2], relativeViscosity: viscosities.at(-1) };
});
sim.every({ time: 0.02 / strainRate }, table);
sim.every({ time: 0.25 / strainRate }, vtkSeries('out/suspension'));
await sim.run({ time: given.strain / strainRate });

const late = viscosities.slice(viscosities.length / 2);
console.log(
  `It is ${(late.reduce((sum, value) => sum + value) / late.length).toFixed(1)} times as viscous as its fluid.`,
);
await plot('out/suspension', table, { x: 'shearStrain', y: 'relativeViscosity' });
await sim.close();
