import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertNear, floor, grain, mass, radius, simulations } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';
import { api } from './api.js';
import { cantilever, loadings, rockStrength } from './bonded.js';

const {
  acousticEvents,
  bond,
  compose,
  cubicLattice,
  cundallStrack,
  hertzMindlin,
  mesh,
  region,
  translation,
} = api;
const area = Math.PI * radius ** 2;
const stiffness = grain.young * radius;
const strengths = { tensileStrength: 1e4, cohesion: 2e4 };
const cemented = compose(cundallStrack(), bond.cohesive(strengths));
const row = (...places) => places.map((x) => ({ position: [x * radius, 0, 0], radius, fixed: true }));
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('Bonds', () => {
  const start = simulations();

  it('make a cantilever that follows beam theory', async () => {
    for (const [name, error] of Object.entries(await cantilever(api, 8))) assertNear(error, 0, 0.02, name);
  });

  it("make a rock of Yade's strength", async () => {
    const { test, inYade } = JSON.parse(
      readFileSync(new URL('../fixtures/laws/rock.json', import.meta.url), 'utf8'),
    );
    for (const [name, loading] of Object.entries(loadings)) {
      const { strength, bonds } = await rockStrength(api, test, loading);
      assert.equal(bonds, inYade[name].bonds);
      assertNear(strength / inYade[name].strength, 1, 0.05, name);
    }
  });

  for (const ranks of [1, 2]) {
    it(`join the neighbours of a periodic crystal, shell by shell, on ${ranks} ranks`, async () => {
      const side = 16 * radius;
      const { sim, material } = start({ law: cemented, periodic: { x: side, y: side, z: side }, ranks });
      const box = region.box({ min: [0, 0, 0], max: [side, side, side].map((length) => length * 1.001) });
      const count = sim.addSpheres(await cubicLattice({ region: box, radius }), { material }).length;
      assert.equal(count, 512);
      assert.equal(await sim.addBonds(), 3 * count);
      assert.equal(await sim.addBonds(), 0);
      await sim.run({ steps: 3 });
      assert.equal(await sim.addBonds({ within: 1.5 }), 6 * count);
      assert.equal(await sim.addBonds({ within: 1.8 }), 4 * count);
      assert.equal(
        await sim.addBonds({
          pairs: [
            [0, 1],
            [3, 0],
            [0, 3],
          ],
        }),
        1,
      );
      await sim.run({ steps: 3 });
      const contacts = await sim.contacts();
      assert.equal(sum(contacts.bond), 13 * count + 1);
      assert.ok(contacts.force.every((force) => Math.abs(force) < 1e-9));
      await assertRefused(sim.addBonds({ within: 4 }), /could meet another twice/);
      await assertRefused(sim.addBonds({ pairs: [[0, 4]] }), /spheres 0 and 4 are 0\.0800 m apart/);
      assert.equal((await sim.contacts()).count, contacts.count);
    });
  }

  it('take over a loaded contact as it is, or relax it, in a run that began with a plain law', async () => {
    for (const relaxed of [false, true]) {
      const { sim, material } = start({ law: cundallStrack(), timeStep: 1e-5, energyLedger: true });
      sim.addSpheres(row(0, 1.9999), { material });
      sim.updateSpheres([0, 1], { angularVelocity: [0, 0.01, 0] });
      await sim.run({ steps: 100 });
      sim.updateSpheres([0, 1], { angularVelocity: [0, 0, 0] });
      await sim.run({ steps: 1 });
      const before = await sim.contacts();
      sim.setLaw(cemented);
      await sim.addBonds({ relaxed });
      await sim.run({ steps: 10 });
      assert.ok(before.shearForce[0] > 1e-3);
      assertNear(
        [...(await sim.contacts()).force],
        [...before.force].map((force) => (relaxed ? 0 : force)),
        1e-6,
      );
      const { imbalance, friction, appliedWork } = await sim.energy();
      assertNear([imbalance / appliedWork, friction / appliedWork], [0, 0], 0.02);
    }
  });

  it('log where, when and how each has broken, and can be made again', async () => {
    const { sim, material } = start({ law: cemented, timeStep: 1e-5 });
    sim.addSpheres(row(0, 2, 4), { material });
    await sim.addBonds();
    sim.updateSpheres(0, { velocity: [-0.01, 0, 0] });
    sim.updateSpheres(2, { velocity: [0, 0.03, 0] });
    await sim.run({ time: 0.01 });
    const cracks = await sim.cracks();
    const [pull, shear] = [1e4 * area, 2e4 * area];
    assert.deepEqual(
      [[...cracks.first], [...cracks.second], [...cracks.mode]],
      [
        [0, 1],
        [1, 2],
        [1, 2],
      ],
    );
    assertNear([...cracks.time], [pull / stiffness / 0.01, shear / (0.3 * stiffness) / 0.03], 1e-4);
    assertNear([...cracks.energy], [pull ** 2 / (2 * stiffness), shear ** 2 / (0.6 * stiffness)], 2e-5);
    assertNear([...cracks.point], [radius, 0, 0, 3 * radius, 0, 0], 2e-4);
    assertNear([...cracks.area], [area, area], 1e-15);
    assert.equal((await sim.contacts()).count, 0);
    assert.equal(await sim.addBonds({ within: 1.1 }), 2);
  });

  it("have strengths of Weibull's distribution", async () => {
    const { sim, material } = start({ law: cemented, timeStep: 1e-5 });
    const count = 2000;
    const spheres = Array.from({ length: 2 * count }, (_, id) => ({
      position: [2 * radius * (id % 2), 4 * radius * Math.floor(id / 2), 0],
      velocity: [0.01 * (id % 2), 0, 0],
      radius,
    }));
    sim.addSpheres(spheres, { material, fixed: true });
    await sim.addBonds({ weibull: { modulus: 3, seed: 2 } });
    await sim.run({ time: 0.01 });
    const { time } = await sim.cracks();
    assert.equal(time.length, count);
    const shares = time.map((when) => 1 - Math.exp(-(((0.01 * when * stiffness) / (1e4 * area)) ** 3)));
    // Kolmogorov's test, at 1%.
    assertNear(
      [...shares],
      Array.from(shares, (_, rank) => (rank + 0.5) / count),
      1.63 / Math.sqrt(count),
    );
  });

  it('hang a sphere from a wall, and crack when that slides from under it', async () => {
    const law = compose(hertzMindlin(), bond.parallel({ young: 1e7 }));
    const { sim, material } = start({ law, gravity: [0, 0, 9.81], damping: 0.5 });
    const wall = sim.addWall(floor, { material });
    sim.addSpheres([{ position: [0, 0, 1.2 * radius], radius }], { material });
    assert.equal(await sim.addBonds({ walls: [wall] }), 0);
    assert.equal(await sim.addBonds({ walls: [wall], within: 1.3 }), 1);
    await sim.run({ steps: 3000 });
    assertNear(await wall.force(), [0, 0, 9.81 * mass], 1e-9);
    assertNear((await sim.particles()).position[2], 1.2 * radius * (1 + (9.81 * mass) / (1e7 * area)), 1e-12);
    sim.updateSpheres(0, { fixed: true });
    wall.setMotion(translation({ velocity: [0, 0, -1] }));
    await sim.run({ time: 0.01 });
    const { count, againstWall } = await sim.cracks();
    assert.deepEqual([count, againstWall[0], await wall.force()], [1, 1, [0, 0, 0]]);
  });

  it('go with their part when the law changes', async () => {
    const { sim, material } = start({ law: cemented });
    sim.addSpheres(row(0, 2.2), { material });
    await sim.addBonds({ within: 1.2 });
    await sim.run({ steps: 2 });
    sim.setLaw(compose(cundallStrack(), bond.cohesive({ ...strengths, tensileStrength: 1 })));
    assert.equal((await sim.contacts()).count, 1);
    sim.setLaw(cundallStrack());
    await sim.run({ steps: 2 });
    sim.setLaw(cemented);
    assert.equal((await sim.contacts()).count, 0);
  });

  it('refuse what cannot be bonded', async () => {
    const { sim, material } = start({ law: cundallStrack() });
    const other = sim.addMaterial(grain);
    const wall = sim.addWall(floor, { material });
    sim.addSpheres([{ position: [0, 0, 1], radius }], { material });
    sim.addSpheres([{ position: [0, 0, 2], radius }], { material: other });
    await assertRefused(sim.addBonds(), /no law has a bond/);
    sim.setPair(other, other, { law: cemented });
    for (const [options, message] of [
      [{ pairs: [[0, 1]] }, /the law between spheres 0 and 1 has no bond/],
      [{ pairs: [[1, 1]] }, /two different spheres/],
      [{ pairs: [[0, 7]] }, /no sphere has the id 7/],
      [{ pairs: [], within: 2 }, /neither within nor walls/],
      [{ within: 0.5 }, /within is 0\.5/],
      [{ walls: [wall] }, /no law of the wall .* has a bond/],
      [{ walls: [{}] }, /must be one of this simulation/],
    ])
      await assertRefused(sim.addBonds(options), message);
    assert.throws(
      () => sim.setJoints(mesh({ vertices: [0, 0, 0, 1, 0, 0, 0, 1, 0], triangles: [0, 1, 2] })),
      /no law has a joint/,
    );
  });
});

