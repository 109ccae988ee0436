import assert from 'node:assert/strict';
import { Project } from './project.js';

// Types vanish in compiling, so the lines below them are right only through the source map.
const types = 'interface Unused {\n  size: number;\n}\n';

describe('scree run reports', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  function run(script, otherFiles = {}) {
    project.write({ 'script.ts': script, ...otherFiles });
    return project.scree('run', 'script.ts');
  }

  it('bad input as a message and the line, without a stack', async () => {
    const line = "plane({ point: [0, 0, 0], normal: 'up' });";
    const { code, stderr } = await run(`${types}import { plane } from 'scree';\n${line}`);
    assert.equal(code, 1);
    const [message, ...rest] = stderr.split('\n');
    assert.match(message, /^error: .*normal is 'up'/);
    assert.deepEqual(rest, [`  at script.ts:5: ${line}`, '']);
  });

  it('the line of an awaited call that fails, in the file that made it', async () => {
    const { code, stderr } = await run("import './bed.js';", {
      'bed.ts': `${types}import { readSpheres } from 'scree';\nawait readSpheres('absent.txt');`,
    });
    assert.equal(code, 1);
    assert.match(stderr, /^error: .*absent\.txt.*\n {2}at bed\.ts:5: await readSpheres\('absent\.txt'\);\n$/);
  });

  it('a failed call that the script forgot to await', async () => {
    const { code, stderr } = await run("import { readSpheres } from 'scree';\nreadSpheres('absent.txt');");
    assert.equal(code, 1);
    assert.match(stderr, /^error: .*absent\.txt/);
    assert.doesNotMatch(stderr, /^ {4}at /m);
  });

  it("the script's own errors with a stack of its own lines", async () => {
    const { code, stderr } = await run(`${types}import { fail } from './fail.js';\nfail();`, {
      'fail.ts': `${types}export function fail(): never {\n  throw new RangeError('too deep');\n}`,
    });
    assert.equal(code, 1);
    assert.match(stderr, /RangeError: too deep\n +at fail \(.*fail\.ts:5:9\)\n +at .*script\.ts:5:1/);
  });

  it('a syntax error with its line', async () => {
    const { code, stderr } = await run(`${types}const size: = 1;`);
    assert.equal(code, 1);
    assert.equal(stderr, 'error: Syntax error: Unexpected "="\n  at script.ts:4: const size: = 1;\n');
  });

  it("scree's warnings as one line, and other warnings as node does", async () => {
    const { code, stderr } = await run(`
      process.emitWarning('The step is too long.', { type: 'ScreeWarning', code: 'step' });
      process.emitWarning('Something else.');`);
    assert.equal(code, 0);
    assert.match(stderr, /^warning: The step is too long\.\n\(node:\d+\) Warning: Something else\./);
  });
});
