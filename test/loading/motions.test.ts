import assert from 'node:assert/strict';
import {
  cylinder,
  forceControl,
  helix,
  hertzMindlin,
  plane,
  rotation,
  springDashpot,
  tabulated,
  translation,
  viscoelasticSupport,
} from '../../src/index.js';
import { add, assertNear, floor, mass, radius, row, simulations, times, turn } from '../engine/scenes.js';
import { law, stiffness } from './samples.js';

const up = [0, 0, 1];

describe('A wall that follows a table or a screw', () => {
  const make = simulations();

  /** A fixed sphere lies deep behind the plane, so that their contact tells where the plane is. */
  async function follow(motion, normal, moments) {
    const { sim, material } = make({ law, timeStep: 1e-3 }, { young: 1 });
    sim.addWall(plane({ point: [0, 0, 0], normal }), { material, motion });
    sim.addSpheres([{ position: [0, 0, 0], radius: 100, fixed: true }], { material });
    const seen = [];
    for (const time of moments) {
      await sim.run({ time: time - sim.time });
      const contacts = await sim.contacts();
      seen.push({ travel: contacts.overlap[0] - 100, normal: row(contacts.normal, 0) });
    }
    return seen;
  }
  const travels = async (...given) => (await follow(...given)).map(({ travel }) => travel);

  it('moves in straight lines between displacements, and then stays or repeats', async () => {
    const table = { time: [0, 0.1, 0.3, 0.4], displacement: [5, 6, 3, 5].map((z) => [z, 0, z]) };
    const moments = [0.05, 0.1, 0.25, 0.45, 0.9];
    assertNear(await travels(tabulated(table), up, moments), [0.5, 1, -1.25, 0, 0], 1e-9);
    assertNear(
      await travels(tabulated({ ...table, repeat: true }), up, moments),
      [0.5, 1, -1.25, 0.5, 1],
      1e-9,
    );
  });

  it('moves by the integral of a velocity', async () => {
    const table = { time: Float64Array.of(0, 0.2), velocity: { z: Float64Array.of(0, 10) } };
    assertNear(await travels(tabulated(table), up, [0.1, 0.2, 0.5]), [0.25, 1, 4], 1e-9);
    assertNear(
      await travels(tabulated({ ...table, repeat: true }), up, [0.1, 0.2, 0.5]),
      [0.25, 1, 2.25],
      1e-9,
    );
  });

  it('turns by angles or by angular speeds', async () => {
    const about = { time: [0, 1], axis: [0, 2, 0], center: [0, 0, 0] };
    for (const [table, angle] of [
      [{ angle: [1, 3] }, 1],
      [{ angularSpeed: [0, 4] }, 0.5],
    ]) {
      const [{ normal }] = await follow(tabulated({ ...about, ...table }), up, [0.5]);
      assertNear(normal, turn(up, [0, angle, 0]), 1e-12);
    }
  });

  it('advances by its pitch in each turn', async () => {
    const normal = [0.6, 0, 0.8];
    const [seen] = await follow(
      helix({ center: [1, 0, 0], angularVelocity: [0, 0, 10], pitch: -2 }),
      normal,
      [0.25],
    );
    const point = add(turn([0, 0, 0], [0, 0, 2.5], [1, 0, 0]), [0, 0, (-2 * 2.5) / (2 * Math.PI)]);
    assertNear(seen.normal, turn(normal, [0, 0, 2.5]), 1e-12);
    assertNear(
      seen.travel,
      point.reduce((sum, part, axis) => sum + part * seen.normal[axis], 0),
      1e-9,
    );
  });

  it('drags a sphere as the same plain motion does', async () => {
    const ends = [];
    for (const motion of [
      translation({ velocity: [0.1, 0, 0] }),
      tabulated({ time: [0, 10], displacement: { x: [0, 1] } }),
    ]) {
      const { sim, material } = make({ law, gravity: [0, 0, -10] });
      sim.addWall(floor, { material, motion });
      sim.addSpheres([{ position: [0, 0, radius], radius }], { material });
      await sim.run({ time: 0.05 });
      ends.push((await sim.particles()).velocity[0]);
    }
    assertNear(ends, [0.2 / 7, 0.2 / 7], 2e-3);
    assertNear(ends[1], ends[0], 1e-9);
  });
});

