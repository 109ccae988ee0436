import assert from 'node:assert/strict';
import { givenFlow } from '../../couplers/cfd/index.js';
import { poreFlow } from '../../couplers/pore-flow/index.js';
import { thermal } from '../../couplers/thermal/index.js';
import { assertNear, cross, dot, times } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { acrossRanks } from '../laws/scenes.js';
import { api } from './api.js';
import { add, around, catalogue, quaternion, size, stone, withSimulation } from './catalogue.js';

const { Simulation, cundallStrack, region, shape, sizes, structure } = api;
const law = cundallStrack();
const rod = structure.beams({ nodes: times(3, (node) => [0.1 * node, 1, 0]), radius: 0.01 });

describe('Grains of any shape', () => {
  const path = scratchFolder();

  for (const ranks of [1, 2]) {
    it(`are drawn for VTK as closed surfaces of their volume, on ${ranks} ranks`, () =>
      withSimulation(api, { law, ranks }, async (sim) => {
        const material = sim.addMaterial(stone);
        const names = ['box', 'capsule', 'cylinder', 'superquadric', 'polyhedron', 'roundedBox', 'sphere'];
        for (const [index, name] of names.entries())
          add(
            sim,
            catalogue(api)[name],
            { position: [0.1 * index, 0, 0], orientation: quaternion([1, 2, 3], index) },
            material,
          );
        sim.addStructure(rod, { material });
        await sim.record(api.vtkSeries(path(`drawn${ranks}`)));
        const [{ points, cells, pointData }] = readSeries(path(`drawn${ranks}/grains.pvd`));
        const volumes = times(6, () => 0);
        for (const corners of cells) {
          const [a, b, c] = corners.map((corner) => points.slice(3 * corner, 3 * corner + 3));
          volumes[pointData.id.values[corners[0]]] += dot(a, cross(b, c)) / 6;
        }
        for (const [id, volume] of volumes.entries())
          assertNear(volume / catalogue(api)[names[id]].volume, 0.96, 0.0401, names[id]);
        const [{ cellData }] = readSeries(path(`drawn${ranks}/structures.pvd`));
        assert.deepEqual(cellData.thickness.values, [0.02, 0.02]);
        await assert.rejects(
          api.writeSpheres(path('grains.txt'), await sim.particles()),
          /hold only spheres/,
        );
      }));
  }

  it('pour from an inlet into a sheared cell, the same on any ranks and across a checkpoint', async () => {
    const { clump, polyhedron, ellipsoid } = catalogue(api);
    const build = (_, options) => {
      const sim = new Simulation({
        law,
        periodic: { x: 0.24, y: 0.08, z: 0.08 },
        threads: 1,
        timeStep: 2e-5,
        ...options,
      });
      const inlet = {
        region: region.box(around(Infinity)),
        sizes: sizes.constant({ radius: size }),
        shape: [clump, polyhedron, ellipsoid],
      };
      sim.addInlet({
        ...inlet,
        material: sim.addMaterial({ ...stone, young: 1e7 }),
        numberRate: 1500,
        velocity: [0, 0, 5],
        interval: 0.002,
      });
      sim.deform({ xz: { strainRate: 100 } });
      return sim;
    };
    const look = async (sim, steps) => {
      await sim.run({ steps });
      const { mass, rotationalEnergy, spheres } = await sim.measure();
      return { hash: await sim.stateHash(), mass, rotationalEnergy, spheres, poured: sim.inlets[0].mass };
    };
    const { expected, found } = await acrossRanks(api, build, path('poured.scree'), 500, look);
    assert.deepEqual(found, expected);
    const { mass, poured, spheres, rotationalEnergy } = found[1];
    assert.equal(spheres, 30);
    assert.ok(rotationalEnergy > 0);
    assertNear(
      [mass, poured],
      times(2, () => spheres * stone.density * (4 / 3) * Math.PI * size ** 3),
      1e-12,
    );
  });

  it('stick to a wall by a composed law, with the force of one contact', () =>
    withSimulation(
      api,
      { law: api.compose(api.hertzMindlin(), api.adhesion.dmt({ surfaceEnergy: 1 })) },
      async (sim) => {
        const material = sim.addMaterial({ ...stone, restitution: 0.5 });
        sim.addWall(api.plane({ point: [0, 0, 1e-12], normal: [0, 0, 1] }), { material });
        const side = size * Math.cbrt((4 * Math.PI) / 3);
        add(sim, undefined, { position: [0, 0, size] }, material);
        add(sim, shape.box({ size: [side, side, side] }), { position: [1, 0, side / 2] }, material);
        const { contactForce } = await sim.particles();
        assert.ok(contactForce[2] < 0);
        assertNear(contactForce[5] / contactForce[2], 1, 1e-6);
      },
    ));

  it('conduct heat through the spheres of their clumps', () =>
    withSimulation(api, { law }, async (sim) => {
      const material = sim.addMaterial({ ...stone, conductivity: 2, heatCapacity: 800 });
      const pair = shape.clumpTemplate({ layout: 'rod', radius: size, count: 2 });
      sim.addGrains(
        [0, 1.999].map((x) => ({ position: [x * size, 0, 0], fixed: true })),
        { material, shape: pair },
      );
      const heat = sim.couple(thermal({ conductance: 'radii', initialTemperature: 300 }));
      heat.setTemperature([0], 400);
      const [conductance, capacity] = [(2 * 4 * 2 * size) / 1.999, pair.volume * stone.density * 800];
      await heat.run({ time: capacity / (2 * conductance) });
      assertNear((await sim.particles()).temperature, [350 + 50 / Math.E, 350 - 50 / Math.E], 0.5);
    }));

  it("settle as a clump of two at the speed of Ganser's drag, near the exact one", () =>
    withSimulation(api, { law, gravity: [0, 0, -9.81] }, async (sim) => {
      const [radius, viscosity] = [1e-3, 1];
      const pair = shape.clumpTemplate({ layout: 'rod', radius, count: 2, spacing: 2 });
      sim.addGrains([{ position: [0, 0, 0] }], {
        material: sim.addMaterial({ ...stone, young: 1e6 }),
        shape: pair,
      });
      sim.couple(
        givenFlow({
          box: around(0.1),
          cells: [2, 2, 2],
          velocity: [0, 0, 0],
          density: 1000,
          viscosity,
          drag: 'stokes',
        }),
      );
      await sim.run({ time: 0.02 });
      const force = (stone.density - 1000) * pair.volume * 9.81;
      const ratio = force / (6 * Math.PI * viscosity * radius * -(await sim.particles()).velocity[2]);
      assertNear(ratio, Math.cbrt(2) * (1 / 3 + (2 / 3) * 2 ** (1 / 6)), 0.005);
      // Two touching spheres have 1.290 times the drag of one along their axis, and 1.449 across it (Happel and Brenner).
      assertNear(ratio, 3 / (1 / 1.29 + 2 / 1.449), 0.04);
    }));

  it('are refused before the run by a coupler that cannot handle them', () =>
    withSimulation(api, { law }, async (sim) => {
      const material = sim.addMaterial({ ...stone, conductivity: 2, heatCapacity: 800 });
      add(sim, catalogue(api).box, { position: [0, 0, 0] }, material);
      assert.throws(
        () => sim.couple(poreFlow({ viscosity: 1e-3 })),
        /cannot handle grains that are no spheres/,
      );
      sim.couple(thermal({ initialTemperature: 300 }));
      sim.addStructure(rod, { material });
      await assert.rejects(sim.run({ steps: 1 }), /cannot handle structures/);
      assert.equal(sim.step, 0);
    }));
});
