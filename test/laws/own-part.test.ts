import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Project } from '../cli/project.js';
import { assertNear } from '../engine/scenes.js';
import { assertRefused, scratchFiles, scratchFolder } from '../io/scratch-files.js';
import { api } from './api.js';
import { material } from './paths.js';
import { acrossRanks, scenes } from './scenes.js';

const { compose, cundallStrack, ownPart, traceLaw } = api;
const header = new URL('../../examples/own-law.hpp', import.meta.url);

describe("A user's own part", () => {
  const [path, write] = [scratchFolder(), scratchFiles('my "law".hpp')];
  const cache = process.env.XDG_CACHE_HOME;
  before(() => (process.env.XDG_CACHE_HOME = path('cache')));
  after(() =>
    cache === undefined ? delete process.env.XDG_CACHE_HOME : (process.env.XDG_CACHE_HOME = cache),
  );
  const sintering = (parameters) => ownPart({ header, type: 'Sintering', parameters });

  it('acts as its header says, between spheres and against a wall', async () => {
    const law = compose(cundallStrack(), await sintering({ time: 1e-4, strength: 300 }));
    for (const wall of [false, true]) {
      const rows = await traceLaw({
        law,
        material,
        radius: 0.01,
        wall,
        overlap: 1e-7,
        path: [{ steps: 300 }],
      });
      const pull = ({ time }) => 300 * (wall ? 0.01 : 0.005) * (1 - Math.exp(-(time + 1e-6) / 1e-4));
      assertNear(
        rows.map(({ normalForce }) => normalForce),
        rows.map((row) => 1 - pull(row)),
        1e-8,
      );
    }
  });

  it('has the same bits on 1 and 3 ranks and across a checkpoint, which holds no code', async () => {
    const part = await sintering({ strength: 500, time: 0.005 });
    const build = async (_, options) => {
      const sim = await scenes.wet(api, options);
      const [first] = sim.materials;
      sim.setPair(first, first, { law: compose(api.hertzMindlin(), part) });
      return sim;
    };
    const { expected, found } = await acrossRanks(api, build, path('own.scree'), 150);
    assert.deepEqual(found[1].exact, expected[1].exact);
    assert.ok(!readFileSync(path('own.scree'), 'latin1').includes('maturity'));

    const project = new Project();
    project.write({
      'edited.hpp': `// A comment.\n${readFileSync(header, 'utf8')}`,
      'load.ts': `import { Simulation } from 'scree'; import { ownPart } from 'scree/laws';
        const load = () => Simulation.load(${JSON.stringify(path('own.scree'))});
        await load().catch((error) => console.log(error.message));
        await ownPart({ header: 'edited.hpp', type: 'Sintering', parameters: { strength: 0, time: 0 } });
        const sim = await load();
        await sim.run({ steps: 150 });
        console.log(await sim.stateHash());
        await sim.close();`,
    });
    const { stdout, stderr } = await project.scree('run', 'load.ts').finally(() => project.remove());
    assert.match(stdout, /own part 'Sintering', whose header this process has not seen/);
    assert.match(stderr, /edited\.hpp has changed/);
    assert.ok(stdout.includes(expected[1].exact.hash), stdout + stderr);
  });

  it('can be the normal law, and reach across a gap', async () => {
    const text = `#pragma once
      template <class T> struct Cushion {
        T stiffness, thickness;
        void act(const scree::Pairing<T>& contact, scree::Response<T>& response) const {
          const T squeeze = scree::maximum(T{}, thickness - contact.gap);
          response.elasticForce += stiffness * squeeze;
          response.normalStiffness += stiffness;
          response.holds += squeeze;
        }
      };`;
    const parameters = { stiffness: 1e4, thickness: 1e-3 };
    const law = compose(
      await ownPart({ header: write(text), type: 'Cushion', parameters, role: 'normal', range: 0.1 }),
    );
    const rows = await traceLaw({
      law,
      material,
      radius: 0.01,
      overlap: -2e-3,
      path: [{ overlap: 1e-3, rows: 6, steps: 60 }],
    });
    assertNear(
      rows.map(({ normalForce }) => normalForce),
      [0, 0, 0, 5, 10, 15, 20],
      1e-9,
    );
  });

  it('is refused with the reason', async () => {
    await assertRefused(
      ownPart({ header: write('\n\nnot C++'), type: 'Lost' }),
      /does not compile:[^]*my "law"\.hpp:3:.*error/,
    );
    await assertRefused(sintering({ time: 1 }), /parameters must name each member of Sintering/);
    await assertRefused(ownPart({ header, type: 'a; b' }), /a C\+\+ name/);
    await assertRefused(ownPart({ header: path('none.hpp'), type: 'Lost' }), /cannot read/);
    assert.throws(() => compose(cundallStrack(), Promise.resolve()), /ownPart\(\) needs await/);
  });
});
