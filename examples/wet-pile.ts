// A column of damp sand is let go, and stands where a dry one slumps.
// scree run wet-pile.ts [--set liquid=CONTENT --set diameter=METRES --set time=SECONDS]
import {
  Simulation,
  csvSeries,
  densePacking,
  hertzMindlin,
  parameters,
  plane,
  region,
  sizes,
  vtkSeries,
} from 'scree';
import { compose, longRange } from 'scree/laws';
import { plot } from 'scree/plot';

const given = parameters({ liquid: 0.03, diameter: 0.012, time: 0.1 });
const [diameter, time] = [given.diameter, given.time];

// With no volume given, each bridge draws on the films of its two grains.
const law = compose(hertzMindlin(), longRange.bridge({ surfaceTension: 0.072, contactAngle: 0.2 }));
const sim = new Simulation({ law, gravity: [0, 0, -9.81] });
const grain = { young: 5e6, poisson: 0.25, friction: 0.6, rollingFriction: 0.1, restitution: 0.2 };
const sand = sim.addMaterial({ ...grain, density: 2600, liquidContent: given.liquid });
sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material: sand });
const column = region.cylinder({ from: [0, 0, 0], to: [0, 0, diameter], radius: diameter / 2 });
const grading = sizes.uniform({ minRadius: 3e-4, maxRadius: 5e-4 });
sim.addSpheres(await densePacking({ region: column, sizes: grading, porosity: 0.4 }), { material: sand });

const sum = (column: Float64Array | undefined): number =>
  column?.reduce((total, value) => total + value, 0) ?? 0;
const table = csvSeries('out/wet-pile.csv', async () => {
  const [{ count, position, film }, { liquid }] = [await sim.particles(), await sim.contacts()];
  return {
    meanHeight: sum(position.filter((_, at) => at % 3 === 2)) / count,
    inFilms: sum(film),
    inBridges: sum(liquid),
  };
});
sim.every({ time: time / 50 }, table);
sim.every({ time: time / 10 }, vtkSeries('out/wet-pile'));
await sim.run({ time });
console.log('The height of the pile, and where its liquid is, are in out/wet-pile.csv. Try --set liquid=0.');
await plot('out/wet-pile', table, {
  y: { 'Mean height (m)': 'meanHeight', 'Liquid (m3)': ['inFilms', 'inBridges'] },
});
await sim.close();
