// Beads swirl in a lid-driven cavity that an unmodified pimpleFoam solves. Its case is the folder openfoam-cavity.
// scree run openfoam-cavity.ts [--set count=SPHERES --set time=SECONDS --set processes=N]
import { Simulation, cloud, csvSeries, hertzMindlin, parameters, region, sizes, vtkSeries } from 'scree';
import { openFoam } from 'scree/openfoam';
import { plot } from 'scree/plot';

const given = parameters({
  count: { default: 10000, min: 1, whole: true },
  time: 0.5,
  processes: { default: 1, min: 1, whole: true },
});

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81] });
const material = sim.addMaterial({
  density: 1500,
  young: 1e6,
  poisson: 0.3,
  friction: 0.3,
  restitution: 0.5,
});
const upperHalf = region.box({ min: [0, 0, 0.05], max: [0.1, 0.1, 0.1] });
const beads = await cloud({
  region: upperHalf,
  sizes: sizes.constant({ radius: 8e-4 }),
  count: given.count,
});
sim.addSpheres(beads, { material });
const oil = await openFoam({
  case: new URL('openfoam-cavity', import.meta.url),
  folder: 'out/openfoam-cavity-case',
  density: 900,
  wallMaterial: material,
  processes: given.processes,
  drag: 'schillerNaumann',
  timeStep: 0.001,
});
sim.couple(oil);
await sim.run({ steps: 1 });

const table = csvSeries('out/openfoam-cavity.csv', async ({ kineticEnergy }) => ({
  kineticEnergy,
  underLid: (await oil.velocityAt([[0.05, 0.05, 0.099]]))[0],
}));
sim.every({ time: 0.005 }, table);
sim.every({ time: 0.05 }, vtkSeries('out/openfoam-cavity', { contacts: false }));
await sim.run({ time: given.time });
console.log("OpenFOAM's own output is in out/openfoam-cavity-case.");
await plot('out/openfoam-cavity', table, {
  y: { 'Kinetic energy (J)': 'kineticEnergy', 'Speed under the lid (m/s)': 'underLid' },
});
await sim.close();
