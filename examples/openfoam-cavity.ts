// Beads swirl in a lid-driven cavity that an unmodified pimpleFoam solves. Its case is the folder openfoam-cavity.
// scree run openfoam-cavity.ts [-- --count SPHERES --time SECONDS --processes N]
import { parseArgs } from 'node:util';
import { Simulation, cloud, csvSeries, hertzMindlin, region, sizes, vtkSeries } from 'scree';
import { openFoam } from 'scree/openfoam';

const { values } = parseArgs({
  options: {
    count: { type: 'string', default: '10000' },
    time: { type: 'string', default: '0.5' },
    processes: { type: 'string', default: '1' },
  },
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
  count: Number(values.count),
});
sim.addSpheres(beads, { material });
const oil = await openFoam({
  case: new URL('openfoam-cavity', import.meta.url),
  folder: 'out/openfoam-cavity-case',
  density: 900,
  wallMaterial: material,
  processes: Number(values.processes),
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
await sim.run({ time: Number(values.time) });
console.log("OpenFOAM's own output is in out/openfoam-cavity-case.");
await sim.close();