describe('A wall that answers to the force on it', () => {
  const make = simulations();

  function lidOnColumn(motion, options = {}, sphere = {}) {
    const { sim, material } = make({ law, damping: 0.2, ...options });
    sim.addWall(floor, { material });
    const count = sphere.fixed ? 1 : 4;
    sim.addSpheres(
      times(count, (layer) => ({ position: [0, 0, (2 * layer + 1) * radius], radius, ...sphere })),
      { material },
    );
    const lid = sim.addWall(
      plane({ point: [0, 0, 2 * count * radius + (sphere.fixed ? 0 : 1e-4)], normal: [0, 0, -1] }),
      { material, motion },
    );
    return { sim, lid };
  }

  for (const contacts of [law, hertzMindlin(), springDashpot()]) {
    it(`closes a gap and holds a force that changes, with no tuning, under ${contacts.kind}`, async () => {
      const force = { time: [0, 0.2, 1.2], value: [1, 1, 3] };
      const motion = [
        rotation({ center: [0, 0, 0], angularVelocity: [0, 0, 1] }),
        forceControl({ direction: [0, 0, -1], force, maxSpeed: 0.05 }),
      ];
      const { sim, lid } = lidOnColumn(motion, { law: contacts });
      for (const [time, wanted] of [
        [0.2, 1],
        [1, 2.6],
        [1.5, 3],
      ]) {
        await sim.run({ time: time - sim.time });
        assertNear((await lid.force())[2], wanted, 0.01 * wanted, `the force at ${time} s`);
      }
    });
  }

  it('overshoots a new force by little', async () => {
    const { sim, lid } = lidOnColumn(forceControl({ direction: [0, 0, -1], force: 1, maxSpeed: 0.05 }), {
      law: hertzMindlin(),
    });
    let highest = 0;
    sim.every({ steps: 10 }, async () => (highest = Math.max(highest, (await lid.force())[2])));
    await sim.run({ steps: 1500 });
    assertNear(highest, 1.02, 0.02);
  });

  it('does not hammer the spheres if its greatest speed is high', async () => {
    const { sim, lid } = lidOnColumn(forceControl({ direction: [0, 0, -1], force: 1, maxSpeed: 5 }));
    await sim.run({ steps: 3000 });
    for (let look = 0; look < 10; look++) {
      await sim.run({ steps: 3 });
      assertNear((await lid.force())[2], 1, 0.01);
    }
  });

  it('follows the closed form of a PID control on a spring', async () => {
    // With e = target - k u and du/dt = p e + i (integral of e) + d de/dt: (1 + k d) e'' + k p e' + k i e = 0.
    const [decay, frequency, inertia] = [20, 60, 1.25];
    const gains = {
      proportional: (2 * decay * inertia) / stiffness,
      integral: ((decay ** 2 + frequency ** 2) * inertia) / stiffness,
      derivative: (inertia - 1) / stiffness,
    };
    const { sim, lid } = lidOnColumn(
      forceControl({ direction: [0, 0, -1], force: 10, maxSpeed: 1, gains }),
      { timeStep: 1e-6 },
      { fixed: true },
    );
    for (const time of [0.01, 0.02, 0.05]) {
      await sim.run({ time: time - sim.time });
      const error =
        Math.exp(-decay * time) *
        (Math.cos(frequency * time) - (decay / frequency) * Math.sin(frequency * time));
      assertNear((await lid.force())[2], 10 * (1 - error), 0.02);
    }
  });

  it('keeps to its greatest speed', async () => {
    const { sim, lid } = lidOnColumn(
      forceControl({ direction: [0, 0, -1], force: 1e6, maxSpeed: 1e-3 }),
      { timeStep: 1e-5 },
      { fixed: true },
    );
    await sim.run({ steps: 1010 });
    assertNear((await lid.force())[2], stiffness * 1e-3 * 0.01, 1e-6);
  });

  /** A sphere is pressed on a supported floor. Returns how far the floor has sunk at each time. */
  async function creep(support, load, moments) {
    const { sim, material } = make(
      { law: springDashpot({ tension: true }) },
      { normalStiffness: 1e5, density: 1 },
    );
    sim.setTimeStep(2e-7);
    sim.addWall(floor, { material, motion: viscoelasticSupport({ direction: up, ...support }) });
    sim.addSpheres([{ position: [0, 0, radius], radius, force: [0, 0, -load] }], { material });
    sim.setDamping(0.3);
    const sunk = [];
    for (const time of moments) {
      await sim.run({ time: time - sim.time });
      sunk.push(radius - (await sim.particles()).position[2] - (await sim.contacts()).overlap[0]);
    }
    return sunk;
  }

  it("creeps as Burgers' model does, and as each of its parts", async () => {
    const [maxwell, kelvin] = [
      { stiffness: 2e4, viscosity: 500 },
      { stiffness: 1e4, viscosity: 50 },
    ];
    const moments = [0.003, 0.01, 0.02];
    for (const support of [{ maxwell, kelvin }, { kelvin }, { maxwell }, { maxwell: { stiffness: 2e4 } }]) {
      const expected = moments.map(
        (time) =>
          2 / (support.maxwell?.stiffness ?? Infinity) +
          (2 * time) / (support.maxwell?.viscosity ?? Infinity) +
          (support.kelvin
            ? (2 / kelvin.stiffness) * (1 - Math.exp((-kelvin.stiffness * time) / kelvin.viscosity))
            : 0),
      );
      assertNear(await creep(support, 2, moments), expected, 0.005 * expected[0], JSON.stringify(support));
    }
  });

  it('throws a sphere back from a soft spring after half its period, at the default time step', async () => {
    const { sim, material } = make({ law });
    const soft = stiffness / 100;
    sim.addWall(floor, {
      material,
      motion: viscoelasticSupport({ direction: up, maxwell: { stiffness: soft } }),
    });
    sim.addSpheres([{ position: [0, 0, radius], radius, velocity: [0, 0, -0.1] }], { material });
    const half = Math.PI * Math.sqrt(mass * (1 / soft + 1 / stiffness));
    await sim.run({ time: half / 2 });
    assertNear((await sim.particles()).velocity[2], 0, 0.01);
    await sim.run({ time: half });
    assertNear((await sim.particles()).velocity[2], 0.1, 0.003);
  });

  it('swings with the mass that it is given', async () => {
    const { sim, material } = make({ law });
    const motion = viscoelasticSupport({ direction: up, maxwell: { stiffness: 10 }, mass: 3 * mass });
    sim.addWall(floor, { material, motion });
    sim.addSpheres([{ position: [0, 0, radius], radius, force: [0, 0, -0.01] }], { material });
    await sim.run({ time: Math.PI * Math.sqrt((4 * mass) / 10) });
    assertNear((await sim.particles()).position[2], radius - 0.002, 2e-6);
  });

  it('is refused if its description is faulty', () => {
    const { sim, material } = make();
    const tube = cylinder({ from: [0, 0, 0], to: up, radius: 1 });
    const press = forceControl({ direction: up, force: 1, maxSpeed: 1 });
    const spring = viscoelasticSupport({ direction: up, maxwell: { stiffness: 1 } });
    const time = [0, 1];
    const cases = [
      [() => forceControl({ direction: up, force: 1 }), /maxSpeed is missing/],
      [
        () => forceControl({ direction: up, force: '1', maxSpeed: 1 }),
        /force is '1'; it must be a number \(N\)/,
      ],
      [
        () => forceControl({ direction: up, force: 1, maxSpeed: 1, gains: {} }),
        /give a proportional or integral gain/,
      ],
      [() => viscoelasticSupport({ direction: up }), /no spring and no dashpot/],
      [() => tabulated({ time }), /give displacement or velocity/],
      [() => tabulated({ time, angle: time }), /axis, center and one of/],
      [() => tabulated({ time, velocity: [up, [0, NaN, 0]] }), /velocity\[1\] is \[ 0, NaN, 0 \]/],
      [
        () => tabulated({ time, displacement: { y: [0, 1, 2] } }),
        /displacement\.y has 3 rows and time has 2/,
      ],
      [() => tabulated({ time, displacement: { y: time }, repeat: true }), /would jump/],
      [
        () =>
          sim.addWall(tube, {
            material,
            motion: [press, rotation({ center: up, angularVelocity: [1, 0, 0] })],
          }),
        /Put the turn first/,
      ],
      [() => sim.addWall(tube, { material, motion: [press, spring] }), /at right angles/],
    ];
    for (const [action, message] of cases) assert.throws(action, message);
    assert.equal(sim.walls.length, 0);
  });
});
