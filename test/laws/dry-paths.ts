// For each dry law and any two bodies: a path with its closed form. Those marked `yade` are in laws-yade.py too.

import {
  depth,
  friction,
  frictionPath,
  hertzModulus,
  mindlinModulus,
  nothing,
  solve,
  timeStep,
} from './paths.js';

function jkr({ compose, adhesion }, { effective, alpha }) {
  const work = 0.1;
  const overlapAt = (patch) =>
    patch ** 2 / effective - Math.sqrt((2 * Math.PI * work * patch) / hertzModulus);
  const last = Math.cbrt((Math.PI * work * effective ** 2) / (8 * hertzModulus));
  const patchAt = (overlap) => solve((patch) => overlapAt(patch) - overlap, last, effective);
  const force = (overlap) => {
    const cube = patchAt(overlap) ** 3;
    return (4 * hertzModulus * cube) / (3 * effective) - Math.sqrt(8 * Math.PI * work * hertzModulus * cube);
  };
  const [deep, parting] = [1e-6, overlapAt(last)];
  const limit = friction * (force(deep) + 3 * Math.PI * work * effective);
  const stiffness = 8 * mindlinModulus * patchAt(deep) * alpha(deep);
  return {
    law: compose(adhesion.jkr({ surfaceEnergy: work / 2 })),
    overlap: parting / 2,
    path: [
      { overlap: parting / 10, expect: nothing },
      { overlap: deep, expect: (row) => ({ normalForce: force(row.overlap) }) },
      {
        shear: (2 * limit) / stiffness,
        expect: (row) => ({ shearForce: Math.min(limit, stiffness * row.shear) }),
      },
      { overlap: 0.999 * parting, rows: 20, expect: (row) => ({ normalForce: force(row.overlap) }) },
      { overlap: 1.001 * parting, rows: 1, expect: nothing },
      { overlap: 0.5 * parting, rows: 1, expect: nothing },
    ],
  };
}

function luding({ compose, normal }, { effective }) {
  const [loading, unloading, adhesive, limit] = [1e5, 5e5, 5e4, 2 * depth];
  const stiffnessAt = (deepest) => loading + ((unloading - loading) * deepest) / limit;
  const line = (deepest, overlap) =>
    stiffnessAt(deepest) * (overlap - (1 - loading / stiffnessAt(deepest)) * deepest);
  const pulledTo = solve(
    (deepest) => -line(deepest, 0.2 * depth) - adhesive * 0.2 * depth,
    0.2 * depth,
    depth,
  );
  const normalForce = (force) => (row) => ({ normalForce: force(row.overlap) });
  // Yade finds the unloading stiffness a step late, so the path creeps up to each turning point.
  const creep = (overlap) => ({ overlap, rows: 1 });
  return {
    law: compose(
      normal.luding({
        loading,
        unloading,
        adhesive,
        depth: (0.8 * limit) / (2 * effective),
        shearStiffness: 2e5,
      }),
    ),
    yade: true,
    path: [
      { overlap: depth * (1 - 1e-5), expect: normalForce((overlap) => loading * overlap) },
      creep(depth),
      {
        overlap: 0.2 * depth * 1.1,
        expect: normalForce((at) => Math.max(line(depth, at), -adhesive * at)),
      },
      ...[1e-3, 1e-5, 1e-7, 0].map((share) => creep(0.2 * depth * (1 + share))),
      { overlap: 0.9 * depth, expect: normalForce((at) => Math.min(line(pulledTo, at), loading * at)) },
      { overlap: 3 * depth, expect: normalForce((at) => Math.max(loading * at, line(limit, at))) },
      { overlap: 1.8 * depth, expect: normalForce((overlap) => line(limit, overlap)) },
      { shear: depth / 5, expect: (row) => ({ shearForce: 2e5 * row.shear }) },
      { shear: 0, expect: (row) => ({ shearForce: 2e5 * row.shear }) },
    ],
  };
}

function mindlinDeresiewicz({ compose, hertzMindlin, tangential }, { hertz, mindlin }) {
  const limit = friction * hertz(depth);
  const slip = (1.5 * limit) / mindlin(depth);
  const backbone = (shear) => limit * (1 - Math.max(0, 1 - shear / slip) ** 1.5);
  const turned = 0.6 * slip;
  return {
    law: compose(hertzMindlin(), tangential.mindlinDeresiewicz()),
    // Each of the two branches is within 0.6%, and that of unloading counts twice.
    tolerance: 0.012,
    path: [
      { overlap: depth, expect: (row) => ({ normalForce: hertz(row.overlap) }) },
      { shear: turned, rows: 20, expect: (row) => ({ shearForce: backbone(row.shear) }) },
      {
        shear: -turned,
        rows: 20,
        expect: (row) => ({ shearForce: backbone(turned) - 2 * backbone((turned - row.shear) / 2) }),
      },
      { shear: -2 * slip, expect: (row) => ({ shearForce: -backbone(-row.shear) }) },
      { overlap: -depth, rows: 1, expect: nothing },
    ],
  };
}

