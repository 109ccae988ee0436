import assert from 'node:assert/strict';
import {
  conveyor,
  hertzMindlin,
  oscillation,
  rotation,
  springDashpot,
  translation,
  type Energy,
  type Simulation,
} from '../../src/index.js';
import {
  addTarget,
  assertRelative,
  assertWithin,
  closeAll,
  collide,
  dashpotLaws,
  floor,
  g,
  grain,
  gravity,
  laws,
  lawsWithTension,
  loosePile,
  mass,
  radius,
  refineStep,
  restingSphere,
  start,
} from './helpers.js';

const energyLedger = true;
const inertia = 0.4 * mass * radius ** 2;

/** Every term that is not named must be zero, within `share` of the largest that is. */
async function assertLedger(sim: Simulation, expected: Partial<Energy>, share: number): Promise<void> {
  const tolerance = share * Math.max(...Object.values(expected).map(Math.abs));
  const energy = await sim.energy();
  for (const term of Object.keys(energy) as (keyof Energy)[]) {
    assertWithin(energy[term], expected[term] ?? 0, tolerance, term);
  }
}

describe('the energy ledger', () => {
  afterEach(closeAll);

  for (const [name, law] of [...laws, ...lawsWithTension.slice(0, 2)]) {
    for (const resistance of [{}, { rollingFriction: 0.1, twistingFriction: 0.05 }]) {
      it(`closes on a settling pile: ${name}${resistance.rollingFriction ? ', with rolling' : ''}`, async () => {
        const damping = law.kind === 'cundallStrack' ? 0.2 : 0;
        const { sim, material } = start(
          { law, gravity, damping, energyLedger },
          { young: 1e7, normalStiffness: 2e4, ...resistance },
        );
        loosePile(sim, [material]);
        const first = await sim.particles();
        const imbalances: number[] = [];
        sim.every({ time: 0.01 }, async () => imbalances.push(Math.abs((await sim.energy()).imbalance)));
        await sim.run({ time: 0.5 });

        const { position } = await sim.particles();
        const released = first.mass.reduce(
          (sum, own, row) => sum + own * g * (first.position[3 * row + 2] - position[3 * row + 2]),
          0,
        );
        const energy = await sim.energy();
        assertRelative(energy.gravitational, -released, 1e-3, 'the gravitational energy');
        assertWithin(Math.max(...imbalances) / released, 0, 0.01, 'the worst imbalance');
        const lost = [energy.friction, damping ? energy.damping : energy.viscous];
        assert.ok(Math.min(...lost) > 0.1 * released, `the losses are ${lost.join(' and ')}`);
        assert.ok(energy.kinetic < 0.01 * released, 'the pile has not settled');
      });
    }
  }

  for (const [name, law] of laws) {
    describe(name, () => {
      it('books 2/7 as friction when a sliding sphere starts to roll', async () => {
        const { sim } = await restingSphere({ law, energyLedger });
        sim.updateSpheres(0, { velocity: [1, 0, 0] });
        await sim.run({ time: 0.1 });
        const inserted = mass / 2;
        await assertLedger(
          sim,
          { inserted, kinetic: (5 / 7) * inserted, friction: (2 / 7) * inserted },
          2e-3,
        );
      });

      it('books all as friction when rolling and twisting resistance stop a sphere', async () => {
        const { sim } = await restingSphere(
          { law, energyLedger },
          { rollingFriction: 0.2, twistingFriction: 0.1 },
        );
        sim.updateSpheres(0, { velocity: [0.3, 0, 0], angularVelocity: [0, 30, 40] });
        await sim.run({ time: 0.3 });
        const inserted = (mass * 0.3 ** 2 + inertia * 50 ** 2) / 2;
        await assertLedger(sim, { inserted, friction: inserted }, 5e-3);
      });

      it('books the work of a conveyor, half of it as friction', async () => {
        const { sim, wall } = await restingSphere({ law, energyLedger });
        wall.setMotion(conveyor({ velocity: [1, 0, 0] }));
        await sim.run({ time: 0.1 });
        await assertLedger(sim, { wallWork: (2 / 7) * mass, kinetic: mass / 7, friction: mass / 7 }, 5e-3);
      });

      it('books the work of a turntable that twists a sphere up to speed', async () => {
        const { sim, wall } = await restingSphere({ law, energyLedger }, { twistingFriction: 0.2 });
        wall.setMotion(rotation({ center: [0, 0, 0], angularVelocity: [0, 0, 100] }));
        await sim.run({ time: 0.3 });
        const wallWork = inertia * 100 ** 2;
        await assertLedger(sim, { wallWork, kinetic: wallWork / 2, friction: wallWork / 2 }, 5e-3);
      });

      it('books the work of an oscillating floor that lifts a sphere', async () => {
        const { sim, wall } = await restingSphere({ law, energyLedger });
        const [amplitude, frequency] = [0.02, 2];
        wall.setMotion(oscillation({ amplitude: [0, 0, amplitude], frequency, phase: -Math.PI / 2 }));
        await sim.run({ time: 0.25 / frequency });
        const [gravitational, kinetic] = [
          mass * g * amplitude,
          (mass * (2 * Math.PI * frequency * amplitude) ** 2) / 2,
        ];
        await assertLedger(sim, { wallWork: gravitational + kinetic, gravitational, kinetic }, 5e-3);
      });

      // Each strikes a sphere at rest at 1 m/s.
      const restitution = law.kind === 'cundallStrack' ? 1 : grain.restitution;
      const work = mass * (1 + restitution);
      const struck = {
        kinetic: (mass * (1 + restitution) ** 2) / 2,
        viscous: (mass * (1 - restitution ** 2)) / 2,
      };
      for (const [kind, motion] of [
        ['translating', translation({ velocity: [0, 0, 1] })],
        ['rotating', rotation({ center: [-1, 0, 0], angularVelocity: [0, -1, 0] })],
        ['oscillating', oscillation({ amplitude: [0, 0, 1 / (2 * Math.PI)], frequency: 1 })],
      ] as const) {
        it(`books the work of a ${kind} wall that strikes a sphere`, async () => {
          const { sim, material } = start({ law, energyLedger });
          sim.addWall(floor, { material, motion });
          sim.addSpheres([{ position: [0, 0, radius], radius }], { material });
          await refineStep(sim, 20);
          await collide(sim);
          await assertLedger(sim, { wallWork: work, ...struck }, 5e-3);
        });
      }

      it('books an imposed velocity as applied work', async () => {
        const { sim, material } = start({ law, energyLedger });
        sim.addSpheres(
          [
            { position: [0, 0, -radius], radius, velocity: [0, 0, 1], fixed: true },
            { position: [0, 0, radius], radius },
          ],
          { material },
        );
        await refineStep(sim, 20);
        await collide(sim);
        await assertLedger(sim, { appliedWork: work, ...struck }, 5e-3);
      });
    });
  }

  for (const [name, law] of [...dashpotLaws, ...lawsWithTension]) {
    it(`books 1 - e^2 of an impact as viscous: ${name}`, async () => {
      for (const [target, share] of [
        ['wall', 1],
        ['free sphere', 0.5],
      ] as const) {
        const { sim, material } = start({ law, energyLedger }, { restitution: 0.6 });
        addTarget(sim, material, target);
        sim.addSpheres([{ position: [0, 0, radius], radius, velocity: [0, 0, -1] }], { material });
        await refineStep(sim, 20);
        await collide(sim);
        const [inserted, viscous] = [mass / 2, (share * mass * (1 - 0.6 ** 2)) / 2];
        await assertLedger(sim, { inserted, viscous, kinetic: inserted - viscous }, 2e-3);
      }
    });
  }

  const law = hertzMindlin();

  it("books Cundall's damping as its share of a fall", async () => {
    const { sim, material } = start({ law, gravity, damping: 0.3, energyLedger });
    sim.addSpheres([{ position: [0, 0, 0], radius }], { material });
    await sim.run({ time: 0.2 });
    const released = (mass * g * 0.7 * g * sim.time ** 2) / 2;
    await assertLedger(
      sim,
      { gravitational: -released, kinetic: 0.7 * released, damping: 0.3 * released },
      1e-9,
    );
  });

  it('books the work of an applied force and torque', async () => {
    const { sim, material } = start({ law, energyLedger });
    sim.addSpheres([{ position: [0, 0, 0], radius, force: [0.3, 0, 0.4], torque: [0, 2e-3, 0] }], {
      material,
    });
    await sim.run({ time: 0.1 });
    const work = ((0.5 ** 2 / mass + 2e-3 ** 2 / inertia) * sim.time ** 2) / 2;
    await assertLedger(sim, { appliedWork: work, kinetic: work }, 1e-9);
  });

  it('counts gravity through many periods', async () => {
    const { sim, material } = start({ law, gravity, periodic: { z: 0.05 }, energyLedger });
    sim.addSpheres([{ position: [0, 0, 0.02], radius }], { material });
    await sim.run({ time: 0.5 });
    const released = (mass * (g * sim.time) ** 2) / 2;
    await assertLedger(sim, { gravitational: -released, kinetic: released }, 1e-9);
  });

  it('books what added spheres bring and removed ones take away', async () => {
    const { sim, material } = start(
      { law: springDashpot(), timeStep: 1e-6, energyLedger },
      { restitution: 1 },
    );
    addTarget(sim, material, 'wall');
    const flying = sim.addSpheres([{ position: [0, 0, 1], radius, velocity: [0.3, 0, 0] }], { material });
    await sim.run({ steps: 100 });
    const [kinetic, elastic] = [(mass * 0.3 ** 2) / 2, (grain.normalStiffness * 1e-4 ** 2) / 2];
    const pressed = { position: [0, 0, radius - 1e-4], radius };
    const doomed = sim.addSpheres([pressed], { material });
    await assertLedger(sim, { inserted: kinetic + elastic, kinetic, elastic }, 1e-9);
    sim.removeSpheres(doomed);
    await assertLedger(sim, { inserted: kinetic, kinetic }, 1e-9);
    sim.addSpheres([pressed], { material });
    await collide(sim);
    sim.removeSpheres(flying);
    await assertLedger(sim, { inserted: elastic, kinetic: elastic }, 1e-3);
  });

  it('still closes when spheres leave and join a pile, and friction changes', async () => {
    const { sim, material } = start({ law, gravity, energyLedger }, { young: 1e7 });
    loosePile(sim, [material]);
    await sim.run({ time: 0.2 });
    sim.removeSpheres([0, 3, 5, 6, 9, 10, 21, 22]);
    sim.addSpheres([{ position: [0.04, 0.04, 0.15], radius, velocity: [0, 0, -2] }], { material });
    await sim.run({ time: 0.1 });
    sim.setPair(material, material, { friction: 0.1, rollingFriction: 0.05 });
    await sim.run({ time: 0.2 });
    const { imbalance, gravitational } = await sim.energy();
    assertWithin(imbalance / gravitational, 0, 0.01, 'the imbalance');
  });
});
