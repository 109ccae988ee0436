import assert from 'node:assert/strict';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, bin, root } from './project.js';

describe('scree doctor', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it('shows the build and the instruction set in use', async () => {
    const { code, stdout } = await project.scree('doctor');
    assert.equal(code, 0, stdout);
    assert.match(stdout, /^scree +\d+\.\d+\.\d+ in /);
    assert.match(stdout, /^Engine +.*scree\.node\nCompiler +\S.*\nOpenMP +\d\.\d$/m);
    const [, inUse, available] = /^Instruction set +(\S+) \(available: (.*)\)$/m.exec(stdout);
    assert.ok(available.split(', ').includes(inUse), stdout);
    assert.match(stdout, /python3-vtk9 +installed/);
  });

  it('names what is missing, but passes while the engine is built', async () => {
    const { code, stdout } = await project.run(process.execPath, [bin, 'doctor'], { PATH: project.folder });
    assert.equal(code, 0, stdout);
    assert.match(stdout, /^Build tools +missing .*apt-get install g\+\+ make python3/m);
    assert.match(stdout, /lammps +missing .*apt-get install lammps$/m);
  });

  it('fails with the install command when the engine cannot be built', async () => {
    // Without dist/ too, as after an install from git with --ignore-scripts.
    for (const name of ['bin', 'src', 'couplers', 'native', 'binding.gyp', 'package.json']) {
      cpSync(join(root, name), project.path(name), { recursive: true });
    }
    symlinkSync(join(root, 'node_modules'), project.path('node_modules'));
    const { code, stdout } = await project.run(process.execPath, ['bin/scree.js', 'doctor'], {
      PATH: project.folder,
    });
    assert.equal(code, 1);
    assert.match(stdout, /^Engine +Cannot build .* apt-get install g\+\+ make python3/m);
    assert.ok(existsSync(project.path('dist/src/index.js')));
  });
});
