import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Project, bin, root, smallScene } from './project.js';

// Writing takes most of this run's time, so the signal is likely to arrive in the middle of a frame.
const endlessRun = `${smallScene}
  sim.every({ steps: 5 }, vtkSeries('out/pile'));
  sim.every({ steps: 50 }, () => console.log('running'));
  await sim.run({ time: 1e6 });
  console.log('went on');`;

const countPoints = `
import json, sys
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader
counts = []
for path in sys.argv[1:]:
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    reader.Update()
    counts.append(reader.GetOutput().GetNumberOfPoints())
print(json.dumps(counts))
`;

describe('Ctrl-C during a run', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  async function interrupt(nodeArguments) {
    project.write({ 'script.mjs': endlessRun });
    const { child, output, ended } = project.start(process.execPath, [...nodeArguments, 'script.mjs']);
    while (output.stdout.split('running').length < 4 && (child.exitCode ?? child.signalCode) === null)
      await setTimeout(10);
    child.kill('SIGINT');
    const { signal, stdout, stderr } = await ended;
    assert.equal(signal, 'SIGINT', stderr);
    assert.doesNotMatch(stdout, /went on/);
    assert.doesNotMatch(stderr, /^ {4}at /m);
    return stderr;
  }

  async function assertValidSeries() {
    const index = readFileSync(project.path('out/pile.pvd'), 'utf8');
    assert.match(index, /<\/VTKFile>\s*$/);
    const files = [...index.matchAll(/file="([^"]+)"/g)].map(([, name]) => join('out', name));
    const { stdout, stderr } = await project.run('/usr/bin/python3', ['-c', countPoints, ...files]);
    assert.equal(stderr, '');
    const frames = new Set(index.match(/timestep="[^"]+"/g)).size;
    assert.ok(frames >= 20, `${frames} frames`);
    assert.equal(JSON.parse(stdout).filter((points) => points === 125).length, frames, stdout);
  }

  it('leaves valid files under scree run, and says which to open', async () => {
    assert.match(await interrupt([bin, 'run']), /Open out\/pile\.pvd in ParaView/);
    await assertValidSeries();
  });

  it('leaves valid files under plain node', async () => {
    mkdirSync(project.path('node_modules'));
    symlinkSync(root, project.path('node_modules/scree'));
    await interrupt([]);
    await assertValidSeries();
  });
});
