import assert from 'node:assert/strict';
import {
  cundallStrack,
  hertzMindlin,
  ScreeError,
  springDashpot,
  translation,
  plane,
  type Law,
  type MaterialProperties,
  type Simulation,
  type SimulationOptions,
  type Sphere,
  type Vector,
} from '../../src/index.js';
import { withWarnings } from '../scene/with-warnings.js';
import {
  add,
  addPlanes,
  assertRelative,
  closeAll,
  cubicLattice,
  floor,
  g,
  grain,
  gravity,
  laws,
  lawsWithTension,
  loosePile,
  massOf,
  radius,
  randomNumbers,
  scale,
  start,
} from './helpers.js';

const resistance = { rollingFriction: 0.5, twistingFriction: 0.5 };
const soft = { young: 1e7, normalStiffness: 2e4 };

/** Cundall-Strack has no dashpot to bring a pile to rest. */
const dampingFor = (law: Law): number => (law.kind === 'cundallStrack' ? 0.3 : 0);

/** A face-centred crystal of `cells` cubed cells, with a sphere at `corner` on each axis, astir at random. */
function crystalSpheres(cells: number, cell: number, corner: number): Sphere[] {
  const random = randomNumbers(20260102);
  const noise = (size: number): Vector => scale([random() - 0.5, random() - 0.5, random() - 0.5], size);
  const basis: Vector[] = [
    [-0.5, -0.5, -0.5],
    [-0.5, 0, 0],
    [0, -0.5, 0],
    [0, 0, -0.5],
  ];
  return cubicLattice([cells, cells, cells], cell).flatMap(({ position }) =>
    basis.map((offset) => ({
      position: add(add(position, scale(offset, cell)), [corner, corner, corner]),
      radius,
      velocity: noise(1e-3),
      angularVelocity: noise(0.1),
    })),
  );
}

/** Periodic, so each sphere has 12 neighbours. `overlap` is in radii. */
function crystal(options: SimulationOptions, properties: MaterialProperties, overlap: number): Simulation {
  const cell = Math.SQRT2 * (2 - overlap) * radius;
  const { sim, material } = start(
    { ...options, periodic: { x: 3 * cell, y: 3 * cell, z: 3 * cell } },
    properties,
  );
  sim.addSpheres(crystalSpheres(3, cell, 0), { material });
  return sim;
}

/** Walls close on a crystal that has no contacts yet, and stop. Returns kinetic over elastic energy. */
async function squeezeCrystal(law: Law, properties: MaterialProperties, strain: number): Promise<number> {
  const { sim, material } = start({ law }, properties);
  const cell = Math.SQRT2 * 2.00001 * radius;
  const side = 3.5 * cell + 2 * radius;
  const walls = addPlanes(sim, material, [side, side, side]);
  sim.addSpheres(crystalSpheres(4, cell, radius), { material });
  const { stable } = await sim.timeStepEstimates();
  for (const axis of [0, 1, 2]) {
    const velocity = [0, 0, 0];
    velocity[axis] = (-strain * 3.5 * cell) / (400 * stable);
    walls[2 * axis + 1].setMotion(translation({ velocity }));
  }
  await sim.run({ time: 400 * stable });
  for (const wall of walls) wall.setMotion([]);
  await sim.run({ time: 590 * stable });
  const { kineticEnergy, elasticEnergy } = await sim.measure();
  return kineticEnergy / elasticEnergy;
}

/** The largest kinetic energy over the first. An unstable mode multiplies it by many powers of ten. */
async function growth(sim: Simulation, steps = 1200): Promise<number> {
  const energies: number[] = [];
  const watch = sim.every({ steps: 97 }, async () => energies.push((await sim.measure()).kineticEnergy));
  await sim.run({ steps });
  watch.cancel();
  return Math.max(...energies.slice(1)) / energies[0];
}

/** Kinetic, elastic and gravitational energy must never exceed the first, and the motion must die out. */
async function assertSettles(sim: Simulation, time: number): Promise<void> {
  const energies: number[] = [];
  sim.every({ time: time / 50 }, async () => {
    const { mass: masses, position } = await sim.particles();
    const { kineticEnergy, elasticEnergy } = await sim.measure();
    energies.push(
      masses.reduce((sum, own, row) => sum + own * g * position[3 * row + 2], kineticEnergy + elasticEnergy),
    );
  });
  await sim.run({ time });
  const lost = energies[0] - energies[energies.length - 1];
  const rise = Math.max(...energies.slice(1).map((energy, sample) => energy - energies[sample]));
  assert.ok(lost > 0 && rise < 0.01 * lost, `the energy rose by ${rise} J, and fell by ${lost} J in all`);
  const { translationalEnergy } = await sim.measure();
  assert.ok(
    translationalEnergy < 1e-3 * lost,
    `${translationalEnergy / lost} of the lost energy still moves`,
  );
}

