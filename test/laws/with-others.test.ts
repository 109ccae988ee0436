import assert from 'node:assert/strict';
import { thermal } from '../../couplers/thermal/index.js';
import { assertNear, grain, radius } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';

const { Simulation, bond, compose, cundallStrack, vtkSeries } = api;
const law = compose(cundallStrack(), bond.cohesive({ tensileStrength: 1e4, cohesion: 2e4 }));

describe('A bonded row of spheres', () => {
  const path = scratchFolder();
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));

  function row(options) {
    const sim = new Simulation({ law, timeStep: 1e-5, threads: 1, ...options });
    open.push(sim);
    const spheres = [0, 2.2, 4.4].map((x) => ({ position: [x * radius, 0, 0], radius, fixed: true }));
    sim.addSpheres(spheres, { material: sim.addMaterial({ ...grain, conductivity: 2, heatCapacity: 800 }) });
    return sim;
  }

  async function tear(sim) {
    const made = await sim.addBonds({ within: 1.2 });
    sim.updateSpheres(0, { velocity: [-0.01, 0, 0] });
    sim.updateSpheres(2, { velocity: [0.005, 0, 0] });
    await sim.run({ steps: 1000 });
    return { made, cracks: await sim.cracks() };
  }

  for (const ranks of [1, 2]) {
    it(`shows its cracks to VTK, from none on, on ${ranks} ranks`, async () => {
      const sim = row({ ranks });
      sim.every({ steps: 1000 }, vtkSeries(path(`row${ranks}`)));
      const { cracks } = await tear(sim);
      const [before, after] = readSeries(path(`row${ranks}/cracks.pvd`)).map(({ cellData }) => cellData);
      assert.deepEqual(before.normal, { width: 3, values: [] });
      assert.equal(cracks.count, 2);
      for (const name of ['time', 'mode', 'normal', 'energy'])
        assert.deepEqual(after[name].values, [...cracks[name]]);
    });
  }

  it('is bonded once by a script that is resumed between its cracks', async () => {
    const expected = await tear(row());
    const checkpoint = { path: path('row.scree'), interval: 0, resume: true };
    const between = (expected.cracks.step[0] + expected.cracks.step[1]) / 2;
    // A bound function hides its state from the check of variables.
    const attempt = (last) => {
      const sim = row({ checkpoint });
      sim.every(
        { steps: 20 },
        function () {
          if (sim.step > this.last) throw new Error('crash');
        }.bind({ last }),
      );
      return tear(sim).finally(() => sim.close());
    };
    await assert.rejects(attempt(between), /crash/);
    assert.deepEqual(await attempt(Infinity), expected);
  });

  it('conducts heat across its gaps while the bonds hold', async () => {
    const sim = row();
    const heat = sim.couple(thermal({ conductance: 'radii', initialTemperature: 300 }));
    await sim.addBonds({ pairs: [[0, 1]] });
    heat.setTemperature([0], 400);
    const [conductance, capacity] = [
      (4 * 2 * radius) / 2.2,
      (4 / 3) * Math.PI * radius ** 3 * grain.density * 800,
    ];
    await heat.run({ time: capacity / (2 * conductance) });
    const { temperature } = await sim.particles();
    assertNear([...temperature], [350 + 50 / Math.E, 350 - 50 / Math.E, 300], 0.5);
  });
});
