// Every part, in a law whose forces all matter when spheres of 1 cm meet at some 0.3 m/s.

export const stuff = {
  density: 2500,
  young: 1e7,
  poisson: 0.25,
  shearRatio: 0.4,
  normalStiffness: 1e5,
  liquidContent: 0.02,
};

export function catalogue({
  compose,
  hertzMindlin,
  cundallStrack,
  springDashpot,
  adhesion,
  bond,
  longRange,
  normal,
  tangential,
}) {
  const [tensileStrength, cohesion] = [1e4, 2e4];
  const turning = {
    bending: { ratio: 1, strength: 3e4, friction: 0.5 },
    twisting: { ratio: 0.5, strength: 3e4 },
  };
  const yielding = { ratio: 0.5, yield: 4e3, failure: 0.02 };
  const bridge = (more) =>
    compose(hertzMindlin(), longRange.bridge({ surfaceTension: 5, contactAngle: 0.2, ...more }));
  const linearWith = (...parts) => compose(cundallStrack(), ...parts);
  const curve = [
    [0.002, 1e7],
    [0.01, 1.5e7],
    [0.02, 1.4e7],
  ];
  return {
    dmt: compose(hertzMindlin(), adhesion.dmt({ surfaceEnergy: 20 })),
    stickySpring: compose(springDashpot(), adhesion.dmt({ surfaceEnergy: 20 })),
    jkr: compose(adhesion.jkr({ surfaceEnergy: 20 })),
    luding: compose(
      normal.luding({ loading: 3e4, unloading: 1e5, adhesive: 3e4, depth: 0.01, viscosity: 1 }),
    ),
    linearShear: compose(hertzMindlin(), tangential.linear({ stiffness: 1e4 })),
    mindlinDeresiewicz: compose(hertzMindlin(), tangential.mindlinDeresiewicz()),
    viscoelastic: compose(normal.viscoelastic({ speed: 0.3 })),
    conicalDamage: compose(
      normal.conicalDamage({ strength: 2e5, angle: 1.3, frictionGain: 0.2, frictionDecay: 1e-5 }),
    ),
    dashpot: linearWith(normal.dashpot({ ratio: 0.2, shear: 0.1 })),
    viscousShear: compose(springDashpot(), tangential.viscous({ viscosity: 5 })),
    creep: compose(hertzMindlin(), tangential.creep({ viscosity: 5, stiffnessRatio: 0.5 })),
    bubble: compose(normal.bubble({ surfaceTension: 2e4, viscosity: 1 })),
    deformable: compose(hertzMindlin(), normal.deformable()),
    brittleBond: linearWith(bond.cohesive({ tensileStrength, cohesion, ...turning })),
    plasticBond: linearWith(bond.cohesive({ tensileStrength, cohesion, ductility: 0.01, ...turning })),
    creepingBond: linearWith(bond.cohesive({ tensileStrength, cohesion, creepViscosity: 5 })),
    inelasticBond: linearWith(
      bond.inelastic({
        tension: yielding,
        compression: { yield: 1e4, failure: 0.01 },
        bending: yielding,
        twisting: yielding,
        cohesion,
        hardening: 0.1,
        unloading: 2,
      }),
    ),
    parallelBond: compose(
      hertzMindlin(),
      bond.parallel({ young: 1e7, tensileStrength: 5e4, shearStrength: 5e4 }),
    ),
    concrete: linearWith(bond.concrete({ crackStrain: 5e-4, ductility: 3, cohesion, crushStrain: 2e-3 })),
    mortar: linearWith(bond.mortar({ tensileStrength, cohesion, compressiveStrength: 4e4 })),
    wire: compose(hertzMindlin(), bond.wire({ diameter: 5e-4, curve, slack: 0.001 })),
    joint: linearWith(
      bond.cohesive({ tensileStrength, cohesion }),
      bond.joint({
        normalStiffness: 3e8,
        shearStiffness: 1e8,
        friction: 0.4,
        dilation: 0.2,
        tensileStrength: 3e3,
        cohesion: 3e3,
      }),
    ),
    ...Object.fromEntries(
      ['willett', 'shortWillett', 'rabinovich', 'lambert', 'soulie', 'laplaceYoung'].map((model) => [
        model,
        bridge({ model, volume: 1e-10 }),
      ]),
    ),
    suction: bridge({ suction: 5e4 }),
    migration: bridge({}),
    lubrication: compose(longRange.lubrication({ viscosity: 10, roughness: 0.005 })),
    smoothLubrication: compose(longRange.lubrication({ viscosity: 10, roughness: 0 })),
    doubleLayer: compose(
      hertzMindlin(),
      longRange.doubleLayer({ strength: 200, decayLength: 2e-4, range: 0.1 }),
    ),
  };
}

export function hasPart({ parts }, pattern) {
  return parts.some(({ kind }) => pattern.test(kind));
}
