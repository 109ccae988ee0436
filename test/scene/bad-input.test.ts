import assert from 'node:assert/strict';
import {
  Simulation,
  box,
  conveyor,
  csvSeries,
  cylinder,
  hertzMindlin,
  oscillation,
  plane,
  rotation,
  springDashpot,
  translation,
  vtkSeries,
} from '../../src/index.js';
import { floor, g, grain, pile, radius, simulations } from '../engine/scenes.js';
import { assertRefused } from '../io/scratch-files.js';

const law = hertzMindlin();
const [origin, up] = [
  [0, 0, 0],
  [0, 0, 1],
];
const sphere = { position: [0.2, 0.2, 0.2], radius };

const nameOf = (message) => message.source.replace(/^\^|\\(?!x)/g, '').replaceAll('.*', '…');
const refusal = (call, ...given) => (async () => call(...given))();

describe('Bad input to a constructor is refused:', () => {
  // prettier-ignore
  const cases = [
    [() => new Simulation(), /^new Simulation: the argument is undefined; it must be an object with the options law, /],
    [() => new Simulation({}), /^new Simulation: law is missing; give it/],
    [() => new Simulation({ law: hertzMindlin }), /^new Simulation: law is \[Function.*; it must be the result of hertzMindlin\(\)/],
    [() => new Simulation({ law, timestep: 1 }), /^new Simulation: 'timestep' is not an option. The options are: .*timeStep/],
    [() => new Simulation({ law, timeStep: 0 }), /timeStep is 0; it must be a number above 0 \(s\)/],
    [() => new Simulation({ law, gravity: -9.81 }), /gravity is -9.81; it must be three finite numbers .*m\/s2/],
    [() => new Simulation({ law, damping: 1 }), /damping is 1; it must be a number from 0 to below 1/],
    [() => new Simulation({ law, periodic: { x: -1 } }), /periodic.x is -1; it must be a number above 0 \(m\)/],
    [() => new Simulation({ law, periodic: true }), /periodic is true; it must be an object with the options x, y, z/],
    [() => new Simulation({ law, periodic: [1, 1, 1] }), /periodic.* is not an option. The options are: x, y, z/],
    [() => new Simulation({ law, threads: 1.5 }), /threads is 1.5; it must be a whole number from 1 to 1024/],
    [() => new Simulation({ law, ranks: 0 }), /ranks is 0; it must be /],
    [() => new Simulation({ law, instructionSet: 'sse' }), /instructionSet is 'sse'; it must be one of 'baseline', /],
    [() => new Simulation({ law, listMargin: NaN }), /listMargin is NaN; it must be a number above 0 \(m\)/],
    [() => new Simulation({ law, energyLedger: 'yes' }), /energyLedger is 'yes'; it must be true or false/],
    [() => hertzMindlin({ tension: 1 }), /^hertzMindlin: tension is 1; it must be true or false/],
    [() => springDashpot({ contactTime: -1 }), /^springDashpot: contactTime is -1; it must be a number above 0 \(s\)/],
    [() => springDashpot({ contactTime: 1, dashpot: 'viscosity' }), /^springDashpot: contactTime needs .* Leave out one/],
    [() => plane({ point: origin, normal: origin }), /^plane: normal is \[ 0, 0, 0 \]; it must be a direction/],
    [() => plane({ point: [0, 0], normal: up }), /^plane: point is \[ 0, 0 \]; it must be three finite numbers/],
    [() => cylinder({ from: up, to: up, radius }), /^cylinder: from and to are both \[ 0, 0, 1 \]; they must be its two ends/],
    [() => cylinder({ from: origin, to: up, radius: 0 }), /^cylinder: radius is 0; it must be a number above 0/],
    [() => cylinder({ from: origin, to: up, radius, open: true }), /^cylinder: open is true; it must be an array of 'from', 'to'/],
    [() => box({ min: origin, max: up }), /^box: min is \[ 0, 0, 0 \] and max is \[ 0, 0, 1 \]; max must be greater/],
    [() => box({ min: origin, max: [1, 1, 1], open: ['top'] }), /^box: open.0 is 'top'; it must be one of 'x-', /],
    [() => box({ min: origin, max: [1, 1, 1], open: ['x-', 'x+', 'y-', 'y+', 'z-', 'z+'] }), /^box: all six faces are open. Keep/],
    [() => translation([1, 0, 0]), /^translation: .*options are: velocity/],
    [() => conveyor({ velocity: [Infinity, 0, 0] }), /^conveyor: velocity is \[ Infinity, 0, 0 \]; it must be three finite/],
    [() => rotation({ angularVelocity: up }), /^rotation: center is missing; give it/],
    [() => oscillation({ amplitude: up, frequency: 0 }), /^oscillation: frequency is 0; it must be a number above 0 \(Hz\)/],
    [() => oscillation({ angularAmplitude: up, frequency: 1 }), /^oscillation: got .*; give either amplitude, or angularAmplitude and center/],
    [() => vtkSeries(), /^vtkSeries: the path is undefined; it must end in a name/],
    [() => vtkSeries('out/'), /^vtkSeries: the path is 'out\/'; it must end in a name/],
    [() => vtkSeries('out/..pvd'), /^vtkSeries: the path is .*; it must end in a name/],
    [() => vtkSeries('out/a\u0007'), /^vtkSeries: the name 'a\\x07' has a .*XML cannot hold. Rename it/],
    [() => vtkSeries('out/a\uffff'), /^vtkSeries: the name .*XML cannot hold. Rename it/],
    [() => vtkSeries(new URL('data:,run')), /^vtkSeries: the path is 'data:,run'; it must be .*file:/],
    [() => vtkSeries('a', { fields: ['speed'] }), /^vtkSeries: fields.0 is 'speed'; it must be one of 'material', /],
    [() => vtkSeries('a', { particles: false, contacts: false, walls: false }), /^vtkSeries: .* are all false. Keep at least one/],
    [() => csvSeries('a\0/b.csv'), /^csvSeries: the path is 'a\\x00\/b.csv'; it must /],
    [() => csvSeries('a.csv', ['time']), /^csvSeries: the argument is \[ 'time' \]; it must be a function that returns/],
  ];
  for (const [call, message] of cases) it(nameOf(message), () => assertRefused(refusal(call), message));
});

describe('Bad input to a simulation is refused, and changes nothing:', () => {
  const make = simulations();

  async function scene() {
    const { sim, material } = make({ gravity: [0, 0, -g], periodic: { x: 0.5 } });
    const wall = sim.addWall(floor, { material });
    const gone = sim.addWall(floor, { material, name: 'gate' });
    const steel = sim.addMaterial({ ...grain, name: 'steel', density: undefined });
    sim.addSpheres(pile(2), { material });
    gone.remove();
    sim.removeSpheres(7);
    await sim.run({ steps: 5 });
    return { sim, material, steel, wall, gone, foreign: make().material };
  }

  async function carryOn({ sim, material }) {
    const next = [
      sim.addMaterial(grain).index,
      sim.addWall(floor, { material }).index,
      sim.addSpheres([sphere], { material }),
    ];
    await sim.run({ steps: 20 });
    return [next, await sim.measure(), await sim.stateHash()];
  }

  let undisturbed;
  before(async () => (undisturbed = await carryOn(await scene())));

  const columns = { count: 2, position: new Float64Array(6), radius: Float64Array.of(radius, radius) };
  // prettier-ignore
  const cases = [
    [(s) => s.sim.addMaterial({ ...grain, young: -1 }), /^addMaterial: young is -1; it must be a number above 0 \(Pa\)/],
    [(s) => s.sim.addMaterial({ ...grain, poisson: 0.6 }), /^addMaterial: poisson is 0.6; it must be .*up to 0.5/],
    [(s) => s.sim.addMaterial({ ...grain, restitution: 0 }), /^addMaterial: restitution is 0; it must be a number from 0.01 to 1/],
    [(s) => s.sim.addMaterial({ ...grain, frictionAngle: 1 }), /^addMaterial: 'frictionAngle' is not an option. .*friction, /],
    [(s) => s.sim.addMaterial({ name: 'clay', young: 1 }), /^addMaterial \('clay'\): give poisson and friction and restitution/],
    [(s) => s.sim.addMaterial({ ...grain, dynamicFriction: 0.6 }), /dynamicFriction is 0.6; it must not be above friction, 0.5/],
    [(s) => s.sim.setPair(s.material, s.foreign, { friction: 0 }), /^setPair: material is .*addMaterial of this simulation/],
    [(s) => s.sim.setPair(s.material, s.material, { friction: 0, young: 1 }), /^setPair: 'young' is not an option/],
    [(s) => s.sim.setPair(s.material, s.material, { friction: 0, dynamicFriction: 0 }), /^setPair: .*does not read dynamicFriction. Leave/],
    [(s) => s.sim.addSpheres([sphere]), /^addSpheres: the argument is undefined; it must be an object with the options material/],
    [(s) => s.sim.addSpheres([sphere], { material: 'sand' }), /^addSpheres: material is 'sand'; it must be what addMaterial/],
    [(s) => s.sim.addSpheres([sphere], { material: s.steel }), /^addSpheres: the material 'steel' has no density; give it one/],
    [(s) => s.sim.addSpheres(sphere, { material: s.material }), /^addSpheres: the spheres are .*; give an array/],
    [(s) => s.sim.addSpheres(Promise.resolve([]), { material: s.material }), /^addSpheres: the spheres are Promise.*await readSpheres/s],
    [(s) => s.sim.addSpheres([sphere, null], { material: s.material }), /^addSpheres \(row 1\): the argument is null; it must be an object/],
    [(s) => s.sim.addSpheres([sphere, { ...sphere, radius: -1 }], { material: s.material }), /^addSpheres \(row 1\): radius is -1; it must be /],
    [(s) => s.sim.addSpheres([{ ...sphere, velocity: [0, NaN, 0] }], { material: s.material }), /\(row 0\): velocity is \[ 0, NaN, 0 \]; it must/],
    [(s) => s.sim.addSpheres([{ ...sphere, position: ['0', 0, 0] }], { material: s.material }), /\(row 0\): position is \[ '0', 0, 0 \]; it must/],
    [(s) => s.sim.addSpheres([{ position: up, diameter: 1 }], { material: s.material }), /\(row 0\): 'diameter' is not an option. .*radius/],
    [(s) => s.sim.addSpheres([{ ...sphere, orientation: [0, 0, 0, 2] }], { material: s.material }), /orientation is \[ 0, 0, 0, 2 \]; it must be a unit/],
    [(s) => s.sim.addSpheres([{ ...sphere, radius: 0.126 }], { material: s.material }), /radius is 0.126, too large for the period 0.5 along x. .*two diameters/],
    [(s) => s.sim.addSpheres([{ ...sphere, position: [0, 1e10, 0] }], { material: s.material }), /position is .*too far from the origin.*Move the scene/],
    [(s) => s.sim.addSpheres({ ...columns, count: 3 }, { material: s.material }), /^addSpheres: position is .*; it must hold 3 x 3 numbers/],
    [(s) => s.sim.addSpheres({ ...columns, radius: [1e-3, NaN] }, { material: s.material }), /^addSpheres \(row 1\): radius is NaN/],
    [(s) => s.sim.updateSpheres([0, 8], { fixed: true }), /^updateSpheres: no sphere has the id 8. Ids count from 0, and 8 have/],
    [(s) => s.sim.updateSpheres(0, { fixed: true, position: up }), /^updateSpheres: 'position' is not an option. The options are: velocity/],
    [(s) => s.sim.updateSpheres(0, { blocked: ['w'] }), /^updateSpheres: blocked.0 is 'w'; it must be one of 'x', /],
    [(s) => s.sim.removeSpheres([0, 7]), /^removeSpheres: sphere 7 has been removed. Leave it out/],
    [(s) => s.sim.removeSpheres([0, -1]), /^removeSpheres: no sphere has the id -1\./],
    [(s) => s.sim.removeSpheres('0'), /^removeSpheres: no sphere has the id '0'\./],
    [(s) => s.sim.addWall('drum.stl', { material: s.material }), /^addWall: the shape is 'drum.stl'; it must be .*await readMesh/],
    [(s) => s.sim.addWall(floor, {}), /^addWall: material is missing; give it/],
    [(s) => s.sim.addWall(floor, { material: s.foreign }), /^addWall: material is .*addMaterial of this simulation/],
    [(s) => s.sim.addWall(floor, { material: s.material, featureAngle: 30 }), /^addWall: featureAngle is 30; it must be .*\(rad\)/],
    [(s) => s.sim.addWall(floor, { material: s.material, motion: { velocity: up } }), /^addWall: motion is { velocity.*translation\(\)/],
    [(s) => s.sim.addWall(plane({ point: origin, normal: [1, 0, 1] }), { material: s.material }), /^addWall: the plane .* crosses the periodic axis x. .*tilt gravity/],
    [(s) => s.sim.addWall(box({ min: origin, max: [3000, 1, 1] }), { material: s.material, name: 'bin' }), /^addWall: the wall 'bin' spans 6000 periodic cells. Check its unit/],
    [(s) => s.wall.setMotion(rotation({ center: origin, angularVelocity: [0, 1, 0] })), /^setMotion: .*would turn to cross the periodic axis x/],
    [(s) => s.wall.setMotion([translation({ velocity: up }), null]), /^setMotion: motion is null; it must be the result of/],
    [(s) => s.wall.torque('center'), /^torque: the argument is 'center'; it must be three finite numbers/],
    [(s) => s.gone.force(), /^force: the wall 'gate' has been removed. Add it again/],
    [(s) => s.gone.setMotion([]), /^setMotion: the wall 'gate' has been removed/],
    [(s) => s.gone.remove(), /^remove: the wall 'gate' has been removed/],
    [(s) => s.sim.setGravity([0, -9.81]), /^setGravity: the argument is \[ 0, -9.81 \]; it must be three finite numbers/],
    [(s) => s.sim.setDamping(-0.1), /^setDamping: the argument is -0.1; it must be a number from 0 to below 1/],
    [(s) => s.sim.setTimeStep(Infinity), /^setTimeStep: the argument is Infinity; it must be a number above 0 \(s\)/],
    [(s) => s.sim.every(0.01, assert.fail), /^every: the argument is 0.01; it must be an object with the options time, steps/],
    [(s) => s.sim.every({ time: 1, steps: 1 }, assert.fail), /^every: the interval is { time: 1, steps: 1 }; give either/],
    [(s) => s.sim.every({ steps: 0 }, assert.fail), /^every: steps is 0; it must be a whole number of 1 or more/],
    [(s) => s.sim.every({ steps: 1 }, 'out/run'), /^every: the argument is 'out\/run'; it must be a function or a recorder/],
    [(s) => s.sim.record(assert.fail), /^record: the argument is \[Function.*; it must be a recorder/],
    [(s) => s.sim.run(100), /^run: the argument is 100; it must be an object with the options time, steps, until/],
    [(s) => s.sim.run({}), /^run: the options are {}; give { time }, { steps } or { until }/],
    [(s) => s.sim.run({ time: NaN }), /^run: time is NaN; it must be a number of 0 or more \(s\)/],
    [(s) => s.sim.run({ steps: 2.5 }), /^run: steps is 2.5; it must be a whole number/],
    [(s) => s.sim.run({ until: true }), /^run: until is true; it must be a function/],
    [(s) => s.sim.run({ steps: 1, checkEvery: 0 }), /^run: checkEvery is 0; it must be a whole number of 1 or more/],
    [(s) => s.sim.energy(), /^energy: the ledger is off. Pass energyLedger: true/],
  ];
  for (const [call, message] of cases) {
    it(nameOf(message), async () => {
      const given = await scene();
      await assertRefused(refusal(call, given), message);
      assert.deepEqual(await carryOn(given), undisturbed);
    });
  }

  const faults = {
    'two spheres in one place': [
      [sphere, sphere],
      /^Spheres 8 and 9 have the same centre.*Remove one of them/,
    ],
    'a sphere behind a plane': [
      [{ position: [0, 0, -1], radius }],
      /^The centre of sphere 8 is behind the wall 'wall 0'.*Point the plane's normal/,
    ],
  };
  for (const [name, [spheres, message]] of Object.entries(faults)) {
    it(`${name}, until the script mends it`, async () => {
      const [given, twin] = [await scene(), await scene()];
      const ids = given.sim.addSpheres(spheres, { material: given.material });
      await assertRefused(given.sim.run({ steps: 1 }), message);
      await assertRefused(given.sim.run({ steps: 1 }), message);
      given.sim.removeSpheres(ids);
      for (const { sim } of [given, twin]) await sim.run({ steps: 20 });
      assert.equal(await given.sim.stateHash(), await twin.sim.stateHash());
    });
  }
});

describe('Input that the script changes afterwards', () => {
  const make = simulations();

  it('does not reach the simulation', async () => {
    const hashAfter = async (spoil) => {
      const gravity = [0, 0, -g];
      const { sim, material } = make({ gravity });
      const shapes = [box({ min: [0, 0, 0], max: [1, 1, 1] }), plane({ point: origin, normal: [1, 0, 0] })];
      const motion = rotation({ center: [0, 0, 0], angularVelocity: [0.1, 0, 0] });
      const [spheres, ids, velocity] = [pile(2), Uint32Array.of(1), [0.1, 0, 0]];
      for (const shape of shapes) sim.addWall(shape, { material, motion });
      const given = sim.addSpheres(spheres, { material });
      sim.updateSpheres(ids, { velocity });
      const arrays = [
        gravity,
        shapes[0].vertices,
        shapes[1].point,
        spheres[0].position,
        ids,
        velocity,
        given,
      ];
      if (spoil) for (const array of arrays) array.fill(3);
      await sim.run({ steps: 20 });
      return sim.stateHash();
    };
    assert.equal(await hashAfter(true), await hashAfter(false));
  });
});
