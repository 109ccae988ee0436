import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { Simulation, forceControl, plane, vtkSeries } from '../../src/index.js';
import { assertNear, floor, mass, pile, radius, row, simulations } from '../engine/scenes.js';
import { readSeries } from '../io/read-vtk.js';
import { scratchFolder } from '../io/scratch-files.js';
import { withWarnings } from '../scene/with-warnings.js';
import { wind } from './wind.js';

const lone = [{ position: [0, 0, 0], radius }];
const pusher = (name, result) => ({ name, reads: [], advance: result });

describe('A coupler', () => {
  const make = simulations();
  const path = scratchFolder();
  const alone = (options = { timeStep: 1e-4 }) => {
    const made = make(options);
    made.sim.addSpheres(lone, { material: made.material });
    return made;
  };

  it("adds its forces and torques to another's and to the user's, until it is uncoupled", async () => {
    const { sim } = alone();
    sim.updateSpheres(0, { force: [1, 0, 0] });
    const first = sim.couple(pusher('first', () => ({ force: Float64Array.of(0, 2, 1) })));
    sim.couple(
      pusher('second', () => ({ force: Float64Array.of(0, 0, 2), torque: Float64Array.of(1e-3, 0, 0) })),
    );
    await sim.run({ steps: 10 });
    const impulse = async () => (await sim.particles()).velocity.map((part) => part * mass * 1000);
    assertNear(await impulse(), [1, 2, 3], 1e-12);
    assertNear((await sim.particles()).angularVelocity[0], 1e-6 / (0.4 * mass * radius ** 2), 1e-12);
    sim.uncouple(first);
    await sim.run({ steps: 10 });
    assertNear(await impulse(), [2, 2, 5], 1e-12);
    sim.uncouple('second');
    await sim.run({ steps: 10 });
    assertNear(await impulse(), [3, 2, 5], 1e-12);
    assert.throws(() => sim.uncouple('second'), /no coupler 'second'/);
  });

  it('is called at its own step, however the run is cut up, and at once when the script changes it', async () => {
    const { sim } = alone();
    const calls = { slow: [], quick: [] };
    let host;
    const noting = (name, timeStep) =>
      pusher(
        name,
        ({ step, elapsed }) => (calls[name].push([step, Math.round(elapsed * 1e4)]), { timeStep }),
      );
    sim.couple({ ...noting('slow', 7.5e-4), attach: (given) => (host = given) });
    sim.couple(noting('quick', 4e-4));
    for (const steps of [3, 1, 6]) await sim.run({ steps });
    host.changed('anything');
    await sim.run({ steps: 8 });
    assert.equal(JSON.stringify(calls.slow), '[[0,0],[7,7],[10,3],[17,7]]');
    assert.equal(JSON.stringify(calls.quick), '[[0,0],[4,4],[8,4],[12,4],[16,4]]');
  });

  it('shortens the default step until its drag is stable', async () => {
    const { sim } = alone({});
    const [dry, rate] = [(await sim.timeStepEstimates()).stable, 1e7];
    sim.updateSpheres(0, { velocity: [1, 0, 0] });
    const drag = ({ velocity }) => ({
      force: velocity.map((part) => -rate * mass * part),
      dampingRate: rate,
    });
    sim.couple({ name: 'drag', reads: ['velocity'], advance: drag });
    await sim.run({ steps: 20 });
    assert.ok(dry * rate > 100);
    assertNear((await sim.particles()).velocity, [0, 0, 0], 1e-9);
    sim.uncouple('drag');
    await sim.run({ steps: 1 });
    assert.equal((await sim.measure()).timeStep, dry);
  });

  it('sees the faces, and its load on one moves a wall under force control', async () => {
    const { sim, material } = alone();
    const { 'z+': lid } = sim.addFaces({ min: [-1, -1, -1], max: [1, 1, radius] }, { material });
    sim.addWall(plane({ point: [0, 0, -5], normal: [0, 1, 1] }), { material, name: 'ramp' });
    sim.updateSpheres(0, { fixed: true });
    lid.setMotion(forceControl({ direction: [0, 0, -1], force: 5, maxSpeed: 0.01 }));
    let seen;
    sim.couple(pusher('gas', (sample) => ((seen = sample), { faces: { 'z+': { force: [0, 0, 2] } } })));
    await sim.run({ steps: 5000 });
    assertNear((await lid.force())[2], 3, 0.01);
    assert.deepEqual(
      [seen.otherWalls, seen.faces['z+'].steered, seen.faces['x-'].point[0]],
      [['ramp'], true, -1],
    );
  });

  it('keeps loads and fields with their spheres when others come and go between its calls', async () => {
    const { sim, material } = alone();
    sim.addSpheres([{ position: [1, 0, 0], radius }], { material });
    sim.couple({
      ...pusher('tag', () => ({
        force: Float64Array.of(1, 0, 0, 0, 1, 0),
        fields: { tag: Float64Array.of(5, 6) },
        timeStep: 1,
      })),
      adds: { tag: 1 },
    });
    await sim.run({ steps: 5 });
    sim.removeSpheres(0);
    sim.addSpheres([{ position: [2, 0, 0], radius }], { material });
    await sim.run({ steps: 5 });
    const { tag, velocity } = await sim.particles();
    assert.deepEqual([...tag], [6, 0]);
    assertNear(velocity, [0, 1e-3 / mass, 0, 0, 0, 0], 1e-12);
  });

  it('writes its cells and fields with each frame', async () => {
    const { sim } = alone();
    const grid = () => ({
      points: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 3),
      connectivity: Uint32Array.of(0, 1, 2, 3),
      offsets: Uint32Array.of(4),
      types: Uint8Array.of(10),
      cellData: { 'a<"&': Float64Array.of(sim.step, 2) },
    });
    const result = () => ({ fields: { tag: Float64Array.of(7, 8) } });
    sim.couple({ ...pusher('cell', result), adds: { tag: 2 }, output: grid });
    sim.every({ steps: 2 }, vtkSeries(path('with')));
    sim.every({ steps: 2 }, vtkSeries(path('without'), { couplers: false }));
    await sim.run({ steps: 3 });
    const [, cells] = readSeries(path('with/cell.pvd'));
    assert.deepEqual([cells.cellData['a<"&'].values, cells.volumes], [[2, 2], [0.5]]);
    assert.deepEqual(readSeries(path('with/particles.pvd'))[1].pointData.tag.values, [7, 8]);
    assert.match(readFileSync(path('with.pvd'), 'utf8'), /with\/cell-000001\.vtu/);
    assert.ok(!readdirSync(path('without')).some((name) => name.startsWith('cell')));
  });

  const faults = [
    [{ force: Float64Array.of(0, NaN, 0) }, /'bad' at step 0: force is NaN for sphere 0/],
    [{ torque: new Float64Array(2) }, /torque has 2 entries; it must have 3 for each of 1/],
    [{ force: [0, 0, 0] }, /force.*Float64Array/],
    [{ forces: new Float64Array(3) }, /forces/],
    [{ fields: { stray: new Float64Array(1) } }, /'stray' is not in its adds/],
    [{ timeStep: 0 }, /timeStep/],
    [{ faces: { top: { force: [0, 0, 0] } } }, /top/],
    [undefined, /'bad' at step 0/],
  ];
  it('is refused for a faulty result, and the run can go on once it is mended', async () => {
    const { sim } = alone();
    let result;
    sim.couple(pusher('bad', () => result));
    for (const [given, message] of faults) {
      result = given;
      await assert.rejects(sim.run({ steps: 1 }), message);
    }
    result = {};
    await sim.run({ steps: 1 });
    assert.deepEqual([sim.step, ...(await sim.particles()).velocity], [1, 0, 0, 0]);
  });

  it('is refused if it is malformed, taken, or would wait for itself', async () => {
    const { sim } = alone();
    const good = sim.couple({ ...pusher('good', () => sim.measure()), adds: { tag: 1 } });
    for (const [coupler, message] of [
      [undefined, /a coupler, such as/],
      [{ ...good, name: '../up' }, /letters, digits and hyphens/],
      [{ ...good, name: 'other', reads: ['colour'] }, /colour/],
      [{ ...good, name: 'other', adds: { radius: 1 } }, /particles\(\) does not have/],
      [{ ...good, name: 'other' }, /adds the field 'tag' already/],
      [{ ...good, name: 'other', save: () => 1 }, /only one of save and restore/],
      [good, /named 'good' already/],
    ])
      assert.throws(() => sim.couple(coupler), message);
    assert.throws(() => alone().sim.couple(good), /belongs to another simulation/);
    await assert.rejects(sim.run({ steps: 1 }), /'good' has called its simulation/);
  });
});

