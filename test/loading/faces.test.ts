import assert from 'node:assert/strict';
import { conveyor, cylinder, plane, rotation, translation } from '../../src/index.js';
import { assertNear, grain, radius, row, simulations, times } from '../engine/scenes.js';
import { addPlanes, cubicLattice } from '../physics/helpers.js';
import {
  crystal,
  diagonal,
  everyAxis,
  gas,
  law,
  packed,
  pressure,
  side,
  spacing,
  stiffness,
} from './samples.js';

const box = { min: [0, 0, 0], max: [side, side, side] };

/** The slowest of these tests' rates: a strain of this much in a step. */
const rateOf = async (sim, strainInStep) => strainInStep / (await sim.measure()).timeStep;

describe('A sample between faces', () => {
  const make = simulations();

  it('is pressed to each wanted stress, and a crystal shortens as its springs say', async () => {
    const wanted = [-1e-3, -3e-3, -2e-3].map((strain) => (strain * stiffness) / radius);
    const { sim, material } = make({ law, damping: 0.3 }, { friction: 0 });
    // Planes of the script's own serve as faces.
    const walls = addPlanes(sim, material, [side, side, side]);
    sim.addSpheres(crystal(), { material });
    sim.deform({ xx: { stress: wanted[0] }, yy: { stress: wanted[1] }, zz: { stress: wanted[2] } });
    await sim.run({ steps: 4000 });
    const { strain, volume } = await sim.measure();
    const sides = diagonal(strain).map((part) => side * Math.exp(part));
    assertNear(volume, sides[0] * sides[1] * sides[2], 1e-9 * volume);
    for (const [axis, length] of sides.entries()) {
      // Nine rows, each of four springs in series.
      const force = (9 * stiffness * (side - length)) / 4;
      assertNear((await walls[2 * axis + 1].force())[axis], force, 1e-6 * force);
      assertNear(-force / (volume / length), wanted[axis], 1e-5 * -wanted[axis]);
    }
  });

  it('is loaded and unloaded in a tube, whose area is given', async () => {
    const { sim, material } = make({ law, damping: 0.3 });
    const tube = 1.1 * radius;
    sim.addWall(cylinder({ from: [0, 0, -1], to: [0, 0, 1], radius: tube }), { material });
    const faces = sim.addFaces({ ...box, open: ['x-', 'x+', 'y-', 'y+'] }, { material });
    assert.deepEqual(Object.keys(faces), ['z-', 'z+']);
    sim.addSpheres(
      times(3, (layer) => ({ position: [0, 0, (2 * layer + 1) * radius], radius })),
      { material },
    );
    const area = Math.PI * tube ** 2;
    assert.throws(() => sim.deform({ zz: { stress: -pressure } }), /bounded along x\..*or give area/);
    sim.deform({ zz: { stress: -pressure, area } });
    await sim.run({ steps: 3000 });
    assertNear((await faces['z+'].force())[2], pressure * area, 1e-6 * pressure * area);
    sim.deform({ zz: { stress: 0, area } });
    await sim.run({ steps: 3000 });
    assertNear((await faces['z+'].force())[2], 0, 1e-3 * pressure * area);
  });

  /** A crystal at `pressure` between two faces, 60 spheres apart along x. */
  async function column() {
    const { sim, material } = make({ law, periodic: { y: side, z: side }, damping: 0.2 }, { friction: 0 });
    sim.addFaces({ ...box, max: [20 * side, side, side] }, { material });
    sim.addSpheres(cubicLattice([60, 3, 3], 2 * radius), { material });
    sim.deform(everyAxis({ stress: -pressure / 10 }));
    let peak = 0;
    for (let look = 0; look < 40; look++) {
      await sim.run({ steps: 200 });
      peak = Math.max(peak, -(await sim.measure()).stress[0][0]);
    }
    return { sim, overshoot: peak / (pressure / 10) - 1 };
  }

  it('overshoots a new load by little, however tall it is', async () => {
    assertNear((await column()).overshoot, 0, 0.02);
  });

  it('holds a deviator at constant volume, however far apart its sides are', async () => {
    const { sim } = await column();
    const wanted = -pressure / 50;
    sim.deform({ zz: { stressDifference: wanted }, constantVolume: true });
    await sim.run({ steps: 5000 });
    const { stress, unbalancedForce } = await sim.measure();
    assertNear((stress[2][2] - (stress[0][0] + stress[1][1]) / 2) / wanted, 1, 0.02);
    assertNear(unbalancedForce, 0, 0.001);
  });

  it('takes faces that are added while it is loaded', async () => {
    const { sim, material } = make({ law, timeStep: 1e-5 });
    sim.addFaces({ ...box, open: ['z+'] }, { material });
    sim.deform({ xx: { strainRate: -1 } });
    sim.addFaces({ ...box, open: ['x-', 'x+', 'y-', 'y+', 'z-'] }, { material });
    assertNear((await sim.measure()).volume / side ** 3, 1, 1e-12);
  });

  for (const periodic of ['', 'y', 'xyz']) {
    it(`keeps its volume on an undrained path, with periodic axes '${periodic}'`, async () => {
      const { sim } = await packed(make, periodic);
      const [before, rate] = [await sim.measure(), await rateOf(sim, 1e-5)];
      sim.deform({ zz: { strainRate: -rate }, constantVolume: true });
      await sim.run({ steps: 2000 });
      const after = await sim.measure();
      const axial = -rate * (after.time - before.time);
      assertNear(after.volume, before.volume, 1e-10 * before.volume);
      assertNear(diagonal(after.strain), [-axial / 2, -axial / 2, axial], 1e-9);
      assert.ok(after.deviator > 0.2 * pressure && after.stress[2][2] < after.stress[0][0]);
    });
  }

  it('follows a cyclic deviator at constant volume', async () => {
    const { sim } = await packed(make);
    const period = 4000 * (await sim.measure()).timeStep;
    const start = sim.time;
    sim.deform({
      zz: { stressDifference: { amplitude: 0.2 * pressure, frequency: 1 / period } },
      constantVolume: true,
    });
    for (let eighth = 1; eighth <= 8; eighth++) {
      await sim.run({ time: period / 8 });
      const { stress, volumetricStrain } = await sim.measure();
      const wanted = 0.2 * pressure * Math.sin((2 * Math.PI * (sim.time - start)) / period);
      assertNear(stress[2][2] - (stress[0][0] + stress[1][1]) / 2, wanted, 0.01 * pressure);
      assertNear(volumetricStrain, 0, 1e-15);
    }
  });

  it('is sheared by its lid under a normal stress that varies in time', async () => {
    const { sim, faces } = await packed(make, 'xy');
    const { timeStep, cell } = await sim.measure();
    const [period, rate, start] = [8000 * timeStep, 2e-6 / timeStep, sim.time];
    sim.deform({
      xz: { strainRate: rate },
      zz: { stress: { mean: -pressure, amplitude: 0.3 * pressure, frequency: 1 / period } },
    });
    for (let quarter = 1; quarter <= 4; quarter++) {
      await sim.run({ time: period / 4 });
      const [shear, , normal] = (await faces['z+'].force()).map((part) => part / (cell[0][0] * cell[1][1]));
      assertNear(
        normal,
        pressure * (1 - 0.3 * Math.sin((2 * Math.PI * (sim.time - start)) / period)),
        0.01 * pressure,
      );
      assert.ok(shear < 0, 'the sample does not resist the lid');
    }
    assertNear(2 * (await sim.measure()).strain[0][2], rate * (sim.time - start), 1e-8);
  });

  it('tilts its side faces in simple shear, and keeps its volume', async () => {
    const { sim, material } = make({ law, timeStep: 1e-5 });
    const faces = sim.addFaces(box, { material });
    sim.deform({ xz: { strainRate: 50 } });
    await sim.run({ steps: 1000 });
    sim.deform({});
    await sim.run({ steps: 1 });
    // The faces now run through x = z / 2 and x = side + z / 2.
    const [height, normal] = [side / 2, [2, 0, -1].map((part) => part / Math.sqrt(5))];
    const probes = [0, 1].map((end) => ({
      position: [end * side + height / 2, side / 2, height].map(
        (part, axis) => part + (1 - 2 * end) * 0.9 * radius * normal[axis],
      ),
      radius,
    }));
    sim.addSpheres(probes, { material });
    const [contacts, { volume, strain }] = [await sim.contacts(), await sim.measure()];
    assert.deepEqual([...contacts.first], [faces['x-'].index, faces['x+'].index]);
    assertNear(contacts.overlap, [0.1 * radius, 0.1 * radius], 1e-12);
    assertNear(row(contacts.normal, 0), normal, 1e-12);
    assertNear([volume / side ** 3, ...strain.flat()], [1, 0, 0, 0.25, 0, 0, 0, 0.25, 0, 0], 1e-4);
    assertNear(volume, side ** 3, 1e-12 * volume);
    assertNear(contacts.shearForce, [0, 0], 1e-9, 'the shear from faces that have stopped');
    await assert.rejects(sim.profile({ axis: 'x' }), /faces across x are tilted/);
  });

  it('is compacted by growing radii, which keep their ratios and their density', async () => {
    const { sim, material } = make({ law, damping: 0.3 }, { friction: 0.1 });
    const length = 4 * spacing;
    const faces = sim.addFaces({ min: [0, 0, 0], max: [length, length, length] }, { material });
    const spheres = gas(4, 3, 0.5).map((sphere, index) =>
      index > 0 ? sphere : { ...sphere, velocity: [0, 0, 0], fixed: true },
    );
    sim.addSpheres(spheres, { material });
    const before = await sim.measure();
    sim.deform({ growth: { stress: -pressure } });
    await sim.run({ steps: 4000 });
    const [after, particles] = [await sim.measure(), await sim.particles()];
    assertNear(after.pressure, pressure, 0.002 * pressure);
    assertNear(after.volume, length ** 3, 1e-15);
    const factors = spheres.map((sphere, id) => particles.radius[id] / sphere.radius);
    assert.ok(factors[1] > 1.1 && after.timeStep > 1.1 * before.timeStep);
    assertNear(factors, [1, ...times(63, () => factors[1])], 1e-12);
    assertNear(after.mass / after.solidVolume, grain.density, 1e-8);
    const onFaces = await Promise.all(
      ['x+', 'y+', 'z+'].map(async (face, axis) => (await faces[face].force())[axis]),
    );
    assertNear((onFaces[0] + onFaces[1] + onFaces[2]) / 3 / length ** 2, pressure, 0.05 * pressure);
  });

  it('measures the strain from faces that have motions of their own', async () => {
    const { sim, material } = make({ law, periodic: { x: 1, y: 1 }, timeStep: 1e-3 });
    const faces = sim.addFaces({ min: [0, 0, 0], max: [1, 1, 2] }, { material });
    faces['z+'].setMotion(translation({ velocity: [0, 0, -1] }));
    faces['z-'].setMotion(conveyor({ velocity: [0, -3, 0] }));
    await sim.run({ steps: 1000 });
    const { strain, velocityGradient } = await sim.measure();
    assertNear([strain[2][2], 2 * strain[1][2]], [Math.log(0.5), 3 * Math.log(2)], 1e-6);
    assertNear(velocityGradient.flat(), [0, 0, 0, 0, 0, 3, 0, 0, -1], 2e-3);
  });

  it('takes a new friction in the contacts that it has', async () => {
    const { sim, material } = make({ law, gravity: [0, 0, -10], damping: 0.5 });
    const belt = sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), {
      material,
      motion: conveyor({ velocity: [0.01, 0, 0] }),
    });
    sim.addSpheres(
      cubicLattice([1, 1, 1], 2 * radius).map((sphere) => ({ ...sphere, blocked: ['x', 'ry'] })),
      { material },
    );
    for (const friction of [0.5, 0.1, 0.7]) {
      assert.equal(sim.updateMaterial(material, { friction }).friction, friction);
      await sim.run({ steps: 1000 });
      const [along, , down] = await belt.force();
      assertNear(along / down, friction, 1e-9);
    }
    assert.deepEqual(
      sim.materials.map(({ friction, young }) => [friction, young]),
      [[0.7, grain.young]],
    );
    assert.throws(() => sim.updateMaterial(material, { young: 1 }), /'young' is not an option/);
  });
});

