import assert from 'node:assert/strict';
import { box, cloud, region, sizes, translation } from '../../src/index.js';
import { meanVolume } from '../../src/pack/sizes.js';
import { assertNear, floor, grain, row, simulations, times } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertWithin, leastGap, sand, sandSizes, shiftsOf, sieveError, sum, volumeOf } from './checks.js';

const between = (min, max) => region.box({ min, max });
const layer = (from, to) => between([-Infinity, -Infinity, from], [Infinity, Infinity, to]);
const equal = sizes.constant({ radius: 0.005 });
const mouth = between([0, 0, 0.1], [0.1, 0.1, 0.15]);

describe('An inlet', () => {
  const make = simulations();

  it('gives 700 spheres in a second at 700 a second, with the same bits however the run is cut up', async () => {
    const hashes = [];
    for (const cuts of [[], [0.1234, 0.25, 0.5, 0.99999]]) {
      const { sim, material } = make({ gravity: [0, 0, -1] });
      const inlet = sim.addInlet({
        region: mouth,
        sizes: equal,
        material,
        numberRate: 700,
        velocity: [0, 0, -0.5],
      });
      if (cuts.length > 0) sim.every({ steps: 137 }, () => sim.measure());
      for (const time of [...cuts, 1]) {
        await sim.run({ time: Math.max(0, time - sim.time) });
        if (time === 0.25) assert.equal(inlet.count, 175);
      }
      const { spheres, mass } = await sim.measure();
      assert.deepEqual([inlet.count, spheres, inlet.backlog], [700, 700, 0]);
      assertNear(inlet.mass / mass, 1, 1e-12);
      hashes.push(await sim.stateHash());
    }
    assert.equal(hashes[0], hashes[1]);
  });

  it('meets a mass rate to within a sphere, and a sieve curve', async () => {
    const { sim, material } = make({}, { young: 1e4 });
    const inlet = sim.addInlet({ region: mouth, sizes: sandSizes, material, massRate: 0.5 });
    await sim.run({ time: 0.01 });
    const { radius, mass } = await sim.particles();
    const heaviest = grain.density * volumeOf(0.002);
    assertNear(
      [inlet.mass, sum(mass)],
      times(2, () => 0.005 - heaviest / 2),
      heaviest / 2,
    );
    assert.ok(sieveError(radius, sand) < 0.02);
  });

  it('meets a wide curve with few spheres if it knows their total', async () => {
    const totalMass = 1000.001 * grain.density * meanVolume(sandSizes);
    for (const total of [{ totalCount: 1000 }, { totalMass }]) {
      const { sim, material } = make({}, { young: 1e4 });
      const inlet = sim.addInlet({ region: mouth, sizes: sandSizes, material, numberRate: 7e4, ...total });
      await sim.run({ time: 0.02 });
      assert.deepEqual([inlet.count, inlet.stopped], [1000, true]);
      assertNear(inlet.mass / totalMass, 1, 1e-5);
      assert.ok(sieveError((await sim.particles()).radius, sand) < 0.02);
    }
  });

  it('sets the time step by its smallest sphere while it works', async () => {
    const { sim, material } = make();
    sim.addSpheres([{ position: [1, 1, 1], radius: 0.05 }], { material });
    const { timeStep } = await sim.measure();
    const inlet = sim.addInlet({ region: mouth, sizes: equal, material, numberRate: 1 });
    assertNear((await sim.measure()).timeStep / timeStep, 0.1, 1e-9);
    inlet.stop();
    assert.equal((await sim.measure()).timeStep, timeStep);
  });

  it('keeps clear of spheres, other inlets, moving walls and the images of all of them', async () => {
    const periodic = { x: 0.1 };
    const { sim, material } = make({ periodic });
    const space = between([0, 0, 0], [0.1, 0.1, 0.1]);
    const bed = await cloud({
      region: between([0.08, 0, 0.04], [0.12, 0.1, 0.1]),
      sizes: sizes.constant({ radius: 0.001 }),
      count: 100,
    });
    sim.addSpheres(bed, { material });
    sim.addWall(floor, { material, motion: translation({ velocity: [0, 0, 2] }) });
    sim.addWall(box({ min: [-0.052, -1, -1], max: [-0.05, 1, 1] }), { material });
    const given = { region: space, sizes: equal, material, numberRate: 1e4, interval: 0.01 };
    const inlets = [sim.addInlet(given), sim.addInlet(given)];
    await sim.run({ time: 0.01 });
    assert.deepEqual(
      inlets.map(({ count }) => count),
      [100, 100],
    );
    const all = await sim.particles();
    assert.ok(leastGap(all, shiftsOf([[0.1, 0, 0]])) >= 0);
    const fresh = times(200, (at) => row(all.position, 100 + at));
    assert.ok(fresh.every(([x, , z]) => z >= 0.025 && Math.abs(x - 0.049) >= 0.006));
    assert.ok(fresh.some(([x]) => x < 0.005 || x > 0.095));
  });

  it('fills a skewed cell without overlaps', async () => {
    const cell = [
      [0.1, 0, 0],
      [0.045, 0.1, 0],
      [-0.03, 0.02, 0.08],
    ];
    for (const space of [layer(0.02, 0.06), between([0, 0, 0.02], [0.1, 0.1, 0.06])]) {
      const { sim, material } = make({ cell });
      sim.addInlet({ region: space, sizes: equal, material, numberRate: 6000 });
      await sim.run({ time: 0.02 });
      const all = await sim.particles();
      assert.equal(all.count, 120);
      assert.ok(leastGap(all, shiftsOf(cell)) >= -1e-15);
      assertWithin(all, [-1, -1, 0.02], [1, 1, 0.06]);
    }
  });

  it('warns when it is choked, and makes up its backlog without favouring a size', async () => {
    const { sim, material } = make();
    const mixed = sizes.bimodal({ smallRadius: 0.003, largeRadius: 0.01, largeFraction: 0.1, by: 'number' });
    const small = between([0, 0, 0], [0.04, 0.04, 0.04]);
    const inlet = sim.addInlet({ region: small, sizes: mixed, material, numberRate: 1e4, totalCount: 200 });
    const { warnings } = await withWarnings(() => sim.run({ time: 0.03 }));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /inlet 'inlet 0' has no room.*behind its rate/);
    assert.ok(inlet.backlog > 100);
    assert.equal(inlet.count + inlet.backlog, 200);
    const outlet = sim.addOutlet({ region: small });
    await sim.run({ until: () => outlet.count === 200, time: 2 });
    assert.deepEqual([inlet.count, inlet.backlog, inlet.stopped, outlet.count], [200, 0, true, 200]);
    assertNear(outlet.mass / grain.density, 20 * volumeOf(0.01) + 180 * volumeOf(0.003), 1e-15);
  });

  it('refuses bad input, and a rate in the wrong unit', async () => {
    const { sim, material } = make({ periodic: { x: 0.05 } });
    const given = { region: mouth, sizes: equal, material, numberRate: 1 };
    const refusals = [
      [{ massRate: 1 }, /either numberRate or massRate/],
      [{ region: layer(0, 1) }, /no end along y/],
      [{ region: between([0, 0, 0], [1, 1, 0.009]) }, /too narrow/],
      [{ region: between([0, 0, 0], [1000, 1, 1]) }, /20000 periodic cells/],
      [{ sizes: sizes.constant({ radius: 0.02 }) }, /two diameters/],
      [{ material: undefined }, /material is undefined/],
    ];
    for (const [change, message] of refusals)
      assert.throws(() => sim.addInlet({ ...given, ...change }), message);
    assert.deepEqual(sim.inlets, []);
    sim.addInlet({ ...given, numberRate: 1e15 });
    await assertRefused(sim.run({ time: 1 }), /spheres in one batch/);
  });
});

