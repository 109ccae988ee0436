import {
  cundallStrack,
  hertzMindlin,
  springDashpot,
  type Law,
  type Material,
  type MaterialProperties,
  type Simulation,
} from '../../src/index.js';
import {
  addTarget,
  assertAllWithin,
  assertRelative,
  closeAll,
  collide,
  dashpotLaws,
  grain,
  laws,
  radius,
  refineStep,
  start,
  stateOf,
} from './helpers.js';

const overlap = 1e-5;
const timeStep = 1e-6;
const harmonicMean = (a: number, b: number): number => 2 / (1 / a + 1 / b);

/** A fixed sphere of the second material, pressed into a body of the first and spinning on it. */
function rubbing(
  law: Law,
  target: 'wall' | 'fixed sphere',
  [below, above]: MaterialProperties[],
  angularVelocity: number[],
): { sim: Simulation; first: Material; second: Material } {
  const { sim, material: first } = start({ law, timeStep }, below);
  const second = sim.addMaterial({ ...grain, ...above });
  addTarget(sim, first, target, 3 * radius);
  sim.addSpheres([{ position: [0, 0, radius - overlap], radius, angularVelocity, fixed: true }], {
    material: second,
  });
  return { sim, first, second };
}

/** Sliding, rolling and twisting friction, as the contact shows them once all three slide. */
async function coefficients(sim: Simulation, lever: number): Promise<number[]> {
  await sim.run({ steps: 2000 });
  const { normalForce, shearForce, couple } = await sim.contacts();
  const couples = [Math.hypot(couple[0], couple[1]), Math.abs(couple[2])];
  return [shearForce[0], ...couples.map((each) => each / lever)].map((each) => each / normalForce[0]);
}

describe('two materials', () => {
  afterEach(closeAll);

  describe('mix their stiffnesses', () => {
    const soft = { young: 1e8, poisson: 0.2, shearRatio: 0.2, normalStiffness: 1e5, restitution: 1 };
    const hard = { young: 7e8, poisson: 0.4, shearRatio: 0.6, normalStiffness: 7e5, restitution: 1 };
    const patch = Math.sqrt(0.75 * radius * overlap);
    const inSeries = (compliance: (of: typeof soft) => number): number =>
      1 / (compliance(soft) + compliance(hard));
    const cases: [string, Law, number, number][] = [
      [
        'as Hertz and Mindlin do',
        hertzMindlin(),
        (4 / 3) * patch * inSeries(({ young, poisson }) => (1 - poisson ** 2) / young),
        8 * patch * inSeries(({ young, poisson }) => (2 - poisson) / (young / (2 + 2 * poisson))),
      ],
      [
        'by harmonic means for spring-dashpot',
        springDashpot(),
        harmonicMean(1e5, 7e5),
        harmonicMean(1e5, 7e5) * harmonicMean(0.2, 0.6),
      ],
      [
        'each with its own radius for Cundall-Strack',
        cundallStrack(),
        harmonicMean(3e8, 7e8) * radius,
        harmonicMean(0.2 * 3e8, 0.6 * 7e8) * radius,
      ],
    ];
    for (const [how, law, normal, shear] of cases) {
      it(how, async () => {
        const { sim } = rubbing(law, 'fixed sphere', [soft, hard], [0, 0.01, 0]);
        await sim.run({ steps: 2000 });
        const { normalForce, shearForce } = await sim.contacts();
        assertRelative(normalForce[0] / overlap, normal, 1e-9, 'the normal stiffness');
        assertRelative(shearForce[0] / (0.01 * radius * sim.time), shear, 2e-3, 'the shear stiffness');
      });
    }
  });

  const rough = { friction: 0.6, rollingFriction: 0.1, twistingFriction: 0.3 };
  const smooth = { friction: 0.2, rollingFriction: 0.4, twistingFriction: 0.05 };

  for (const [name, law] of laws) {
    it(`take the smaller coefficients until setPair overrides them in mid-run: ${name}`, async () => {
      for (const [target, lever] of [
        ['wall', radius],
        ['fixed sphere', 0.75 * radius],
      ] as const) {
        for (const materials of [
          [rough, smooth],
          [smooth, rough],
        ]) {
          const { sim, first, second } = rubbing(law, target, materials, [0, 30, 30]);
          assertAllWithin(await coefficients(sim, lever), [0.2, 0.1, 0.05], 1e-6, 'mixed');
          sim.setPair(first, first, { friction: 0.01 });
          sim.setPair(second, second, { friction: 0.01 });
          assertAllWithin(await coefficients(sim, lever), [0.2, 0.1, 0.05], 1e-6, 'with other pairs set');
          sim.setPair(first, second, { friction: 0.9, twistingFriction: 0.5 });
          assertAllWithin(await coefficients(sim, lever), [0.9, 0.1, 0.5], 1e-6, 'overridden');
          sim.setPair(second, first, { rollingFriction: 0.02 });
          assertAllWithin(await coefficients(sim, lever), [0.9, 0.02, 0.5], 1e-6, 'overridden again');
          sim.addMaterial(grain);
          assertAllWithin(await coefficients(sim, lever), [0.9, 0.02, 0.5], 1e-6, 'with a third material');
        }
      }
    });
  }

  for (const [name, law] of dashpotLaws) {
    it(`take the smaller restitution until setPair overrides it in mid-run: ${name}`, async () => {
      const { sim, material } = start({ law }, { restitution: 0.8 });
      const dull = sim.addMaterial({ ...grain, restitution: 0.4, young: 5e8, normalStiffness: 5e5 });
      addTarget(sim, dull, 'wall');
      for (const expected of [0.4, 0.9]) {
        const ids = sim.addSpheres([{ position: [0, 0, radius], radius, velocity: [0, 0, -1] }], {
          material,
        });
        await refineStep(sim, 20);
        await collide(sim);
        assertRelative((await stateOf(sim)).velocity[2], expected, 0.01);
        sim.removeSpheres(ids);
        sim.setPair(material, dull, { restitution: 0.9 });
      }
    });
  }
});
