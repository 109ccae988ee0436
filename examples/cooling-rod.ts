// A rod of spheres at 400 K cools through its two ends, which are held at 300 K. An hour takes no step of the spheres.
// scree run cooling-rod.ts
import { Simulation, csvSeries, cundallStrack, vtkSeries } from 'scree';
import { thermal } from 'scree/thermal';
import { plot } from 'scree/plot';

const [count, radius, spacing] = [51, 0.003, 0.005999];
const length = count * spacing;
const rock = { density: 2600, conductivity: 2, heatCapacity: 710 };

const sim = new Simulation({ law: cundallStrack() });
const material = sim.addMaterial({ ...rock, young: 1e8, shearRatio: 0.5, friction: 0.5 });
sim.addFaces({ min: [0, -0.01, -0.01], max: [length, 0.01, 0.01] }, { material });
const row = Array.from({ length: count }, (_, index) => ({
  position: [(index + 0.5) * spacing, 0, 0],
  radius,
}));
sim.addSpheres(row, { material, fixed: true });

const heat = sim.couple(thermal({ conductance: 'radii', initialTemperature: 400 }));
heat.setWall('x-', { temperature: 300 });
heat.setWall('x+', { temperature: 300 });

// Each sphere conducts as a cube of the solid does, but holds only its own heat.
const diffusivity = (6 * rock.conductivity) / (Math.PI * rock.density * rock.heatCapacity);
const fourier = (time: number): number =>
  Array.from({ length: 100 }, (_, term) => (2 * term + 1) * Math.PI).reduce(
    (sum, wave) =>
      sum + (400 / wave) * Math.sin(wave / 2) * Math.exp(-((wave / length) ** 2) * diffusivity * time),
    300,
  );
const table = csvSeries('out/cooling-rod.csv', async () => ({
  heatTime: await heat.time(),
  middle: (await heat.temperatureAt([[length / 2, 0, 0]]))[0],
  fourier: fourier(await heat.time()),
}));
for (let frame = 0; frame < 24; frame++) {
  await heat.run({ time: 600 });
  await sim.record(table);
}
await sim.record(vtkSeries('out/cooling-rod'));
console.log(`In four hours, ${(-(await heat.ledger()).walls).toFixed(0)} J have left through the ends.`);
await plot('out/cooling-rod', table, {
  x: { 'Time (s)': 'heatTime' },
  y: { 'Temperature (K)': 'middle' },
  reference: { "Fourier's series": 'fourier' },
});
await sim.close();
