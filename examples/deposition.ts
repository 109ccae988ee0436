// A cloud of spheres settles in a box under gravity. At rest, the box carries their weight.
// scree run deposition.ts [--set time=SECONDS]
import { Simulation, box, csvSeries, cundallStrack, parameters, vtkSeries, type Sphere } from 'scree';
import { plotEnergy } from 'scree/plot';

const given = parameters({ time: 3 });

const sim = new Simulation({
  law: cundallStrack(),
  gravity: [0, 0, -9.81],
  damping: 0.3,
  energyLedger: true,
});
const sand = sim.addMaterial({ name: 'sand', density: 2600, young: 5e6, shearRatio: 0.3, friction: 0.5 });
const container = sim.addWall(box({ min: [0, 0, 0], max: [0.1, 0.1, 0.2], open: ['z+'] }), {
  material: sand,
});

const cloud = Array.from({ length: 2000 }, (_, index): Sphere => {
  const [column, row, layer] = [index % 10, Math.floor(index / 10) % 10, Math.floor(index / 100)];
  const [first, second] = [(index * 0.754878) % 1, (index * 0.56984) % 1];
  return {
    position: [
      0.01 * column + 0.0045 + 0.001 * first,
      0.01 * row + 0.0045 + 0.001 * second,
      0.01 * layer + 0.005,
    ],
    radius: 0.003 + 0.0015 * ((index * 0.618034) % 1),
  };
});
sim.addSpheres(cloud, { material: sand });

sim.every({ time: 0.02 }, vtkSeries('out/deposition'));
const table = csvSeries('out/deposition.csv', async ({ unbalancedForce }) => ({
  unbalancedForce,
  ...(await sim.energy()),
}));
sim.every({ time: 0.01 }, table);

await sim.run({
  time: given.time,
  until: async () => (await sim.measure()).unbalancedForce < 0.001,
  checkEvery: 1000,
});

const [{ mass }, force, energy] = await Promise.all([sim.measure(), container.force(), sim.energy()]);
console.log(
  `After ${sim.time.toFixed(2)} s the box carries ${(-force[2]).toFixed(3)} N of ${(9.81 * mass).toFixed(3)} N.`,
);
console.log(
  `The energy ledger is out by ${energy.imbalance.toExponential(1)} J of ${(-energy.gravitational).toFixed(3)} J.`,
);
await plotEnergy('out/deposition', table);
await sim.close();
