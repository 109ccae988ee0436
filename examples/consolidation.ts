// A saturated layer in an oedometer takes a sudden load, and drains through its top.
// scree run consolidation.ts [--set height=METRES]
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

const given = parameters({ height: 0.05 });
const [width, height, preload, load] = [0.01, given.height, 1e5, 1e4];
const packing = await densePacking({
  region: region.box({ min: [-Infinity, -Infinity, 0], max: [Infinity, Infinity, height] }),
  periodic: { x: width, y: width },
  sizes: sizes.uniform({ minRadius: 8e-4, maxRadius: 1.2e-3 }),
  porosity: 0.39,
});
const sim = new Simulation({ law: cundallStrack(), cell: packing.cell, damping: 0.2 });
const material = sim.addMaterial({ density: 2600, young: 1e7, shearRatio: 0.5, friction: 0 });
// With stiff platens, the loose layers beside them are not much softer than the rest.
const platen = sim.addMaterial({ young: 1e10, shearRatio: 0.5, friction: 0 });
sim.addFaces({ min: [0, 0, 0], max: [width, width, height] }, { material: platen });
sim.addSpheres(packing, { material });
sim.deform({ zz: { stress: -preload } });
await sim.run({ steps: 10_000 });
for (const each of [material, platen]) sim.updateMaterial(each, { friction: 1 });
await sim.run({ steps: 50_000, until: async () => (await sim.measure()).unbalancedForce < 1e-6 });

// An oil, so that the layer drains more slowly than sound crosses it.
const viscosity = 0.3;
const dry = await sim.snapshot();
const steady = sim.couple(poreFlow({ viscosity, pressure: { 'z-': load, 'z+': 0 } }));
await sim.run({ steps: 1 });
const permeability = await steady.permeability();

await sim.restore(dry);
const flow = sim.couple(poreFlow({ viscosity, pressure: { 'z+': 0 } }));
sim.setDamping(0);
sim.resetStrain();
await sim.run({ steps: 1 });
sim.deform({ zz: { stress: -preload - load } });
const start = sim.time;
const table = csvSeries('out/consolidation.csv', async ({ strain }) => ({
  settlement: -strain[2][2] * height,
  basePressure: await flow.facePressure('z-'),
  outflow: -(await flow.flux('z+')),
}));
sim.every({ steps: 20 }, table);
sim.every({ steps: 2000 }, vtkSeries('out/consolidation'));
await sim.run({ steps: 500 });
await sim.run({ until: async () => (await flow.facePressure('z-')) < 0.05 * load });
console.log('The settlement and the pore pressure are in out/consolidation.csv.');

// Terzaghi's pressure at the base, from the permeability and the final settlement.
const compliance =
  -(await sim.measure()).strain[2][2] / (load - (2 / Math.PI) * (await flow.facePressure('z-')));
const rate = permeability / (viscosity * compliance * ((await sim.measure()).volume / width ** 2) ** 2);
const terzaghi = (time: number): number =>
  Array.from({ length: 200 }, (_, term) => (term + 0.5) * Math.PI).reduce(
    (sum, wave) =>
      sum + ((2 * load) / wave) * Math.sin(wave) * Math.exp(-(wave ** 2) * rate * (time - start)),
    0,
  );
await plot('out/consolidation', table, {
  y: { 'Pore pressure (Pa)': 'basePressure', 'Settlement (m)': 'settlement' },
  reference: { Terzaghi: terzaghi },
});
await sim.close();
