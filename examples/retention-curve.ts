// Air drains a wet sand, and water then soaks it again. Each leaves some of the other trapped.
// scree run retention-curve.ts [--set count=SPHERES]
import { Simulation, cloud, csvSeries, cundallStrack, parameters, region, sizes, vtkSeries } from 'scree';
import { twoPhaseFlow } from 'scree/pore-flow';
import { plot } from 'scree/plot';

const given = parameters({ count: { default: 3000, min: 1, whole: true } });
const box = { min: [0, 0, 0], max: [0.015, 0.015, 0.015] };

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

const water = sim.couple(twoPhaseFlow({ surfaceTension: 0.073, sides: 'closed' }));
const frames = vtkSeries('out/retention-curve', { contacts: false });
const table = csvSeries('out/retention-curve.csv', async () => ({
  suction: sim.memory.suction,
  saturation: await water.saturation(),
  clusters: (await water.clusters()).count,
}));
for (let level = 0; level <= 80; level++) {
  const suction = (sim.memory.suction = 40 * Math.min(level, 80 - level));
  await water.setCapillaryPressure(suction);
  await sim.run({ steps: 1 });
  await sim.record(table);
  if (level % 8 === 0) await sim.record(frames);
}
console.log(`Soaked again, the sand has a saturation of ${(await water.saturation()).toFixed(2)}.`);
await plot('out/retention-curve', table, { x: 'saturation', y: { 'Suction (Pa)': 'suction' } });
await sim.close();
