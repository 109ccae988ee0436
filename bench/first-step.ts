// Prints the time (ms) at which the smallest script has made its first step.
import { Simulation, hertzMindlin } from 'scree';

const sim = new Simulation({ law: hertzMindlin() });
const material = sim.addMaterial({
  density: 2500,
  young: 2e7,
  poisson: 0.25,
  friction: 0.5,
  restitution: 0.5,
});
sim.addSpheres([{ position: [0, 0, 0], radius: 0.001 }], { material });
await sim.run({ steps: 1 });
console.log(Date.now());
await sim.close();
