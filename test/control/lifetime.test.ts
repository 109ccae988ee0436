import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { join } from 'node:path';
import { Project, root } from '../cli/project.js';

const start = `
import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Simulation, hertzMindlin } from '${pathToFileURL(join(root, 'dist/src/index.js'))}';

function make() {
  const sim = new Simulation({ law: hertzMindlin(), threads: 3 });
  const material = sim.addMaterial({ density: 2500, young: 1e7, poisson: 0.25, friction: 0.5, restitution: 0.5 });
  sim.addSpheres([0, 1, 2].map((x) => ({ position: [x, 0, 0], radius: 0.01 })), { material });
  return sim;
}

const countThreads = () => readdirSync('/proc/self/task').length;
`;

describe('The life of a process', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  async function outputOf(script, code = 0) {
    project.write({ 'script.mjs': start + script });
    const result = await project.run(process.execPath, ['--expose-gc', 'script.mjs']);
    assert.deepEqual([result.code, result.signal, result.stderr], [code, null, '']);
    return result.stdout.trim();
  }

  it('ends without close(), but not before a run that nothing awaits', async () => {
    const script = 'globalThis.sim = make(); sim.run({ steps: 200 }).then(() => console.log(sim.step));';
    assert.equal(await outputOf(script), '200');
  });

  it('can be ended by process.exit in the middle of a run', async () => {
    assert.equal(await outputOf('make().run({ time: 1e9 }); await setTimeout(100); process.exit(3);', 3), '');
  });

  it('outlives a worker thread that is stopped in the middle of a run', async () => {
    project.write({
      'worker.mjs': `${start} const sim = make(); await sim.run({ steps: 1 }); sim.run({ time: 1e9 }); console.log();`,
    });
    const script = `
      const { Worker } = await import('node:worker_threads');
      const worker = new Worker('./worker.mjs', { stdout: true });
      await new Promise((resolve) => worker.stdout.once('data', resolve));
      await worker.terminate();
      const sim = make();
      await sim.run({ steps: 100 });
      console.log(sim.step);`;
    assert.equal(await outputOf(script), '100');
  });

  for (const [name, ending] of [
    ['closed', 'await sim.close()'],
    ['forgotten', ''],
  ]) {
    it(`gets back the threads of simulations that are ${name}`, async () => {
      const script = `
        await (await import('node:fs/promises')).stat('.');
        const before = countThreads();
        let most = 0;
        async function use() {
          const sim = make();
          await sim.run({ steps: 2 });
          most = Math.max(most, countThreads());
          ${ending};
        }
        for (let count = 0; count < 40; count++) await use();
        for (let tries = 0; tries < 500 && countThreads() > before; tries++) await setTimeout(10, gc());
        console.log(most >= before + 3, countThreads() - before);`;
      assert.equal(await outputOf(script), 'true 0');
    });
  }
});
