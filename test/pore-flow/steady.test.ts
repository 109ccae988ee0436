import assert from 'node:assert/strict';
import fc from 'fast-check';
import { add, assertNear, radius, row, scale, simulations, times } from '../engine/scenes.js';
import { law } from '../loading/samples.js';
import { cubicLattice } from '../physics/helpers.js';
import { api } from './api.js';
import { bed, faces, scattered, solved, totalOf, viscosity, volumeOf } from './beds.js';
import { compareFlow } from './reference.js';

const { poreFlow, cylinder, translation, conveyor } = api;
const upward = { 'z-': 100, 'z+': 0 };

describe('Steady pore flow', () => {
  const make = simulations();

  for (const variant of ['slip', 'no_slip']) {
    it(`agrees with Yade's, with ${variant}`, async () => {
      const { pores, force, balance, ...rest } = await compareFlow(api, variant);
      assert.equal(pores, 0);
      assertNear(force, 0, 1e-3, 'the force on a sphere');
      assertNear(balance, 0, 1e-12, 'the sum of the forces');
      for (const [name, error] of Object.entries(rest)) assertNear(error, 0, 1e-4, name);
    });
  }

  it('conserves volume and momentum in any bed, and keeps the pressure within its bounds', async () => {
    const property = fc.asyncProperty(
      fc.nat(),
      fc.constantFrom('', 'x', 'xy'),
      fc.boolean(),
      async (seed, periodic, slip) => {
        const { sim, sides } = bed(make, { seed, periodic, counts: [3, 4, 4] });
        const flow = await solved(sim, poreFlow({ viscosity, slip, pressure: upward }));
        const fluxes = await Promise.all(faces.map((face) => flow.flux(face)));
        assert.ok(fluxes[4] > 0);
        assertNear(fluxes, [0, 0, 0, 0, fluxes[4], -fluxes[4]], 1e-9 * fluxes[4]);
        const onFaces = (await Promise.all(faces.map((face) => flow.force(face)))).reduce(add);
        const load = 100 * sides[0] * sides[1];
        assertNear(add(totalOf((await sim.particles()).fluidForce), onFaces), [0, 0, 0], 1e-10 * load);
        assertNear(await flow.force('z-'), [0, 0, -load], 1e-10 * load);
        const random = scattered([3, 4, 4], seed + 1).map(({ position }) => position);
        assertNear(
          await flow.pressureAt(random),
          times(48, () => 50),
          50 + 1e-9,
        );
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 25 });
  });

  it('has a permeability that scales with the square of the unit of length', async () => {
    const permeabilities = [];
    for (const unit of [1, 1e-4, 1e3]) {
      const { sim, material } = make({ law });
      sim.addFaces({ min: [0, 0, 0], max: scale([8, 8, 8], radius * unit) }, { material });
      sim.addSpheres(
        scattered([4, 4, 4]).map((sphere) => ({
          position: scale(sphere.position, unit),
          radius: sphere.radius * unit,
        })),
        { material, fixed: true },
      );
      permeabilities.push(
        (await (await solved(sim, poreFlow({ viscosity, pressure: upward }))).permeability()) / unit ** 2,
      );
    }
    assertNear(scale(permeabilities, 1 / permeabilities[0]), [1, 1, 1], 1e-11);
  });

  it('gives a cubic crystal the permeability of Stokes flow to a third, however its ties are broken', async () => {
    const found = [];
    for (const [counts, periodic] of [
      [[3, 3, 3], 'xyz'],
      [[4, 2, 5], 'xyz'],
    ]) {
      const { sim } = bed(make, { counts, periodic, spheres: cubicLattice(counts, 2 * radius) });
      found.push(
        await (await solved(sim, poreFlow({ viscosity, pressureGradient: [3, -2, 1] }))).permeability('z'),
      );
    }
    // Touching spheres bear 42.1 times Stokes' drag (Zick and Homsy 1982).
    const stokes = (2 * radius) ** 3 / (6 * Math.PI * radius * 42.1);
    assertNear(scale(found, 1 / stokes), [1, 1], 0.34);
    assertNear(found[1] / found[0], 1, 1e-4);
  });

  it("is exactly Darcy's with a prescribed permeability", async () => {
    const permeability = 3e-11;
    for (const periodic of ['', 'xy']) {
      const { sim, sides } = bed(make, { periodic });
      const flow = await solved(sim, poreFlow({ viscosity, permeability, pressure: upward }));
      const velocity = (permeability * 100) / (viscosity * sides[2]);
      assertNear((await flow.flux('z-')) / (velocity * sides[0] * sides[1]), 1, 1e-9);
      assertNear((await flow.summary()).darcyVelocity[2], velocity, 1e-9 * velocity);
      const { position, pressure } = await flow.pressureProfile({ axis: 'z', bins: 4 });
      assertNear(
        pressure,
        position.map((z) => 100 * (1 - z / sides[2])),
        8,
      );
    }
  });

  it('is driven by a mean gradient in a periodic cell, wherever that starts and however it leans', async () => {
    const gradient = [300, 0, -1000];
    const [spheres, side] = [scattered([4, 4, 4]), 8 * radius];
    const results = [];
    for (const [shift, lean] of [
      [0, 0],
      [0.37, 0],
      [0, 1],
    ]) {
      const { sim, material } = make({
        law,
        cell: [
          [side, 0, 0],
          [0, side, 0],
          [lean * side, 0, side],
        ],
      });
      sim.addSpheres(
        spheres.map((sphere) => ({
          ...sphere,
          position: sphere.position.map((part) => part + shift * side),
        })),
        { material, fixed: true },
      );
      const flow = await solved(sim, poreFlow({ viscosity, pressureGradient: gradient, initialPressure: 7 }));
      const { fluidForce } = await sim.particles();
      assertNear(totalOf(fluidForce), scale(gradient, -(side ** 3)), 1e-10);
      const [here, beyond] = await flow.pressureAt([
        [0.01, 0.01, 0.01],
        [0.01 + side, 0.01, 0.01 - 2 * side],
      ]);
      assertNear(beyond - here, side * (gradient[0] - 2 * gradient[2]), 1e-9);
      results.push([(await flow.permeability('z')) / radius ** 2, ...fluidForce]);
    }
    for (const result of results.slice(1)) assertNear(result, results[0], 1e-9);
  });

  it('takes a flux on a face, and injection by rate or by pressure', async () => {
    const { sim, sides } = bed(make);
    const flow = await solved(sim, poreFlow({ viscosity, pressure: upward }));
    const [flux, point] = [await flow.flux('z-'), [0.04, 0.04, 0.04]];
    const next = (changes) => (flow.update(changes), sim.run({ steps: 1 }));
    await next({ pressure: { 'z+': 20 }, flux: { 'z-': 2 * flux, 'x-': 0 } });
    assertNear([await flow.facePressure('z-'), await flow.flux('z+')], [220, -2 * flux], 1e-9);

    await next({ flux: undefined, injection: [{ point, rate: flux }] });
    const [byRate] = (await flow.summary()).injection;
    assertNear([await flow.flux('z+'), await flow.flux('z-'), byRate.rate], [-flux, 0, flux], 1e-9 * flux);
    assertNear(await flow.pressureAt([point]), [byRate.pressure], 1e-9);
    await next({ injection: [{ point, pressure: byRate.pressure }] });
    assertNear((await flow.summary()).injection[0].rate, flux, 1e-9 * flux);
    assertNear(
      (await flow.permeability()) / ((flux * viscosity * sides[2]) / (100 * sides[0] * sides[1])),
      1,
      1e-9,
    );
    await next({ pressure: { 'z+': 0, 'x-': 0 } });
    await assert.rejects(flow.permeability(), /no single direction/);
    assertNear((await flow.permeability('y')) / (await flow.permeability('x')), 1, 0.2);
  });

  it('follows a pressure that varies in time', async () => {
    const { sim } = bed(make, { timeStep: 1e-3 });
    await sim.run({ steps: 7 });
    const flow = sim.couple(
      poreFlow({
        viscosity,
        pressure: { 'z-': { amplitude: 10, frequency: 5 }, 'z+': { time: [0, 1], value: [1, 101] } },
      }),
    );
    await sim.run({ steps: 31 });
    assertNear(
      [await flow.facePressure('z-'), await flow.facePressure('z+')],
      [10 * Math.sin(0.3 * Math.PI), 4],
      1e-9,
    );
  });

  it('is hydrostatic under gravity, and buoys the spheres', async () => {
    const { sim, sides, spheres, volume } = bed(make, { gravity: [0, 0, -10] });
    const flow = await solved(sim, poreFlow({ viscosity, density: 1000, pressure: { 'z+': 5 } }));
    assertNear(await flow.pressureAt([[0.03, 0.03, 0.02]]), [5 + 1e4 * (sides[2] - 0.02)], 1e-8);
    assertNear(
      (await sim.particles()).fluidForce,
      spheres.flatMap((sphere) => [0, 0, 1e4 * volumeOf([sphere])]),
      1e-11,
    );
    assertNear(
      [(await flow.force('z-'))[2], await flow.flux('z+')],
      [-1e4 * volume - 5 * sides[0] * sides[1], 0],
      1e-9,
    );
    assertNear(await flow.facePressure('x-'), 5 + 5e3 * sides[2], 1);

    // Equal pressures at both ends let it drain by its own weight.
    flow.update({ pressure: { 'z-': 0, 'z+': 0 }, permeability: 1e-9 });
    await sim.run({ steps: 1 });
    assertNear(
      [(await flow.summary()).darcyVelocity[2], (await flow.permeability()) / 1e-9],
      [-1e-2, 1],
      1e-9,
    );
  });

  it('is driven by spheres and faces that move', async () => {
    const velocity = [0, 0, 1e-3];
    const { sim, sides, walls } = bed(make, {
      spheres: scattered([4, 4, 5]).map((sphere) => ({ ...sphere, velocity })),
      periodic: 'xy',
    });
    const flow = await solved(sim, poreFlow({ viscosity, permeability: 1e-9, pressure: { 'z+': 0 } }));
    // The floor lets nothing follow the bed, so the fluid runs back through it.
    assertNear((await flow.facePressure('z-')) / ((-viscosity * 1e-3 * sides[2]) / 1e-9), 1, 1e-9);
    walls['z-'].setMotion(translation({ velocity }));
    await sim.run({ steps: 1 });
    assertNear(
      [await flow.facePressure('z-'), await flow.flux('z+')],
      [0, -1e-3 * sides[0] * sides[1]],
      1e-12,
    );
  });

  it('is dragged by a face that slides, unless it slips', async () => {
    const drags = [];
    for (const slip of [false, true]) {
      const { sim, walls } = bed(make, { periodic: 'xy' });
      walls['z+'].setMotion(conveyor({ velocity: [0.1, 0, 0] }));
      const flow = await solved(sim, poreFlow({ viscosity, slip }));
      drags.push((await flow.force('z+'))[0]);
      assertNear(
        totalOf((await sim.particles()).fluidForce)[0] + drags.at(-1) + (await flow.force('z-'))[0],
        0,
        1e-15,
      );
    }
    assert.ok(drags[0] < -1e-7);
    assertNear(drags[1], 0, 1e-18);
  });

  it('solves a large bed, in single precision with refinement, as it does its tile', async () => {
    const [tile, side] = [scattered([5, 5, 5]), 10 * radius];
    const results = [];
    for (const copies of [1, 5]) {
      const spheres = cubicLattice([copies, copies, copies], side).flatMap(({ position: centre }) =>
        tile.map((sphere) => ({
          ...sphere,
          position: sphere.position.map((part, axis) => part + centre[axis] - side / 2),
        })),
      );
      const { sim } = bed(make, { counts: times(3, () => 5 * copies), periodic: 'xyz', spheres });
      await solved(sim, poreFlow({ viscosity, pressureGradient: [0, 0, 1000] }));
      results.push((await sim.particles()).fluidForce.subarray(-3 * tile.length));
    }
    assertNear(results[1], results[0], 1e-7 * Math.abs(results[0][2]));
  });
});

