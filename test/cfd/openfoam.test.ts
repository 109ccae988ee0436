import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { timeName } from '../../couplers/openfoam/field-files.js';
import { assertNear, simulations } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { sum } from '../pore-flow/beds.js';
import { difference } from '../pore-flow/scenes.js';
import { api } from './api.js';
import { foamCase } from './foam-case.js';
import { exchangeMomentum, fixedBed, glass, inOpenFoam, settle, swarm } from './grain-cases.js';
import { build, couple, fluids, observe } from './scenes.js';

const { openFoam, thermal } = api;

describe('OpenFOAM', () => {
  const make = simulations();
  const path = scratchFolder();
  let cases = 0;
  const tank = (options = {}) =>
    foamCase(path(`tank ${cases++}`), {
      sides: [0.006, 0.006, 0.006],
      cells: [3, 3, 3],
      nu: 1e-6,
      timeStep: 1e-3,
      ...options,
    });

  it('lets a bead settle at the speed of its drag law', async () =>
    assertNear(await settle(api, inOpenFoam(api, path(''))), 1, 0.02));

  it("has Ergun's drop across a fixed bed", async () =>
    assertNear(await fixedBed(api, inOpenFoam(api, path(''))), [1, 1], 0.05));

  it('keeps the momentum of a periodic box in both modes, with both solvers', async () => {
    for (const [mode, solver] of [
      ['point', 'pimpleFoam'],
      ['dense', 'pisoFoam'],
    ])
      assertNear(await exchangeMomentum(api, inOpenFoam(api, path(''), { solver }), { mode }), 0, 1e-3);
  });

  it('agrees on two processes with one, also after a snapshot', async () => {
    const seen = [];
    for (const processes of [1, 2]) {
      const sim = build(api, {});
      try {
        const fluid = await couple(api, sim, fluids.openFoam(api, path(''), processes));
        await sim.run({ steps: 100 });
        if (processes === 2) await sim.restore(await sim.snapshot());
        seen.push(await observe(sim, fluid, 150));
      } finally {
        await sim.close();
      }
    }
    // In a nearly even temperature, rounding decides what the limiter of its advection does.
    assertNear(difference(...seen), 0, 1e-4);
    assertNear(difference(...seen.map((each) => ({ ...each, warming: [1] }))), 0, 1e-10);
  });

  it('gives the spheres its walls and its heat, leaves the case as it is, and keeps its own output', async () => {
    const { sim, material } = make({ gravity: [0, 0, -50] }, glass);
    const folder = tank();
    const before = readdirSync(folder, { recursive: true });
    sim.addSpheres(swarm([2, 2, 1], 0.0015, 0.01), { material });
    const heat = { heatCapacity: 4180, conductivity: 0.6 };
    const fluid = sim.couple(
      await openFoam({ case: folder, density: 1000, wallMaterial: material, folder: path('copy'), heat }),
    );
    const warmth = sim.couple(thermal({ initialTemperature: 350 }));
    await sim.run({ time: 0.025 });
    await sim.run({ steps: 1 });
    const [{ position }, { temperature, volume }] = [await sim.particles(), await fluid.fields()];
    assert.ok(Math.min(...position) > 4e-4, `a centre is at ${Math.min(...position)} m`);
    assertNear(
      sum(temperature.map((each, cell) => 4.18e6 * volume[cell] * (each - 300))) /
        -(await warmth.ledger()).exchanged,
      1,
      0.06,
    );
    await sim.close();
    assert.deepEqual(readdirSync(folder, { recursive: true }), before);
    assert.deepEqual(
      readdirSync(path('copy/0.02')).filter((name) => /^(U|p|scree.*)$/.test(name)),
      ['U', 'p'],
    );
    assert.deepEqual(
      readdirSync(path('copy')).filter((name) => /^0\.0[01]/.test(name)),
      ['0.01'],
    );
  });

  it('stops the run with the cause and the end of its log', async () => {
    const running = async (folder, spoil = () => undefined, radius = 5e-4) => {
      const { sim, material } = make({}, glass);
      sim.addSpheres([{ position: [0.003, 0.003, 0.003], radius }], { material });
      sim.couple(await openFoam({ case: folder, density: 1000, folder: path(`run ${cases}`) }));
      await spoil(path(`run ${cases}`), sim);
      return sim.run({ time: 0.5 });
    };
    const lid = { 'z+': { U: 'fixedValue; value uniform (1e9 0 0)' } };
    await assert.rejects(running(tank({ faces: lid })), /pimpleFoam has diverged\. Its log ends:[^]*Time = /);
    await assert.rejects(
      running(tank({ extra: { 'system/fvSolution': 'solvers {}' } })),
      /has ended with the code 1[^]*FOAM FATAL/,
    );
    const dropGate = (folder) => {
      const text = readFileSync(`${folder}/system/controlDict`, 'utf8');
      writeFileSync(
        `${folder}/system/controlDict`,
        text.slice(0, text.indexOf('functions')).replace('writeInterval 10', 'writeInterval 1e9'),
      );
      writeFileSync(
        `${folder}/constant/fvOptions`,
        readFileSync(`${folder}/constant/fvOptions`, 'utf8').split('\n')[0],
      );
    };
    await assert.rejects(running(tank(), dropGate), /runs on without waiting for the spheres/);
    const kill = async (folder, sim) => {
      await sim.run({ steps: 1 });
      process.kill(
        Number(/^PID\s*: (\d+)/m.exec(readFileSync(`${folder}/log.pimpleFoam`, 'utf8'))[1]),
        'SIGKILL',
      );
    };
    await assert.rejects(running(tank(), kill), /has ended by SIGKILL/);
    await assert.rejects(
      running(tank(), undefined, 1e-5),
      /step of 0.001 s is unstable\. Give it one of about/,
    );
  });

  it('refuses a case that it cannot couple, and says how to install it', async () => {
    const refuses = (options, message) => assert.rejects(openFoam({ density: 1000, ...options }), message);
    await refuses({ case: path('nothing') }, /has no folder system/);
    await refuses(
      { case: tank({ solver: 'icoFoam' }) },
      /is 'icoFoam', and scree couples with pimpleFoam and pisoFoam/,
    );
    await refuses(
      { case: tank({ extra: { 'constant/transportProperties': 'transportModel powerLaw;' } }) },
      /needs Newtonian/,
    );
    await refuses(
      { case: tank({ extra: { 'system/blockMeshDict': 'blocks (' } }) },
      /blockMesh has failed on the case\. Its log ends/,
    );
    const folder = tank();
    await refuses({ case: folder, timeStep: 1 / 3 }, /at most four digits/);
    await refuses({ case: folder, folder: `${folder}/run` }, /is within the case/);
    await refuses({ case: folder, folder: tank() }, /files that scree did not put there/);
    const { PATH } = process.env;
    process.env.PATH = '/nowhere';
    await refuses({ case: folder }, /no foamDictionary on the PATH.*apt-get install openfoam/).finally(
      () => (process.env.PATH = PATH),
    );
  });

  it('names its times as C does', () => {
    assert.deepEqual([0, 1e-5, 2.5e-7, 0.0001, 0.1 + 0.2, 1200].map(timeName), [
      '0',
      '1e-05',
      '2.5e-07',
      '0.0001',
      '0.3',
      '1200',
    ]);
  });
});
