import fc from 'fast-check';
import assert from 'node:assert/strict';
import { assertNear, times } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { faces, sum } from '../pore-flow/beds.js';
import { api } from './api.js';
import { cavity, darcyDiffusion, poiseuille, withFluid } from './fluid-cases.js';

const { navierStokes, darcyFlow, channelFlow, vtkSeries } = api;
const box = { min: [0, 0, 0], max: [1, 1, 1] };
const unit = { box, density: 1, viscosity: 0.01 };

describe('A fluid alone', () => {
  const path = scratchFolder();

  it("comes to Poiseuille's profile at second order", async () => {
    assertNear(Math.log2((await poiseuille(api, 6)) / (await poiseuille(api, 12))), 2, 0.05);
  });

  it("has Ghia's profiles in a cavity", async () => assertNear(await cavity(api, 24), 0, 0.02));

  it('diffuses its pressure through a rigid bed as the series says', async () =>
    assertNear(await darcyDiffusion(api), 0, 0.01));

  it('is a plug between faces that let it slip, which a wave of pressure shakes', async () => {
    const pressure = { 'y-': { amplitude: 3, frequency: 1 }, 'y+': 0 };
    await withFluid(
      api,
      { timeStep: 1e-3 },
      navierStokes({ ...unit, cells: [3, 5, 2], slip: true, pressure, timeStep: 1e-3 }),
      async (sim, fluid) => {
        await sim.run({ time: 0.5 });
        assertNear([await fluid.flux('y-'), await fluid.flux('y+')], [3 / Math.PI, -3 / Math.PI], 1e-3);
        fluid.update({
          pressure: { 'y+': 2 },
          flux: { 'y-': { time: [0, 1], value: [3 / Math.PI, 3 / Math.PI + 4] } },
        });
        await sim.run({ time: 0.1 });
        assertNear(await fluid.facePressure('y-'), 2 + 4, 0.41);
        assertNear(await fluid.pressureAt([[0.5, 0.5, 0.5]]), [2 + 2], 1e-3);
      },
    );
  });

  it('keeps its volume on any grid, and has the same bits on any threads', async () => {
    const property = fc.asyncProperty(
      fc.array(fc.integer({ min: 1, max: 26 }), { minLength: 3, maxLength: 3 }),
      fc.array(fc.double({ min: 0.2, max: 5, noNaN: true }), { minLength: 3, maxLength: 3 }),
      fc.constantFrom('', 'y', 'xy'),
      async (cells, sides, wraps) => {
        const periodic = Object.fromEntries([...wraps].map((axis) => [axis, sides['xyz'.indexOf(axis)]]));
        const conditions = {
          velocity: { 'z-': [0.3, 0.2, 1] },
          pressure: { [wraps === 'xy' ? 'z+' : 'x+']: 5 },
        };
        const [one, three] = await Promise.all(
          [1, 3].map((threads) =>
            withFluid(
              api,
              { periodic, timeStep: 0.01, threads },
              navierStokes({ ...unit, box: { ...box, max: sides }, cells, ...conditions }),
              async (sim, fluid) => {
                await sim.run({ steps: 5 });
                return [await Promise.all(faces.map((face) => fluid.flux(face))), await fluid.fields()];
              },
            ),
          ),
        );
        assertNear([one[0][4] / (sides[0] * sides[1]), sum(one[0]) / one[0][4]], [1, 0], 1e-4);
        assert.deepEqual(three, one);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 12, examples: [[[24, 22, 20], [1, 1, 1], 'y']] });
  });

  it('carries and conducts its heat as the steady closed form says, and shows it in VTK', async () => {
    const heat = { heatCapacity: 2, conductivity: 0.5, initialTemperature: 300 };
    const conditions = {
      flux: { 'z-': 1 },
      pressure: { 'z+': 0 },
      temperature: { 'z-': 300, 'z+': 400 },
      slip: true,
    };
    await withFluid(
      api,
      { timeStep: 0.1 },
      navierStokes({ ...unit, cells: [1, 2, 30], heat, ...conditions }),
      async (sim, fluid) => {
        await sim.run({ time: 2 });
        const { centre, temperature } = await fluid.fields();
        assertNear(
          temperature,
          times(60, (cell) => 300 + (100 * Math.expm1(4 * centre[3 * cell + 2])) / Math.expm1(4)),
          0.7,
        );
        await sim.record(vtkSeries(path('warm')));
        const [{ volumes, cellData }] = readSeries(path('warm/fluid.pvd'));
        assertNear(
          volumes,
          times(60, () => 1 / 60),
          1e-12,
        );
        assert.deepEqual([cellData.temperature.values, cellData.velocity.width], [[...temperature], 3]);
      },
    );
  });

  it('has the profile of a mixing length in an open channel', async () => {
    const [depth, slope] = [0.1, 0.5];
    const fluid = channelFlow({ density: 1000, viscosity: 1e-3, surface: depth, layers: 400, timeStep: 0.5 });
    await withFluid(
      api,
      { periodic: { x: 1, y: 1 }, gravity: [slope, 0, -9.81], timeStep: 0.5 },
      fluid,
      async (sim) => {
        await sim.run({ time: 300 });
        const [low, , , high] = await fluid.velocityAt([0.1, 0.9].map((share) => [0, 0, share * depth]));
        const profile = (root) => 2 * root + Math.log((1 - root) / (1 + root));
        assertNear(
          (high - low) /
            ((Math.sqrt(slope * depth) / 0.41) * (profile(Math.sqrt(0.1)) - profile(Math.sqrt(0.9)))),
          1,
          0.005,
        );
      },
    );
  });

  it('says what is wrong with its options', async () => {
    const base = { ...unit, cells: [2, 2, 2] };
    for (const [call, message] of [
      [() => navierStokes({ ...base, cells: [2, 0, 2] }), /three whole numbers above 0/],
      [() => navierStokes({ ...base, cells: [1000, 1000, 1000] }), /up to 60 million/],
      [() => navierStokes({ ...base, box: { min: [0, 0, 2], max: [1, 1, 1] } }), /min is below its max/],
      [() => navierStokes({ ...base, flux: { 'z-': 1 }, pressure: { 'z-': 1 } }), /more than one of/],
      [() => navierStokes({ ...base, temperature: { 'z-': 300 } }), /Give it the option heat/],
      [() => darcyFlow({ ...base, velocity: {} }), /'velocity' is not an option/],
      [() => channelFlow({ density: 1, viscosity: 1, surface: 0 }), /above the floor/],
      [() => api.givenFlow({ ...unit, velocity: () => [0, 0, 0] }), /needs cells/],
    ])
      assert.throws(call, message);
    const fails = (options, fluid, message) =>
      withFluid(api, { timeStep: 0.01, ...options }, fluid, (sim) =>
        assert.rejects(sim.run({ steps: 1 }), message),
      );
    await fails({}, navierStokes({ ...base, flux: { 'z-': 1 } }), /no other way in or out/);
    await fails({ periodic: { x: 2 } }, navierStokes(base), /spans 1 m along x, and the period is 2/);
    await fails({ periodic: { z: 1 } }, navierStokes({ ...base, pressure: { 'z+': 0 } }), /z is periodic/);
    await fails({}, navierStokes({ ...base, pressureGradient: [1, 0, 0] }), /x is not periodic/);
    await fails({}, navierStokes({ ...base, viscosity: 1e12 }), /over a million steps/);
    await fails(
      {
        cell: [
          [1, 0, 0],
          [0.2, 1, 0],
          [0, 0, 0],
        ],
      },
      navierStokes(base),
      /skewed or deforms/,
    );
    await fails({}, api.givenFlow({ ...base, velocity: () => [NaN, 0, 0] }), /three finite numbers/);
    await withFluid(api, { timeStep: 0.01 }, navierStokes(base), async (sim, fluid) => {
      await assert.rejects(fluid.fields(), /no solution yet/);
      assert.throws(() => sim.couple(darcyFlow({ ...base, name: 'other' })), /in the fluid 'fluid' already/);
      await sim.run({ steps: 1 });
      await assert.rejects(fluid.velocityAt([[2, 0, 0]]), /outside the fluid/);
    });
  });
});
