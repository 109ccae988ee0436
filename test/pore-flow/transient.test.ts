import assert from 'node:assert/strict';
import { assertNear, grain, radius, randomNumbers, simulations, times } from '../engine/scenes.js';
import { everyAxis, packed, pressure as confining } from '../loading/samples.js';
import { cubicLattice } from '../physics/helpers.js';
import { withWarnings } from '../scene/with-warnings.js';
import { api } from './api.js';
import { bed, scattered, solved, viscosity } from './beds.js';
import { consolidate, preload, properties, seriesMidPressure, seriesSettlement } from './consolidation.js';

const { poreFlow, translation } = api;

describe('Pore flow in time', () => {
  const make = simulations();

  it('diffuses in a rigid bed as the series says', async () => {
    const [permeability, bulkModulus] = [1e-12, 1e6];
    const { sim, sides, voids, volume } = bed(make, { counts: [3, 3, 30], periodic: 'xy', timeStep: 1 });
    const duration = (sides[2] ** 2 * viscosity * (voids / volume)) / (permeability * bulkModulus);
    sim.setTimeStep(duration / 1000);
    const flow = await solved(
      sim,
      poreFlow({ viscosity, permeability, bulkModulus, initialPressure: 100, pressure: { 'z+': 0 } }),
    );
    for (const factor of [0.1, 0.4]) {
      await sim.run({ time: factor * duration - sim.time });
      assertNear(
        (await flow.pressureProfile({ axis: 'z', bins: 15 })).pressure[7],
        100 * seriesMidPressure(factor),
        1,
      );
      assertNear((await flow.summary()).meanPressure, 100 * (1 - seriesSettlement(factor)), 1.5);
    }
  });

  it('stores in a sealed bed what is injected, pressed or displaced, through remeshing too', async () => {
    const bulkModulus = 1e5;
    const { sim, walls, sides, voids, volume } = bed(make, { timeStep: 1e-3 });
    const injection = [{ point: [0.04, 0.04, 0.04], rate: 1e-6 }];
    const flow = await solved(sim, poreFlow({ viscosity, bulkModulus, injection, remeshStrain: 1e-5 }));
    const strainOver = async (steps) => {
      const before = (await flow.summary()).meanPressure;
      await sim.run({ steps });
      return (((await flow.summary()).meanPressure - before) / bulkModulus) * voids;
    };
    assertNear(await strainOver(100), 1e-7, 1e-12);
    flow.update({ injection: [] });
    walls['z+'].setMotion(translation({ velocity: [0, 0, -1e-4] }));
    assertNear((await strainOver(100)) / (1e-5 * sides[0] * sides[1]), 1, 1e-3);
    assert.ok((await flow.summary()).meshes > 3);

    const loose = bed(make, { fixed: false, timeStep: 1e-5 });
    loose.sim.deform({ growth: { rate: 0.01 } });
    const other = loose.sim.couple(poreFlow({ viscosity, bulkModulus }));
    await loose.sim.run({ steps: 101 });
    assertNear(
      (await other.summary()).meanPressure / ((bulkModulus * 3e-5 * (volume - voids)) / voids),
      1,
      1e-3,
    );
  });

  it("consolidates a crystal as Terzaghi's series says, at the default time step", async () => {
    const counts = [3, 3, 24];
    const { sim, material } = make(
      { law: api.cundallStrack(), periodic: { x: 5.994e-3, y: 5.994e-3 }, damping: 0.2 },
      { young: 1e8, friction: 10 },
    );
    // A rigid platen makes its contacts twice as stiff, which suits the half layer beside it.
    sim.addFaces(
      { min: [0, 0, 0], max: [1, 1, 0.048] },
      { material: sim.addMaterial({ ...grain, young: 1e11 }) },
    );
    sim.addSpheres(cubicLattice(counts, 1.998e-3, 0.001), { material });
    sim.deform({ zz: { stress: -preload } });
    await sim.run({ steps: 14_000 });
    sim.resetStrain();
    const rows = await consolidate(api, sim, await properties(api, sim, 10_000), 8, [0.1, 0.2, 0.4]);
    for (const { factor, settlement, pressure } of rows)
      assertNear(
        [settlement, pressure],
        [seriesSettlement(factor), seriesMidPressure(factor)],
        0.03,
        `the state at ${factor}`,
      );
  });

  for (const periodic of ['', 'xyz']) {
    it(`takes a load on a sealed sample by Skempton's B, with periodic axes '${periodic}'`, async () => {
      const { sim, faces } = await packed(make, periodic, {}, 4);
      await sim.run({ steps: 1000 });
      const before = await sim.measure();
      const bulkModulus = 1e7;
      const flow = sim.couple(poreFlow({ viscosity: 1e-2, bulkModulus }));
      sim.deform(everyAxis({ stress: -1.02 * confining }));
      await sim.run({ steps: 2000 });
      const [after, { meanPressure }] = [await sim.measure(), await flow.summary()];
      const squeezed = (before.volumetricStrain - after.volumetricStrain) / before.porosity;
      assertNear(meanPressure / (bulkModulus * squeezed), 1, 0.02);
      // A servo holds the total stress on a face, and that of the contacts in a cell.
      const area = (await flow.force('z+'))[2] / (await flow.facePressure('z+'));
      const held = periodic ? after.pressure : (await faces['z+'].force())[2] / area + meanPressure;
      assertNear(held, 1.02 * confining, 0.001 * confining);
      assert.ok(meanPressure > 0.01 * confining);
    });
  }

  it('holds the total stress on the sides of a sealed sample that is sheared', async () => {
    const { sim, faces } = await packed(make, '', {}, 4);
    const flow = sim.couple(poreFlow({ viscosity: 1e-3, bulkModulus: 1e8 }));
    sim.deform({ ...everyAxis({ stress: -confining }), zz: { strainRate: -0.3 } });
    await sim.run({ steps: 2000 });
    const [onSide, fluid] = [(await flow.force('x+'))[0], await flow.facePressure('x+')];
    assertNear(((await faces['x+'].force())[0] / onSide + 1) * fluid, confining, 0.02 * confining);
    assertNear((await sim.measure()).volumetricStrain, 0, 0.05 * -(await sim.measure()).strain[2][2]);
  });

  const jostling = () => {
    const random = randomNumbers(3);
    return scattered([3, 3, 4]).map((sphere) => ({
      ...sphere,
      velocity: times(3, () => random(-0.01, 0.01)),
    }));
  };

  for (const bulkModulus of [undefined, 2e9]) {
    it(`only ever slows the spheres at the default time step, however viscous, with bulkModulus ${bulkModulus}`, async () => {
      const steps = [];
      for (const thickness of [1e-5, 1, 1e3, 1e6]) {
        const { sim } = bed(make, { counts: [3, 3, 4], spheres: jostling(), fixed: false });
        sim.couple(poreFlow({ viscosity: thickness, bulkModulus, pressure: { 'z+': 0 } }));
        const start = (await sim.measure()).kineticEnergy;
        for (let check = 0; check < 6; check++) {
          await sim.run({ steps: 25 });
          assert.ok(
            (await sim.measure()).kineticEnergy < start,
            `the energy has risen at a viscosity of ${thickness}`,
          );
        }
        steps.push((await sim.measure()).timeStep);
        assert.equal((await sim.timeStepEstimates()).stable, steps.at(-1));
      }
      assert.ok(steps[3] < steps[0] / 3);
    });
  }

  it('is unstable at three times that step, and warns of it', async () => {
    const { sim } = bed(make, { counts: [3, 3, 4], spheres: jostling(), fixed: false });
    await solved(sim, poreFlow({ viscosity: 1e3, pressure: { 'z+': 0 } }));
    const { timeStep, kineticEnergy } = await sim.measure();
    sim.setTimeStep(3 * timeStep);
    const { warnings } = await withWarnings(() => sim.run({ steps: 30 }));
    assert.match(warnings.join(), /the couplers need one under about/);
    assert.ok((await sim.measure()).kineticEnergy > 10 * kineticEnergy);
  });

  it("settles a suspension at Darcy's speed, also when the spheres take several steps to its one", async () => {
    for (const timeStep of [undefined, 1e-3]) {
      const { sim, mass, volume, voids } = bed(make, {
        counts: [3, 3, 3],
        periodic: 'xyz',
        fixed: false,
        gravity: [0, 0, -10],
        energyLedger: true,
      });
      // This gradient carries the whole weight, as the floor of a vessel does.
      const gradient = (-10 * (mass + 1000 * voids)) / volume;
      const flow = sim.couple(
        poreFlow({
          viscosity: 1,
          density: 1000,
          permeability: 1e-6,
          pressureGradient: [0, 0, gradient],
          timeStep,
        }),
      );
      await sim.run({ time: 0.02 });
      assertNear((await flow.summary()).darcyVelocity[2] / (1e-6 * (-gradient - 1e4)), 1, 1e-3);
      const { imbalance, appliedWork } = await sim.energy();
      assertNear(imbalance, 0, 0.01 * Math.abs(appliedWork));
    }
  });

  it('meshes anew as the spheres move, come and go', async () => {
    const { sim, material } = bed(make, { timeStep: 1e-3 });
    const flow = await solved(sim, poreFlow({ viscosity, pressure: { 'z-': 1, 'z+': 0 } }));
    const [start, meshes] = [await flow.permeability(), async () => (await flow.summary()).meshes];
    sim.updateSpheres(21, { velocity: [radius, 0, 0] });
    await sim.run({ steps: 100 });
    assert.equal(await meshes(), 1);
    await withWarnings(() => sim.run({ steps: 400 }));
    assert.equal(await meshes(), 2);
    sim.removeSpheres(21);
    await sim.run({ steps: 1 });
    assert.ok((await flow.permeability()) > 1.001 * start);
    sim.addSpheres([scattered([4, 4, 5])[21]], { material, fixed: true });
    await sim.run({ steps: 1 });
    assertNear([await meshes(), (await flow.permeability()) / start], [4, 1], 1e-6);
  });
});
