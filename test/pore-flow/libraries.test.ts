import assert from 'node:assert/strict';
import { chmodSync, cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, root, smallScene } from '../cli/project.js';

describe('Without CGAL and CHOLMOD', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it('the rest works, and pore flow says how to install them and looks again at the next run', async () => {
    // A copy of the package that has its engine but not the second addon.
    const kept = (path) => !path.startsWith(join(root, 'build/pores')) && !path.includes('obj.target');
    for (const name of ['package.json', 'binding.gyp', 'pores.gypi', 'dist', 'native', 'build'])
      cpSync(join(root, name), project.path(name), { recursive: true, filter: kept });
    symlinkSync(join(root, 'node_modules'), project.path('node_modules'));
    project.write({
      compiler: '#!/bin/sh\nexec g++ -nostdinc $(echo "$@" | sed "s|-isystem [^ ]*||")\n',
      'wet.js': `${smallScene}
        const { poreFlow } = await import('scree/pore-flow');
        await sim.run({ steps: 2 });
        sim.addFaces({ min: [-1, -1, 0], max: [1, 1, 1], open: ['z-'] }, { material });
        const flow = sim.couple(poreFlow({ viscosity: 1e-3, pressure: { 'z+': 0 } }));
        await sim.run({ steps: 1 }).catch((error) => console.log(error.message));
        // The real compiler finds them, and the build then stops at its first tool.
        Object.assign(process.env, { CXX: 'g++', MAKE: 'false' });
        await sim.run({ steps: 1 }).catch(() => console.log('It has tried to build.'));
        sim.uncouple(flow);
        await sim.run({ steps: 2 });
        console.log(sim.step);
        await sim.close();`,
    });
    chmodSync(project.path('compiler'), 0o755);
    const { code, stdout, stderr } = await project.run(process.execPath, ['wet.js'], { CXX: './compiler' });
    assert.equal(code, 0, stderr);
    assert.match(
      stdout,
      /needs CGAL and CHOLMOD.*apt-get install libcgal-dev libsuitesparse-dev[^]*tried to build\.\n4\n/,
    );
    assert.match(stderr, /building the pore-flow addon/);
  });
});
