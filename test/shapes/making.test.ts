import assert from 'node:assert/strict';
import { meshOf, sheet } from '../engine/brute-force.js';
import { assertNear, times } from '../engine/scenes.js';
import { api } from './api.js';
import { around, ball, stone, withSimulation } from './catalogue.js';

const { ScreeError, cutBlocks, shape, structure } = api;

const ring = meshOf(
  sheet(
    (u, v) => {
      const [round, across] = [u, v].map((share) => 2 * Math.PI * (share % 1));
      return [
        ...[Math.cos(round), Math.sin(round)].map((part) => part * (1 + 0.4 * Math.cos(across))),
        0.4 * Math.sin(across),
      ];
    },
    64,
    48,
  ),
);
const ringVolume = 2 * Math.PI ** 2 * 0.16;
const cube = shape.box({ size: [1, 1, 1] });
const line = [
  [0, 0, 0],
  [1, 0, 0],
];

describe('Making shapes', () => {
  it('gives a level set the mass of its mesh, and keeps its hole open', () =>
    withSimulation(api, { law: api.cundallStrack() }, async (sim) => {
      const [made, material] = [shape.levelSet({ mesh: ring }), sim.addMaterial(stone)];
      assertNear([made.volume / ringVolume, made.inertia[2][2] / 1.12], [1, 1], 0.005);
      sim.addGrains([{ position: [0, 0, 0], shape: made }], { material });
      sim.addSpheres(
        [
          { position: [0, 0, 0], radius: 0.58 },
          { position: [1, 0, 0.58], radius: 0.2 },
        ],
        { material },
      );
      const { second, overlap } = await sim.contacts();
      assert.deepEqual([...second], [2]);
      assertNear(overlap[0], 0.02, 0.004);
    }));

  it('fits spheres to a mesh, with its volume and nearly its inertia', () => {
    const fitted = shape.fitSpheres({ mesh: ring, count: 20 });
    assertNear(
      [fitted.volume / ringVolume, fitted.inertia[2][2] / 1.12, fitted.radius / 1.4],
      [1, 1, 1],
      0.04,
    );
  });

  it('takes the hull of a mesh, and draws the same polyhedron from the same seed', () => {
    const corners = times(8, (corner) => [corner & 1, (corner >> 1) & 1, corner >> 2]);
    const mesh = api.mesh({
      vertices: [...corners, [0.5, 0.5, 0.5]],
      triangles: [0, 1, 2, 3, 4, 5, 6, 7, 8],
    });
    assertNear(shape.polyhedron({ mesh }).volume, 1, 1e-12);
    const [first, again, other] = [1, 1, 2].map(
      (seed) => shape.randomPolyhedron({ halfAxes: [1, 1, 1], seed }).volume,
    );
    assert.ok(first === again && first !== other);
  });

  it('cuts a solid into blocks that fill it and just touch', () =>
    withSimulation(api, { law: api.cundallStrack() }, async (sim) => {
      const joints = [
        { point: [0, 0, 0], normal: [0, 0, 1], spacing: 0.25 },
        { point: [0, 0, 0], normal: [1, 1, 0] },
        { point: [0.1, 0, 0], normal: [1, -2, 0.3] },
      ];
      const blocks = cutBlocks({ solid: cube, joints });
      assert.equal(blocks.length, 16);
      sim.addGrains(blocks, { material: sim.addMaterial(stone) });
      assertNear((await sim.measure()).solidVolume, 1, 1e-12);
      assertNear(Math.max(0, ...(await sim.contacts()).overlap), 0, 1e-9);
    }));

  it('scales grains to the spheres of a packer, inside them or to their volume', async () => {
    const spheres = await api.cloud({
      periodic: { x: 1, y: 1, z: 1 },
      sizes: api.sizes.constant({ radius: 0.1 }),
      count: 20,
    });
    for (const [fit, volume] of [
      ['inside', (0.2 / Math.sqrt(3)) ** 3],
      ['volume', (4 / 3) * Math.PI * 1e-3],
    ]) {
      await withSimulation(api, { law: api.cundallStrack() }, async (sim) => {
        sim.addGrains(spheres, { material: sim.addMaterial(stone), shape: cube, fit, orientation: 'random' });
        const { mass, orientation } = await sim.particles();
        assertNear(
          mass,
          times(20, () => stone.density * volume),
          1e-9,
        );
        assert.equal(new Set(orientation).size, 80);
      });
    }
  });

  const refusals = [
    [() => shape.box({ size: [1, 0, 1] }), /shape.box: size/],
    [() => shape.box({ size: [1, 1, 1], rounding: 0.6 }), /less than half the thickness/],
    [() => shape.box({ size: [1, 1, 1], rounding: 0.1, contact: 'volume' }), /needs sharp edges/],
    [() => shape.capsule({ radius: NaN, length: 1 }), /radius is NaN/],
    [() => shape.superquadric({ halfAxes: [1, 1, 1], exponents: [1, 2] }), /from 2 to 12/],
    [() => shape.polyhedron({ points: [...line, [0, 1, 0], [1, 1, 0]] }), /lie in one plane/],
    [
      () => shape.polyhedron({ planes: line.map((point) => ({ point, normal: [point[0] - 0.5, 0, 0] })) }),
      /an endless volume/,
    ],
    [() => shape.polyhedron({}), /give one of points, mesh and planes/],
    [() => shape.clump([]), /from 1 to 4096 pieces/],
    [() => shape.clump([{ position: [0, 0, 0] }]), /member 0.*either radius or shape/],
    [() => shape.levelSet({ level: () => NaN, box: around(1) }), /level gives NaN/],
    [() => shape.levelSet({ level: () => 1, box: around(1) }), /no point of the box is inside/],
    [() => shape.levelSet({ level: ball, box: around(0.02), resolution: 1e4 }), /resolution is 10000/],
    [() => shape.levelSet({ mesh: meshOf(sheet((u, v) => [u, v, 0], 1)) }), /closed/],
    [() => shape.levelSet({ voxels: { values: [1], counts: [2, 2, 2], spacing: 1 } }), /has 1 entries/],
    [
      () => cutBlocks({ solid: cube, joints: [{ point: [0, 0, 0], normal: [0, 0, 1], spacing: 1e-9 }] }),
      /over 100000 blocks/,
    ],
    [() => structure.beams({ nodes: line, beams: [[0, 2]], radius: 0.1 }), /row 0 of beams/],
    [() => structure.beams({ nodes: [line[0], line[0]], radius: 0.1 }), /has no length/],
    [() => structure.block({ ...around(1), cells: [1e4, 1e4, 1e4] }), /the limit is 2000000/],
  ];

  it('refuses bad sizes and faulty geometry, and says what to do', () => {
    for (const [make, message] of refusals)
      assert.throws(
        make,
        (error) => error instanceof ScreeError && message.test(error.message),
        String(make),
      );
  });

  it('refuses a faulty row whole, and a law that does not go with a shape', () =>
    withSimulation(api, { law: api.hertzMindlin() }, async (sim) => {
      const material = sim.addMaterial({ ...stone, restitution: 0.5 });
      const good = { position: [0, 0, 0], shape: cube };
      assert.throws(() => sim.addGrains([good, { position: [2, 0, 0] }], { material }), /row 1.*no shape/);
      assert.throws(
        () => sim.addGrains([good, { ...good, shape: api.box(around(1)) }], { material }),
        /a shape from scree\/shapes/,
      );
      assert.throws(
        () =>
          sim.addGrains([{ ...good, shape: shape.box({ size: [1, 1, 1], contact: 'volume' }) }], {
            material,
          }),
        /volume/,
      );
      assert.throws(() => sim.addStructure(cube, { material }), /a plan from scree\/shapes/);
      assert.deepEqual([(await sim.particles()).count, sim.shapes], [0, []]);
    }));
});
