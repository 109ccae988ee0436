import assert from 'node:assert/strict';
import { springDashpot, type Law } from '../../src/index.js';
import { drivenContact } from './driven-contact.js';
import {
  addPlanes,
  addTarget,
  assertAllWithin,
  assertRelative,
  assertWithin,
  closeAll,
  cubicLattice,
  g,
  grain,
  gravity,
  laws,
  mass,
  radius,
  restingSphere,
  start,
} from './helpers.js';

const overlap = 1e-4;
const spacing = 2 * radius - overlap;

/** Between two equal free spheres, with no dashpot. */
function pairForce(law: Law, depth: number): number {
  if (law.kind === 'cundallStrack') return grain.young * radius * depth;
  if (law.contactTime) return (mass / 2) * (Math.PI / law.contactTime) ** 2 * depth;
  if (law.kind === 'springDashpot') return grain.normalStiffness * depth;
  return (((2 / 3) * grain.young) / (1 - grain.poisson ** 2)) * Math.sqrt(radius / 2) * depth ** 1.5;
}

describe('measure', () => {
  afterEach(closeAll);

  for (const [name, law] of laws) {
    it(`gives the stress and energy of a periodic lattice, pressed unequally along its axes: ${name}`, async () => {
      const depths = [overlap, 2 * overlap, 3 * overlap];
      const sides = depths.map((depth) => 2 * radius - depth);
      const periodic = { x: 3 * sides[0], y: 4 * sides[1], z: 5 * sides[2] };
      const { sim, material } = start({ law, periodic }, { restitution: 1 });
      const spheres = cubicLattice([3, 4, 5], 1).map(({ position }) => ({
        position: position.map((part, axis) => part * sides[axis]),
        radius,
      }));
      sim.addSpheres(spheres, { material });
      const measured = await sim.measure();

      const cell = sides[0] * sides[1] * sides[2];
      const [x, y, z] = depths.map((depth, axis) => (-pairForce(law, depth) * sides[axis]) / cell);
      assertAllWithin(measured.stress.flat(), [x, 0, 0, 0, y, 0, 0, 0, z], -1e-9 * x, 'the stress');
      const exponent = law.kind === 'hertzMindlin' ? 1.5 : 1;
      const energy = depths.reduce(
        (sum, depth) => sum + (60 * pairForce(law, depth) * depth) / (exponent + 1),
        0,
      );
      assertRelative(measured.elasticEnergy, energy, 1e-9, 'the elastic energy');
      assert.deepEqual([measured.spheres, measured.contacts, measured.wallContacts], [60, 180, 0]);
      assertRelative(measured.volume, 60 * cell, 1e-12, 'the volume');
      assertRelative(measured.solidVolume, (60 * mass) / grain.density, 1e-12, 'the solid volume');
      assertRelative(measured.mass, 60 * mass, 1e-12, 'the mass');
      assertWithin(measured.unbalancedForce, 0, 1e-9, 'the unbalanced force');
    });
  }

  it('gives the stress of a walled lattice as the force on a wall over its area', async () => {
    const { sim, material } = start({ law: springDashpot() });
    const side = 3 * spacing - overlap;
    const walls = addPlanes(sim, material, [side, side, side]);
    const spheres = cubicLattice([3, 3, 3], spacing).map(({ position }) => ({
      position: position.map((part) => part - overlap / 2),
      radius,
    }));
    sim.addSpheres(spheres, { material });
    const measured = await sim.measure();

    const force = 9 * grain.normalStiffness * overlap;
    const stress = -force / side ** 2;
    assertAllWithin(measured.stress.flat(), [stress, 0, 0, 0, stress, 0, 0, 0, stress], -1e-9 * stress);
    assertAllWithin(await walls[1].force(), [force, 0, 0], 1e-9 * force);
    assertRelative(measured.volume, side ** 3, 1e-12, 'the volume');
    assert.deepEqual([measured.contacts, measured.wallContacts], [108, 54]);
    assertWithin(measured.unbalancedForce, 0, 1e-9, 'the unbalanced force');
  });

  it('puts the force in the rows of the stress, and the branch in its columns', async () => {
    const { sim, move, force } = drivenContact(springDashpot(), 'fixed sphere', overlap);
    await move([0, 0, 0], [0, 1e-3, 0]);
    const { stress, volume } = await sim.measure();
    const [x, , z] = (await force()).map((part) => (-part * spacing) / volume);
    assert.ok(x < 0);
    assertAllWithin(stress.flat(), [0, 0, x, 0, 0, 0, 0, 0, z], -1e-9 * z);
  });

  it('gives the unbalanced force: 1 in free fall, net over contact force when pressed, 0 at rest', async () => {
    const { sim, material } = start({ law: springDashpot(), gravity });
    addTarget(sim, material, 'wall');
    sim.addSpheres([{ position: [0, 0, 1], radius }], { material });
    assert.equal((await sim.measure()).unbalancedForce, 1);
    sim.addSpheres(
      [
        { position: [0, 0, radius - overlap], radius },
        { position: [0, 0, 2], radius, fixed: true },
      ],
      { material },
    );
    const [contact, weight] = [grain.normalStiffness * overlap, mass * g];
    assertRelative((await sim.measure()).unbalancedForce, (weight + (contact - weight)) / 2 / contact, 1e-9);

    const resting = await restingSphere({ law: springDashpot() });
    assertWithin((await resting.sim.measure()).unbalancedForce, 0, 1e-9);
    assertAllWithin(await resting.wall.force(), [0, 0, -weight], 1e-9);
  });

  it('gives the kinetic energy of the spheres that are not fixed', async () => {
    const { sim, material } = start({ law: springDashpot() });
    const moving = { velocity: [1, 2, 2], angularVelocity: [20, 30, 60] };
    sim.addSpheres(
      [
        { position: [0, 0, 0], radius, ...moving },
        { position: [1, 0, 0], radius: 2 * radius, ...moving },
        { position: [2, 0, 0], radius, ...moving, fixed: true },
      ],
      { material },
    );
    const { translationalEnergy, rotationalEnergy, kineticEnergy } = await sim.measure();
    const [along, about] = [((1 + 8) * mass * 3 ** 2) / 2, (1 + 32) * 0.2 * mass * (70 * radius) ** 2];
    assertAllWithin(
      [translationalEnergy, rotationalEnergy, kineticEnergy],
      [along, about, along + about],
      1e-14,
    );
  });
});
