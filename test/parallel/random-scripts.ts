// Random scripts, played plainly on one rank and in ways that must not change a bit of the result.

import * as api from '../../src/index.js';
import { assertPairContacts, meshOf, sheet } from '../engine/brute-force.js';
import { randomNumbers, times } from '../engine/scenes.js';

function dice(seed) {
  const real = randomNumbers(seed);
  times(3, () => real());
  return {
    real,
    chance: (share) => real() < share,
    whole: (low, high) => Math.floor(real(low, high + 1)),
    pick: (choices) => choices[Math.floor(real(0, choices.length))],
    vector: (size) => times(3, () => real(-size, size)),
  };
}

const small = 0.001;

/** The options of a simulation, and its acts: `{ steps }`, `{ look }`, or a named `edit` of the simulation. */
export function writeScript(seed, rounds = 10) {
  const { real, chance, whole, pick, vector } = dice(seed);
  const large = small * pick([1, 1.3, 2.5, 8]);
  const sides = times(3, () => (chance(0.3) ? 4 * large : Math.max(4 * large, real(6, 22) * small)));
  const isPeriodic = times(3, () => chance(0.5));
  const speed = pick([0.05, 0.3, 1, 4, 20]);
  const options = {
    law: pick([
      api.hertzMindlin(),
      api.hertzMindlin({ tension: true }),
      api.springDashpot(),
      api.springDashpot({ dashpot: 'viscosity' }),
      api.cundallStrack(),
    ]),
    periodic: Object.fromEntries(
      [...'xyz'].flatMap((name, axis) => (isPeriodic[axis] ? [[name, sides[axis]]] : [])),
    ),
    gravity: vector(100),
    damping: pick([0, 0, 0.2]),
    energyLedger: chance(0.6),
  };

  const acts = [];
  const edit = (name, change) => acts.push({ name, edit: change });
  let [materials, nextId, alive, walls] = [0, 0, [], 0];
  const anyMaterial = () => whole(0, materials - 1);
  const anyPoint = () => sides.map((side) => real(0, side));
  const someIds = (share) => alive.filter(() => chance(share));
  const motions = () =>
    times(whole(0, 2), () =>
      pick([
        api.translation({ velocity: vector(speed) }),
        api.conveyor({ velocity: vector(speed) }),
        api.rotation({ center: anyPoint(), angularVelocity: vector(50 * speed) }),
        api.oscillation({ amplitude: vector(small), frequency: 100 * speed, phase: real(0, 6) }),
      ]),
    );

  const addMaterial = () => {
    const properties = {
      density: real(1000, 5000),
      young: real(2e6, 2e7),
      poisson: 0.25,
      shearRatio: 0.3,
      normalStiffness: real(1e3, 1e4),
      normalViscosity: real(0, 0.02),
      friction: pick([0, 0.3, 0.8]),
      restitution: pick([0.2, 0.6, 1]),
      rollingFriction: pick([0, 0, 0, 0.1]),
    };
    materials++;
    edit('addMaterial', (sim) => sim.addMaterial(properties));
  };
  const placed = [];
  const scattered = (count) =>
    times(count, () => ({ position: anyPoint(), radius: chance(0.05) ? large : small * real(0.6, 1) }));
  const packed = () => {
    const [across, along, up] = sides.map((side) => Math.min(9, Math.floor(side / (1.96 * small))));
    return times(across * along * up, (site) => ({
      position: [site % across, Math.floor(site / across) % along, Math.floor(site / across / along)].map(
        (cell) => small * (1.96 * cell + real(0, 0.01)),
      ),
      radius: small,
    }));
  };
  const addSpheres = (candidates = scattered(whole(1, 30))) => {
    const rows = [];
    for (const { position, radius } of candidates) {
      const isClear = (other) => {
        const apart = position.map((value, axis) => Math.abs(value - other.position[axis]));
        const gaps = apart.map((gap, axis) => (isPeriodic[axis] ? Math.min(gap, sides[axis] - gap) : gap));
        return Math.hypot(...gaps) > radius + other.radius - 0.05 * small;
      };
      const isInside = position.every(
        (value, axis) => isPeriodic[axis] || Math.min(value, sides[axis] - value) + small >= radius,
      );
      if (!isInside || !placed.every(isClear)) continue;
      rows.push({
        position,
        radius,
        velocity: vector(speed),
        angularVelocity: vector(300),
        fixed: chance(0.05),
      });
      placed.push(rows.at(-1));
      alive.push(nextId++);
    }
    const material = anyMaterial();
    edit('addSpheres', (sim) => sim.addSpheres(rows, { material: sim.materials[material] }));
  };
  const addWall = () => {
    const [height, bump] = [real(0, sides[2]), pick([0, small])];
    const shape = pick([
      api.box({ min: [-small, -small, -small], max: sides.map((side) => side + small) }),
      api.cylinder({ from: anyPoint(), to: anyPoint(), radius: real(0.5, 4) * small }),
      meshOf(sheet((u, v) => [u * sides[0], v * sides[1], height + bump * Math.cos(2 * Math.PI * u)], 4, 2)),
    ]);
    const [material, motion] = [anyMaterial(), motions()];
    walls++;
    edit('addWall', (sim) => sim.addWall(shape, { material: sim.materials[material], motion }));
  };
  const changeWall = (name, change) => {
    if (walls === 0) return;
    const fromLast = whole(1, walls);
    if (name === 'remove') walls--;
    edit(name, (sim) => change(sim.walls.at(-fromLast)));
  };
  const changes = [
    addMaterial,
    addSpheres,
    addWall,
    () => {
      const ids = someIds(pick([0.02, 0.02, 0.3, 0.3, 0.9]));
      alive = alive.filter((id) => !ids.includes(id));
      edit('removeSpheres', (sim) => sim.removeSpheres(ids));
    },
    ...times(3, () => () => {
      const ids = someIds(pick([0.02, 0.3]));
      const state = pick([
        { velocity: vector(3 * speed) },
        { angularVelocity: vector(1000) },
        { fixed: chance(0.5) },
        { blocked: ['x', 'rz'] },
        { force: vector(0.01), torque: vector(1e-6) },
      ]);
      edit(`updateSpheres ${Object.keys(state)}`, (sim) => sim.updateSpheres(ids, state));
    }),
    () => {
      const [first, second] = [anyMaterial(), anyMaterial()];
      const pair = pick([{ friction: real() }, { rollingFriction: 0.2 }, { rollingFriction: 0 }]);
      edit('setPair', (sim) => sim.setPair(sim.materials[first], sim.materials[second], pair));
    },
    () => {
      const timeStep = pick([undefined, real(3e-7, 2e-6)]);
      edit('setTimeStep', (sim) => sim.setTimeStep(timeStep));
    },
    () => {
      const gravity = vector(300);
      edit('setGravity', (sim) => sim.setGravity(gravity));
    },
    () => {
      const motion = motions();
      changeWall('setMotion', (wall) => wall.setMotion(motion));
    },
    () => changeWall('remove', (wall) => wall.remove()),
  ];

  times(whole(1, 3), addMaterial);
  for (let axis = 0; axis < 3; axis++) {
    if (isPeriodic[axis] || chance(0.3)) continue;
    for (const sign of [1, -1]) {
      const normal = times(3, (other) => (other === axis ? sign : 0));
      const point = sides.map((side) => (sign > 0 ? 0 : side) - sign * 0.99 * small);
      edit('addWall', (sim) => sim.addWall(api.plane({ point, normal }), { material: sim.materials[0] }));
    }
  }
  addSpheres(scattered(pick([4, 40])));
  addSpheres(chance(0.6) ? packed() : scattered(pick([4, 1000])));
  for (let step = 0, round = 0; round < rounds; round++) {
    // The time step is reviewed at multiples of 250, so edits often fall there.
    const steps = pick([1, 2, whole(3, 150), whole(3, 150), 250 - (step % 250)]);
    step += steps;
    acts.push({ steps });
    if (chance(0.5)) acts.push({ look: true });
    times(whole(0, 3), () => pick(changes)());
  }
  return { options, acts: [...acts, { steps: 20 }, { look: true }] };
}