describe('A coupled run', () => {
  const make = simulations();
  const path = scratchFolder();
  const windy = (options) => {
    const { sim, material } = make({ gravity: [0, 0, -9.81], ...options });
    sim.addWall(floor, { material });
    sim.addSpheres(pile(4), { material });
    sim.couple(wind());
    return sim;
  };
  const after = async (sim, steps) => {
    await sim.run({ steps });
    return [await sim.stateHash(), await sim.particles()];
  };

  it('has the same bits on any ranks, from a snapshot and across a checkpoint', async () => {
    const plain = windy({});
    const half = await after(plain, 203);
    const snapshot = await plain.snapshot();
    const whole = await after(plain, 200);
    assert.ok(row(whole[1].velocity, 63)[0] > 0.05 && whole[1].drag[0] > 0);
    plain.uncouple('wind');
    await plain.restore(snapshot);
    assert.deepEqual(await after(plain, 200), whole);

    const three = windy({ ranks: 3 });
    assert.deepEqual(await after(three, 203), half);
    await three.save(path('windy.scree'));
    await three.close();
    const loaded = await Simulation.load(path('windy.scree'), { ranks: 2, threads: 1 });
    try {
      await assert.rejects(loaded.run({ steps: 1 }), /saved with the coupler 'wind'\. Couple it again/);
      await loaded.save(path('again.scree'));
      loaded.couple(wind());
      assert.deepEqual(await after(loaded, 200), whole);
    } finally {
      await loaded.close();
    }

    const dry = await Simulation.load(path('again.scree'), { threads: 1 });
    assert.throws(() => dry.couple({ ...wind(), save: undefined, restore: undefined }), /has no restore/);
    dry.uncouple('wind');
    const [, { velocity }] = await after(dry, 200);
    await dry.close();
    assert.ok(row(velocity, 63)[0] < row(whole[1].velocity, 63)[0]);
  });

  it('warns that it cannot be resumed if its coupler keeps state and does not save it', async () => {
    const { sim, material } = make({ checkpoint: { path: path('counting.scree') } });
    sim.addSpheres(lone, { material });
    let calls = 0;
    sim.couple(pusher('counter', () => (calls++, {})));
    const { warnings } = await withWarnings(() => sim.run({ steps: 3 }));
    assert.match(warnings.join(), /calls/);
    assert.equal(calls, 3);
  });
});