describe('the time step', () => {
  afterEach(closeAll);

  for (const [name, law] of [...laws, ...lawsWithTension.slice(0, 2)]) {
    describe(`by default, with ${name},`, () => {
      const variants: MaterialProperties[] = [
        { restitution: 1 },
        { restitution: 0.01 },
        { restitution: 0.01, shearRatio: 0, friction: 0 },
        { restitution: 1, shearRatio: 1, poisson: 0, ...resistance },
        { restitution: 0.1, shearRatio: 1, ...resistance },
      ];

      it('is stable in a crystal, from barely touching to heavily compressed', async () => {
        for (const properties of variants) {
          for (const overlap of [-1e-7, 0.01, 0.1]) {
            const factor = await growth(crystal({ law }, properties, overlap));
            assert.ok(
              factor < 2,
              `energy grew ${factor} times at overlap ${overlap}, ${JSON.stringify(properties)}`,
            );
          }
        }
      });

      it("is stable in a crystal under strong Cundall's damping", async () => {
        for (const properties of variants) {
          const factor = await growth(crystal({ law, damping: 0.9 }, properties, 0.1));
          assert.ok(factor < 1, `energy grew ${factor} times, ${JSON.stringify(properties)}`);
        }
      });

      it('is stable for a grain wedged between spheres 100 times its size', async () => {
        for (const properties of variants) {
          const { sim, material } = start({ law }, properties);
          const heavy = [-1, 1].map((side) => ({
            position: [0, 0, side * 100.95 * radius],
            radius: 100 * radius,
            blocked: ['z'] as const,
          }));
          const wedged = {
            position: [0, 0, 0],
            radius,
            velocity: [0, 0, 1e-3],
            angularVelocity: [0.1, 0, 0.1],
            blocked: ['x', 'y'] as const,
          };
          sim.addSpheres([...heavy, wedged], { material });
          const factor = await growth(sim);
          assert.ok(factor < 3, `energy grew ${factor} times, ${JSON.stringify(properties)}`);
        }
      });

      it('brings a pile of low restitution to rest, with rolling resistance', async () => {
        const { sim, material } = start(
          { law, gravity, damping: dampingFor(law) },
          { ...soft, ...resistance, restitution: 0.05 },
        );
        loosePile(sim, [material], 3);
        await assertSettles(sim, 0.5);
      });

      it('brings a pile of mixed stiffness and density to rest', async () => {
        const { sim, material } = start(
          { law, gravity, damping: dampingFor(law) },
          { ...soft, rollingFriction: 0.1 },
        );
        const other = (density: number, factor: number) =>
          sim.addMaterial({
            ...grain,
            density,
            rollingFriction: 0.1,
            young: factor * soft.young,
            normalStiffness: factor * soft.normalStiffness,
          });
        loosePile(sim, [material, other(200, 0.1), other(8000, 30)], 3);
        await assertSettles(sim, 0.9);
      });

      it('follows a pile that a piston squeezes by a third', async () => {
        const { sim, material } = start({ law, damping: dampingFor(law) }, { ...soft, restitution: 0.2 });
        const random = randomNumbers(20260103);
        const side = 8 * radius;
        addPlanes(sim, material, [side, side, Infinity]);
        sim.addSpheres(
          cubicLattice([4, 4, 4], 2 * radius).map(({ position }) => ({
            position,
            radius: radius * (0.9 + 0.1 * random()),
            velocity: [random() - 0.5, random() - 0.5, 0],
          })),
          { material },
        );
        const piston = sim.addWall(plane({ point: [0, 0, side], normal: [0, 0, -1] }), {
          material,
          motion: translation({ velocity: [0, 0, -1] }),
        });
        await withWarnings(async () => {
          await sim.run({ time: side / 3 });
          piston.setMotion([]);
          await sim.run({ time: 0.15 });
        });
        const { translationalEnergy, elasticEnergy } = await sim.measure();
        assert.ok(
          translationalEnergy < 1e-5 * elasticEnergy,
          `${translationalEnergy / elasticEnergy} of the energy moves`,
        );
      });
    });
  }

  for (const [name, law] of laws) {
    it(`warns of an unstable one, and names one that is stable: ${name}`, async () => {
      const { contactStiffness } = await crystal({ law }, {}, 0.05).timeStepEstimates();
      const unstable = await withWarnings(() =>
        growth(crystal({ law, timeStep: 3 * contactStiffness }, {}, 0.05), 97),
      );
      assert.ok(unstable.result > 100, `the step is stable: energy grew ${unstable.result} times`);
      const named = /A stable step is (\S+) s/.exec(unstable.warnings.join('\n'));
      assert.ok(named, `the warnings are: ${unstable.warnings.join('\n')}`);
      const stable = await withWarnings(() => growth(crystal({ law, timeStep: Number(named[1]) }, {}, 0.05)));
      assert.deepEqual(stable.warnings, []);
      assert.ok(stable.result < 2, `energy grew ${stable.result} times`);
    });

    // By contact time, every size has the same time scale, and a tiny grain is too soft to carry a ball.
    if (law.contactTime) continue;

    it(`by default brings a ball to rest on grains 100 times smaller: ${name}`, async () => {
      // The dashpots are sized for the grains' mass, and hardly damp the ball.
      const { sim, material } = start({ law, gravity, damping: 0.5 }, { ...resistance, young: 1e9 });
      const small = radius / 100;
      sim.addWall(floor, { material });
      sim.addSpheres(cubicLattice([4, 4, 1], 2 * small, small), { material });
      sim.addSpheres([{ position: [4 * small, 4 * small, radius + 2 * small], radius }], { material });
      await assertSettles(sim, law.kind === 'springDashpot' ? 0.008 : 0.02);
    });

    it(`shrinks while one tiny grain is present: ${name}`, async () => {
      const { sim, material } = start({ law });
      sim.addSpheres(cubicLattice([2, 2, 2], 3 * radius), { material });
      await sim.run({ steps: 10 });
      const before = (await sim.measure()).timeStep;
      const tiny = sim.addSpheres([{ position: [1, 0, 0], radius: radius / 100 }], { material });
      await sim.run({ steps: 10 });
      // With a constant stiffness, a contact lasts as the root of the mass.
      const shrunk = before / (law.kind === 'springDashpot' ? 1000 : 100);
      assertRelative(sim.time, 10 * (before + shrunk), 1e-9, 'the time');
      sim.removeSpheres(tiny);
      assertRelative((await sim.measure()).timeStep, before, 1e-12, 'the step');
    });
  }

  it('by default is stable in a frictionless, strongly damped crystal that closes during the run', async () => {
    const properties = { restitution: 0.01, shearRatio: 0, friction: 0 };
    const unrest = await squeezeCrystal(springDashpot(), properties, 0.005);
    assert.ok(unrest < 1e-5, `${unrest} of the energy moves`);
  });

  it('by default follows a Hertzian crystal that stiffens within 400 steps', async () => {
    const unrest = await squeezeCrystal(hertzMindlin(), {}, 0.05);
    assert.ok(unrest < 1e-5, `${unrest} of the energy moves`);
  });

  it('gives no warning when every sphere is fixed', async () => {
    const { sim, material } = start({ law: springDashpot(), timeStep: 1 });
    sim.addSpheres(cubicLattice([2, 2, 2], 1.9 * radius), { material, fixed: true });
    assert.deepEqual((await withWarnings(() => sim.run({ steps: 10 }))).warnings, []);
  });

  it('estimates the Rayleigh and wave-speed times from the quickest sphere, not the smallest', async () => {
    for (const law of [hertzMindlin(), cundallStrack()]) {
      const { sim, material } = start({ law });
      const steel = { young: 2e11, poisson: 0.3, density: 7800 };
      sim.addSpheres([{ position: [0, 0, 0], radius: radius / 2 }], { material });
      sim.addSpheres([{ position: [1, 0, 0], radius }], {
        material: sim.addMaterial({ ...grain, ...steel }),
      });
      const { rayleigh, waveSpeed, stable } = await sim.timeStepEstimates();
      const shearWave = Math.sqrt(steel.young / (2 * (1 + steel.poisson)) / steel.density);
      assertRelative(rayleigh, (Math.PI * radius) / ((0.1631 * steel.poisson + 0.8766) * shearWave), 1e-12);
      assertRelative(waveSpeed, radius / Math.sqrt(steel.young / steel.density), 1e-12);
      assert.ok(stable <= (law.kind === 'hertzMindlin' ? 0.2 * rayleigh : 0.3 * waveSpeed));
    }
  });

  it('resolves a spring-dashpot collision in 50 steps', async () => {
    const { sim, material } = start({ law: springDashpot() });
    sim.addSpheres([{ position: [0, 0, 0], radius }], { material });
    const duration = Math.PI * Math.sqrt(massOf(radius) / 2 / grain.normalStiffness);
    assertRelative((await sim.measure()).timeStep, duration / 50, 1e-12);
  });

  it('stops the run at a state that is not finite, and names the sphere and the step', async () => {
    const { sim, material } = start({ law: hertzMindlin() });
    sim.addSpheres(cubicLattice([3, 3, 3], 3 * radius), { material });
    await sim.run({ steps: 10 });
    sim.updateSpheres(17, { force: [Number.MAX_VALUE, 0, 0] });
    const named = (error: unknown): boolean =>
      error instanceof ScreeError && /sphere 17 is not finite after step 11 /.test(error.message);
    await assert.rejects(sim.run({ steps: 100 }), named);
    await assert.rejects(sim.particles(), named);
  });
});
