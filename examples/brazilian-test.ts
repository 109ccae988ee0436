// A flattened disc of concrete is pressed across its diameter until it splits.
// scree run brazilian-test.ts [--set diameter=METRES]
import {
  Simulation,
  csvSeries,
  cundallStrack,
  densePacking,
  parameters,
  plane,
  region,
  sizes,
  translation,
  vtkSeries,
} from 'scree';
import { bond, compose } from 'scree/laws';
import { plot } from 'scree/plot';

const given = parameters({ diameter: 0.1 });
const [diameter, thickness, speed] = [given.diameter, 0.024, 0.02];

const law = compose(
  cundallStrack(),
  bond.concrete({ crackStrain: 1e-4, ductility: 2, cohesion: 1e7, damageLimit: 0.95 }),
);
const sim = new Simulation({ law, damping: 0.3 });
const material = sim.addMaterial({ density: 4000, young: 3e10, shearRatio: 0.2, friction: 0.8 });
// Two flats spread the load, so that the disc splits before it is crushed at the platens.
const flat = 0.475 * diameter;
const whole = region.cylinder({ from: [0, 0, 0], to: [0, thickness, 0], radius: diameter / 2 });
const disc = region.intersection(whole, region.box({ min: [-1, -1, -flat], max: [1, 1, flat] }));
const grading = sizes.uniform({ minRadius: 1.5e-3, maxRadius: 2.5e-3 });
sim.addSpheres(await densePacking({ region: disc, sizes: grading, porosity: 0.4 }), { material });
await sim.addBonds({ within: 1.5 });

const platens = [-1, 1].map((side) =>
  sim.addWall(plane({ point: [0, 0, side * flat], normal: [0, 0, -side] }), {
    material,
    motion: translation({ velocity: [0, 0, (-side * speed) / 2] }),
  }),
);
await sim.addBonds({ walls: platens, within: 1.5 });

let [tension, strength] = [0, 0];
const frames = vtkSeries('out/brazilian-test');
const table = csvSeries('out/brazilian-test.csv', async ({ time }) => {
  tension = (2 * (await platens[1].force())[2]) / (Math.PI * diameter * thickness);
  strength = Math.max(strength, tension);
  return { closure: speed * time, tension, cracks: (await sim.cracks()).count };
});
sim.every({ time: (1e-5 * diameter) / speed }, table);
sim.every({ time: (2e-4 * diameter) / speed }, frames);
await sim.run({ until: () => sim.time > (2e-4 * diameter) / speed && tension < 0.6 * strength });
await sim.record(frames);
console.log(`The splitting strength is ${(strength / 1e6).toFixed(2)} MPa.`);
await plot('out/brazilian-test', table, {
  x: { 'Closure (m)': 'closure' },
  y: { 'Tension (Pa)': 'tension', Cracks: 'cracks' },
});
await sim.close();