describe('A faulty deformation', () => {
  const make = simulations();
  const cases = [
    [{ xx: { stress: 1e5 } }, /xx\.stress reaches 100000 Pa, a tension.*give -1e5/],
    [{ xx: { stress: { mean: -1, amplitude: 2, frequency: 1 } } }, /xx\.stress reaches 1 Pa/],
    [{ xx: { stress: NaN } }, /xx\.stress is NaN; it must be a number \(Pa\)/],
    [{ xx: -1 }, /deform: xx: the argument is -1; it must be an object/],
    [{ xx: { stress: -1, strainRate: 1 } }, /give one of strainRate/],
    [{ zx: { strainRate: 1 } }, /'zx' is not an option/],
    [{ xx: { strain: -0.1 } }, /would be a jump/],
    [{ xx: { strain: { time: [0, 1], value: [0, 1], repeat: true } } }, /would jump when it repeats/],
    [{ xx: { strainRate: { time: [0, 2, 1], value: [0, 1, 2] } } }, /time\[2\] is 1, after 2/],
    [{ xx: { strainRate: { time: [1, 2], value: [0, 1] } } }, /must start at time 0/],
    [{ xx: { strainRate: { time: [0, 1], value: [0, 1, 2] } } }, /value has 3 rows and time has 2/],
    [{ xz: { stressDifference: 1 } }, /has no stressDifference/],
    [{ xx: { stress: -1, area: 1 } }, /x is periodic/],
    [{ yy: { strainRate: 1 } }, /yy needs the sample to be bounded along y.*'y-' and 'y\+'/],
    [
      { zz: { strainRate: 1 }, constantVolume: true },
      /constantVolume needs the sample to be bounded along y/,
    ],
    [{ ...everyAxis({ strainRate: 1 }), constantVolume: true }, /needs a normal component to itself/],
    [
      {
        velocityGradient: [
          [0, 0, 0],
          [0, 0, 0],
          [1, 0, 0],
        ],
      },
      /zx would tilt the periodic axis x into z/,
    ],
    [
      {
        xx: { strainRate: 1 },
        velocityGradient: [
          [1, 0, 0],
          [0, 0, 0],
          [0, 0, 0],
        ],
      },
      /xx is given twice/,
    ],
    [{ constantVolume: true }, /constantVolume has nothing to balance/],
    [{ growth: {} }, /give either stress or rate/],
  ];

  it('is refused, with its cause, and changes nothing', async () => {
    const { sim, material } = make({ law, periodic: { x: 1 }, timeStep: 1e-3 });
    sim.addFaces({ min: [0, 0, 0], max: [1, 1, 1], open: ['y+'] }, { material });
    sim.deform({ xx: { strainRate: 1 } });
    for (const [deformation, message] of cases) assert.throws(() => sim.deform(deformation), message);
    await sim.run({ steps: 100 });
    assertNear(diagonal((await sim.measure()).strain), [0.1, 0, 0], 1e-12);
  });

  it('includes taking its faces away, and walls that cannot follow the cell', () => {
    const { sim, material } = make({ law, periodic: { x: 1 } });
    const faces = sim.addFaces({ min: [0, 0, 0], max: [1, 1, 1] }, { material });
    const tube = cylinder({ from: [0, 0, 0], to: [1, 0, 0], radius: 0.1 });
    assert.throws(() => sim.addFaces(box, { material }), /a wall named 'y-' already/);
    sim.deform({ xx: { strainRate: 1 }, zz: { strainRate: 1 } });
    assert.throws(() => faces['z-'].remove(), /deform\(\) is using the wall 'z-'/);
    assert.throws(() => faces['z+'].setMotion([]), /deform\(\) is using the wall 'z\+'/);
    assert.throws(() => sim.addWall(tube, { material }), /cannot follow a periodic cell/);
    sim.deform({});
    faces['z-'].remove();
    sim.addWall(tube, { material, name: 'pipe' });
    assert.throws(() => sim.deform({ xx: { strainRate: 1 } }), /'pipe' is a cylinder/);
  });

  it('includes a stress on a face whose area is lost, when another face turns', async () => {
    for (const deformation of [{ zz: { stress: -pressure } }, { growth: { stress: -pressure } }]) {
      const { sim, material } = make({ law });
      const faces = sim.addFaces(box, { material });
      sim.addSpheres(crystal(), { material });
      faces['x+'].setMotion(rotation({ center: box.max, angularVelocity: [0, 1, 0] }));
      sim.deform(deformation);
      await assert.rejects(sim.run({ steps: 20 }), /the two faces across x, but they .* are not parallel/);
    }
  });

  it('includes a cell with no volume, and a rate that no step can follow', async () => {
    const cell = (third) => [[1, 0, 0], [0, 1, 0], third];
    assert.throws(() => make({ cell: cell([1, 1, 1e-9]) }), /must span a volume/);
    assert.throws(() => make({ cell: cell([0, 0, -1]) }), /right-hand rule/);
    assert.throws(
      () =>
        make({
          cell: [
            [1, 0, 1],
            [0, 1, 0],
            [0, 0, 0],
          ],
        }),
      /z is not periodic/,
    );
    assert.throws(() => make({ cell: cell([0, 0, 1]), periodic: { x: 1 } }), /Give only one/);
    const { sim } = make({ cell: cell([0, 0, 1]), timeStep: 1e-3 });
    sim.deform({ xy: { strainRate: 100 } });
    await assert.rejects(sim.run({ steps: 1 }), /a strain of 0\.1\d* in one step, and the limit is 0\.01/);
  });
});
