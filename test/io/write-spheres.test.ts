import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { hertzMindlin, readSpheres, Simulation, writeSpheres } from '../../src/index.js';
import { withWarnings } from '../scene/with-warnings.js';
import { assertNear } from './mesh-measures.js';
import { assertRefused, scratchFolder } from './scratch-files.js';

const two = { count: 2, position: [0.5, 1, 2, -3, 0.25, 9], radius: [0.25, 0.5] };
const upright = [
  [4, 0, 0],
  [0, 5, 0],
  [0, 0, 6],
];
const tilted = [
  [4, 0, 0],
  [-1, 5, 0],
  [0.5, 2, 6],
];
const turned = [
  [4, 1, 0],
  [-1, 5, 0.5],
  [0.5, 2, 6],
];

describe('writeSpheres', () => {
  const pathOf = scratchFolder();
  const roundTrip = async (name: string, spheres, options?) => {
    await writeSpheres(pathOf(name), spheres, options);
    return readSpheres(pathOf(name));
  };

  it('gives back the same doubles in every format', async () => {
    const value = fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((number) => number + 0);
    const positive = fc.double({ min: 1e-9, max: 1e4, noNaN: true });
    const tables = fc.integer({ min: 1, max: 6 }).chain((count) => {
      const column = (entry, width = 1) =>
        fc
          .array(entry, { minLength: width * count, maxLength: width * count })
          .map((values) => Float64Array.from(values));
      const [position, velocity, angularVelocity] = Array(3).fill(column(value, 3));
      return fc.record({
        position,
        velocity,
        angularVelocity,
        radius: column(positive),
        density: column(positive),
        type: column(fc.integer({ min: 1, max: 9 })),
      });
    });
    const names = fc.constantFrom(
      'a.csv',
      'a.TSV',
      'a.txt',
      'a.spheres',
      'a.data',
      'data.a.gz',
      'a.dump',
      'a.lammpstrj.gz',
    );
    const property = fc.asyncProperty(tables, names, async (table, name) => {
      const read = await roundTrip(name, { count: table.radius.length, ...table });
      for (const key of name === 'a.spheres' ? ['position', 'radius'] : Object.keys(table)) {
        assert.deepEqual(read[key], table[key], key);
      }
      assert.equal(read.cell, undefined);
    });
    await fc.assert(property, { seed: 1 });
  });

  it('writes more than one piece', async () => {
    const position = Float64Array.from({ length: 30_000 }, (_, at) => at / 7);
    const spheres = { count: 10_000, position, radius: new Float64Array(10_000).fill(0.1) };
    assert.deepEqual((await roundTrip('new/folder/long.dump.gz', spheres)).position, position);
  });

  for (const name of ['cell.data', 'cell.dump']) {
    it(`keeps any cell in ${name}, from the options or from the table`, async () => {
      for (const cell of [upright, tilted, turned]) {
        const box = { cell, origin: [-8, -1, 0.5], periodicAxes: [true, true, true] };
        const first = await roundTrip(
          name,
          { ...two, image: [0, 1, 0, -2, 0, 0] },
          { ...box, density: 2500 },
        );
        assert.deepEqual({ cell: first.cell, origin: first.origin, periodicAxes: first.periodicAxes }, box);
        assert.deepEqual([...first.image!], [0, 1, 0, -2, 0, 0]);
        assert.deepEqual(await roundTrip(name, first), first);
      }
    });

    it(`lengthens only the open edges of ${name} to hold every sphere`, async () => {
      const bounds = () =>
        readFileSync(pathOf(name), 'utf8')
          .match(/^\S+ \S+(?=$| .lo)/gm)!
          .filter((line) => !/[a-z]/i.test(line));
      await writeSpheres(pathOf(name), two, {
        cell: upright,
        periodicAxes: [true, false, false],
        density: 1,
      });
      assertNear(bounds().join(' ').split(' ').map(Number), [0, 4, 0, 5, 0, 9.5]);
      const cell = upright.with(2, [0, 0, 0]);
      const sheet = await roundTrip(name, two, { cell, density: 1 });
      assert.deepEqual(
        [bounds()[2], sheet.cell, sheet.periodicAxes],
        ['1.75 9.5', cell, [true, true, false]],
      );
    });
  }

  it("writes what each of Yade's readers takes", async () => {
    const textOf = async (spheres, options?) => {
      await writeSpheres(pathOf('yade.txt'), spheres, { format: 'yade', ...options });
      return readFileSync(pathOf('yade.txt'), 'utf8');
    };
    assert.equal(await textOf({ ...two, material: [0, 0] }), '0.5 1 2 0.25\n-3 0.25 9 0.5\n');
    assert.equal(
      await textOf({ ...two, type: [2, 1] }),
      '#format x_y_z_r_matId\n0.5 1 2 0.25 1\n-3 0.25 9 0.5 0\n',
    );
    assert.equal(await textOf(two, { cell: upright }), '##PERIODIC:: 4 5 6\n0.5 1 2 0.25\n-3 0.25 9 0.5\n');
  });

  it('warns of a cell or materials that the format cannot hold', async () => {
    const spheres = { ...two, cell: upright, material: [0, 1] };
    for (const [name, message] of [
      ['a.csv', /no place for the cell/],
      ['a.spheres', /no place for the materials/],
    ] as const) {
      assert.match((await withWarnings(() => writeSpheres(pathOf(name), spheres))).warnings.join(), message);
    }
  });

  it('carries the particles of a simulation to another', async () => {
    const [first, second] = [0, 1].map(() => new Simulation({ law: hertzMindlin() }));
    const properties = { young: 1e7, poisson: 0.25, friction: 0.5, restitution: 0.5 };
    for (const [index, density] of [2500, 7800].entries()) {
      const sphere = {
        position: [index, 0, 0],
        radius: 0.013,
        velocity: [0, 1, 0],
        angularVelocity: [0, 0, 2],
      };
      first.addSpheres([sphere], {
        material: first.addMaterial({ name: `grain ${index}`, density, ...properties }),
      });
    }
    const particles = await first.particles();
    const read = await roundTrip('sim.data', particles);
    assert.deepEqual(
      [[...read.atomId!], [...read.type!], [...read.density!]],
      [
        [1, 2],
        [1, 2],
        [2500, 7800],
      ],
    );
    second.addSpheres(read, {
      material: second.addMaterial({ name: 'grain', density: 2500, ...properties }),
    });
    const copy = await second.particles();
    for (const key of ['position', 'radius', 'velocity', 'angularVelocity'])
      assert.deepEqual(copy[key], particles[key]);
    await Promise.all([first.close(), second.close()]);
  });

  const faults: [string, string, unknown, RegExp, object?][] = [
    ['an unknown name', 'a.xyz', two, /shows no format/],
    ['rows', 'a.csv', [{ position: [0, 0, 0], radius: 1 }], /give the result of await readSpheres/],
    ['a short column', 'a.csv', { ...two, velocity: [1] }, /velocity is \[ 1 \]; it must hold 3 x 2/],
    ['NaN', 'a.csv', { ...two, position: two.position.with(4, NaN) }, /position of row 1 has NaN/],
    ['a data file without densities', 'a.data', two, /pass the option density/],
    ['type 0 for LAMMPS', 'a.dump', { ...two, type: [1, 0] }, /row 1 would have the type 0/],
    ['a left-handed cell', 'a.dump', two, /right-handed/, { cell: upright.toReversed() }],
    ['a cell of two edges', 'a.dump', two, /cell/, { cell: upright.slice(1) }],
    [
      'periodic axes without a cell',
      'a.dump',
      two,
      /makes y periodic/,
      { periodicAxes: [false, true, false] },
    ],
    ['a tilted cell for Yade', 'a.spheres', two, /only an upright cell/, { cell: tilted }],
  ];
  for (const [index, [fault, name, spheres, message, options]] of faults.entries()) {
    it(`refuses ${fault}, and keeps the old file`, async () => {
      const path = pathOf(`${index}/${name}`);
      await writeSpheres(path, two, { format: 'table' });
      await assertRefused(writeSpheres(path, spheres, options), message);
      assert.deepEqual([readdirSync(pathOf(`${index}`)), (await readSpheres(path)).count], [[name], 2]);
    });
  }

  it('names a path that cannot be written', async () => {
    await writeSpheres(pathOf('file.csv'), two);
    await assertRefused(writeSpheres(pathOf('file.csv/below.csv'), two), /cannot write .*below\.csv/);
  });
});
