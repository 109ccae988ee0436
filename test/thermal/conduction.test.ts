import fc from 'fast-check';
import assert from 'node:assert/strict';
import { meshOf, sheet } from '../engine/brute-force.js';
import { assertNear, floor, pile, radius, simulations, times } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { cubicLattice } from '../physics/helpers.js';
import { withWarnings } from '../scene/with-warnings.js';
import { api } from './api.js';
import { closure, compareConduction, coolRod, relaxPair, rock } from './cases.js';
import { graded } from './scenes.js';

const { thermal, cundallStrack, springDashpot, vtkSeries } = api;
const capacity = (4 / 3) * Math.PI * radius ** 3 * rock.density * rock.heatCapacity;

describe('Conduction', () => {
  const make = simulations();
  const path = scratchFolder();
  const spacing = 2 * radius * (1 - 1e-9);

  /** A crystal between faces, of `rock` with these conductivities by layer. */
  function layers(conductivities, options = {}, periodic = {}) {
    const { sim, material } = make({ periodic }, rock);
    const spheres = cubicLattice([3, 3, conductivities.length], spacing);
    sim.addFaces(
      { min: [0, 0, 0], max: [3, 3, conductivities.length].map((count) => count * spacing) },
      { material },
    );
    conductivities.forEach((conductivity, layer) =>
      sim.addSpheres(spheres.slice(9 * layer, 9 * layer + 9), {
        material: sim.addMaterial({ ...rock, conductivity }),
        fixed: true,
      }),
    );
    return {
      sim,
      material,
      heat: sim.couple(thermal({ conductance: 'radii', initialTemperature: 300, ...options })),
    };
  }

  for (const conductance of ['radii', 'overlap']) {
    it(`gives Yade's temperatures and heat flows with the conductance ${conductance}`, async () => {
      const { early, steady, flow } = await compareConduction(api, conductance);
      assertNear([early, steady], [0, 0], 1e-4);
      assertNear(flow, 0, 1e-6);
    });
  }

  it("cools a rod as Fourier's series says, and more closely at a finer tolerance", async () => {
    const [usual, fine] = [await coolRod(api, 60), await coolRod(api, 60, { tolerance: 0.001 })];
    assert.ok(
      usual.error < 0.01 && fine.error < usual.error / 2,
      `the errors are ${usual.error} and ${fine.error}`,
    );
    assertNear(usual.closure, 0, 1e-9);
  });

  it('relaxes two softened grains as the real ones would, and keeps their heat', async () => {
    for (const young of [1e8, 1e10]) {
      const { difference, heat } = await relaxPair(api, young);
      assertNear(difference, 0, 0.005);
      assertNear(heat, 0, 1e-14);
    }
  });

  it('puts unequal layers in series and in parallel, with faces or periods at the sides', async () => {
    for (const periodic of [{}, { y: 3 * spacing }]) {
      const { heat } = layers([1, 100, 4, 2], {}, periodic);
      for (const [axis, expected] of [
        ['z', 4 / (1 + 0.01 + 0.25 + 0.5)],
        ['x', 107 / 4],
      ]) {
        await assert.rejects(heat.effectiveConductivity(axis), /at two temperatures first/);
        heat.setWall(`${axis}-`, { temperature: 310 });
        heat.setWall(`${axis}+`, { temperature: 300 });
        await assert.rejects(heat.effectiveConductivity(axis), /Call solveSteady first/);
        await heat.solveSteady();
        assertNear((await heat.effectiveConductivity(axis)) / expected, 1, 1e-8);
        for (const side of '-+') heat.setWall(axis + side, {});
      }
    }
  });

  it("passes a wall's heat flow and the sources to held spheres, and books each", async () => {
    const { heat } = layers([2, 2, 2]);
    const top = times(9, (index) => 18 + index);
    heat.setWall('z-', { heatFlow: { time: [0, 100], value: [0, 3.6] } });
    heat.setSource([9, 10], 0.5);
    heat.hold(top, 300);
    await heat.run({ time: 200 });
    const ledger = await heat.ledger();
    assertNear([ledger.walls, ledger.sources, closure(ledger)], [540, 200, 0], 1e-9);
    heat.setSource([9, 10], 0);
    await heat.solveSteady();
    assertNear(
      [await heat.heatFlow('z-'), await heat.heatFlow(top), await heat.heatFlow('x+')],
      [3.6, -3.6, 0],
      1e-9,
    );
    // Each contact conducts 4 k r^2 / d = 0.04 W/K, and carries 0.4 W.
    assertNear(
      await heat.temperatureAt([
        [0, 0, -1],
        [0.03, 0.03, 0.03],
      ]),
      [320, 310],
      1e-6,
    );
    heat.release(top);
    await assert.rejects(heat.solveSteady(), /sphere 0 is heated, and has no path/);
    heat.setWall('z-', {});
    await heat.solveSteady();
    assertNear(await heat.temperatureAt([[0, 0, 0]]), [310], 1e-6);
    assertNear(closure(await heat.ledger()), 0, 1e-9);
  });

  it("follows a mesh wall's wave of temperature through Hertz's contact, by the heat's own clock", async () => {
    const { sim, material } = make({ gravity: [0, 0, -10] }, { ...rock, restitution: 0.1 });
    const steel = { young: 1e8, realYoung: 2e11, poisson: 0.3, conductivity: 40 };
    const plate = sim.addWall(meshOf(sheet((u, v) => [u - 0.5, v - 0.5, 0], 2, 2)), {
      material: sim.addMaterial({ ...rock, ...steel }),
    });
    sim.addSpheres([{ position: [0, 0, radius], radius }], { material });
    await sim.run({ steps: 2000 });
    const weight = (10 * capacity) / rock.heatCapacity;
    const circle = Math.cbrt(0.75 * weight * radius * ((1 - 0.25 ** 2) / 1e8 + (1 - 0.3 ** 2) / 2e11));
    const lag = (capacity * (1 / 2 + 1 / 40)) / (4 * circle);
    const timeScale = lag / (300 * (await sim.measure()).timeStep);
    const heat = sim.couple(thermal({ initialTemperature: 295, timeScale }));
    heat.setWall(plate, { temperature: { mean: 300, amplitude: 10, frequency: 1 / (2 * Math.PI * lag) } });
    for (let check = 1; check <= 4; check++) {
      await sim.run({ steps: 300 });
      const phase = (await heat.time()) / lag;
      assertNear(phase, check, 0.07);
      assertNear((await sim.particles()).temperature, [300 + 5 * (Math.sin(phase) - Math.cos(phase))], 0.1);
    }
  });

  it('follows a ramp that ends at the temperature of the spheres, a sawtooth, and a pulse in a long table', async () => {
    for (const temperature of [
      { time: [0, 10], value: [400, 300] },
      { time: [0, 10], value: [300, 400], repeat: true },
      { time: [0, 0.2, 0.4, 1e9], value: [300, 2800, 300, 300] },
    ]) {
      // Each gives 500 K s to 9 contacts of 0.08 W/K.
      const { heat } = layers([2]);
      heat.hold(
        times(9, (id) => id),
        300,
      );
      heat.setWall('z-', { temperature });
      await heat.run({ time: 10 });
      assertNear((await heat.ledger()).walls / 360, 1, 0.006);
    }
  });

  it('refuses a signal that repeats too often to be followed', async () => {
    const { heat } = layers([2]);
    for (const heatFlow of [
      { amplitude: 1, frequency: 1e6 },
      { time: [0, 1e-6], value: [0, 1], repeat: true },
    ]) {
      heat.setWall('z-', { heatFlow });
      await assert.rejects(heat.run({ time: 3600 }), /Give its mean/);
    }
  });

  it('passes time in a scene with no material yet', async () => {
    const sim = new api.Simulation({ law: cundallStrack(), threads: 1 });
    const heat = sim.couple(thermal({ initialTemperature: 300 }));
    try {
      await heat.run({ time: 2 });
      assert.equal(await heat.time(), 2);
    } finally {
      await sim.close();
    }
  });

  it('refuses the snapshot of a coupler with another model', async () => {
    const { sim, heat } = layers([2]);
    heat.setWall('z-', { temperature: 400 });
    const snapshot = await sim.snapshot();
    sim.uncouple(heat);
    const other = sim.couple(thermal({ conductance: 'overlap', initialTemperature: 300 }));
    await sim.restore(snapshot);
    await assert.rejects(other.heatFlow('z-'), /with other options/);
    sim.uncouple(other);
    sim.couple(heat);
    await sim.restore(snapshot);
    assertNear(await heat.heatFlow('z-'), 72, 1e-6);
  });

  it('keeps within its range and closes its ledger at a size ratio of 10, at any step', async () => {
    const property = fc.asyncProperty(
      fc.integer({ min: 1, max: 1000 }),
      fc.constantFrom('radii', 'overlap', 'hertz'),
      fc.constantFrom(undefined, undefined, 0.3, 50, 1e7),
      async (seed, conductance, timeStep) => {
        const { sim, material } = make({ law: cundallStrack() }, rock);
        const { spheres, side } = graded(seed);
        sim.addFaces({ min: [0, 0, 0], max: [side, side, side] }, { material });
        const ids = sim.addSpheres(spheres, { material, fixed: true });
        const heat = sim.couple(thermal({ conductance, initialTemperature: 320, timeStep }));
        heat.setTemperature(
          ids.filter((id) => (id * seed) % 7 < 3),
          400,
        );
        heat.hold(ids.at(-1), 300);
        heat.setWall('z-', { temperature: 300 });
        for (const steps of [1, 5, 30]) {
          await withWarnings(() => heat.run({ time: steps * (timeStep ?? steps) }));
          const { temperature } = await sim.particles();
          assertNear(
            temperature,
            times(ids.length, () => 350),
            50 + 1e-9,
          );
        }
        assertNear(closure(await heat.ledger()), 0, 1e-9);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 20 });
  });

  it('counts a change of a source or a wall from the step at which it is made', async () => {
    const { sim, heat } = layers([2]);
    heat.setSource(0, 1);
    await sim.run({ steps: 7 });
    const first = sim.time;
    heat.setSource(0, 0);
    heat.setWall('z-', { heatFlow: 1 });
    await sim.run({ steps: 26 });
    heat.setWall('z-', {});
    const second = sim.time;
    await sim.run({ steps: 40 });
    const { sources, walls } = await heat.ledger();
    assertNear([sources / first, walls / (second - first)], [1, 1], 1e-12);
  });

  it('turns the losses of contacts into heat', async () => {
    for (const viscousHeating of [false, true]) {
      const { sim, material } = make({ gravity: [6, 0, -9.81], energyLedger: true }, rock);
      sim.addWall(floor, { material });
      sim.addSpheres(pile(), { material });
      const heat = sim.couple(thermal({ initialTemperature: 300, frictionalHeating: true, viscousHeating }));
      await sim.run({ steps: 1000 });
      const [{ friction, viscous }, { temperature }] = [await sim.energy(), await sim.particles()];
      const lost = friction + (viscousHeating ? viscous : 0);
      assertNear((await heat.ledger()).dissipated / lost, 1, 1e-8);
      assertNear(temperature.reduce((sum, each) => sum + capacity * (each - 300), 0) / lost, 1, 1e-6);
    }
  });

  it('expands spheres at their mass, until they meet, and books that energy', async () => {
    const { sim, material } = make(
      { law: cundallStrack(), energyLedger: true, listMargin: 1e-4 },
      { ...rock, thermalExpansion: 1e-4 },
    );
    sim.addSpheres(
      [0, 2.05].map((place) => ({ position: [place * radius, 0, 0], radius })),
      { material, fixed: true },
    );
    const heat = sim.couple(thermal({ initialTemperature: 300 }));
    const { mass } = await sim.particles();
    for (let temperature = 310; temperature <= 600; temperature += 10) {
      heat.hold([0, 1], temperature);
      await sim.run({ steps: 1 });
    }
    const [after, grown] = [await sim.particles(), radius * Math.exp(0.03)];
    assertNear(after.radius, [grown, grown], 1e-10);
    assert.deepEqual(after.mass, mass);
    assertNear(after.contactForce[3] / (rock.young * grown * (2 * grown - 2.05 * radius)), 1, 1e-6);
    const { elastic, imbalance } = await sim.energy();
    assertNear(imbalance / elastic, 0, 1e-9);
    heat.hold(0, 3000);
    await assert.rejects(sim.run({ steps: 1 }), /would change a radius by over 20%/);
  });

  it('books the spheres that come, go and grow, each from the temperature of its material', async () => {
    const { sim, heat } = layers([2, 2]);
    const hot = sim.addMaterial({ ...rock, initialTemperature: 500 });
    heat.setWall('z-', { temperature: 350 });
    await sim.run({ steps: 30 });
    const before = await heat.ledger();
    const [gone] = (await sim.particles()).temperature;
    sim.removeSpheres(0);
    sim.addSpheres([{ position: [radius, radius, radius], radius: radius / 2 }], { material: hot });
    assertNear((await heat.ledger()).inserted - before.inserted, capacity * (500 / 8 - gone), 1e-9);
    sim.deform({ growth: { rate: 100 } });
    await sim.run({ steps: 30 });
    await heat.run({ time: 100 });
    assert.equal((await sim.particles()).temperature.at(-1), 500);
    assertNear(closure(await heat.ledger()), 0, 1e-9);
  });

  it('shows its temperatures to output and to other couplers, until it is uncoupled', async () => {
    const { sim, heat } = layers([2]);
    let seen;
    heat.hold(1, 350);
    sim.couple({
      name: 'reader',
      reads: ['temperature'],
      advance: ({ temperature }) => ((seen = temperature[1]), {}),
    });
    await sim.run({ steps: 1 });
    await sim.record(vtkSeries(path('warm')));
    assert.deepEqual(
      [seen, readSeries(path('warm/particles.pvd'))[0].pointData.temperature.values[1]],
      [350, 350],
    );
    sim.uncouple(heat);
    assert.equal((await sim.particles()).temperature, undefined);
    await assert.rejects(sim.run({ steps: 1 }), /reads 'temperature', but the spheres have none/);
    assert.throws(() => heat.hold(1, 300), /no longer coupled/);
    sim.couple(heat);
    await sim.run({ steps: 1 });
    assert.deepEqual([seen, (await heat.ledger()).held], [300, 0]);
  });

  it('refuses what it cannot do, and loses nothing', async () => {
    const { sim, heat } = layers([2]);
    const other = make({ law: springDashpot() }, { young: undefined, conductivity: 2 });
    const foreign = other.sim.addWall(floor, { material: other.material });
    for (const [call, message] of [
      [() => thermal({}), /initialTemperature is missing/],
      [() => thermal({ initialTemperature: -5 }), /K, not degrees Celsius/],
      [() => thermal({ initialTemperature: 1, timeScale: 0.5 }), /timeScale/],
      [() => thermal({ initialTemperature: 1 }).hold(0, 1), /not coupled/],
      [() => sim.couple(thermal({ initialTemperature: 1, name: 'more' })), /temperatures from 'heat'/],
      [
        () => other.sim.couple(thermal({ initialTemperature: 1, frictionalHeating: true })),
        /energyLedger: true/,
      ],
      [() => heat.hold(99, 300), /no sphere has the id 99/],
      [() => heat.setSource(0, NaN), /finite number \(W\)/],
      [() => heat.setWall('top', {}), /no wall 'top'/],
      [() => heat.setWall(foreign, {}), /addWall of this simulation/],
      [() => heat.setWall('z-', { temperature: 1, heatFlow: 1 }), /Give one/],
      [() => heat.setWall('z-', { temperature: { amplitude: 5, frequency: 1 } }), /goes down to -5/],
    ])
      assert.throws(call, message);
    await assert.rejects(heat.fluidTemperatureAt([[0, 0, 0]]), /needs both poreFlow and the option fluid/);
    heat.setSource(0, -1000);
    await assert.rejects(heat.run({ time: 100 }), /a temperature would be -/);
    assert.deepEqual([await heat.time(), (await sim.particles()).temperature[0]], [0, 300]);
    other.sim.addSpheres(pile(1), { material: other.material });
    other.sim.couple(thermal({ initialTemperature: 1 }));
    await assert.rejects(
      other.sim.run({ steps: 1 }),
      /'material 0' has spheres but no heatCapacity and no realYoung/,
    );
  });
});
