// A notched beam of uneven rock is bent until it breaks, while its cracks are heard as acoustic events.
// scree run three-point-bending.ts [--set height=METRES]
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
import { acousticEvents, bond, compose } from 'scree/laws';
import { plot } from 'scree/plot';

const given = parameters({ height: 0.03 });
const height = given.height;
const [half, width, speed] = [1.7 * height, 0.01, 0.01];

const law = compose(cundallStrack(), bond.cohesive({ tensileStrength: 8e6, cohesion: 4e7 }));
const sim = new Simulation({ law, damping: 0.4 });
const material = sim.addMaterial({ density: 4000, young: 3e10, shearRatio: 0.3, friction: 0.3 });
const near = (x: number, from: number, to: number, reach: number): ReturnType<typeof region.box> =>
  region.box({ min: [x - reach, 0, from], max: [x + reach, width, to] });
const beam = region.difference(near(0, 0, height, half), near(0, -1, height / 4, 5e-4));
const grading = sizes.uniform({ minRadius: 7e-4, maxRadius: 1.3e-3 });
sim.addSpheres(await densePacking({ region: beam, sizes: grading, porosity: 0.4 }), { material });
await sim.addBonds({ within: 1.3, weibull: { modulus: 4 } });

for (const side of [-1, 1])
  sim.updateSpheres(await sim.spheresIn(near(1.5 * side * height, 0, 0.0025, 0.002)), { blocked: ['z'] });
const punch = await sim.spheresIn(near(0, height - 0.0025, height, 0.002));
sim.updateSpheres(punch, { blocked: ['z'], velocity: [0, 0, -speed] });

let [force, peak] = [0, 0];
const frames = vtkSeries('out/three-point-bending');
const table = csvSeries('out/three-point-bending.csv', async ({ time }) => {
  const { contactForce } = await sim.particles();
  force = [...punch].reduce((sum, id) => sum + contactForce[3 * id + 2], 0);
  peak = Math.max(peak, force);
  return { deflection: speed * time, force, cracks: (await sim.cracks()).count };
});
sim.every({ time: (2e-5 * height) / speed }, table);
sim.every({ time: (2e-4 * height) / speed }, frames);
await sim.run({ until: () => sim.time > (4e-4 * height) / speed && force < 0.4 * peak });
await sim.record(frames);

const events = acousticEvents(await sim.cracks(), { distance: 0.004, duration: 3e-6 });
const loudest = events.reduce((most, event) => (event.energy > most.energy ? event : most));
console.log(
  `It bore ${peak.toFixed(0)} N. The loudest of ${events.length} events had ${loudest.cracks.length} cracks and the ` +
    `magnitude ${loudest.magnitude.toFixed(1)}, ${(1000 * loudest.point[0]).toFixed(1)} mm from the notch.`,
);
await plot('out/three-point-bending', table, {
  x: { 'Deflection (m)': 'deflection' },
  y: { 'Force (N)': 'force', Cracks: 'cracks' },
});
await sim.close();