async function look(sim, { periodic, energyLedger }) {
  const measure = await sim.measure();
  if (measure.spheres > 0) await assertPairContacts(sim, periodic);
  return {
    measure,
    hash: await sim.stateHash(),
    energy: energyLedger && (await sim.energy()),
    walls: await Promise.all(sim.walls.map(async (wall) => [await wall.force(), await wall.torque()])),
    particles: await sim.particles(),
    contacts: await sim.contacts(),
  };
}

/**
 * Returns what the script saw, and last any error. With `meddling`, a seed and a file, the script is also
 * cut up, queried, sent back to snapshots, saved and loaded at random, on any of the counts of `ranks`.
 */
export async function play({ options, acts }, meddling = undefined) {
  const { real, chance, whole, pick } = dice(meddling?.seed ?? 0);
  const machine = () =>
    meddling
      ? {
          ranks: pick(meddling.ranks),
          threads: whole(1, 3),
          sharedMemory: chance(0.5),
          listMargin: pick([undefined, undefined, real(0.01, 1) * small]),
          instructionSet: pick([undefined, 'baseline']),
        }
      : { ranks: 1, threads: 1 };
  let sim = new api.Simulation({ ...options, ...machine() });
  let loads = 0;
  const meddle = async () => {
    if (chance(0.3)) await sim[pick(['measure', 'particles', 'contacts', 'stateHash', 'timing'])]();
    if (chance(0.08)) {
      const snapshot = await sim.snapshot();
      await sim.run({ steps: whole(0, 20) }).catch(() => undefined);
      await sim.restore(snapshot);
    }
    if (chance(0.03) && loads++ === 0) {
      await sim.save(meddling.file);
      await sim.close();
      sim = await api.Simulation.load(meddling.file, machine());
    }
  };
  const seen = [];
  try {
    for (const act of acts) {
      if (meddling) await meddle();
      if (act.look) seen.push(await look(sim, options));
      act.edit?.(sim);
      if (!act.steps) continue;
      const first = meddling ? whole(0, act.steps) : act.steps;
      await sim.run({ steps: first });
      if (first === act.steps) continue;
      await meddle();
      await sim.run({ steps: act.steps - first });
    }
  } catch (error) {
    seen.push({ error: error.message });
  } finally {
    await sim.close();
  }
  return seen;
}
