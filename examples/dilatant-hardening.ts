// A dense, saturated bed is sheared under a lid. As it dilates it sucks at its water, and so is stronger than a dry one.
// scree run dilatant-hardening.ts [--set strain=SHEAR]
import {
  Simulation,
  csvSeries,
  cundallStrack,
  densePacking,
  parameters,
  readTable,
  region,
  sizes,
} from 'scree';
import { darcyFlow } from 'scree/cfd';
import { plot } from 'scree/plot';

const given = parameters({ strain: 0.1 });
const [width, height, normalStress, rate] = [0.016, 0.024, 2e4, 4];
const packing = await densePacking({
  region: region.box({ min: [-Infinity, -Infinity, 0], max: [Infinity, Infinity, height] }),
  periodic: { x: width, y: width },
  sizes: sizes.uniform({ minRadius: 8e-4, maxRadius: 1.2e-3 }),
  porosity: 0.39,
});
const sim = new Simulation({ law: cundallStrack(), cell: packing.cell, damping: 0.2 });
const elastic = { young: 2e7, shearRatio: 0.5, friction: 0 };
const [sand, plate] = [sim.addMaterial({ ...elastic, density: 2600 }), sim.addMaterial(elastic)];
const { 'z+': lid } = sim.addFaces({ min: [0, 0, 0], max: [width, width, height] }, { material: plate });
sim.addSpheres(packing, { material: sand });
sim.deform({ zz: { stress: -normalStress } });
await sim.run({ steps: 6000 });
sim.updateMaterial(sand, { friction: 0.5 });
sim.setPair(sand, plate, { friction: 5, rollingFriction: 1 });
await sim.run({ steps: 20_000, until: async () => (await sim.measure()).unbalancedForce < 1e-5 });
const start = await sim.snapshot();

for (const isWet of [false, true]) {
  await sim.restore(start);
  // The water drains through the lid. The soil is meant to be far finer than these spheres.
  const box = { min: [0, 0, 0], max: [width, width, height] };
  const options = { box, cells: [3, 3, 6], density: 1000, viscosity: 1e-3, permeabilityScale: 2e-3 };
  const water = isWet ? sim.couple(darcyFlow({ ...options, pressure: { 'z+': 0 } })) : undefined;
  sim.resetStrain();
  sim.deform({ zz: { stress: -normalStress }, xz: { strainRate: rate } });
  await sim.run({ steps: 1 });
  const table = csvSeries(`out/dilatant-hardening${isWet ? '' : '-dry'}.csv`, async ({ strain }) => ({
    shear: 2 * strain[0][2],
    shearStress: -((await lid?.force())?.[0] ?? 0) / width ** 2,
    basePressure: (await water?.facePressure('z-')) ?? 0,
  }));
  const recording = sim.every({ time: 0.002 / rate }, table);
  await sim.run({ time: given.strain / rate });
  recording.cancel();
}
console.log(
  'Compare the shear stress in out/dilatant-hardening.csv with that in out/dilatant-hardening-dry.csv.',
);
const dry = await readTable('out/dilatant-hardening-dry.csv');
await plot('out/dilatant-hardening', 'out/dilatant-hardening.csv', {
  x: 'shear',
  y: { 'Shear stress (Pa)': 'shearStress', 'Pore pressure (Pa)': 'basePressure' },
  reference: { Dry: { x: dry.column('shear'), y: dry.column('shearStress') } },
});
await sim.close();
