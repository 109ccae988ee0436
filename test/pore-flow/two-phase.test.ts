import assert from 'node:assert/strict';
import { add, assertNear, radius, simulations, times } from '../engine/scenes.js';
import { packed } from '../loading/samples.js';
import { api } from './api.js';
import { bed, faces, solved, sum, totalOf, volumeOf } from './beds.js';
import { compareDrainage, drainageVariants } from './reference.js';

const { twoPhaseFlow } = api;
const surfaceTension = 0.07;
const rising = times(40, (level) => (level > 0 ? 1.12 ** level * 4 : 0));

describe('Two phases in the pores', () => {
  const make = simulations();

  for (const variant of drainageVariants) {
    it(`drain as in Yade: ${variant}`, async () => {
      const { saturation, wetPores } = await compareDrainage(api, variant);
      assertNear(saturation, 0, 0.005);
      assert.equal(wetPores, 0);
    });
  }

  it("let gas through three touching spheres at Princen's curvature of 11.32", async () => {
    const [rows, layers] = [Math.sqrt(3) * radius, 2 * Math.sqrt(2 / 3) * radius];
    // A close-packed crystal, whose throats are all of that kind.
    const spheres = times(4 * 4 * 6, (index) => {
      const [site, line, layer] = [index % 4, (index >> 2) % 4, index >> 4];
      return {
        position: [(2 * site + line + layer) * radius, (line + layer / 3) * rows, radius + layer * layers],
        radius,
      };
    });
    const { sim, material } = make({ law: api.cundallStrack(), periodic: { x: 8 * radius, y: 4 * rows } });
    sim.addFaces({ min: [0, 0, 0], max: [1, 1, 2 * radius + 5 * layers] }, { material });
    sim.addSpheres(spheres, { material, fixed: true });
    const phases = sim.couple(twoPhaseFlow({ surfaceTension, contactAngle: Math.PI / 3, trapping: false }));
    const entry = (11.32 * surfaceTension) / 2 / radius;
    assertNear(await phases.retentionCurve([0.998 * entry, 1.002 * entry]), [1, 0], 0);
  });

  it('show hysteresis, and trap liquid on the way down and gas on the way up', async () => {
    const curves = [];
    for (const trapping of [true, false]) {
      const phases = bed(make, { counts: [6, 6, 6] }).sim.couple(twoPhaseFlow({ surfaceTension, trapping }));
      const [down, up] = [
        await phases.retentionCurve(rising),
        (await phases.retentionCurve(rising.toReversed())).toReversed(),
      ];
      for (const curve of [down, up])
        assert.ok(curve.every((value, level) => level === 0 || value <= curve[level - 1]));
      assert.ok(
        up.every((value, level) => value <= down[level]) && sum(down) - sum(up) > 1,
        'there is no loop',
      );
      curves.push([down[0], down[39], up[0]]);
    }
    assert.ok(curves[0][0] === 1 && curves[0][1] > 0.01 && curves[0][2] < 0.99);
    assert.deepEqual(curves[1], [1, 0, 1]);
  });

  it('list the clusters, which keep the pressure at which they were cut off', async () => {
    const { sim } = bed(make, { counts: [6, 6, 6] });
    const phases = sim.couple(twoPhaseFlow({ surfaceTension }));
    await phases.setCapillaryPressure(0);
    const whole = await phases.clusters();
    assert.deepEqual([whole.count, whole.connected[0]], [1, 1]);
    await phases.retentionCurve(rising);
    const { count, volume, pressure, connected } = await phases.clusters();
    assertNear(sum(volume) / whole.volume[0], await phases.saturation(), 1e-12);
    const trapped = pressure.filter((_, cluster) => !connected[cluster]);
    assert.ok(count > 3 && trapped.length > 3);
    for (const value of trapped)
      assert.ok(rising.slice(0, -1).some((level) => Math.abs(value / level + 1) < 1e-12));
  });

  it('put forces on the solid that add up to nothing, at any saturation', async () => {
    const { sim } = bed(make, { counts: [5, 5, 5] });
    const phases = sim.couple(twoPhaseFlow({ surfaceTension }));
    for (const level of [5, 22, 26, 60]) {
      await phases.setCapillaryPressure(level);
      await sim.run({ steps: 1 });
      const { capillaryForce } = await sim.particles();
      assert.ok(Math.max(...capillaryForce.map(Math.abs)) > level * radius ** 2);
      const onFaces = (await Promise.all(faces.map((face) => phases.force(face)))).reduce(add);
      assertNear(add(totalOf(capillaryForce), onFaces), [0, 0, 0], 1e-13);
    }
  });

  it('press a saturated sample by the suction', async () => {
    const { sim, faces: walls } = await packed(make, 'xy');
    await sim.run({ steps: 1000 });
    const suction = 2000;
    const phases = sim.couple(
      twoPhaseFlow({ surfaceTension: 1e3, capillaryPressure: { time: [0, 0.01], value: [0, suction] } }),
    );
    await sim.run({ steps: 2500 });
    const { cell } = await sim.measure();
    const [[, , floor], [, , lid]] = [await walls['z-'].force(), await walls['z+'].force()];
    assert.equal(await phases.saturation(), 1);
    assertNear((-floor - lid) / (cell[0][0] * cell[1][1]), suction, 0.02 * suction);
  });

  it('rise by capillarity against gravity, and buoy the spheres under water', async () => {
    const { sim, spheres } = bed(make, { counts: [4, 4, 12], periodic: 'xy', gravity: [0, 0, -10] });
    // The water table is at 0.1 m.
    const phases = await solved(
      sim,
      twoPhaseFlow({
        surfaceTension: 0.7,
        density: 1000,
        start: 'dry',
        trapping: false,
        capillaryPressure: -1000,
      }),
    );
    assertNear(
      await phases.pressureAt([
        [0.01, 0.01, 0.05],
        [0.01, 0.01, 0.105],
        [0.01, 0.01, 0.22],
      ]),
      [500, -50, 0],
      1e-9,
    );
    assertNear(
      (await sim.particles()).capillaryForce.subarray(3 * 20, 3 * 21),
      [0, 0, 1e4 * volumeOf([spheres[20]])],
      1e-12,
    );
  });

  it('keep their places when the pores are meshed anew', async () => {
    const { sim } = bed(make, { counts: [6, 6, 6], timeStep: 1e-3 });
    const phases = sim.couple(twoPhaseFlow({ surfaceTension, remeshStrain: 1e-4, timeStep: 1e-3 }));
    const residual = (await phases.retentionCurve(rising)).at(-1);
    sim.updateSpheres(
      times(216, (id) => id).filter((id) => id % 2),
      { velocity: [1e-3, 0, 0] },
    );
    await sim.run({ steps: 20 });
    assertNear(await phases.saturation(), residual, 0.02 * residual);
  });

  it('refuse faulty options', async () => {
    assert.throws(
      () => twoPhaseFlow({ surfaceTension, contactAngle: 30 }),
      /contactAngle is 30; it must be an angle/,
    );
    assert.throws(() => twoPhaseFlow({ surfaceTension, gas: 'z-' }), /gas and liquid are both 'z-'/);
    const phases = bed(make, { open: ['x+'] }).sim.couple(twoPhaseFlow({ surfaceTension }));
    await assert.rejects(phases.retentionCurve([1, NaN]), /give 1 to 100000 finite numbers/);
    await assert.rejects(phases.setCapillaryPressure(1), /no wall on its side 'x\+'/);
  });
});
