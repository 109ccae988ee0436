// A coupler of your own: a pump drives the oil in a periodic duct, and Stokes' drag carries grains along with it.
// scree run own-coupler.ts
import { Simulation, cloud, csvSeries, cundallStrack, region, sizes, type Coupler } from 'scree';
import { plot } from 'scree/plot';

const [side, radius, viscosity, oilMass, pumpForce] = [0.02, 0.001, 0.5, 0.007, 0.01];
const friction = 6 * Math.PI * viscosity * radius;
let oil = { speed: 0, force: 0 };

const duct: Coupler<'velocity' | 'mass'> = {
  name: 'duct',
  reads: ['velocity', 'mass'],
  adds: { drag: 3 },
  advance({ count, velocity, mass, elapsed }) {
    const speed = oil.speed + (elapsed * oil.force) / oilMass;
    const drag = velocity.map((part, at) => friction * ((at % 3 === 0 ? speed : 0) - part));
    oil = { speed, force: drag.reduce((rest, part, at) => (at % 3 === 0 ? rest - part : rest), pumpForce) };
    // The rate at which the drag evens out the speeds of the grains and of the oil.
    const dampingRate = friction / mass[0] + (count * friction) / oilMass;
    return { force: drag, fields: { drag }, dampingRate, timeStep: 1e-4 };
  },
  save: () => oil,
  restore: (state) => (oil = state as typeof oil),
};

const sim = new Simulation({ law: cundallStrack(), periodic: { x: side, y: side, z: side } });
const material = sim.addMaterial({ density: 2500, young: 1e7, shearRatio: 0.5, friction: 0.5 });
const box = region.box({ min: [0, 0, 0], max: [side, side, side] });
sim.addSpheres(await cloud({ region: box, sizes: sizes.constant({ radius }), count: 200 }), { material });
sim.couple(duct);

const table = csvSeries('out/own-coupler.csv', async () => ({
  oil: oil.speed,
  grains: (await sim.particles()).velocity[0],
}));
sim.every({ time: 0.01 }, table);
await sim.run({ time: 0.1 });
console.log('The speeds of the oil and of the grains are in out/own-coupler.csv.');
await plot('out/own-coupler', table, { y: { 'Speed (m/s)': ['oil', 'grains'] } });
await sim.close();
