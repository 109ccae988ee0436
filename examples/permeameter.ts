// Water flows up through a sand under a constant head. Its permeability is set beside Kozeny and Carman's.
// scree run permeameter.ts [--set count=SPHERES]
import { Simulation, cloud, csvSeries, cundallStrack, parameters, region, sizes, vtkSeries } from 'scree';
import { poreFlow } from 'scree/pore-flow';

const given = parameters({ count: { default: 4000, min: 1, whole: true } });
const box = { min: [0, 0, 0], max: [0.015, 0.015, 0.02] };

const sim = new Simulation({ law: cundallStrack(), damping: 0.2 });
const material = sim.addMaterial({ density: 2650, young: 1e7, shearRatio: 0.5, friction: 0.1 });
const grading = sizes.uniform({ minRadius: 3e-4, maxRadius: 4.5e-4 });
sim.addFaces(box, { material });
sim.addSpheres(await cloud({ region: region.box(box), sizes: grading, count: given.count }), {
  material,
});
sim.deform({ growth: { stress: -1e4 } });
await sim.run({ until: async () => (await sim.measure()).pressure > 0.99e4 });
sim.deform({});
const { id, radius } = await sim.particles();
sim.updateSpheres(id, { fixed: true, velocity: [0, 0, 0], angularVelocity: [0, 0, 0] });

const flow = sim.couple(poreFlow({ viscosity: 1e-3, pressure: { 'z-': 10, 'z+': 0 } }));
await sim.run({ steps: 1 });
const [flux, permeability] = [await flow.flux('z-'), await flow.permeability()];

// Its diameter is Sauter's mean.
const moment = (power: number): number => radius.reduce((sum, each) => sum + each ** power, 0);
const { porosity } = await sim.measure();
const kozenyCarman = (porosity ** 3 * ((2 * moment(3)) / moment(2)) ** 2) / (180 * (1 - porosity) ** 2);
await sim.record(vtkSeries('out/permeameter'));
await sim.record(csvSeries('out/permeameter.csv', () => ({ flux, permeability, kozenyCarman })));
console.log(
  `The permeability is ${permeability.toPrecision(3)} m2. Kozeny-Carman: ${kozenyCarman.toPrecision(3)} m2.`,
);
await sim.close();
