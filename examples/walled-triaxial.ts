// A triaxial test between six smooth walls. Growing radii compact the sample, at a low friction.
// scree run walled-triaxial.ts [--set count=SPHERES --set strain=AXIAL --set undrained=true]
import { Simulation, cloud, csvSeries, cundallStrack, parameters, region, sizes, vtkSeries } from 'scree';
import { plotStressStrain } from 'scree/plot';

const given = parameters({ count: { default: 2000, min: 1, whole: true }, strain: 0.15, undrained: false });

const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
const sand = sim.addMaterial({ density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.05 });
const box = { min: [0, 0, 0], max: [0.03, 0.03, 0.03] };
sim.addFaces(box, { material: sim.addMaterial({ young: 1e8, shearRatio: 0.5, friction: 0 }) });
const grading = sizes.uniform({ minRadius: 0.0006, maxRadius: 0.0011 });
sim.addSpheres(await cloud({ region: region.box(box), sizes: grading, count: given.count }), {
  material: sand,
});

const stress = -1e5;
sim.deform({ growth: { stress } });
await sim.run({
  until: async () => {
    const { pressure, unbalancedForce } = await sim.measure();
    return Math.abs(pressure / stress + 1) < 0.001 && unbalancedForce < 0.01;
  },
});

sim.updateMaterial(sand, { friction: 0.5 });
const lateral = given.undrained ? { constantVolume: true } : { xx: { stress }, yy: { stress } };
sim.deform({ ...lateral, zz: { strainRate: -1 } });
sim.every({ time: 0.01 }, vtkSeries('out/walled-triaxial'));
const table = csvSeries('out/walled-triaxial.csv');
sim.every({ time: 0.001 }, table);
await sim.run({ time: given.strain });

const { deviator, pressure, porosity } = await sim.measure();
console.log(
  `q/p is ${(deviator / pressure).toFixed(3)} at ${(pressure / 1000).toFixed(0)} kPa, and the porosity ${porosity.toFixed(3)}.`,
);
await plotStressStrain('out/walled-triaxial', table);
await sim.close();
