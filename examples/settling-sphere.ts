// A glass bead falls from rest in water, with its added mass, until the drag carries its weight.
// scree run settling-sphere.ts
import { Simulation, csvSeries, hertzMindlin, vtkSeries } from 'scree';
import { navierStokes } from 'scree/cfd';
import { plot } from 'scree/plot';

const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81] });
const glass = sim.addMaterial({ density: 2500, young: 1e7, poisson: 0.25, friction: 0.3, restitution: 0.5 });
sim.addSpheres([{ position: [0.02, 0.02, 0.075], radius: 5e-4 }], { material: glass });
const box = { min: [0, 0, 0], max: [0.04, 0.04, 0.08] };
sim.couple(navierStokes({ box, cells: [6, 6, 12], density: 1000, viscosity: 1e-3, addedMass: true }));

const speed = async (): Promise<number> => -(await sim.particles()).velocity[2];
const table = csvSeries('out/settling-sphere.csv', async () => ({ speed: await speed() }));
sim.every({ time: 0.005 }, table);
sim.every({ time: 0.05 }, vtkSeries('out/settling-sphere'));
await sim.run({ time: 0.3 });
console.log(`It falls at ${(await speed()).toFixed(4)} m/s. Schiller and Naumann's drag gives 0.1459 m/s.`);
await plot('out/settling-sphere', table, {
  y: { 'Speed (m/s)': 'speed' },
  reference: { 'Schiller and Naumann': 0.1459 },
});
await sim.close();
