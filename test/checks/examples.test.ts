import { parse } from 'csv-parse/sync';
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Project, root } from '../cli/project.js';
import { sheet } from '../engine/brute-force.js';
import { assertNear, g, pile, turn } from '../engine/scenes.js';
import { readVtk } from '../io/read-vtk.js';
import { coupledExamples } from '../coupling/coupled-examples.js';
import { femExamples } from '../fem/fem-examples.js';
import { lawExamples } from '../laws/law-examples.js';
import { shapeExamples } from '../shapes/shape-examples.js';
import { laboratoryExamples } from '../loading/laboratory-examples.js';

// For each example: how long to run it, and what it must show by then.
const examples = {
  'bouncing-ball': [
    0.4,
    (stdout) => assertNear(Number(/Rose to (\S+) m/.exec(stdout)[1]), 0.2 * 0.8 ** 2, 0.001),
  ],
  deposition: [
    0.1,
    (stdout, last) => {
      assert.match(stdout, /After 0\.10 s the box carries \d/);
      assertNear(last.imbalance, 0, -0.01 * last.gravitational);
    },
  ],
  drum: [
    0.06,
    (stdout, last) => {
      assert.match(stdout, /Turning the drum takes \d/);
      assert.ok(last.torque < 0, 'the grains do not resist the drum');
    },
  ],
  hopper: [
    0.08,
    (stdout, last, spheres) => {
      // In that time the lowest grains fall 31 mm of the 65 mm to the outlet.
      assert.match(stdout, new RegExp(`^0 of ${spheres} grains have left`, 'm'));
      assert.equal(last.inHopper, spheres);
    },
  ],
};

describe('The examples', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  async function run(script, ...scriptArguments) {
    const { code, stdout, stderr } = await project.scree('run', script, '--threads', '1', ...scriptArguments);
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(stderr, /warning/i);
    return stdout;
  }

  it('are all tested here', () => {
    const scripts = readdirSync(join(root, 'examples')).filter((name) => name.endsWith('.ts'));
    assert.deepEqual(
      scripts.sort(),
      [
        ...new Set([
          ...Object.keys(examples),
          ...[
            ...laboratoryExamples,
            ...coupledExamples,
            ...lawExamples,
            ...shapeExamples,
            ...femExamples,
          ].map(([name]) => name),
          'law-path', // in test/laws/composing.test.ts
        ]),
      ]
        .map((name) => `${name}.ts`)
        .sort(),
    );
  });

  for (const [name, [time, check]] of Object.entries(examples)) {
    it(`run ${name} and leave its output in the current folder`, async () => {
      const stdout = await run(join(root, `examples/${name}.ts`), '--set', `time=${time}`);
      const last = parse(readFileSync(project.path(`out/${name}.csv`)), { columns: true, cast: true }).at(-1);
      assertNear(last.time, time, 1e-3);
      const [entries] = readVtk(project.path(`out/${name}.pvd`));
      const [particles, , walls] = readVtk(
        ...entries.slice(-3).map(({ file }) => project.path(`out/${file}`)),
      );
      assert.equal(particles.time, last.time);
      assert.ok(particles.counts[0] > 0 && walls.counts[3] > 0, 'an empty frame');
      check(stdout, last, particles.counts[0]);
    });
  }

  it('include a first script, which reads a drum and a bed and drops a ball on them', async () => {
    const drum = sheet((u, v) => turn([0, v - 0.5, 0.1], [0, 2 * Math.PI * (u % 1), 0], [0, 0, 0]), 36, 1);
    const facets = drum.map(
      (corners) =>
        `facet normal 0 0 0\nouter loop\n${corners.map((at) => `vertex ${at.join(' ')}\n`).join('')}endloop\nendfacet\n`,
    );
    project.write({
      'drum.stl': `solid drum\n${facets.join('')}endsolid drum\n`,
      'bed.txt': pile(2)
        .map(({ position, radius }) => `${position.join(' ')} ${radius}\n`)
        .join(''),
      'first.ts': `
        import { Simulation, hertzMindlin, cundallStrack, plane, readSpheres, readMesh, rotation, vtkSeries } from 'scree';

        const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81] });
        const sand = sim.addMaterial({ name: 'sand', density: 2500, young: 2e7, poisson: 0.25, friction: 0.5, restitution: 0.5 });
        sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material: sand });
        sim.addWall(await readMesh('drum.stl'), { material: sand, motion: rotation({ center: [0, 0, 0], angularVelocity: [0, 2, 0] }) });
        sim.addSpheres(await readSpheres('bed.txt'), { material: sand });
        sim.addSpheres([{ position: [0, 0, 1], radius: 0.01, velocity: [0, 0, -5], angularVelocity: [0, 0, 0], fixed: false }], { material: sand });

        sim.every({ time: 0.01 }, vtkSeries('out/drum'));
        await sim.run({ time: 1 });
        const p = await sim.particles();
        const m = await sim.measure();
        await sim.close();
        console.log(JSON.stringify({ ids: [...p.id], position: [...p.position], ...m }));`,
    });
    const { ids, position, time, timeStep, stress } = JSON.parse(await run('first.ts'));
    assert.deepEqual(ids, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
    assertNear(time, 1 + timeStep / 2, timeStep / 2);
    assert.deepEqual(
      stress.map((line) => line.length),
      [3, 3, 3],
    );
    const fromAxis = ids.map((id) => Math.hypot(position[3 * id], position[3 * id + 2]));
    assert.deepEqual(
      fromAxis.map((distance) => distance < 0.1),
      ids.map((id) => id < 8),
    );
    const [entries] = readVtk(project.path('out/drum/particles.pvd'));
    assert.equal(entries.length, 101);
    const [early] = readVtk(project.path(`out/drum/${entries[10].file}`));
    assertNear(early.points[3 * 8 + 2], 1 - 5 * early.time - (g * early.time ** 2) / 2, 1e-4);
  });
});
