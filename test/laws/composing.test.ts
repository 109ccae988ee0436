import { parse } from 'csv-parse/sync';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Project, root } from '../cli/project.js';
import { assertNear, floor, grain, laws, radius, randomNumbers, simulations } from '../engine/scenes.js';
import { withWarnings } from '../scene/with-warnings.js';
import { api } from './api.js';

const { adhesion, bond, compose, cundallStrack, hertzMindlin, longRange, normal, springDashpot, tangential } =
  api;
const idle = adhesion.dmt({ surfaceEnergy: 0 });

describe('Composed laws', () => {
  const start = simulations();

  for (const law of laws) {
    it(`go on as ${law.kind} does, from the middle of its run`, async () => {
      const ends = [];
      for (const composes of [false, true]) {
        const properties = {
          young: 1e9,
          normalStiffness: 1e7,
          rollingFriction: 0.1,
          twistingFriction: 0.1,
          dynamicFriction: 0.4,
        };
        const { sim, material } = start(
          { law, gravity: [2, 1, -9.81], timeStep: 2e-6, damping: 0.2 },
          properties,
        );
        const random = randomNumbers(3);
        sim.addWall(floor, { material });
        const places = [
          [0, 0, 1],
          [2, 0, 1],
          [1, Math.sqrt(3), 1],
          [1, 1 / Math.sqrt(3), 1 + Math.sqrt(8 / 3)],
        ];
        sim.addSpheres(
          places.map((place) => ({
            position: place.map((along) => along * radius),
            radius,
            angularVelocity: [0, 0, random(-0.1, 0.1)],
          })),
          { material },
        );
        await sim.run({ steps: 2000 });
        if (composes) sim.setLaw(compose(law, idle));
        await sim.run({ steps: 50 });
        const { force, couple } = await sim.contacts();
        ends.push([...force, ...couple.map((each) => each / radius)]);
      }
      assert.ok(Math.max(...ends[0].map(Math.abs)) > 0.05);
      assertNear(ends[1], ends[0], 2e-5);
    });
  }

  it('differ between pairs of materials', async () => {
    const { sim, material } = start();
    const other = sim.addMaterial(grain);
    sim.setPair(material, other, { law: springDashpot() });
    sim.setPair(other, other, { law: compose(cundallStrack(), adhesion.dmt({ surfaceEnergy: 10 })) });
    const overlap = 1e-4;
    const at = (index) => [{ position: [index * (2 * radius - overlap), 0, 0], radius }];
    for (const [index, each] of [material, material, other, other].entries())
      sim.addSpheres(at(index), { material: each });
    const hertz = (4 / 3) * (1e7 / (2 * (1 - 0.25 ** 2))) * Math.sqrt(radius / 2) * overlap ** 1.5;
    assertNear([...(await sim.contacts()).normalForce], [hertz, 10, 10 - 20 * Math.PI * radius], 1e-9);
  });

  it('give a restitution that is met at its speed, and falls with speed as Schwager and Poeschel found', async () => {
    const rebound = async (speed, restitution, tension) => {
      const law = compose(normal.viscoelastic({ speed: 1, tension }));
      const { sim, material } = start({ law, timeStep: 1e-7 }, { restitution, young: 1e8 });
      sim.addWall(floor, { material });
      sim.addSpheres([{ position: [0, 0, radius], radius, velocity: [0, 0, -speed] }], { material });
      await sim.run({ time: 3e-3 });
      return (await sim.particles()).velocity[2] / speed;
    };
    for (const restitution of [0.2, 0.7]) assertNear(await rebound(1, restitution, false), restitution, 1e-3);
    // e = 1 - 1.15344 x + 0.79826 x^2 - 0.52288 x^3, with x in proportion to the fifth root of the speed.
    const series = (x) => 1 - 1.15344 * x + 0.79826 * x * x - 0.52288 * x ** 3;
    assertNear(await rebound(1 / 32, series(0.1), true), series(0.05), 2e-4);
  });

  it('choose a stable step for bonds that are far stiffer than their contacts', async () => {
    const law = compose(hertzMindlin(), bond.parallel({ young: 1e11, radiusRatio: 1.5 }));
    const { sim, material } = start({ law, energyLedger: true });
    const random = randomNumbers(5);
    const spheres = Array.from({ length: 64 }, (_, index) => ({
      position: [index & 3, (index >> 2) & 3, index >> 4].map((step) => 2.2 * radius * step),
      velocity: [random(-1, 1), random(-1, 1), random(-1, 1)],
      radius,
    }));
    sim.addSpheres(spheres, { material });
    await sim.addBonds({ within: 2 });
    await sim.run({ steps: 2000 });
    const { kinetic, inserted } = await sim.energy();
    assert.ok(kinetic < inserted);
  });

  it('pack as their plain law does', async () => {
    const options = { count: 100, sizes: api.sizes.constant({ radius }), stress: -1e3, material: grain };
    const packed = await api.densePacking({ ...options, law: compose(cundallStrack(), idle) });
    assert.deepEqual(packed, await api.densePacking({ ...options, law: cundallStrack() }));
    await assert.rejects(
      api.densePacking({ ...options, law: compose(normal.bubble({ surfaceTension: 1 })) }),
      /composed on one of them/,
    );
  });

  it('warn of a bridge that is too large for its spheres', async () => {
    const { sim, material } = start({
      law: compose(hertzMindlin(), longRange.bridge({ surfaceTension: 0.07, volume: 1e-6 })),
    });
    sim.addSpheres([{ position: [0, 0, 0], radius }], { material });
    assert.match(
      (await withWarnings(() => sim.run({ steps: 1 }))).warnings[0],
      /too large to be pendular at a volume above 1\.00e-7/,
    );
  });

  it('refuse parts that do not go together, and change nothing', async () => {
    const cement = bond.cohesive({ tensileStrength: 1, cohesion: 1 });
    const { sim, material } = start({}, { shearRatio: undefined });
    for (const [action, message] of [
      [() => compose(idle), /no normal part/],
      [() => compose(hertzMindlin(), idle, idle), /same role/],
      [() => compose(hertzMindlin(), cement), /cohesiveBond goes with cundallStrack\(\)/],
      [() => compose(idle, hertzMindlin()), /only the first may be a law/],
      [() => compose(hertzMindlin(), { kind: 'dmt', options: { surfaceEnergy: -1 } }), /must be a part/],
      [
        () => compose(longRange.lubrication({ viscosity: 1 }), tangential.mindlinDeresiewicz()),
        /has its own shear/,
      ],
      [() => adhesion.jkr({ surfaceEnergy: NaN }), /adhesion\.jkr: surfaceEnergy is NaN/],
      [() => normal.viscoelastic({}), /either speed or relaxationTime/],
      [() => normal.luding({ loading: 2, unloading: 1 }), /must be above loading/],
      [() => longRange.bridge({ surfaceTension: 1, contactAngle: 20 }), /rad, not degrees/],
      [() => longRange.bridge({ surfaceTension: 1, suction: 1, model: 'willett' }), /must be 'laplaceYoung'/],
      [
        () =>
          bond.wire({
            diameter: 1,
            curve: [
              [1, 1],
              [2, 3],
            ],
          }),
        /nowhere steeper/,
      ],
      [
        () => bond.joint({ normalStiffness: 1, shearStiffness: 1, friction: 0.1, dilation: 0.2 }),
        /would create energy/,
      ],
      [() => sim.setLaw(compose(cundallStrack(), cement)), /setLaw \('material 0'\): give shearRatio/],
      [() => sim.setPair(material, material, { law: cundallStrack() }), /give shearRatio/],
      [
        () => sim.setLaw(compose(normal.conicalDamage({ strength: 1e9, angle: 1.4 }))),
        /strength is 1000000000/,
      ],
      [() => sim.setLaw(idle), /must be the result of/],
    ])
      assert.throws(action, { name: 'ScreeError', message });
    assert.equal((await sim.contacts()).bond, undefined);
  });
});

describe('scree law', () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it("tabulates the example, with JKR's pull-off force", async () => {
    const { code, stdout, stderr } = await project.scree('law', join(root, 'examples/law-path.ts'));
    assert.equal(code, 0, stderr);
    const forces = parse(stdout, { columns: true, cast: true }).map(({ normalForce }) => normalForce);
    assertNear(Math.min(...forces) / (-3 * Math.PI * 0.02 * 5e-4), 1, 0.002);
    assert.equal(forces.at(-1), 0);
  });

  it('says what is wrong with a script', async () => {
    project.write({ 'none.ts': '', 'bad.ts': 'export default { radius: 1 };' });
    for (const [script, message] of [
      ['none.ts', /no default export/],
      ['bad.ts', /law is missing/],
      ['lost.ts', /there is no file/],
    ]) {
      const { code, stderr } = await project.scree('law', script);
      assert.equal(code, 1);
      assert.match(stderr, message);
    }
  });
});
