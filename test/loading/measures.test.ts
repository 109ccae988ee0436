import assert from 'node:assert/strict';
import { add, assertNear, grain, mass, radius, row, scale, simulations, times } from '../engine/scenes.js';
import { cubicLattice } from '../physics/helpers.js';
import { crystal, cube, diagonal, law, packed, pressure, side, stiffness } from './samples.js';

const sphereVolume = mass / grain.density;
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('The measures of a sample', () => {
  const make = simulations();

  it('are those of a cubic crystal that is pressed along two axes', async () => {
    const factors = [0.99, 1.01, 0.98];
    const gaps = factors.map((factor) => 2 * radius * factor);
    const { sim, material } = make({ law, periodic: { x: 3 * gaps[0], y: 3 * gaps[1], z: 3 * gaps[2] } });
    sim.addSpheres(
      crystal().map(({ position }) => ({
        position: position.map((part, axis) => part * factors[axis]),
        radius,
      })),
      { material },
    );
    sim.addSpheres([{ position: [0, 0, 0], radius: radius / 10 }], { material });
    const [measured, each] = [await sim.measure(), await sim.particleStresses()];
    const [share, solid] = [gaps[0] * gaps[1] * gaps[2], 27.001 * sphereVolume];
    const normal = gaps.map((gap) => (-stiffness * Math.max(0, 2 * radius - gap) * gap) / share);
    assertNear(diagonal(measured.stress), normal, 1e-6);
    assertNear(measured.pressure, -sum(normal) / 3, 1e-6);
    assertNear(
      measured.deviator,
      Math.sqrt(sum(normal.map((part, axis) => (part - normal[(axis + 1) % 3]) ** 2)) / 2),
      1e-6,
    );
    assertNear(
      [measured.porosity, measured.voidRatio],
      [1 - solid / (27 * share), (27 * share) / solid - 1],
      1e-12,
    );
    assertNear(
      [measured.coordination, measured.mechanicalCoordination, measured.rattlers],
      [(4 * 27) / 28, 4, 1],
      1e-12,
    );
    assertNear(measured.fabric.flat(), [0.5, 0, 0, 0, 0, 0, 0, 0, 0.5], 1e-12);
    assert.deepEqual([...each.coordination], [...times(27, () => 4), 0]);
    const inSphere = scale([normal[0], 0, 0, 0, 0, 0, 0, 0, normal[2]], share / sphereVolume);
    assertNear(each.stress, [...times(27, () => inSphere).flat(), ...times(9, () => 0)], 1e-4);
  });

  it('agree between the whole, the spheres, the slabs and the list of contacts', async () => {
    const { sim } = await packed(make, 'xy');
    sim.deform({ xz: { strainRate: 1 }, yy: { strainRate: -1 } });
    await sim.run({ steps: 500 });
    const [whole, each, { radius: radii }, contacts] = await Promise.all([
      sim.measure(),
      sim.particleStresses(),
      sim.particles(),
      sim.contacts(),
    ]);
    const total = (count, term) => times(count, term).reduce(add);
    const fromSpheres = total(each.count, (id) =>
      scale(row(each.stress, id, 9), ((radii[id] / radius) ** 3 * sphereVolume) / whole.volume),
    );
    assertNear(fromSpheres, whole.stress.flat(), 1e-9 * pressure);
    const slabs = await sim.profile({ axis: 'x', bins: 7 });
    assertNear(
      total(7, (slab) => scale(row(slabs.stress, slab, 9), 1 / 7)),
      whole.stress.flat(),
      1e-9 * pressure,
    );
    assertNear([sum(slabs.porosity) / 7, sum(slabs.mass)], [whole.porosity, whole.mass], 1e-12);
    const normals = times(contacts.count, (index) => row(contacts.normal, index)).filter(
      (_, index) => !contacts.againstWall[index],
    );
    const fabric = total(normals.length, (index) =>
      normals[index].flatMap((part) => scale(normals[index], part / normals.length)),
    );
    assertNear(whole.fabric.flat(), fabric, 1e-12);
    const diameter = (2 * sum(radii)) / radii.length;
    assertNear(
      whole.inertialNumber,
      Math.sqrt(3) * diameter * Math.sqrt(grain.density / whole.pressure),
      1e-9,
    );
  });

  it('cut a sphere into slabs by the volumes of its caps, across a periodic face too', async () => {
    const { sim, material } = make({ law, periodic: cube(4 * radius) });
    sim.addSpheres([{ position: [0, 0, radius / 2], radius, velocity: [1, 2, 3] }], { material });
    const profile = await sim.profile({ axis: 'z', bins: 4 });
    const cap = (Math.PI * (radius / 2) ** 2 * (3 * radius - radius / 2)) / 3;
    const solids = [sphereVolume - 2 * cap, cap, 0, cap];
    assertNear(profile.position, scale([0.5, 1.5, 2.5, 3.5], radius), 1e-15);
    assertNear(
      profile.porosity,
      solids.map((solid) => 1 - solid / (16 * radius ** 3)),
      1e-12,
    );
    assertNear(profile.velocity, [1, 2, 3, 1, 2, 3, 0, 0, 0, 1, 2, 3], 1e-12);
    assert.equal(profile.voidRatio[2], Infinity);
    const part = await sim.profile({ axis: 'z', from: -radius, to: 0, bins: 1, area: 1 });
    assertNear(part.porosity, [1 - cap / radius], 1e-15);
    await assert.rejects(sim.profile({ axis: 'z', from: 0, to: 1 }), /more than the period/);
    await assert.rejects(sim.profile({ axis: 'z', from: 1, to: 0 }), /to must be the greater/);
    await assert.rejects(
      sim.profile({ axis: 'z', bins: 1e6 }),
      /bins is 1000000; it must be a whole number from 1 to 2000/,
    );
    await assert.rejects(make().sim.profile({ axis: 'z' }), /there are no spheres/);
  });

  it('show the linear velocity of simple shear, and no kinetic stress in it', async () => {
    const { sim, material } = make({ law, periodic: cube(2 * side) });
    const shifted = cubicLattice([3, 3, 3], 4 * radius).map(({ position }) => ({
      position: add(position, [0, 0, 2 * radius]),
      radius,
      velocity: [0, 0.5, 0],
    }));
    sim.addSpheres(shifted, { material });
    sim.deform({ xz: { strainRate: 10 } });
    await sim.run({ steps: 100 });
    const [{ velocity }, { kineticStress }] = [
      await sim.profile({ axis: 'z', bins: 6 }),
      await sim.measure(),
    ];
    const heights = [0, 4, 4, 8, 8, 12].map((height) => height * radius);
    assertNear(
      velocity,
      heights.flatMap((height) => [10 * height, 0.5, 0]),
      1e-12,
    );
    assertNear(
      kineticStress.flat(),
      times(9, () => 0),
      1e-10,
    );
  });

  it('give the kinetic stress of two streams', async () => {
    const { sim, material } = make({ law, periodic: cube(1) });
    sim.addSpheres(
      [-1, 1].map((sign) => ({ position: [0, sign / 4, 0], radius, velocity: [5 + sign, 0, 2 * sign] })),
      { material },
    );
    assertNear(
      (await sim.measure()).kineticStress.flat(),
      scale([1, 0, 2, 0, 0, 0, 2, 0, 4], -2 * mass),
      1e-12,
    );
  });

  it('give the fractions that pass each sieve', async () => {
    const { sim, material } = make({ law });
    assert.equal((await sim.sizeDistribution()).diameter.length, 0);
    sim.addSpheres(
      [1, 1, 2, 3].map((size, index) => ({ position: [index, 0, 0], radius: size / 1000 })),
      { material },
    );
    const sieved = await sim.sizeDistribution({ diameters: [0.001, 0.002, 0.005, 0.006] });
    assertNear(sieved.byNumber, [0, 0.5, 0.75, 1], 0);
    assertNear(sieved.byMass, [0, 2 / 37, 10 / 37, 1], 1e-15);
    const { diameter, byMass } = await sim.sizeDistribution();
    assertNear(
      [diameter.length, diameter[0], diameter[49], byMass[0], byMass[49]],
      [50, 0.002, 0.006, 2 / 37, 1],
      1e-15,
    );
    await assert.rejects(sim.sizeDistribution({ diameters: [2, 1] }), /rising numbers/);
  });
});