describe('A smooth joint', () => {
  const start = simulations();

  /** A bonded block is pushed along another, whose spheres it would have to climb if the joint were not smooth. */
  async function slide(dilation, laysFirst) {
    const joint = bond.joint({ normalStiffness: 1e9, shearStiffness: 1e9, friction: 0.4, dilation });
    const law = compose(cundallStrack(), bond.cohesive({ tensileStrength: 1e9, cohesion: 1e9 }), joint);
    const { sim, material } = start({
      law,
      periodic: { x: 12 * radius },
      gravity: [0, 0, -9.81],
      damping: 0.3,
    });
    const layer = (shift, z) =>
      Array.from({ length: 6 }, (_, index) => ({ position: [radius * (2 * index + shift), 0, z], radius }));
    sim.addSpheres(layer(0, 0), { material, fixed: true });
    const upper = sim.addSpheres(layer(1, 1.5 * radius), { material });
    const lay = () =>
      sim.setJoints(mesh({ vertices: [-1, -1, 0.01, 1, -1, 0.01, 0, 1, 0.01], triangles: [0, 1, 2] }));
    if (laysFirst) lay();
    await sim.addBonds();
    if (!laysFirst) lay();
    sim.updateSpheres(upper, { blocked: ['x', 'rx', 'ry', 'rz'], velocity: [0.02, 0, 0] });
    await sim.run({ time: 2 });
    const [{ position, contactForce }, { bond: states }] = [await sim.particles(), await sim.contacts()];
    const total = (axis) => sum([...upper].map((id) => contactForce[3 * id + axis]));
    assert.deepEqual([...new Set(states.filter(Boolean))].sort(), [1, 3]);
    assert.equal((await sim.cracks()).count, 0);
    return { friction: -total(0) / total(2), rise: position[3 * upper[0] + 2] - 1.5 * radius };
  }

  it('slides at its own friction past new spheres, whether laid before the bonds or after', async () => {
    for (const laysFirst of [true, false]) {
      const { friction, rise } = await slide(0, laysFirst);
      assertNear(friction, 0.4, 1e-3);
      assertNear(rise, 0, 1e-5);
    }
  });

  it('dilates as it slides', async () => {
    assertNear((await slide(0.02, true)).rise / (0.02 * 2), 0.02, 2e-4);
  });
});

describe('Acoustic events', () => {
  it('join the cracks that are linked by near ones', () => {
    const rows = [
      [0, 0, 1e-3],
      [0.5, 5, 1e-6],
      [1, 1.8, 4e-3],
      [1, 0.9, 5e-3],
      [3, 0.9, 1e-9],
    ];
    const cracks = {
      count: 5,
      time: Float64Array.from(rows, ([time]) => time),
      point: Float64Array.from(rows.flatMap(([, x]) => [x, 0, -2])),
      energy: Float64Array.from(rows, (each) => each[2]),
    };
    const events = acousticEvents(cracks, { distance: 1, duration: 1 });
    assert.deepEqual(
      events.map((event) => [event.cracks, event.start, event.end]),
      [
        [[0, 2, 3], 0, 1],
        [[1], 0.5, 0.5],
        [[4], 3, 3],
      ],
    );
    assertNear(events[0].point, [0.9, 0, -2], 1e-12);
    assertNear(
      events.map(({ magnitude }) => magnitude),
      [-4 / 3 - 3.2, -7.2, -9.2],
      1e-12,
    );
    assert.throws(
      () => acousticEvents(Promise.resolve(cracks), { distance: 1, duration: 1 }),
      /await sim\.cracks/,
    );
  });
});