function conicalDamage({ compose, normal }, { effective, hertz }) {
  const [strength, angle, frictionGain, frictionDecay] = [1.5e5, 1.4, 0.2, 1e-5];
  const [strain, cone] = [
    ((Math.PI * strength) / (2 * hertzModulus)) ** 2,
    (1 - Math.sin(angle)) / Math.sin(angle),
  ];
  const force = (deepest, overlap) => {
    const radius = Math.max(effective, (deepest + cone * effective) / (strain + cone));
    return hertz(overlap - cone * (radius - effective)) * Math.sqrt(radius / effective);
  };
  const radius = (depth + cone * effective) / (strain + cone);
  const limit = (friction + frictionGain / (1 + (frictionDecay * 2 * strength) / 3)) * force(depth, depth);
  const stiffness = 8 * mindlinModulus * radius * Math.sqrt(strain);
  return {
    law: compose(normal.conicalDamage({ strength, angle, frictionGain, frictionDecay })),
    yade: true,
    path: [
      { overlap: depth, rows: 10, expect: (row) => ({ normalForce: force(row.overlap, row.overlap) }) },
      { overlap: depth / 2, rows: 10, expect: (row) => ({ normalForce: force(depth, row.overlap) }) },
      { overlap: depth, expect: (row) => ({ normalForce: force(depth, row.overlap) }) },
      {
        shear: (2 * limit) / stiffness,
        expect: (row) => ({ shearForce: Math.min(limit, stiffness * row.shear) }),
      },
    ],
  };
}

function creep({ compose, cundallStrack, tangential }, { normal, shear }, stiffnessRatio) {
  const [viscosity, slip] = [shear * 2000 * timeStep, 0.5 * depth];
  const lasting = stiffnessRatio / (1 + stiffnessRatio);
  const relaxed = (time) =>
    lasting + (1 - lasting) * Math.exp((-(1 + stiffnessRatio) * shear * time) / viscosity);
  return {
    law: compose(cundallStrack(), tangential.creep({ viscosity, stiffnessRatio })),
    yade: true,
    // The step is 1/2000 of the relaxation time.
    tolerance: 5e-4,
    path: [
      { overlap: depth, expect: (row) => ({ normalForce: normal * row.overlap }) },
      { shear: slip, steps: 1, rows: 1, expect: () => ({ shearForce: shear * slip }) },
      { steps: 4000, expect: (row) => ({ shearForce: shear * slip * relaxed(row.time - 201 * timeStep) }) },
      { shear: 20 * slip, rows: 1, expect: () => ({ shearForce: friction * normal * depth }) },
    ],
  };
}

function bubble({ compose, normal }, { first, second }) {
  const [radius, line] = [((first || second) + second) / 2, 2 * Math.PI * 0.07];
  const strain = (share) => share * Math.log(4 / share);
  const force = (overlap) =>
    line *
    radius *
    (overlap < strain(0.1) * radius
      ? solve((share) => strain(share) - overlap / radius, 1e-30, 0.1)
      : 0.1 * Math.exp((overlap / radius - strain(0.1)) / (0.1 * (Math.log(40) - 1))));
  const expect = (row) => ({ normalForce: force(row.overlap), shearForce: 0 });
  return {
    law: compose(normal.bubble({ surfaceTension: 0.07 })),
    yade: true,
    path: [
      { overlap: 0.01 * radius, expect },
      { overlap: 0.395 * radius, rows: 20, expect },
      { shear: 0.1 * radius, expect },
      { overlap: 0.001 * radius, expect },
      { overlap: -depth, rows: 1, expect: nothing },
    ],
  };
}