describe('Pore flow in an odd scene', () => {
  const make = simulations();
  const fails = (sim, options, message) =>
    assert.rejects(solved(sim, poreFlow({ viscosity, ...options })), message);

  it('keeps the given mean pressure if nothing else sets its level', async () => {
    const spheres = scattered([4, 4, 5]).map((sphere, id) => ({
      ...sphere,
      velocity: [id === 21 ? 1 : 0, 0, 0],
    }));
    const { sim } = bed(make, { spheres });
    const flow = await solved(sim, poreFlow({ viscosity, initialPressure: 50 }));
    assertNear((await flow.summary()).meanPressure, 50, 1e-9);
    assert.ok(row((await sim.particles()).fluidForce, 21)[0] < 0, 'the fluid does not resist');
    flow.update({ flux: { 'x-': 1e-6, 'x+': -1e-6 } });
    await sim.run({ steps: 1 });
    assertNear(await flow.flux('x+'), -1e-6, 1e-15);
  });

  it('stops if a sealed incompressible fluid must change its volume, and can then go on', async () => {
    const { sim, walls } = bed(make);
    const flow = await solved(sim, poreFlow({ viscosity }));
    walls['z+'].setMotion(translation({ velocity: [0, 0, -1e-3] }));
    await assert.rejects(
      sim.run({ steps: 1 }),
      /incompressible and has no way in or out, but it would have to shrink/,
    );
    flow.update({ pressure: { 'z-': 0 } });
    await sim.run({ steps: 1 });
    assert.ok((await flow.flux('z-')) < 0);
    await fails(bed(make).sim, { flux: { 'z-': -1e-9 } }, /would have to swell/);
  });

  it('needs a condition on each side that has no wall, and then ends at the spheres', async () => {
    await fails(bed(make, { open: ['z+'] }).sim, { pressure: { 'z-': 1 } }, /no wall on its side 'z\+'/);
    const spheres = cubicLattice([3, 3, 3], 2 * radius);
    const fluxes = [];
    for (const open of [[], faces]) {
      const { sim } = bed(make, { counts: [3, 3, 3], spheres, open });
      const flux = Object.fromEntries(faces.slice(0, 4).map((face) => [face, 0]));
      fluxes.push(await (await solved(sim, poreFlow({ viscosity, pressure: upward, flux }))).flux('z-'));
    }
    assert.ok(fluxes[0] > 0);
    assertNear(fluxes[1] / fluxes[0], 1, 1e-6);
  });

  it('works with one sphere, and with a few in a wide periodic cell', async () => {
    const lone = bed(make, { counts: [2, 2, 2], spheres: [{ position: [0.02, 0.02, 0.02], radius }] });
    await solved(lone.sim, poreFlow({ viscosity, pressure: upward, slip: true }));
    assertNear((await lone.sim.particles()).fluidForce, [0, 0, 100 * 0.04 ** 2], 1e-12);
    const few = bed(make, { counts: [6, 6, 6], periodic: 'xyz', spheres: scattered([2, 1, 1]) });
    await solved(few.sim, poreFlow({ viscosity, pressureGradient: [0, 0, -1] }));
    assertNear(totalOf((await few.sim.particles()).fluidForce), [0, 0, few.volume], 1e-14);
  });

  it('names spheres that coincide or are hidden', async () => {
    const spheres = scattered([4, 4, 5]);
    await fails(
      bed(make, { spheres: [...spheres, spheres[5]] }).sim,
      {},
      /Spheres 5 and 80 have the same centre/,
    );
    const within = { position: add(spheres[21].position, [1e-4, 0, 0]), radius: radius / 10 };
    await fails(bed(make, { spheres: [...spheres, within] }).sim, {}, /poreFlow: sphere 80 is hidden/);
    await fails(bed(make, { spheres: [], timeStep: 1 }).sim, {}, /there are no spheres/);
  });

  it('does not ignore a wall in silence', async () => {
    const { sim, material } = bed(make);
    sim.addWall(cylinder({ from: [0.04, 0.04, 0], to: [0.04, 0.04, 0.1], radius: 1e-3 }), {
      material,
      name: 'probe',
    });
    await fails(sim, {}, /would pass through the wall 'probe'/);
    sim.uncouple('pores');
    const flow = await solved(sim, poreFlow({ viscosity, pressure: upward, permeableWalls: ['probe'] }));
    assert.ok((await flow.flux('z-')) > 0);
  });

  it('refuses faulty options and questions', async () => {
    const refused = [
      [{ viscosity: 0 }, /viscosity is 0; it must be a number above 0 \(Pa s\)/],
      [{ pressure: { top: 1 } }, /pressure\.top is 'top'; it must be one of 'x-'/],
      [{ pressure: { 'z+': NaN } }, /pressure on 'z\+' is NaN/],
      [{ pressure: upward, flux: { 'z+': 1 } }, /has both a pressure and a flux/],
      [{ injection: [{ point: [0, 0, 0] }] }, /needs either pressure or rate/],
      [{ compressibility: 1 }, /'compressibility' is not an option/],
    ];
    for (const [options, message] of refused)
      assert.throws(() => poreFlow({ viscosity, ...options }), message);
    await fails(
      bed(make, { periodic: 'z' }).sim,
      { pressure: upward },
      /z is periodic, so there is no face 'z-'/,
    );
    await fails(bed(make).sim, { pressureGradient: [1, 0, 0] }, /x is not periodic/);
    await fails(
      bed(make).sim,
      { injection: [{ point: [0, 0, 1], rate: 1 }] },
      /injection point 0 is outside the sample/,
    );
    await fails(
      bed(make).sim,
      { pressure: upward, injection: [{ point: [0.04, 0.04, 0], rate: 1 }] },
      /has a condition already, from a face/,
    );

    const [{ sim }, flow] = [bed(make), poreFlow({ viscosity })];
    await assert.rejects(flow.flux('z-'), /not coupled/);
    await assert.rejects(sim.couple(flow).flux('z-'), /Run at least one step first/);
    await sim.run({ steps: 1 });
    await assert.rejects(flow.flux('top'), /it must be one of 'x-'/);
    await assert.rejects(flow.pressureAt([0, 0, 0]), /give an array of \[x, y, z\]/);
    await assert.rejects(flow.pressureAt([[0, 0, 1]]), /\[ 0, 0, 1 \] is outside the sample/);
    await assert.rejects(flow.pressureProfile({ axis: 'z', bins: 2000 }), /one slab holds no pore/);
    assert.throws(() => flow.update({ viscosity: -1 }), /update: viscosity is -1/);
    assert.equal(await flow.flux('z-'), 0);
  });
});
