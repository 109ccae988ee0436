import assert from 'node:assert/strict';
import { Pace } from '../../src/cli/pace.js';
import { Project, bin, smallScene } from './project.js';

const speeds = String.raw`[\d.]+[KMB]? steps/s, [\d.]+[KMB]? sphere-steps/s`;

/** A run that lasts over a second on any machine, and prints as it goes. */
const slowRun = `${smallScene}
  sim.every({ steps: 100 }, async () => {
    await new Promise((resolve) => setTimeout(resolve, 100));
    console.log('tick');
  });
  await sim.run({ steps: 1500 });`;

describe('progress', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it('comes as plain lines on stderr when that is not a terminal', async () => {
    project.write({ 'script.ts': slowRun });
    const { code, stdout, stderr } = await project.scree('run', 'script.ts');
    assert.equal(code, 0, stderr);
    assert.match(stdout, /^(tick\n)+$/);
    assert.match(
      stderr,
      new RegExp(String.raw`^(\d+% t = [\d.]+ s, ${speeds}, \d+ s left\n)+Ran 1,500 steps .*\n$`),
    );
  });

  it('does not flood when a script makes thousands of runs', async () => {
    project.write({
      'script.ts': `${smallScene} for (let i = 0; i < 3000; i++) await sim.run({ steps: 2 });`,
    });
    const { stderr } = await project.scree('run', 'script.ts');
    assert.match(stderr, /^Ran 6,000 steps/m);
    assert.ok(stderr.split('\n').length < 8, stderr);
  });

  it("is a bar in a terminal, which leaves the script's output whole and nothing behind", async () => {
    project.write({ 'script.ts': slowRun });
    const inTerminal = ['-c', 'import pty, sys; pty.spawn(sys.argv[1:])', process.execPath, bin];
    const { stdout } = await project.run('python3', [...inTerminal, 'run', 'script.ts'], { TERM: 'xterm' });
    assert.match(stdout, new RegExp(String.raw`█+░+ \d+% t = [\d.]+ s, ${speeds}`));
    const screen = stdout.split('\r\n').map((line) => line.split('\r\x1b[K').at(-1));
    assert.match(screen.join('\n'), /^(tick\n)+Ran 1,500 steps .*\n$/);
  });

  it('counts only the time inside runs, and estimates the time left from the current one', () => {
    const pace = new Pace();
    const add = (clock, phase, stepsDone, fraction) =>
      pace.add({ phase, stepsDone, fraction, spheres: 10 }, clock);
    add(0, 'start', 0, undefined);
    add(2, 'end', 100, undefined);
    assert.equal(pace.secondsLeft, undefined);
    add(50, 'start', 0, 0);
    add(51, 'step', 25, 0.25);
    assert.deepEqual(pace.total, { seconds: 3, steps: 125, sphereSteps: 1250 });
    assert.equal(pace.secondsLeft, 3);
  });
});
