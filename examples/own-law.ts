// A contact law of your own, from own-law.hpp. Snow rests on a floor, and stays there when the floor is turned over.
// scree run own-law.ts [--set rest=SECONDS]
import { Simulation, csvSeries, cubicLattice, hertzMindlin, parameters, plane, region } from 'scree';
import { compose, ownPart } from 'scree/laws';
import { plot } from 'scree/plot';

const given = parameters({ rest: 0.2 });

const sintering = await ownPart({
  header: new URL('own-law.hpp', import.meta.url),
  type: 'Sintering',
  parameters: { strength: 0.6, time: 0.1 },
});
const sim = new Simulation({ law: compose(hertzMindlin(), sintering), gravity: [0, 0, -9.81] });
const ice = sim.addMaterial({ density: 917, young: 1e7, poisson: 0.3, friction: 0.3, restitution: 0.1 });
sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material: ice });
const layer = region.box({ min: [0, 0, 0], max: [0.02, 0.02, 0.0081] });
sim.addSpheres(await cubicLattice({ region: layer, radius: 0.001 }), { material: ice });

const table = csvSeries('out/own-law.csv');
sim.every({ time: 0.01 }, table);
await sim.run({ time: given.rest });
sim.setGravity([0, 0, 9.81]);
await sim.run({ time: 0.05 });
console.log(`${(await sim.spheresIn(layer)).length} of 400 grains still hang there. Try --set rest=0.01.`);
await plot('out/own-law', table, { y: ['contacts', 'kineticEnergy'] });
await sim.close();
