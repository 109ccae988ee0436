// A triaxial test of a cylinder with no walls: its outer grains carry the cell pressure, and follow the axial strain.
// scree run cylinder-triaxial.ts [--set radius=METRES --set strain=AXIAL]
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
import { uniformBoundary } from 'scree/fem';
import { plot } from 'scree/plot';

const given = parameters({ radius: 0.012, strain: 0.1 });
const [cell, strainRate] = [{ stress: -1e5 }, -2];
const sim = new Simulation({ law: cundallStrack(), damping: 0.3 });
const sand = sim.addMaterial({ density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.1 });
const core = region.cylinder({ from: [0, 0, 0], to: [0, 0, 4 * given.radius], radius: given.radius });
const grading = sizes.uniform({ minRadius: 0.0008, maxRadius: 0.0012 });
sim.addSpheres(await densePacking({ region: core, sizes: grading, porosity: 0.38 }), { material: sand });

const boundary = sim.couple(uniformBoundary({ xx: cell, yy: cell, zz: cell }));
await sim.run({ steps: 3000 });
sim.updateMaterial(sand, { friction: 0.5 });
await boundary.resetStrain();
boundary.set({ xx: cell, yy: cell, zz: { strainRate } });

const time = given.strain / -strainRate;
const table = csvSeries('out/cylinder-triaxial.csv', async () => {
  const { stress, strain } = await boundary.measure();
  const lateral = -(stress[0][0] + stress[1][1]) / 2;
  return {
    strain: -strain[2][2],
    axial: -stress[2][2],
    lateral,
    dilation: strain[0][0] + strain[1][1] + strain[2][2],
  };
});
sim.every({ time: time / 50 }, table);
sim.every({ time: time / 10 }, vtkSeries('out/cylinder-triaxial'));
await sim.run({ time });
await plot('out/cylinder-triaxial', table, {
  x: 'strain',
  y: { 'Stress (Pa)': ['axial', 'lateral'], Dilation: 'dilation' },
  reference: { 'Cell pressure': -cell.stress },
});
await sim.close();
