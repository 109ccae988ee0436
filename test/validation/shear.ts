// Simple shear to a strain of 10. The stress must pass through each remapping of the cell as through any other step.
import { Simulation, densePacking, hertzMindlin, sizes } from 'scree';
import { verdict } from './verdict.js';

const [normalStress, rate, timeStep, window] = [1e4, 10, 2.5e-6, 100];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export async function shear() {
  const packing = await densePacking({
    count: 2000,
    sizes: sizes.uniform({ minRadius: 8e-4, maxRadius: 1.2e-3 }),
    porosity: 0.41,
  });
  const sim = new Simulation({ law: hertzMindlin(), cell: packing.cell, timeStep });
  sim.addSpheres(packing, {
    material: sim.addMaterial({ density: 2500, young: 1e8, poisson: 0.25, friction: 0.5, restitution: 0.5 }),
  });
  sim.deform({ xz: { strainRate: rate }, zz: { stress: -normalStress } });

  const [ordinary, atRemaps, friction] = [[], [], []];
  for (let before = await sim.measure(); 2 * before.strain[0][2] < 10;) {
    // Single steps round each remapping, and long strides between.
    const [[length], , [tilt, , height]] = before.cell;
    const away = (length / 2 - Math.abs(tilt)) / (rate * height * timeStep);
    const steps = away < window ? 1 : Math.min(200, Math.ceil(away / 4));
    await sim.run({ steps });
    const after = await sim.measure();
    const change =
      Math.hypot(...after.stress.flat().map((entry, index) => entry - before.stress.flat()[index])) /
      normalStress;
    if (after.cell[2][0] < tilt - length / 2) atRemaps.push(steps === 1 ? change : Infinity);
    else if (steps === 1) ordinary.push(change);
    if (steps === 200) friction.push([2 * after.strain[0][2], after.stress[0][2] / normalStress]);
    before = after;
  }
  await sim.close();

  const [usual, largest] = [mean(ordinary), Math.max(...atRemaps)];
  const over = (from, to) =>
    mean(friction.filter(([strain]) => strain > from && strain <= to).map(([, ratio]) => ratio)).toFixed(3);
  console.log(`The mean friction is ${over(2, 6)} from a strain of 2 to 6, and ${over(6, 10)} from 6 to 10.`);
  console.log(
    `In the ${ordinary.length} steps round them, the stress changes by ${usual.toExponential(1)} of the normal stress on average, and at most ${Math.max(...ordinary).toExponential(1)}.`,
  );
  verdict(
    atRemaps.length >= 9 && largest <= Math.max(...ordinary) && mean(atRemaps) < 2 * usual,
    `In the steps of ${atRemaps.length} remappings it changes by ${mean(atRemaps).toExponential(1)} on average, and at most ${largest.toExponential(1)}.`,
  );
}
