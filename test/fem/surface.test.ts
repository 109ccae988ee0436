import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { shape } from '../../src/grains/index.js';
import {
  add,
  assertNear,
  cross,
  grain,
  mass,
  pile,
  radius,
  row,
  simulations,
  times,
} from '../engine/scenes.js';
import { readVtk } from '../io/read-vtk.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { beside } from './scenes.js';

const { Simulation, hertzMindlin, mesh, rotation, solidSurface, vtkSeries } = api;
const block = (material, { mass = 1e9, stiffness = 0, spin = 0, fault = 'none', ...options } = {}) =>
  solidSurface({
    command: ['/usr/bin/python3', '-B', beside('block.py'), ...[mass, stiffness, spin, fault].map(String)],
    material,
    ...options,
  });

describe('A surface that a solver moves', () => {
  const make = simulations();
  const path = scratchFolder();

  it('takes an elastic impact as a free mass does, keeps momentum, and books its work', async () => {
    const { sim, material } = make({ energyLedger: true, timeStep: 4e-6 }, { restitution: 1 });
    sim.addSpheres([{ position: [0.013, 0.031, radius], radius, velocity: [0, 0, -1] }], { material });
    const wall = sim.couple(await block(material, { mass: 3 * mass, timeStep: 1.2e-5 }));
    await sim.run({ time: 0.003 });
    const [{ velocity }, { values }, energy] = [
      await sim.particles(),
      await wall.nodes(),
      await sim.energy(),
    ];
    assertNear([velocity[2], values.speed], [0.5, -0.5], 0.002);
    assertNear(mass * velocity[2] + values.impulse, -mass, 1e-12);
    assertNear(energy.imbalance / energy.inserted, 0, 0.005);
    await sim.record(vtkSeries(path('hit')));
    assertNear(readVtk(path('hit/walls-000000.vtp'))[0].points[2], (await wall.nodes()).position[5], 2e-5);
  });

  it('drags spheres and grains as a rigid wall does, and gives the nodes their force and moment', async () => {
    const ends = [];
    for (const isSolved of [false, true]) {
      const { sim, material } = make({ gravity: [0, 0, -9.81], timeStep: 4e-5 }, { rollingFriction: 0.3 });
      sim.addSpheres([{ position: [0.045, 0.01, radius], radius }], { material });
      sim.addGrains([{ position: [-0.03, 0.04, 0.005] }], {
        material,
        shape: shape.box({ size: [0.02, 0.02, 0.01] }),
      });
      const square = mesh({
        vertices: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0],
        triangles: [0, 1, 2, 0, 2, 3],
      });
      const wall = isSolved
        ? sim.couple(await block(material, { spin: 3 }))
        : sim.addWall(square, {
            material,
            motion: rotation({ center: [0, 0, 0], angularVelocity: [0, 0, 3] }),
          });
      await sim.run({ steps: 1500 });
      ends.push((await sim.particles()).position);
      if (!isSolved) continue;
      const expected = [await sim.walls[0].force(), await sim.walls[0].torque()];
      await sim.run({ steps: 2 });
      // The nodes have turned by one more step.
      const { count, position, force } = await wall.nodes();
      assertNear(times(count, (node) => row(force, node)).reduce(add), expected[0], 1e-12);
      assertNear(
        times(count, (node) => cross(row(position, node), row(force, node))).reduce(add),
        expected[1],
        1e-6,
      );
    }
    assert.ok(ends[0][1] > 0.015);
    assertNear(ends[1], ends[0], 5e-5);
  });

  it('has the same bits on 1 and 3 ranks, across a checkpoint within an exchange, and after a snapshot', async () => {
    const options = { mass: 0.5, stiffness: 2000, spin: 1, timeStep: 7e-4 };
    const start = async (ranks) => {
      const { sim, material } = make({ law: hertzMindlin(), gravity: [0, 0, -9.81], ranks });
      sim.addSpheres(pile(3), { material });
      const wall = sim.couple(await block(material, options));
      await sim.run({ steps: 303 });
      return { sim, wall };
    };
    const finish = async ({ sim, wall }) => (
      await sim.run({ steps: 300 }),
      [await sim.stateHash(), await wall.nodes()]
    );
    const [alone, spread] = await Promise.all([start(1), start(3)]);
    await spread.sim.save(path('wall.scree'));
    const snapshot = await alone.sim.snapshot();
    const expected = await finish(alone);
    assert.ok(expected[1].displacement[5] < -1e-4);
    assert.deepEqual(await finish(spread), expected);
    await alone.sim.restore(snapshot);
    assert.deepEqual(await finish(alone), expected);
    const sim = await Simulation.load(path('wall.scree'), { ranks: 2, threads: 1 });
    assert.deepEqual(
      await finish({ sim, wall: sim.couple(await block(sim.materials[0], options)) }),
      expected,
    );
    await sim.close();
  });

  it('opens from the stored file of format 2', async () => {
    const sim = await Simulation.load(beside('../fixtures/checkpoint-2/fem-surface.scree'));
    const wall = sim.couple(await block(sim.materials[0], { mass: 0.5, stiffness: 2000 }));
    await sim.run({ steps: 5 });
    const { surface } = JSON.parse(readFileSync(beside('../fixtures/checkpoint-2/fem.json'), 'utf8'));
    assertNear((await wall.nodes()).position[5] / surface.height, 1, 1e-6);
    await sim.close();
  });

  it('stops the run with the cause when the solver dies or diverges', async () => {
    for (const [fault, cause] of [
      ['dies', /has (ended with the code 3|gone)/],
      ['diverges', /position is Infinity in row 0/],
    ]) {
      const { sim, material } = make();
      sim.addSpheres(pile(1), { material });
      sim.couple(await block(material, { fault }));
      await assertRefused(sim.run({ time: 0.01 }), cause);
    }
    await assertRefused(solidSurface({ material: grain }), /no way to find scree/);
  });
});
