import fc from 'fast-check';
import assert from 'node:assert/strict';
import { assertNear, radius, randomNumbers, simulations, times } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { cubicLattice } from '../physics/helpers.js';
import { bed, sum } from '../pore-flow/beds.js';
import { api } from './api.js';
import { closure, rock } from './cases.js';
import { graded } from './scenes.js';
import {
  confine,
  expandFreely,
  grainExpansion,
  heatUndrained,
  passFront,
  sample,
  water,
} from './wet-cases.js';

const { thermal, poreFlow, cundallStrack, vtkSeries } = api;
const perVolume = water.density * water.heatCapacity;

describe('Heat in a pore fluid', () => {
  const make = simulations();
  const path = scratchFolder();
  const wet = (flowOptions, fluid = {}, options = {}, shape = {}) => {
    const made = bed((given) => make(given, rock), shape);
    const flow = made.sim.couple(poreFlow({ viscosity: 1e-3, ...flowOptions }));
    const heat = made.sim.couple(
      thermal({ initialTemperature: 300, fluid: { ...water, ...fluid }, ...options }),
    );
    return { ...made, flow, heat, ids: times(made.spheres.length, (id) => id) };
  };
  const through = (flux) => ({ flux: { 'z-': flux }, pressure: { 'z+': 0 } });

  it('carries a front at the speed that the heat capacities give', async () => {
    const sides = [0.008, 0.008, 0.06];
    const sim = await sample(api, sides, { isPeriodic: true });
    const { speed, history, outside, closure } = await passFront(api, sim, sides, 0.02).finally(() =>
      sim.close(),
    );
    assertNear(speed, 1, 0.03);
    assertNear(
      history.map(([, outlet, schumann]) => outlet - schumann),
      times(45, () => 0),
      0.1,
    );
    assertNear([Math.max(outside, 0), closure], [0, 0], 1e-9);
  });

  it('expands a confined packing as its grains do, and raises the pressure of thermo-poroelasticity', async () => {
    const sim = await sample(api, [0.01, 0.01, 0.01], { properties: { thermalExpansion: grainExpansion } });
    try {
      const modulus = await confine(sim, 2500);
      const start = await sim.snapshot();
      assertNear(await expandFreely(api, sim, 2500), 1, 0.01);
      await sim.restore(start);
      const { ratio, closure } = await heatUndrained(api, sim, modulus, 2000);
      assertNear(ratio, 1, 0.05);
      assertNear(closure, 0, 1e-9);
    } finally {
      await sim.close();
    }
  });

  it('mixes an inlet, an injection, a source and a wall into its steady outlet', async () => {
    const injection = [{ point: [0.04, 0.04, 0.04], rate: 1e-6 }];
    const { sim, heat } = wet({ ...through(3e-6), injection }, { inlet: { 'z-': 310 }, injection: [350] });
    heat.setSource(30, 40);
    heat.setWall('x-', { heatFlow: 10 });
    await heat.solveSteady();
    assertNear(await heat.outletTemperature('z+'), 320 + 50 / (4e-6 * perVolume), 1e-7);
    assertNear([await heat.heatFlow(30), await heat.heatFlow('x-')], [40, 10], 1e-7);
    await assert.rejects(heat.outletTemperature('z-'), /no fluid leaves through 'z-'/);
    await sim.run({ steps: 1 });
    await sim.record(vtkSeries(path('mixed')));
    const [{ cellData }] = readSeries(path('mixed/pores.pvd'));
    const inPores = sum(
      cellData.temperature.values.map((each, pore) => each * cellData.voidVolume.values[pore]),
    );
    assertNear((inPores * perVolume) / (await heat.ledger()).fluid, 1, 1e-6);
    assertNear(await heat.fluidTemperatureAt([injection[0].point]), [350], 8);
  });

  it("exchanges with the spheres by Tavassoli's Nusselt number", async () => {
    const [counts, velocity] = [[3, 3, 3], 0.01];
    const spheres = cubicLattice(counts, 2 * radius, 0.99 * radius);
    const permeability = 1e-6;
    const flow = { permeability, pressureGradient: [0, 0, (-velocity * 1e-3) / permeability] };
    const { heat, ids } = wet(flow, { initialTemperature: 301 }, {}, { counts, spheres, periodic: 'xyz' });
    const [porosity, diameter] = [1 - (Math.PI / 6) * 0.99 ** 3, 1.98 * radius];
    const [reynolds, third] = [(1000 * velocity * diameter) / 1e-3, Math.cbrt((1e-3 * 4180) / 0.6)];
    const nusselt =
      (7 - 10 * porosity + 5 * porosity ** 2) * (1 + 0.1 * reynolds ** 0.2 * third) +
      (1.33 - 2.19 * porosity + 1.15 * porosity ** 2) * reynolds ** 0.7 * third;
    assertNear(-(await heat.heatFlow(ids)) / (27 * Math.PI * diameter * nusselt * 0.6), 1, 0.05);
  });

  it('conducts between faces through a still fluid, round spheres that take no part', async () => {
    const spheres = cubicLattice([4, 4, 5], 2 * radius, 0.1 * radius);
    const { heat } = wet({}, { nusselt: 1e-6 }, {}, { spheres });
    heat.setWall('z-', { temperature: 310 });
    heat.setWall('z+', { temperature: 300 });
    await heat.solveSteady();
    assertNear((await heat.effectiveConductivity('z')) / 0.6, 1, 0.15);
  });

  it('flows by the viscosity of its temperature, while the permeability stays', async () => {
    const viscosity = { temperature: [300, 400], value: [1e-3, 2.5e-4] };
    const { sim, flow, heat } = wet(
      { viscosity: 5, pressure: { 'z-': 0.1, 'z+': 0 } },
      { viscosity, inlet: { 'z-': 350 } },
    );
    await sim.run({ steps: 1 });
    const [cold, permeability] = [await flow.flux('z-'), await flow.permeability()];
    assertNear(cold / ((permeability * 0.1 * 0.08 ** 2) / (1e-3 * 0.1)), 1, 1e-9);
    await heat.solveSteady();
    await sim.run({ steps: 1 });
    assertNear([(await flow.flux('z-')) / cold, (await flow.permeability()) / permeability], [2, 1], 1e-6);
    sim.uncouple(heat);
    await sim.run({ steps: 1 });
    assertNear((await flow.flux('z-')) / cold, 1e-3 / 5, 1e-12);
  });

  it('drives out what it expands by', async () => {
    const { sim, flow, heat, voids, ids } = wet(
      { pressure: { 'z+': 0 } },
      { thermalExpansion: 1e-5 },
      { timeStep: 1 },
      { timeStep: 1 },
    );
    heat.hold(ids, 310);
    let expelled = 0;
    for (let step = 0; step < 400; step++) {
      await sim.run({ steps: 1 });
      expelled -= await flow.flux('z+');
    }
    const warmed = (await heat.ledger()).fluid / (perVolume * voids) - 300;
    assert.ok(warmed > 5);
    assertNear(expelled / (1e-5 * warmed * voids), 1, 0.02);
  });

  const small = { counts: [3, 3, 3] };

  it('follows the fluid in time while every sphere is held', async () => {
    const gains = [];
    for (const options of [{}, { timeStep: 4 }]) {
      const { heat, ids } = wet({ pressure: { 'z+': 0 } }, {}, options, small);
      heat.hold(ids, 350);
      await heat.run({ time: 400 });
      gains.push((await heat.ledger()).held);
    }
    assertNear(gains[0] / gains[1], 1, 0.01);
  });

  it('gives a sealed sample the same pressure if it is heated before the first step', async () => {
    const pressures = [];
    for (const steps of [0, 1]) {
      const { sim } = bed((given) => make(given, { ...rock, thermalExpansion: 5e-5 }), small);
      const flow = sim.couple(poreFlow({ viscosity: 1e-3, bulkModulus: 1e9 }));
      const fluid = { ...water, thermalExpansion: 2e-4 };
      const heat = sim.couple(thermal({ initialTemperature: 300, fluid }));
      await sim.run({ steps });
      heat.setWall('z-', { temperature: 310 });
      await heat.solveSteady();
      await sim.run({ steps: 2 });
      pressures.push((await flow.summary()).meanPressure);
    }
    assertNear(pressures[0] / pressures[1], 1, 1e-6);
  });

  it("carries heat by the flow's last solution until its next", async () => {
    const injection = [{ point: [0.03, 0.03, 0.03], rate: 1e-6 }];
    const options = { bulkModulus: 1e6, injection, timeStep: 1e-3 };
    const { sim, heat } = wet(options, { injection: [350] }, {}, { ...small, timeStep: 1e-5 });
    await sim.run({ steps: 120 });
    const before = (await heat.ledger()).advected;
    await sim.run({ steps: 200 });
    // What the injected pore itself stores is not counted.
    assertNear(((await heat.ledger()).advected - before) / (perVolume * 350 * 1e-6 * 2e-3), 1, 0.01);
  });

  it('takes a back pressure for no flow', async () => {
    const { heat } = wet({ pressure: { 'z-': 1e5, 'z+': 1e5 } }, {}, {}, small);
    heat.setTemperature(0, 400);
    await heat.solveSteady();
    await assert.rejects(heat.outletTemperature('z+'), /no fluid leaves/);
  });

  it('meshes anew for time that the spheres skip, if they have moved', async () => {
    const { sim, flow, heat } = wet({ ...through(1e-7), timeStep: 10 }, {}, {}, { ...small, timeStep: 1e-5 });
    sim.updateSpheres([13], { velocity: [50, 0, 0] });
    await sim.run({ steps: 10 });
    const volumes = async () => [...(await flow.output()).cellData.voidVolume];
    const before = await volumes();
    await heat.run({ time: 0.01 });
    assert.notDeepEqual(await volumes(), before);
  });

  it('is not changed by a query after a sphere has gone', async () => {
    const seen = [];
    for (const asks of [false, true]) {
      const shape = { ...small, fixed: false, timeStep: 1e-5 };
      const { sim, heat } = wet({ ...through(1e-5), timeStep: 1e-3 }, { inlet: { 'z-': 350 } }, {}, shape);
      await sim.run({ steps: 25 });
      sim.removeSpheres([13]);
      if (asks) {
        assertNear(closure(await heat.ledger()), 0, 1e-9);
        assertNear(await heat.fluidTemperatureAt([[0.03, 0.03, 0.05]]), [300], 1e-3);
      }
      await sim.run({ steps: 100 });
      seen.push([await sim.stateHash(), await heat.ledger()]);
    }
    assert.deepEqual(seen[1], seen[0]);
  });

  it('closes its ledger in a crystal at a back pressure', async () => {
    const shape = { counts: [3, 3, 4], spheres: cubicLattice([3, 3, 4], 2 * radius) };
    const { heat } = wet({ pressure: { 'z-': 1001, 'z+': 1000 } }, { inlet: { 'z-': 350 } }, {}, shape);
    await heat.run({ time: 0.5 });
    assertNear(closure(await heat.ledger()), 0, 1e-9);
  });

  it('keeps within its range and closes its ledger through remeshing, at a size ratio of 10', async () => {
    const property = fc.asyncProperty(
      fc.integer({ min: 1, max: 1000 }),
      fc.boolean(),
      async (seed, isSealed) => {
        const { sim, material } = make({ law: cundallStrack() }, { ...rock, young: 1e5 });
        const [{ spheres, side }, random] = [graded(seed), randomNumbers(seed)];
        sim.addFaces({ min: [0, 0, 0], max: [side, side, side] }, { material });
        const ids = sim.addSpheres(
          spheres.map((sphere) => ({ ...sphere, velocity: times(3, () => random(-0.2, 0.2)) })),
          { material },
        );
        const flow = sim.couple(poreFlow({ viscosity: 1e-4, ...(isSealed ? {} : through(1e-6)) }));
        const heat = sim.couple(
          thermal({
            initialTemperature: 300,
            timeScale: 100,
            tolerance: 0.02,
            fluid: { ...water, inlet: { 'z-': 400 } },
          }),
        );
        heat.setTemperature(
          ids.filter((id) => id % 2),
          400,
        );
        heat.setWall('x+', { temperature: 400 });
        for (let check = 0; check < 3; check++) {
          await sim.run({ steps: 50 });
          await sim.record(vtkSeries(path(`graded-${check}`)));
          assertNear(
            (await sim.particles()).temperature,
            times(ids.length - (check >> 1), () => 350),
            50 + 1e-9,
          );
          assertNear(closure(await heat.ledger()), 0, 1e-9);
          if (check === 1) sim.removeSpheres(10);
        }
        const { values } = readSeries(path('graded-2/pores.pvd'))[0].cellData.temperature;
        assertNear(
          values,
          values.map(() => 350),
          50 + 1e-9,
        );
        assert.ok((await flow.summary()).meshes > 5);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 4 });
  });

  it('says what is missing or has no answer', async () => {
    const sealed = wet({ bulkModulus: 1e9, flux: { 'z-': 1e-9 } });
    await assert.rejects(sealed.heat.run({ time: 1 }), /has no steady flow/);
    await sealed.sim.run({ steps: 40 });
    sealed.flow.update({ flux: {} });
    sealed.heat.setTemperature(0, 400);
    await sealed.heat.solveSteady();
    const { temperature } = await sealed.sim.particles();
    assert.ok(temperature[0] > 300 && Math.abs(temperature[0] - temperature[50]) < 1e-9);
    await assert.rejects(
      wet(through(1e-6)).heat.solveSteady(),
      /no sphere, wall or inlet has a given temperature/,
    );
    await assert.rejects(wet({}, { injection: [300] }).heat.run({ time: 1 }), /flow has 0 injection points/);
    await assert.rejects(
      wet({}, {}, { fluid: undefined }).sim.run({ steps: 1 }),
      /give thermal the option fluid/,
    );
    await wet({}, {}, { fluid: false }).sim.run({ steps: 1 });
    sealed.sim.uncouple(sealed.flow);
    await assert.rejects(sealed.heat.run({ time: 1 }), /Couple poreFlow/);
    assert.throws(
      () => wet({}, { viscosity: { temperature: [300, 200], value: [1, 1] } }),
      /rising temperatures/,
    );
  });
});
