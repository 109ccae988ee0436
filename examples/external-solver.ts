// Grains in a liquid that a Python program solves: external-solver.py. It needs pyzmq and msgpack.
// scree run external-solver.ts [--set python=PROGRAM]
import { fileURLToPath } from 'node:url';
import { Simulation, cloud, csvSeries, hertzMindlin, parameters, region, sizes } from 'scree';
import { externalFluid } from 'scree/external';
import { plot } from 'scree/plot';

const given = parameters({ python: '/usr/bin/python3' });
const sim = new Simulation({ law: hertzMindlin(), periodic: { x: 0.04, y: 0.01, z: 0.01 } });
const material = sim.addMaterial({
  density: 2500,
  young: 1e6,
  poisson: 0.25,
  friction: 0.3,
  restitution: 0.5,
});
const pipe = region.box({ min: [0, 0, 0], max: [0.04, 0.01, 0.01] });
sim.addSpheres(await cloud({ region: pipe, sizes: sizes.constant({ radius: 5e-4 }), count: 500 }), {
  material,
});

const solver = fileURLToPath(new URL('external-solver.py', import.meta.url));
const client = fileURLToPath(new URL('couplers/external', import.meta.resolve('scree/package.json')));
const liquid = sim.couple(externalFluid({ command: [given.python, solver, client] }));
await sim.run({ steps: 1 });
const table = csvSeries('out/external-solver.csv', async () => {
  const { velocity, mass } = await sim.particles();
  return {
    liquid: (await liquid.summary()).momentum[0],
    grains: mass.reduce((sum, each, row) => sum + each * velocity[3 * row], 0),
  };
});
sim.every({ time: 0.01 }, table);
await sim.run({ time: 0.2 });
console.log('The momenta of the liquid and of the grains are in out/external-solver.csv.');
await plot('out/external-solver', table, { y: { 'Momentum (kg m/s)': ['liquid', 'grains'] } });
await sim.close();
