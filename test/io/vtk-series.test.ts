import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { box, cylinder, plane, rotation, translation, vtkSeries } from '../../src/index.js';
import { writePolyData } from '../../src/io/vtk-xml.js';
import {
  add,
  assertNear,
  cross,
  floor,
  g,
  grain,
  length,
  pile,
  radius,
  row,
  scale,
  simulations,
  subtract,
  times,
  turn,
} from '../engine/scenes.js';
import { readSeries, readVtk } from './read-vtk.js';
import { assertRefused, scratchFolder } from './scratch-files.js';

describe('vtkSeries, read back by VTK', () => {
  const make = simulations();
  const path = scratchFolder();
  const timeStep = 2 ** -16;

  function smallPile(options = {}) {
    const { sim, material } = make({ gravity: [1, 0, -g], timeStep, ...options });
    sim.addWall(floor, { material });
    const spheres = pile();
    sim.addSpheres(spheres.slice(0, 4), { material, fixed: true });
    sim.addSpheres(spheres.slice(4), { material: sim.addMaterial({ ...grain, density: 1000 }) });
    sim.removeSpheres([2, 20]);
    return sim;
  }

  it('holds every bit of every field of the spheres, at each time', async () => {
    const fields = [
      'material',
      'fixed',
      'mass',
      'velocity',
      'angularVelocity',
      'orientation',
      'contactForce',
      'contactTorque',
    ];
    const sim = smallPile({ threads: 3 });
    const expected = [];
    sim.every({ steps: 7 }, vtkSeries(path('all'), { fields, contacts: false, walls: false }));
    sim.every({ steps: 7 }, async () => expected.push(await sim.particles()));
    await sim.run({ steps: 14 });
    const frames = readSeries(path('all.pvd'));
    assert.equal(frames.length, 3);
    frames.forEach((frame, index) => {
      const { count, position, ...columns } = expected[index];
      assert.deepEqual([Number(frame.timestep), frame.time], [7 * index * timeStep, 7 * index * timeStep]);
      assert.deepEqual(frame.counts, [25, 25, 0, 0]);
      assert.deepEqual(
        frame.cells,
        times(count, (point) => [point]),
      );
      assert.deepEqual(frame.points, [...position]);
      const arrays = Object.entries(columns).map(([name, values]) => [
        name,
        { width: values.length / count, values: [...values] },
      ]);
      assert.deepEqual(frame.pointData, Object.fromEntries(arrays));
    });
  });

  it('draws each contact as a short line with its forces, across periodic borders too', async () => {
    const sim = smallPile({ threads: 3, periodic: { x: 3 * 1.99 * radius } });
    await sim.run({ steps: 5 });
    await sim.record(vtkSeries(path('chains')));
    const [{ counts, points, cells, cellData }] = readVtk(path('chains/contacts-000000.vtp'));
    const [contacts, { id, position }] = [await sim.contacts(), await sim.particles()];
    assert.ok(contacts.count > 50, `only ${contacts.count} contacts`);
    assert.deepEqual(counts, [2 * contacts.count, 0, contacts.count, 0]);
    for (let index = 0; index < contacts.count; index++) {
      const line = cellData.normalForce.values.indexOf(Math.fround(contacts.normalForce[index]));
      const centre = row(position, id.indexOf(contacts.second[index]));
      const distance = (contacts.againstWall[index] ? 1 : 2) * radius - contacts.overlap[index];
      const ends = [subtract(centre, scale(row(contacts.normal, index), distance)), centre];
      assertNear(
        cells[line].flatMap((point) => row(points, point)),
        ends.flat(),
        1e-8,
      );
      assert.equal(cellData.shearForce.values[line], Math.fround(contacts.shearForce[index]));
      assert.equal(cellData.againstWall.values[line], contacts.againstWall[index]);
    }
  });

  it('draws each wall where it is now, with its area and index', async () => {
    const { sim, material } = make({ timeStep });
    const [spin, velocity] = [
      [100, -200, 300],
      [1, 2, 3],
    ];
    const motion = [rotation({ center: [0, 0, 0], angularVelocity: spin }), translation({ velocity })];
    sim.addWall(floor, { material }).remove();
    sim.addWall(box({ min: [0, 0, 0], max: [1, 2, 3], open: ['z+'] }), { material, motion });
    sim.addWall(cylinder({ from: [0, 0, 0], to: [0, 2, 0], radius: 0.5, open: ['to'] }), {
      material,
      motion,
    });
    sim.addWall(plane({ point: [0, 0, -1], normal: [0, 0, 1] }), {
      material,
      motion: translation({ velocity }),
    });
    sim.addSpheres(
      [
        [10, 10, 5],
        [12, 13, 5],
      ].map((position) => ({ position, radius: 0.5 })),
      { material },
    );
    await sim.run({ steps: 100 });
    await sim.record(vtkSeries(path('walls')));
    const [{ points, cells, cellData }] = readVtk(path('walls/walls-000000.vtp'));
    const trianglesOf = (wall) =>
      cells
        .filter((_, cell) => cellData.wall.values[cell] === wall)
        .map((cell) => cell.map((point) => row(points, point)));
    const area = (wall) =>
      trianglesOf(wall).reduce(
        (sum, [a, b, c]) => sum + length(cross(subtract(b, a), subtract(c, a))) / 2,
        0,
      );
    const undo = (point) => turn(add(point, scale(velocity, -sim.time)), scale(spin, -sim.time));
    assert.deepEqual(new Set(cellData.wall.values), new Set([1, 2, 3]));
    assertNear([area(1), area(3)], [20, 3 * 4], 1e-12);
    assertNear(area(2), 2.25 * Math.PI, 0.01);
    for (const corner of trianglesOf(1).flat().map(undo))
      assertNear(
        corner.map((value, axis) => value * (value - axis - 1)),
        [0, 0, 0],
        1e-12,
        'the box',
      );
    for (const [x, y, z] of trianglesOf(2).flat().map(undo))
      assertNear(
        [y * (y - 2), Math.hypot(x, y, z) * (Math.hypot(x, z) - 0.5)],
        [0, 0],
        1e-12,
        'the cylinder',
      );
    for (const [x, y, z] of trianglesOf(3).flat())
      assertNear([Math.abs(x - 11), Math.abs(y - 11.5), z], [1.5, 2, 3 * sim.time - 1], 1e-12, 'the plane');
  });

  it('writes empty parts that still name their arrays', async () => {
    const { sim, material } = make({ timeStep });
    const series = vtkSeries(path('empty'));
    await sim.record(series);
    sim.addWall(floor, { material });
    await sim.run({ steps: 1 });
    await sim.record(series);
    const frames = readSeries(path('empty.pvd'));
    assert.deepEqual(
      frames.map(({ counts }) => counts[0]),
      [0, 0, 0, 0, 0, 4],
    );
    const widths = (arrays) =>
      Object.fromEntries(Object.entries(arrays).map(([name, { width }]) => [name, width]));
    assert.deepEqual(widths(frames[0].pointData), {
      id: 1,
      radius: 1,
      material: 1,
      velocity: 3,
      angularVelocity: 3,
    });
    assert.deepEqual(widths(frames[1].cellData), { normalForce: 1, shearForce: 1, againstWall: 1 });
  });

  it('indexes all parts together and each alone, under names that XML must escape', async () => {
    for (const name of [`a&b <"c"> 'd' &amp;`, 'tab\tand\nline ]]> é 砂 🪨 %20#?']) {
      const sim = smallPile();
      const series = vtkSeries(pathToFileURL(path(`new/deep/${name}.pvd`)));
      assert.equal(series.path, path(`new/deep/${name}.pvd`));
      sim.every({ steps: 1 }, series);
      await sim.run({ steps: 1 });
      const entries = readSeries(series.path).map((entry) => [
        entry.time,
        entry.part,
        entry.name,
        entry.counts[0] > 0,
      ]);
      const frame = (time) =>
        ['particles', 'contacts', 'walls'].map((part, index) => [time, `${index}`, part, true]);
      assert.deepEqual(entries, [...frame(0), ...frame(timeStep)]);
      const [alone] = readVtk(path(`new/deep/${name}/contacts.pvd`));
      assert.deepEqual(
        alone.map(({ file }) => file),
        ['contacts-000000.vtp', 'contacts-000001.vtp'],
      );
    }
  });

  it('replaces a frame of the same time, and an earlier series, but no other file', async () => {
    const earlier = smallPile();
    const old = vtkSeries(path('again'));
    earlier.every({ steps: 1 }, old);
    await earlier.run({ steps: 3 });
    writeFileSync(path('again/notes.txt'), 'mine');
    const sim = smallPile();
    await assertRefused(
      sim.record(old),
      /again\.pvd is already past time 0 s\. Give each simulation its own series/,
    );
    const series = vtkSeries(path('again'), { contacts: false, walls: false });
    await sim.record(series);
    sim.removeSpheres(0);
    await Promise.all([sim.record(series), sim.record(series)]);
    assert.deepEqual(readdirSync(path('again')).sort(), [
      'notes.txt',
      'particles-000000.vtp',
      'particles.pvd',
    ]);
    assert.deepEqual(
      readSeries(series.path).map(({ counts }) => counts[0]),
      [24],
    );
  });

  it('explains a path that cannot be written, and goes on once it can', async () => {
    const sim = smallPile();
    writeFileSync(path('blocked'), '');
    sim.every({ steps: 2 }, vtkSeries(path('blocked/run')));
    const message =
      /^vtkSeries: cannot write .*blocked\/run\.pvd \(E[A-Z]+.*Check that the folder can be written/;
    await assertRefused(sim.run({ steps: 2 }), message);
    rmSync(path('blocked'));
    await sim.run({ steps: 2 });
    mkdirSync(path('blocked/run/contacts-000001.vtp'));
    await assertRefused(sim.run({ steps: 2 }), message);
    assert.equal(readSeries(path('blocked/run.pvd')).length, 3);
    assert.deepEqual(
      readdirSync(path('blocked/run')).filter((name) => name.endsWith('.part')),
      [],
    );
  });

  it('holds over a million spheres', async () => {
    const count = 1_050_001;
    const site = (id) => [id % 100, Math.floor(id / 100) % 100, Math.floor(id / 1e4)];
    const { sim, material } = make({ timeStep });
    function* spheres() {
      for (let id = 0; id < count; id++) yield { position: site(id), radius: 0.25 + id * 1e-8 };
    }
    sim.addSpheres(spheres(), { material });
    await sim.record(vtkSeries(path('large'), { fields: [] }));
    const [{ counts, points, cells, pointData }] = readVtk(path('large/particles-000000.vtp'));
    const ids = [...times(Math.ceil(count / 9973), (index) => 9973 * index), count - 1];
    assert.deepEqual(counts, [count, count, 0, 0]);
    assert.deepEqual([cells.flat(), pointData.id.values], [ids, ids]);
    assert.deepEqual(points, ids.flatMap(site));
    assert.deepEqual(
      pointData.radius.values,
      ids.map((id) => 0.25 + id * 1e-8),
    );
  });

  it('writes only the viewed part of an array that starts inside its buffer', async () => {
    const numbers = Float64Array.from(times(20, (index) => index / 3));
    const name = '<a> & "b"';
    await writePolyData(path('view.vtp'), {
      time: 1e-7,
      points: numbers.subarray(5, 14),
      cells: 'Polys',
      connectivity: Int32Array.of(9, 2, 0, 1, 9).subarray(1, 4),
      pointData: [{ name, components: 1, values: Uint32Array.of(1, 2, 3, 2 ** 32 - 1, 5).subarray(1, 4) }],
    });
    const [{ time, points, cells, pointData }] = readVtk(path('view.vtp'));
    assert.deepEqual([time, points, cells], [1e-7, [...numbers.slice(5, 14)], [[2, 0, 1]]]);
    assert.deepEqual(pointData, { [name]: { width: 1, values: [2, 3, 2 ** 32 - 1] } });
  });
});
