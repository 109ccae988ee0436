// Concave grains of the shape in an STL file settle in a box.
// scree run level-set-grains.ts [--set stl=FILE --set count=GRAINS --set time=SECONDS]
import { Simulation, csvSeries, cundallStrack, parameters, readMesh, vtkSeries } from 'scree';
import { shape } from 'scree/shapes';
import { plot } from 'scree/plot';

const given = parameters({ stl: '', count: { default: 72, min: 1, whole: true }, time: 0.8 });
const grain = shape.levelSet({
  mesh: await readMesh(given.stl || new URL('jack.stl', import.meta.url)),
  resolution: 18,
});

const radius = 0.01;
const sim = new Simulation({ law: cundallStrack(), gravity: [0, 0, -9.81], damping: 0.3 });
const material = sim.addMaterial({ density: 2500, young: 5e6, shearRatio: 0.3, friction: 0.4 });
const faces = sim.addFaces({ min: [0, 0, 0], max: [6 * radius, 6 * radius, 1], open: ['z+'] }, { material });
const rows = Array.from({ length: given.count }, (_, index) => ({
  position: [index % 3, Math.floor(index / 3) % 3, Math.floor(index / 9)].map(
    (place) => radius * (2 * place + 1),
  ),
  radius,
}));
sim.addGrains(rows, { material, shape: grain, orientation: 'random' });

const time = given.time;
sim.every({ time: time / 20 }, vtkSeries('out/level-set-grains'));
const table = csvSeries('out/level-set-grains.csv', ({ kineticEnergy, contacts }) => ({
  kineticEnergy,
  contacts,
}));
sim.every({ time: time / 80 }, table);
await sim.run({ time });
let carried = 0;
for (const face of Object.values(faces)) carried -= (await face.force())[2];
console.log(
  `The box carries ${carried.toFixed(3)} N of ${(9.81 * (await sim.measure()).mass).toFixed(3)} N.`,
);
await plot('out/level-set-grains', table, { y: ['kineticEnergy', 'contacts'] });
await sim.close();