function deformable({ compose, cundallStrack, normal }, { first, second, effective, normal: stiffness }) {
  const bulge = (radius, height) =>
    solve(
      (more) => (4 / 3) * ((radius + more) ** 3 - radius ** 3) - height ** 2 * (radius + more - height / 3),
      0,
      radius,
    );
  const felt = (overlap) =>
    solve(
      (total) =>
        total -
        overlap -
        (first && bulge(first, (total * effective) / first)) -
        bulge(second, (total * effective) / second),
      overlap,
      1.5 * overlap,
    );
  const holdAt = (overlap) => [
    { overlap, rows: 1 },
    { rows: 1, expect: () => ({ normalForce: stiffness * felt(overlap) }) },
  ];
  return {
    law: compose(cundallStrack(), normal.deformable()),
    path: [
      ...holdAt(0.001),
      ...holdAt(0.004),
      ...holdAt(0.002),
      { overlap: -0.001, rows: 1, expect: nothing },
    ],
  };
}

export function dryPaths(api, geometry) {
  const { compose, hertzMindlin, cundallStrack, adhesion, normal, tangential, longRange } = api;
  const { effective, hertz, mindlin, mass } = geometry;
  const surfaceEnergy = 1e-4;
  const speed = depth / (200 * timeStep);
  const linear = (overlap) => geometry.normal * overlap;
  const critical = 2 * Math.sqrt(mass * geometry.normal);
  const layer = (gap) =>
    effective * 3 * Math.max(0, Math.exp(-Math.max(gap, 0) / 1e-4) - Math.exp((-0.1 * effective) / 1e-4));
  return {
    dmt: {
      law: compose(hertzMindlin(), adhesion.dmt({ surfaceEnergy })),
      // Under a net pull, Yade's friction acts on the size of that pull.
      yade: true,
      yadeRows: 18,
      path: frictionPath(
        depth,
        (at) => hertz(at) - 4 * Math.PI * surfaceEnergy * effective,
        mindlin(depth),
        hertz,
      ),
    },
    jkr: jkr(api, geometry),
    luding: luding(api, geometry),
    linearShear: {
      law: compose(
        hertzMindlin(),
        tangential.linear({ stiffness: 8 * mindlinModulus * Math.sqrt(effective) }),
      ),
      yade: true,
      path: frictionPath(depth, hertz, 8 * mindlinModulus * Math.sqrt(effective)),
    },
    mindlinDeresiewicz: mindlinDeresiewicz(api, geometry),
    viscoelastic: {
      law: compose(normal.viscoelastic({ relaxationTime: 2e-5 })),
      path: [
        {
          overlap: depth,
          expect: ({ overlap }) => ({ normalForce: hertz(overlap) * (1 + (3e-5 * speed) / overlap) }),
        },
        {
          shear: depth / 20,
          expect: (row) => ({ shearForce: mindlin(depth) * (row.shear + (2e-5 * speed) / 20) }),
        },
        {
          overlap: depth / 20,
          expect: ({ overlap }) => ({
            normalForce: hertz(overlap) * Math.max(0, 1 - (3e-5 * 0.95 * speed) / overlap),
          }),
        },
      ],
    },
    conicalDamage: conicalDamage(api, geometry),
    dashpot: {
      law: compose(cundallStrack(), normal.dashpot({ ratio: 0.1, tension: true })),
      yade: true,
      path: [
        { overlap: depth, expect: (row) => ({ normalForce: linear(row.overlap) + 0.1 * critical * speed }) },
        {
          shear: 2 * depth,
          expect: (row) => ({ shearForce: Math.min(geometry.shear * row.shear, friction * linear(depth)) }),
        },
        {
          overlap: depth / 20,
          expect: (row) => ({
            normalForce: linear(row.overlap) - 0.095 * critical * speed,
            shearForce: friction * (linear(row.overlap) - 0.095 * critical * speed),
          }),
        },
      ],
    },
    viscousShear: {
      law: compose(cundallStrack(), tangential.viscous({ viscosity: 100 })),
      path: [
        { overlap: depth, expect: (row) => ({ normalForce: linear(row.overlap) }) },
        { shear: depth, expect: () => ({ shearForce: 100 * speed }) },
        { expect: () => ({ shearForce: 0 }) },
        { shear: -100 * depth, expect: () => ({ shearForce: -friction * linear(depth) }) },
      ],
    },
    maxwellCreep: creep(api, geometry, 0),
    standardCreep: creep(api, geometry, 0.5),
    bubble: bubble(api, geometry),
    deformable: deformable(api, geometry),
    doubleLayer: {
      law: compose(cundallStrack(), longRange.doubleLayer({ strength: 3, decayLength: 1e-4, range: 0.05 })),
      overlap: -0.12 * effective,
      path: [-depth, depth, -0.12 * effective].map((overlap) => ({
        overlap,
        rows: 10,
        expect: (row) => ({ normalForce: layer(-row.overlap) + linear(Math.max(0, row.overlap)) }),
      })),
    },
  };
}