describe('An outlet', () => {
  const make = simulations();
  const column = (speed) =>
    times(10, (at) => ({
      position: [0.01, 0.02 * at, 0.005 + 0.01 * at],
      radius: 0.005,
      velocity: [0, 0, -speed],
    }));

  it('removes and counts each sphere once, inside a region or outside it', async () => {
    const { sim, material } = make();
    sim.addSpheres(column(1), { material });
    const outlets = [
      sim.addOutlet({ region: between([-1, 0.03, -1], [1, 1, 0]) }),
      sim.addOutlet({ region: layer(0, 1), outside: true }),
    ];
    await sim.run({ time: 0.05 });
    assert.deepEqual(
      outlets.map(({ count }) => count),
      [3, 2],
    );
    assertNear(outlets[0].mass, 3 * grain.density * volumeOf(0.005), 1e-15);
    for (const outlet of outlets) outlet.stop();
    await sim.run({ time: 0.05 });
    assert.deepEqual([...(await sim.particles()).id], [5, 6, 7, 8, 9]);
  });

  it('takes a sphere whose periodic image is in it', async () => {
    const { sim, material } = make({ periodic: { x: 0.1 } });
    sim.addSpheres(column(0), { material });
    const outlet = sim.addOutlet({ region: between([0.09, -1, -1], [0.12, 0.05, 1]) });
    await sim.run({ steps: 1 });
    assert.equal(outlet.count, 3);
  });

  it('warns if spheres can leap over it', async () => {
    const { sim, material } = make();
    sim.addSpheres(column(2), { material });
    sim.addOutlet({ region: layer(-0.011, -0.01) });
    sim.addOutlet({ region: layer(-0.2, -0.1) });
    const { warnings } = await withWarnings(() => sim.run({ time: 0.2 }));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /'outlet 0' may miss spheres/);
  });
});
