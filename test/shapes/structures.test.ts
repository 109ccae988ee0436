import assert from 'node:assert/strict';
import { assertNear, times } from '../engine/scenes.js';
import { api } from './api.js';
import { withSimulation } from './catalogue.js';
import { bulge, cantilever, column, rubber } from './structure-cases.js';

const { cundallStrack, structure } = api;

/** Pulls the end of a rod of four beams, and gives its cells. */
function pull(options, strain) {
  return withSimulation(api, { law: cundallStrack(), damping: 0.3 }, async (sim) => {
    const nodes = times(5, (node) => [0.1 * node, 0, 0]);
    const rod = sim.addStructure(structure.beams({ nodes, radius: 0.01, ...options }), {
      material: sim.addMaterial(rubber),
    });
    sim.updateSpheres(rod.ids[0], { fixed: true });
    sim.updateSpheres(rod.ids[4], { fixed: true, velocity: [0.4 * strain, 0, 0] });
    await sim.run({ time: 1 });
    return rod.cells();
  });
}

describe('A structure', () => {
  it('bends, twists and swings as a cantilever', async () => {
    for (const [name, error] of Object.entries(await cantilever(api, 8))) assertNear(error, 0, 0.02, name);
  });

  it("bulges as Hencky's membrane", async () => assertNear(await bulge(api, 4), 0, 0.05));

  it('shortens as an elastic column', async () => {
    for (const [name, error] of Object.entries(await column(api))) assertNear(error, 0, 0.01, name);
  });

  it('holds below its strength, and breaks above it', async () => {
    const below = await pull({ tensileStrength: 1e5 }, 0.0097);
    assert.deepEqual([...below.intact], [1, 1, 1, 1]);
    assertNear(
      [...below.stress],
      times(4, () => 97_000),
      1500,
    );
    assert.ok((await pull({ tensileStrength: 1e5 }, 0.0103)).intact.includes(0));
  });

  it('stops the run when it stretches past what the search allows for', async () => {
    await assert.rejects(pull({ maxStrain: 0.05 }, 0.2), /maxStrain/);
  });

  it('catches a grain and carries its weight', () =>
    withSimulation(api, { law: api.springDashpot(), gravity: [0, 0, -9.81], damping: 0.3 }, async (sim) => {
      const material = sim.addMaterial({ ...rubber, normalStiffness: 1e4, restitution: 0.3 });
      const plan = structure.grid({
        origin: [0, 0, 0],
        sides: [
          [0.1, 0, 0],
          [0, 0.1, 0],
        ],
        cells: [4, 4],
        radius: 0.003,
      });
      const { ids } = sim.addStructure(plan, { material });
      sim.updateSpheres([0, 4, 20, 24], { fixed: true });
      const [box] = sim.addGrains([{ position: [0.05, 0.05, 0.015] }], {
        material,
        shape: api.shape.box({ size: [0.06, 0.06, 0.02] }),
      });
      await sim.run({ time: 0.8 });
      const { contactForce, mass, position } = await sim.particles();
      assert.equal(box, ids.length);
      assert.ok(position[3 * box + 2] > 0);
      assertNear(contactForce[3 * box + 2] / (9.81 * mass[box]), 1, 0.01);
    }));
});
