// A bed is consolidated under a top wall, which then shears it while its normal stress rises and falls.
// scree run consolidated-shear.ts [--set width=METRES --set strain=SHEAR]
import { Simulation, cloud, csvSeries, hertzMindlin, parameters, region, sizes, vtkSeries } from 'scree';
import { plot, plotProfile } from 'scree/plot';

const given = parameters({ width: 0.025, strain: 0.5 });
const [width, stress, strainRate] = [given.width, -2e4, 5];
const [periodic, box] = [
  { x: width, y: width },
  { min: [0, 0, 0], max: [width, width, 0.05] },
];

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], periodic });
const elastic = { young: 1e8, poisson: 0.25, restitution: 0.3 };
const sand = sim.addMaterial({ ...elastic, density: 2600, friction: 0.5 });
const platen = sim.addMaterial({ ...elastic, friction: 0 });
const faces = sim.addFaces(box, { material: platen });
const grading = sizes.logNormal({
  medianRadius: 0.001,
  geometricDeviation: 1.2,
  minRadius: 0.0007,
  maxRadius: 0.0015,
});
const layer = region.box({ min: [-Infinity, -Infinity, 0], max: [Infinity, Infinity, 0.05] });
sim.addSpheres(await cloud({ region: layer, periodic, sizes: grading, porosity: 0.75 }), { material: sand });

sim.deform({ zz: { stress } });
await sim.run({ until: async () => (await sim.measure()).unbalancedForce < 0.001 && sim.time > 0.05 });

// Grains can neither slide nor roll on a rough platen.
sim.setPair(sand, platen, { friction: 5, rollingFriction: 5 });
sim.resetStrain();
sim.deform({ xz: { strainRate }, zz: { stress: { mean: stress, amplitude: 0.25 * stress, frequency: 20 } } });
sim.every({ time: 0.01 }, vtkSeries('out/consolidated-shear'));
const table = csvSeries('out/consolidated-shear.csv', async ({ strain }) => ({
  strain,
  onLid: await faces['z+']?.force(),
}));
sim.every({ time: 0.001 }, table);
await sim.run({ time: given.strain / strainRate });

const { position, velocity } = await sim.profile({ axis: 'z', bins: 6 });
position.forEach((z, slab) => console.log(`z = ${z.toFixed(4)} m: ${velocity[3 * slab].toFixed(4)} m/s`));
await plot('out/consolidated-shear', table, { y: { 'Force on the lid (N)': ['onLid.x', 'onLid.z'] } });
await plotProfile('out/consolidated-shear-profile', await sim.profile({ axis: 'z' }));
await sim.close();
