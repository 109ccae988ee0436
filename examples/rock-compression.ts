// Uniaxial compression of a core of rock, whole or with a joint through it.
// scree run rock-compression.ts [--set diameter=METRES --set joint=DEGREES]
import {
  Simulation,
  csvSeries,
  cundallStrack,
  densePacking,
  mesh,
  parameters,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { bond, compose } from 'scree/laws';
import { plot } from 'scree/plot';

const given = parameters({ diameter: 0.03, joint: { default: 0, min: 0, max: 89 } });
const [radius, height, speed] = [given.diameter / 2, 2 * given.diameter, 0.1];

const law = compose(
  cundallStrack(),
  bond.cohesive({ tensileStrength: 6e6, cohesion: 4e7 }),
  bond.joint({
    normalStiffness: 1e13,
    shearStiffness: 3e12,
    friction: 0.6,
    tensileStrength: 1e6,
    cohesion: 3e6,
  }),
);
const sim = new Simulation({ law, damping: 0.4 });
const material = sim.addMaterial({ density: 4000, young: 3e10, shearRatio: 0.3, friction: 0.3 });
const core = region.cylinder({ from: [0, 0, 0], to: [0, 0, height], radius });
const grading = sizes.uniform({ minRadius: 7e-4, maxRadius: 1.3e-3 });
sim.addSpheres(await densePacking({ region: core, sizes: grading, porosity: 0.4 }), { material });
if (given.joint) {
  const rise = Math.tan((given.joint * Math.PI) / 180);
  const corners = [
    [-1, -1],
    [1, -1],
    [0, 1],
  ].map(([x, y]) => [x, y, height / 2 + rise * x]);
  sim.setJoints(mesh({ vertices: corners, triangles: [0, 1, 2] }));
}
await sim.addBonds({ within: 1.3 });

// A layer at each end grips the core.
const grip = 0.003;
const layer = (from: number): Promise<Uint32Array> =>
  sim.spheresIn(region.box({ min: [-1, -1, from], max: [1, 1, from + grip] }));
const top = await layer(height - grip);
sim.updateSpheres(await layer(0), { fixed: true });
sim.updateSpheres(top, { blocked: ['z'], velocity: [0, 0, -speed] });

let [stress, strength] = [0, 0];
const frames = vtkSeries('out/rock-compression');
const table = csvSeries('out/rock-compression.csv', async ({ time }) => {
  const { contactForce } = await sim.particles();
  stress = [...top].reduce((sum, id) => sum + contactForce[3 * id + 2], 0) / (Math.PI * radius ** 2);
  strength = Math.max(strength, stress);
  return { strain: (speed * time) / (height - 2 * grip), stress, cracks: (await sim.cracks()).count };
});
sim.every({ time: (2e-5 * height) / speed }, table);
sim.every({ time: (5e-4 * height) / speed }, frames);
await sim.run({ until: () => sim.time > (2e-4 * height) / speed && stress < 0.6 * strength });
await sim.record(frames);
console.log(`The strength is ${(strength / 1e6).toFixed(1)} MPa.`);
await plot('out/rock-compression', table, { x: 'strain', y: ['stress', 'cracks'] });
await sim.close();
