import assert from 'node:assert/strict';
import { bond, compose } from '../../src/laws/index.js';
import { assertNear } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';

const { Simulation, cundallStrack, densePacking, mesh, poreFlow, region, sizes } = api;
const [side, height, viscosity] = [0.03, 0.012, 1e-3];
const box = { min: [0, 0, 0], max: [side, side, height] };

describe('Cracks in pore flow', () => {
  const path = scratchFolder();
  const open = [];
  let packing;
  before(async () => {
    const grading = sizes.uniform({ minRadius: 8e-4, maxRadius: 1.2e-3 });
    packing = await densePacking({ region: region.box(box), sizes: grading, porosity: 0.4 });
  });
  afterEach(() => Promise.all(open.splice(0).map((sim) => sim.close())));

  const couple = (sim, options) =>
    sim.couple(
      poreFlow({
        viscosity,
        permeability: 1e-22,
        flux: { 'y-': 0, 'y+': 0, 'z-': 0, 'z+': 0 },
        pressure: { 'x-': 1, 'x+': 0 },
        ...options,
      }),
    );

  async function block(isJointed, options) {
    const joint = bond.joint({ normalStiffness: 1e12, shearStiffness: 1e12, friction: 0.5 });
    const law = compose(cundallStrack(), bond.cohesive({ tensileStrength: 1e3, cohesion: 1e9 }), joint);
    const sim = new Simulation({ law, timeStep: 1e-6, threads: 1, ...options });
    open.push(sim);
    const material = sim.addMaterial({ density: 2500, young: 1e9, shearRatio: 0.3, friction: 0.5 });
    const ids = sim.addSpheres(packing, { material, fixed: true });
    const level = height / 2;
    if (isJointed)
      sim.setJoints(mesh({ vertices: [-1, -1, level, 1, -1, level, 0, 1, level], triangles: [0, 1, 2] }));
    await sim.addBonds({ within: 2 });
    const lift = async (distance) => {
      const upper = ids.filter((id) => packing.position[3 * id + 2] > level);
      sim.updateSpheres(upper, { velocity: [0, 0, distance / 1e-5] });
      await sim.run({ steps: 10 });
      sim.updateSpheres(upper, { velocity: [0, 0, 0] });
    };
    return { sim, lift };
  }

  const fluxOf = async (sim, flow) => (await sim.run({ steps: 60 }), flow.flux('x-'));
  const plates = (aperture) => aperture ** 3 / (12 * viscosity);

  it('conduct along a joint as between parallel plates, by its residual aperture and its opening', async () => {
    const { sim, lift } = await block(true);
    const flow = couple(sim, { crackAperture: 1e-5 });
    const shut = await fluxOf(sim, flow);
    // The crack follows the faces of the spheres' cells, which are not flat.
    assertNear(shut / plates(1e-5), 1, 0.25);
    await lift(1e-5);
    assertNear((await fluxOf(sim, flow)) / shut, 8, 0.01);
  });

  it('open as bonds break, alike on 2 ranks and across a checkpoint', async () => {
    const fluxes = [];
    for (const ranks of [1, 2]) {
      const { sim, lift } = await block(false, { ranks });
      const flow = couple(sim, {});
      assert.ok((await fluxOf(sim, flow)) < 1e-4 * plates(2e-5));
      await lift(2e-5);
      await sim.save(path('cracked.scree'));
      const going = ranks === 1 ? sim : await Simulation.load(path('cracked.scree'));
      open.push(going);
      fluxes.push(await fluxOf(going, ranks === 1 ? flow : couple(going, {})));
    }
    // A bond that is inclined to the crack opens by less than the blocks part.
    assert.ok(fluxes[0] > 0.1 * plates(2e-5) && fluxes[0] < plates(2e-5), String(fluxes[0] / plates(2e-5)));
    assertNear(fluxes[1] / fluxes[0], 1, 1e-6);
  });
});
