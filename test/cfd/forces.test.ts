import assert from 'node:assert/strict';
import { assertNear, simulations, times } from '../engine/scenes.js';
import { cubicLattice } from '../physics/helpers.js';
import { sum, totalOf } from '../pore-flow/beds.js';
import { withWarnings } from '../scene/with-warnings.js';
import { closure } from '../thermal/cases.js';
import { api } from './api.js';
import {
  builtIn,
  ergun,
  exchangeMomentum,
  fixedBed,
  fluidise,
  glass,
  settle,
  swarm,
  water,
} from './grain-cases.js';

const { givenFlow, navierStokes, darcyFlow, thermal } = api;
const [diameter, volume] = [0.001, (Math.PI / 6) * 1e-9];
const wide = { min: [-1, -1, -1], max: [1, 1, 1] };

describe('Spheres in a fluid on cells', () => {
  const make = simulations();
  const lone = (fluid, sphere = {}, options = {}, properties = {}) => {
    const { sim, material } = make(options, { ...glass, ...properties });
    sim.addSpheres([{ position: [0, 0, 0], radius: diameter / 2, ...sphere }], { material });
    return [sim, sim.couple(fluid)];
  };
  const forceOn = async (sim) => (await sim.run({ steps: 1 }), [...(await sim.particles()).fluidForce]);

  it('settle at the speed of their drag law, with either mapping', async () => {
    for (const mapping of ['gaussian', 'point'])
      assertNear(await settle(api, builtIn(api), { mapping }), 1, 0.02);
  });

  it("take Ergun's drop of pressure in a fixed bed", async () =>
    assertNear(await fixedBed(api, builtIn(api)), [1, 1], 0.05));

  it('are carried by the air once it is fast enough, and not before', async () => {
    const { drops } = await fluidise(api, [4, 4, 14], [0.9, 0.25], 0.15);
    assertNear(drops[0], 1, 0.05);
    assert.ok(drops[1] < 0.5);
  });

  it('keep the momentum of a periodic box, with every force and either mapping', async () => {
    for (const options of [
      {},
      { mapping: 'point', drag: 'beetstra' },
      { addedMass: true, lift: true, torque: true },
      { fluid: { ...water, viscosity: 0.01 } },
    ])
      assertNear(await exchangeMomentum(api, builtIn(api), options), 0, 1e-10);
  });

  it('keep their volume, and pass from cell to cell and up to a wall without a jump', async () => {
    const box = { min: [-0.006, -0.002, -0.002], max: [0.0001, 0.004, 0.004] };
    const fluid = navierStokes({ ...water, box, cells: [3, 3, 3], timeStep: 0.001 });
    const [sim] = lone(
      fluid,
      { position: [-0.005, -0.0019, 0.001], velocity: [0.01, 0.004, 0], fixed: true },
      { timeStep: 0.001 },
    );
    let last;
    for (let step = 0; step < 500; step++) {
      const [[force], { porosity, volume: cell }] = [await forceOn(sim), await fluid.fields()];
      const shares = porosity.map((open) => ((1 - open) * cell[0]) / volume);
      assertNear(sum(shares), 1, 1e-12);
      if (step > 50) assertNear([...shares, force / last[1]], [...last[0], 1], 0.01);
      last = [shares, force];
    }
    await sim.run({ steps: 20 });
    assert.deepEqual([(await fluid.summary()).outside, await forceOn(sim)], [1, [0, 0, 0]]);
  });

  it('have the drag of each law, alone and in a crystal', async () => {
    const stokes = 3 * Math.PI * water.viscosity * diameter;
    const alone = async (drag, speed) =>
      (await forceOn(lone(givenFlow({ ...water, box: wide, velocity: [speed, 0, 0], drag }))[0]))[0] /
      (stokes * speed);
    for (const drag of ['stokes', 'schillerNaumann', 'gidaspow', 'diFelice', 'beetstra']) {
      assertNear(await alone(drag, 1e-9), 1, 0.041);
      // The standard curve has a drag coefficient of 1.09 at a Reynolds number of 100. Beetstra's fit is for beds.
      if (drag !== 'stokes')
        assertNear(((await alone(drag, 0.1)) * 24) / 100, 1.09, drag === 'beetstra' ? 0.2 : 0.15);
    }
    const [side, open] = [2 * diameter, 1 - Math.PI / 6];
    for (const [drag, flux, tolerance] of [
      ['gidaspow', 0.05, 1e-9],
      ['diFelice', 0.05, 0.15],
      ['beetstra', 0.05, 0.3],
      ['beetstra', 1e-6, 0.3],
      ['kozenyCarman', 1e-6, 0.201],
    ]) {
      const { sim, material } = make({ periodic: { x: side, y: side, z: side } }, glass);
      sim.addSpheres(cubicLattice([2, 2, 2], diameter, diameter / 2), { material, fixed: true });
      sim.couple(
        givenFlow({
          ...water,
          box: { min: [0, 0, 0], max: [side, side, side] },
          velocity: [flux / open, 0, 0],
          drag,
        }),
      );
      // The rest of the drop acts through the pressure.
      assertNear(
        totalOf(await forceOn(sim))[0] / (open * side ** 3 * ergun(water, open, diameter, flux)),
        1,
        tolerance,
        drag,
      );
    }
  });

  it('start to rise or fall with half the displaced mass added', async () => {
    for (const density of [2500, 100]) {
      const fluid = givenFlow({
        density: 1000,
        viscosity: 1e-9,
        box: wide,
        velocity: [0, 0, 0],
        drag: 'stokes',
        addedMass: true,
      });
      const [sim] = lone(fluid, {}, { gravity: [0, 0, -10] }, { density });
      await sim.run({ steps: 1000 });
      assertNear(
        (await sim.particles()).velocity[2] / sim.time,
        (-10 * (density - 1000)) / (density + 500),
        1e-3,
      );
    }
  });

  it('go round with a vortex if they are as dense as its fluid, and take up its spin', async () => {
    const vortex = {
      ...water,
      box: wide,
      cells: [20, 20, 1],
      steady: true,
      velocity: ([x, y]) => [-y, x, 0],
      torque: true,
      drag: 'stokes',
    };
    const [sim] = lone(
      givenFlow(vortex),
      { position: [0.5, 0, 0], velocity: [0, 0.5, 0] },
      { timeStep: 1e-4 },
      { density: 1000 },
    );
    // Its spin follows within density diameter^2 / (60 viscosity).
    await sim.run({ time: 1 / 60 });
    assertNear((await sim.particles()).angularVelocity[2], 1 - Math.exp(-1), 0.06);
    await sim.run({ time: 1 });
    const { position, angularVelocity } = await sim.particles();
    assertNear(
      [Math.hypot(...position), Math.atan2(position[1], position[0]) - sim.time, angularVelocity[2]],
      [0.5, 0, 1],
      0.005,
    );
  });

  it("have Saffman's lift in shear, and Rubinow and Keller's when they spin", async () => {
    const slow = { ...water, box: wide, cells: [1, 1, 8], lift: true };
    const [sheared] = lone(givenFlow({ ...slow, velocity: ([, , z]) => [1e-6 + 0.01 * z, 0, 0] }), {
      angularVelocity: [0, 0.005, 0],
      fixed: true,
    });
    assertNear((await forceOn(sheared))[2] / (1.615 * diameter ** 2 * Math.sqrt(0.01) * 1e-6), 1, 0.001);
    const [spinning] = lone(givenFlow({ ...slow, velocity: [1e-6, 0, 0] }), {
      angularVelocity: [0, 0.001, 0],
      fixed: true,
    });
    assertNear(
      (await forceOn(spinning))[2] / ((Math.PI / 8) * 1000 * diameter ** 3 * 0.001 * 1e-6),
      1,
      0.001,
    );
  });

  it('follow a field that changes in time, at a step that is stable however fine they are', async () => {
    const fluid = givenFlow({
      ...water,
      viscosity: 100,
      box: wide,
      cells: [1, 1, 1],
      velocity: (_, time) => [1e4 * time, 0, 0],
    });
    const [sim] = lone(fluid);
    await sim.run({ steps: 200 });
    assertNear((await sim.particles()).velocity[0] / (1e4 * sim.time), 1, 0.02);
    assert.ok((await sim.measure()).timeStep < 1e-6);
  });

  it("sink through Darcy's fluid at the speed of a given permeability", async () => {
    const { sim, material } = make(
      { periodic: { x: 0.004, y: 0.004, z: 0.004 }, gravity: [0, 0, -10] },
      glass,
    );
    sim.addSpheres(cubicLattice([3, 3, 3], 0.004 / 3, diameter / 2), { material });
    const weight = (27 * volume * 1500 * 10) / 0.004 ** 3;
    const box = { min: [0, 0, 0], max: [0.004, 0.004, 0.004] };
    const fluid = sim.couple(
      darcyFlow({ ...water, box, cells: [1, 1, 1], permeability: 1e-9, pressureGradient: [0, 0, -weight] }),
    );
    await sim.run({ time: 0.01 });
    const { velocity, porosity } = await fluid.fields();
    assertNear(
      ((velocity[2] - (await sim.particles()).velocity[2]) * porosity[0]) / (1e-6 * weight),
      1,
      1e-6,
    );
  });

  it("trade heat with it by Ranz and Marshall's or Gunn's number, and lose none", async () => {
    for (const nusselt of ['ranzMarshall', 'gunn']) {
      const heat = { heatCapacity: 4180, conductivity: 0.6, initialTemperature: 350, nusselt };
      const [sim] = lone(
        navierStokes({ ...water, box: wide, cells: [1, 1, 1], heat, timeStep: 1e-3 }),
        { fixed: true },
        { timeStep: 5e-5 },
      );
      sim.couple(thermal({ initialTemperature: 300 }));
      const lag = (volume * 2500 * 800) / (2 * Math.PI * diameter * 0.6);
      await sim.run({ time: lag });
      assertNear((await sim.particles()).temperature, [350 - 50 / Math.E], 0.15);
    }
    const { sim, material } = make({ periodic: { x: 0.006, y: 0.006, z: 0.006 }, timeStep: 1e-5 }, glass);
    sim.addSpheres(swarm([4, 4, 2], 0.0015, 0.05), { material });
    const heat = { heatCapacity: 4180, conductivity: 0.6, initialTemperature: 350 };
    const fluid = sim.couple(
      navierStokes({
        ...water,
        box: { min: [0, 0, 0], max: [0.006, 0.006, 0.006] },
        cells: [3, 3, 3],
        heat,
        timeStep: 2e-4,
      }),
    );
    const warmth = sim.couple(thermal({ initialTemperature: 300 }));
    await sim.run({ steps: 2000 });
    const [{ temperature, porosity, volume: cell }, ledger] = [await fluid.fields(), await warmth.ledger()];
    const lost = sum(times(27, (at) => 4.18e6 * cell[at] * porosity[at] * (350 - temperature[at])));
    assertNear([lost / ledger.exchanged, 1e5 * closure(ledger)], [1, 0], 1e-4);
  });

  it('warn of a cell that they overfill, refuse a kernel that is too wide, and lose their force with the fluid', async () => {
    const box = { min: [-0.002, -0.002, -0.002], max: [0.002, 0.002, 0.002] };
    const [sim, fluid] = lone(
      navierStokes({ ...water, box, cells: [8, 8, 8], mapping: 'point' }),
      {},
      { gravity: [0, 0, -10] },
    );
    assert.match((await withWarnings(() => sim.run({ steps: 1 }))).warnings.join(), /overfill a cell/);
    sim.uncouple(fluid);
    const before = (await sim.particles()).velocity[2];
    sim.couple(givenFlow({ ...water, box, cells: [100, 1, 1], velocity: [0, 0, 0] }));
    await assert.rejects(sim.run({ steps: 1 }), /spans over 60 cells/);
    sim.uncouple('fluid');
    const { time } = sim;
    await sim.run({ steps: 10 });
    const { velocity, fluidForce } = await sim.particles();
    assertNear((velocity[2] - before) / (sim.time - time), -10, 0.5);
    assert.equal(fluidForce, undefined);
  });
});
