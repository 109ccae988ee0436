import fc from 'fast-check';
import assert from 'node:assert/strict';
import { add as plus, assertNear, cross, scale, times } from '../engine/scenes.js';
import { api } from './api.js';
import { add, catalogue, quaternion, row, size, stone, withSimulation } from './catalogue.js';

const { cundallStrack, plane } = api;

async function totals(sim) {
  const { count, mass, position, velocity, angularVelocity, angularMomentum, radius } = await sim.particles();
  const sum = (of) => times(count, of).reduce(plus);
  const momentum = (index) => scale(row(velocity, index), mass[index]);
  const own = (index) =>
    angularMomentum
      ? row(angularMomentum, index)
      : scale(row(angularVelocity, index), 0.4 * mass[index] * radius[index] ** 2);
  return [
    ...sum((index) => [mass[index], ...scale(row(position, index), mass[index] / size)]),
    ...sum(momentum),
    ...sum((index) => scale(plus(own(index), cross(row(position, index), momentum(index))), 1 / size)),
  ];
}

/** Spheres in a row between two planes, each under the mean stress that it returns. */
async function squeeze(sim, material, count) {
  for (const side of [-1, 1])
    sim.addWall(plane({ point: [0, 0, 0.999 * side * size], normal: [0, 0, -side] }), { material });
  sim.addSpheres(
    times(count, (index) => ({ position: [3 * size * index, 0, 0], radius: size })),
    { material },
  );
  return -(await sim.particleStresses()).stress[8];
}

describe('Breakage', () => {
  for (const name of ['sphere', 'clump', 'polyhedron', 'volumePolyhedron', 'mixedClump']) {
    it(`keeps the mass, centre, momentum and angular momentum of a ${name}, and in the end its volume`, () => {
      const three = fc.tuple(
        ...times(3, () => fc.integer({ min: 1, max: 99 }).map((part) => part / 50 - 0.99)),
      );
      const check = (axis, velocity, spin) =>
        withSimulation(api, { law: cundallStrack() }, async (sim) => {
          const material = sim.addMaterial(stone);
          const given = {
            position: [0, 0, 0],
            orientation: quaternion(axis, 1),
            velocity,
            angularVelocity: scale(spin, 50),
          };
          add(sim, catalogue(api)[name], given, material);
          let wall;
          for (let height = 1.6 * size; (await sim.contacts()).count === 0; height -= 0.031 * size) {
            wall?.remove();
            wall = sim.addWall(plane({ point: [0, 0, -height], normal: [0, 0, 1] }), { material });
          }
          const [before, { solidVolume }] = [await totals(sim), await sim.measure()];
          const [broken] = await sim.breakGrains({
            material,
            compressiveStrength: 1e-6,
            minDiameter: size,
            growthSteps: 300,
          });
          wall.remove();
          assert.deepEqual((await sim.particles()).id, broken.fragments);
          assert.ok(broken.id === 0 && broken.fragments.length > 1);
          assertNear(await totals(sim), before, 1e-14);
          assertNear(
            (await sim.contacts()).overlap.reduce((a, b) => Math.max(a, b), 0),
            0,
            1e-9 * size,
          );
          await sim.run({ steps: 301 });
          assertNear((await sim.measure()).solidVolume / solidVolume, 1, 1e-9);
          assertNear((await totals(sim)).slice(4, 7), before.slice(4, 7), 1e-13);
        });
      return fc.assert(fc.asyncProperty(three, three, three, check), { seed: 9, numRuns: 3 });
    });
  }

  it('comes at the strength, and spares small grains and other materials', () =>
    withSimulation(api, { law: cundallStrack() }, async (sim) => {
      const [material, other] = [sim.addMaterial(stone), sim.addMaterial(stone)];
      const stress = await squeeze(sim, material, 1);
      const count = async (options) =>
        (
          await sim.breakGrains({
            material,
            minDiameter: size,
            compressiveStrength: 0.99 * stress,
            ...options,
          })
        ).length;
      for (const options of [
        { compressiveStrength: 1.01 * stress },
        { minDiameter: 2.01 * size },
        { material: other },
      ])
        assert.equal(await count(options), 0);
      assert.equal(await count({}), 1);
    }));

  it("follows Weibull's chance of survival, with its effect of size", async () => {
    for (const [load, diameter] of [
      [1, 2 * size],
      [0.8, 2 * size],
      [0.8, 1.5 * size],
    ]) {
      await withSimulation(api, { law: cundallStrack() }, async (sim) => {
        const material = sim.addMaterial(stone);
        const compressiveStrength = (await squeeze(sim, material, 1000)) / load;
        const broken = await sim.breakGrains({
          material,
          compressiveStrength,
          minDiameter: size,
          weibull: { modulus: 4, diameter },
        });
        assertNear(1 - broken.length / 1000, Math.exp(-(((2 * size) / diameter) ** 3) * load ** 4), 0.04);
      });
    }
  });

  it('refuses a shape that cannot break, and keeps it', () =>
    withSimulation(api, { law: cundallStrack() }, async (sim) => {
      const material = sim.addMaterial(stone);
      sim.addWall(plane({ point: [0, 0, -0.69 * size], normal: [0, 0, 1] }), { material });
      add(sim, catalogue(api).ellipsoid, { position: [0, 0, 0] }, material);
      await assert.rejects(
        sim.breakGrains({ material, compressiveStrength: 1, minDiameter: size }),
        /grain 0 .* only spheres, clumps/,
      );
      await assert.rejects(
        sim.breakGrains({ material, minDiameter: size }),
        /give tensileStrength, compressiveStrength/,
      );
      assert.equal((await sim.particles()).count, 1);
    }));
});
