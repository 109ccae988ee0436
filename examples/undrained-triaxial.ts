// A sealed, saturated sample is sheared under a constant cell pressure. The water's pressure follows its dilation.
// scree run undrained-triaxial.ts [--set side=METRES --set strain=AXIAL]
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
import { poreFlow } from 'scree/pore-flow';
import { plot } from 'scree/plot';

const given = parameters({ side: 0.02, strain: 0.03 });
const box = { min: [0, 0, 0], max: [0, 1, 2].map(() => given.side) };

const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
const elastic = { young: 1e8, shearRatio: 0.5 };
const sand = sim.addMaterial({ ...elastic, density: 2600, friction: 0.1 });
sim.addFaces(box, { material: sim.addMaterial({ ...elastic, friction: 0 }) });
const grading = sizes.uniform({ minRadius: 7e-4, maxRadius: 1.3e-3 });
sim.addSpheres(await densePacking({ region: region.box(box), sizes: grading, porosity: 0.44 }), {
  material: sand,
});
const cell = { stress: -1e5 };
sim.deform({ xx: cell, yy: cell, zz: cell });
await sim.run({ steps: 3000 });
await sim.run({ until: async () => (await sim.measure()).unbalancedForce < 0.01 });

// The servos hold the total stress, and `measure` gives the effective one. The water is softened, like the grains.
const water = sim.couple(poreFlow({ viscosity: 1e-3, bulkModulus: 2e8, slip: true }));
sim.updateMaterial(sand, { friction: 0.5 });
sim.resetStrain();
sim.deform({ xx: cell, yy: cell, zz: { strainRate: -2 } });
await sim.run({ steps: 1 });
const table = csvSeries('out/undrained-triaxial.csv', async (measured) => ({
  axialStrain: -measured.strain[2][2],
  volumetricStrain: measured.volumetricStrain,
  effectivePressure: measured.pressure,
  deviator: measured.deviator,
  porePressure: (await water.summary()).meanPressure,
}));
sim.every({ time: 1e-4 }, table);
sim.every({ time: 2e-3 }, vtkSeries('out/undrained-triaxial'));
await sim.run({ time: given.strain / 2 });
console.log(`The pore pressure has come to ${((await water.summary()).meanPressure / 1000).toFixed(1)} kPa.`);
await plot('out/undrained-triaxial', table, {
  x: 'axialStrain',
  y: { 'Stress (Pa)': ['deviator', 'effectivePressure', 'porePressure'] },
});
await sim.close();
