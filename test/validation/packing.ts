// Dense packings: the density of equal frictionless spheres, a sieve curve, and the time for 100,000 spheres.
import { Simulation, cundallStrack, densePacking, hertzMindlin, sizes } from 'scree';
import { verdict, within } from './verdict.js';

const sand = { density: 2600, young: 1e8, shearRatio: 0.5, friction: 0.5 };
const glass = { density: 2500, young: 7e10, poisson: 0.25, friction: 0.5, restitution: 0.9 };

async function pack(law, material, options) {
  const started = performance.now();
  const packing = await densePacking({ stress: -1e5, law, material, ...options });
  const seconds = (performance.now() - started) / 1000;
  const sim = new Simulation({ law, cell: packing.cell });
  sim.addSpheres(packing, { material: sim.addMaterial(material) });
  const [measured, grading] = [
    await sim.measure(),
    await sim.sizeDistribution({ diameters: options.sizes.diameters }),
  ];
  await sim.close();
  console.log(
    `${law.kind}, ${measured.spheres} spheres in ${seconds.toFixed(1)} s: pressure ${measured.pressure.toFixed(0)} Pa, ` +
      `unbalanced force ${measured.unbalancedForce.toFixed(4)}, coordination ${measured.mechanicalCoordination.toFixed(2)}.`,
  );
  return { seconds, fraction: 1 - measured.porosity, grading };
}

export async function densePackings() {
  const equal = { count: 100_000, sizes: sizes.constant({ radius: 0.001 }), threads: 2, ranks: 1 };
  for (const [law, material] of [
    [cundallStrack(), sand],
    [hertzMindlin(), glass],
  ]) {
    const { seconds, fraction } = await pack(law, material, equal);
    verdict(
      fraction >= 0.63 && fraction <= 0.65,
      `The solid fraction is ${fraction.toFixed(4)}; it must be 0.63 to 0.65.`,
    );
    verdict(seconds < 60, `It takes ${seconds.toFixed(1)} s on 2 threads; the limit is 60 s.`);
  }
  const curve = { diameters: [0.0005, 0.001, 0.002, 0.004], passing: [0, 0.15, 0.6, 1] };
  const { grading } = await pack(cundallStrack(), sand, { count: 20_000, sizes: sizes.sieve(curve) });
  within(
    'The fraction by mass that passes a sieve',
    Math.max(...curve.passing.map((share, sieve) => Math.abs(grading.byMass[sieve] - share))),
    0.02,
  );
}
