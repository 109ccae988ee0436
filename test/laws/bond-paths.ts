// The bonds' paths, as in dry-paths.ts.

import { depth, friction, nothing, timeStep, young } from './paths.js';

const tensileStrength = 150;
const cohesion = 200;

function brittle({ compose, cundallStrack, bond }, { normal, shear, turning, area, smaller }) {
  const [bending, twisting] = [
    { ratio: 2, friction: 0.1 },
    { ratio: 1, friction: 0.2 },
  ];
  const [breaking, angle] = [(tensileStrength * area) / normal, depth / smaller];
  const limit = smaller * normal * depth;
  return {
    law: compose(cundallStrack(), bond.cohesive({ tensileStrength, cohesion, bending, twisting })),
    yade: true,
    path: [
      { overlap: depth, expect: (row) => ({ normalForce: normal * row.overlap }) },
      { shear: depth, expect: (row) => ({ shearForce: shear * row.shear }) },
      { shear: 0, expect: (row) => ({ shearForce: shear * row.shear }) },
      {
        bend: 0.2 * angle,
        expect: (row) => ({ bendingCouple: Math.min(2 * turning * row.bend, 0.1 * limit) }),
      },
      { twist: angle, expect: (row) => ({ twistingCouple: Math.min(turning * row.twist, 0.2 * limit) }) },
      { overlap: -0.999 * breaking, expect: (row) => ({ normalForce: normal * row.overlap }) },
      { overlap: -1.001 * breaking, rows: 1, expect: nothing },
      { overlap: -0.5 * breaking, rows: 1, expect: nothing },
    ],
  };
}

function plastic({ compose, cundallStrack, bond }, { normal, shear, area, length }) {
  const [pull, hold] = [tensileStrength * area, cohesion * area];
  const yielding = pull / normal;
  return {
    law: compose(
      cundallStrack(),
      bond.cohesive({ tensileStrength, cohesion, ductility: (1.5 * yielding) / length }),
    ),
    yade: true,
    path: [
      { shear: (2 * hold) / shear, expect: (row) => ({ shearForce: Math.min(shear * row.shear, hold) }) },
      { shear: hold / shear, expect: (row) => ({ shearForce: shear * row.shear - hold }) },
      { overlap: -2 * yielding, expect: (row) => ({ normalForce: Math.max(normal * row.overlap, -pull) }) },
      { overlap: 0, expect: (row) => ({ normalForce: normal * row.overlap + pull }) },
      { overlap: -2.49 * yielding, rows: 1, expect: () => ({ normalForce: -pull }) },
      { overlap: -2.51 * yielding, rows: 1, expect: nothing },
    ],
  };
}

/** Sheared at a constant rate for one relaxation time, and then held. The closed form is that of the steps. */
function creeping({ compose, cundallStrack, bond }, { shear }) {
  const [steps, kept] = [200, 1 - 1 / 200];
  const force = ({ time }) => {
    const [loaded, held] = [Math.min(time / timeStep, steps), Math.max(time / timeStep - steps, 0)];
    return { shearForce: shear * depth * (1 - kept ** loaded) * kept ** held };
  };
  return {
    law: compose(
      cundallStrack(),
      bond.cohesive({ tensileStrength, cohesion, creepViscosity: shear * steps * timeStep }),
    ),
    yade: true,
    path: [{ shear: depth, expect: force }, { expect: force }],
  };
}

/** Made across a gap, broken in shear, and then a frictional contact from the length that it had. */
function acrossGap({ compose, cundallStrack, bond }, { normal, shear, area, smaller }) {
  const gap = 0.4 * smaller;
  const [strength, sliding] = [cohesion * area + friction * normal * depth, friction * normal * depth];
  return {
    law: compose(cundallStrack(), bond.cohesive({ tensileStrength, cohesion })),
    overlap: -gap,
    yade: true,
    path: [
      { overlap: -gap - depth / 2, expect: (row) => ({ normalForce: normal * (row.overlap + gap) }) },
      { overlap: -gap + depth, expect: (row) => ({ normalForce: normal * (row.overlap + gap) }) },
      { shear: (0.999 * strength) / shear, expect: (row) => ({ shearForce: shear * row.shear }) },
      {
        shear: (1.1 * strength) / shear,
        expect: () => ({ normalForce: normal * depth, shearForce: sliding }),
      },
      {
        overlap: -gap + depth / 2,
        rows: 1,
        expect: () => ({ normalForce: (normal * depth) / 2, shearForce: sliding / 2 }),
      },
      { overlap: -gap - depth, rows: 1, expect: nothing },
    ],
  };
}

function inelastic({ compose, cundallStrack, bond }, { normal, shear, turning, area, smaller, length }) {
  const [hardening, unloading, pull] = [0.1, 2, 50 * area];
  const yielding = pull / (0.5 * normal);
  const envelope = (stiffness, limit, motion) =>
    Math.min(stiffness * motion, limit + hardening * (stiffness * motion - limit));
  const peak = envelope(0.5 * normal, pull, 2 * yielding);
  const [bent, twisted] = [(100 * area * smaller) / 4, (100 * area * smaller) / 2];
  return {
    law: compose(
      cundallStrack(),
      bond.inelastic({
        tension: { ratio: 0.5, yield: 50, failure: (3 * yielding) / length },
        bending: { ratio: 2, yield: 100 },
        twisting: { ratio: 1, yield: 100 },
        hardening,
        unloading,
      }),
    ),
    // Yade's bending softens by rules of its own.
    yade: ['normalForce', 'shearForce', 'twistingCouple'],
    path: [
      { overlap: depth, expect: (row) => ({ normalForce: normal * row.overlap }) },
      { overlap: 0, rows: 1 },
      {
        overlap: -2 * yielding,
        expect: (row) => ({ normalForce: -envelope(0.5 * normal, pull, -row.overlap) }),
      },
      {
        overlap: -1.6 * yielding,
        expect: (row) => ({ normalForce: normal * (row.overlap + 2 * yielding) - peak }),
      },
      { shear: depth, expect: (row) => ({ shearForce: shear * row.shear }) },
      { shear: 0, rows: 1 },
      {
        twist: (2 * twisted) / turning,
        expect: (row) => ({ twistingCouple: envelope(turning, twisted, row.twist) }),
      },
      {
        twist: (1.7 * twisted) / turning,
        expect: (row) => ({
          twistingCouple: 1.1 * twisted + unloading * (turning * row.twist - 2 * twisted),
        }),
      },
      { bend: bent / turning, expect: (row) => ({ bendingCouple: envelope(2 * turning, bent, row.bend) }) },
      {
        overlap: -2.99 * yielding,
        rows: 1,
        expect: (row) => ({ normalForce: -envelope(0.5 * normal, pull, -row.overlap) }),
      },
      { overlap: -3.01 * yielding, rows: 1, expect: nothing },
    ],
  };
}

function parallel({ compose, hertzMindlin, bond }, { smaller, length, alpha }) {
  const [gap, radius] = [0.2 * smaller, 0.8 * smaller];
  const [area, inertia, span] = [Math.PI * radius ** 2, (Math.PI * radius ** 4) / 4, length + gap];
  const breaking = (500 * span - young * depth) / (young * radius);
  return {
    law: compose(hertzMindlin(), bond.parallel({ young, radiusRatio: 0.8, tensileStrength: 500 })),
    overlap: -gap,
    path: [
      {
        overlap: -gap - depth,
        expect: (row) => ({ normalForce: (young * area * (row.overlap + gap)) / span }),
      },
      {
        shear: depth,
        expect: (row) => ({ shearForce: (0.4 * young * area * row.shear) / alpha(-gap) / span }),
      },
      { twist: 1e-7, expect: (row) => ({ twistingCouple: (0.4 * young * 2 * inertia * row.twist) / span }) },
      { bend: 0.999 * breaking, expect: (row) => ({ bendingCouple: (young * inertia * row.bend) / span }) },
      { bend: 1.001 * breaking, rows: 1, expect: () => ({ ...nothing(), bendingCouple: 0 }) },
    ],
  };
}

function concrete({ compose, cundallStrack, bond }, { area, length, smaller }, softening) {
  const [onset, ductility, gap] = [5e-8, 10, 0.3 * smaller];
  const span = length + gap;
  const sound = (strain) =>
    strain < onset
      ? 1
      : (onset / strain) *
        (softening === 'linear'
          ? (ductility - strain / onset) / (ductility - 1)
          : Math.exp((1 - strain / onset) / ductility));
  const strainOf = (row) => -(row.overlap + gap) / span;
  const limit = area * (cohesion * sound(4 * onset) + friction * young * 2 * onset);
  const stiffness = (0.4 * young * area) / span;
  return {
    law: compose(cundallStrack(), bond.concrete({ crackStrain: onset, ductility, cohesion, softening })),
    overlap: -gap,
    yade: true,
    path: [
      {
        overlap: -gap - 4 * onset * span,
        rows: 10,
        expect: (row) => ({ normalForce: -young * area * strainOf(row) * sound(strainOf(row)) }),
      },
      {
        overlap: -gap + 2 * onset * span,
        expect: (row) => ({
          normalForce: -young * area * strainOf(row) * (strainOf(row) > 0 ? sound(4 * onset) : 1),
        }),
      },
      {
        shear: (2 * limit) / stiffness,
        expect: (row) => ({ shearForce: Math.min(stiffness * row.shear, limit) }),
      },
      { overlap: -gap - 100 * onset * span, rows: 1, expect: nothing },
    ],
  };
}

function mortar({ compose, cundallStrack, bond }, { normal, shear, area }) {
  const [compressiveStrength, pressed] = [250, 150];
  const overlap = (pressed * area) / normal;
  const cap = (Math.sqrt(compressiveStrength ** 2 - pressed ** 2) / 2) * area;
  return {
    law: compose(
      cundallStrack(),
      bond.mortar({ tensileStrength, cohesion, compressiveStrength, capAspect: 2 }),
    ),
    // Yade forgets a joint that has failed, and makes a new one where the spheres overlap.
    yade: true,
    yadeRows: 15,
    path: [
      { overlap: -0.5 * overlap, expect: (row) => ({ normalForce: normal * row.overlap }) },
      { overlap, expect: (row) => ({ normalForce: normal * row.overlap }) },
      { shear: (0.999 * cap) / shear, expect: (row) => ({ shearForce: shear * row.shear }) },
      { shear: (1.1 * cap) / shear, expect: () => ({ shearForce: friction * pressed * area }) },
      { overlap: -0.5 * overlap, rows: 1, expect: nothing },
    ],
  };
}

function wire({ compose, cundallStrack, bond }, { length, smaller }) {
  const curve = [
    [0.002, 4e8],
    [0.01, 5e8],
    [0.05, 5.5e8],
  ];
  const [gap, area] = [0.4 * smaller, Math.PI * 0.001 ** 2];
  const span = length + gap;
  const stress = (strain) =>
    Math.min(2e11 * strain, 4e8 + 1.25e10 * (strain - 0.002), 5e8 + 1.25e9 * (strain - 0.01));
  const pull = (peak) => (row) => {
    const strain = -(row.overlap + gap) / span;
    const greatest = Math.max(peak, strain);
    return { normalForce: -area * Math.max(0, stress(greatest) - 2e11 * (greatest - strain)), shearForce: 0 };
  };
  return {
    law: compose(cundallStrack(), bond.wire({ diameter: 0.002, curve })),
    overlap: -gap,
    yade: true,
    path: [
      { overlap: -gap - 0.006 * span, rows: 10, expect: pull(0) },
      { overlap: -gap - 0.002 * span, expect: pull(0.006) },
      { shear: 0.001, expect: pull(0.006) },
      { overlap: -gap - 0.0499 * span, rows: 10, expect: pull(0.006) },
      { overlap: -gap - 0.0501 * span, rows: 1, expect: nothing },
    ],
  };
}

/** The spheres are pressed together along their line of centres, which is too steep to the joint for it to hold. */
function joint({ compose, cundallStrack, bond }, { area }) {
  const [tilt, normalStiffness, shearStiffness] = [0.6, 2e10, 3e10];
  const [cosine, sine, held] = [Math.cos(tilt), Math.sin(tilt), 30];
  const forces = ({ overlap }) => {
    const [across, along] = [normalStiffness * overlap * cosine, shearStiffness * overlap * sine];
    const shear = along <= held + 0.3 * across ? along : 0.3 * across;
    return {
      normalForce: area * (across * cosine + shear * sine),
      shearForce: area * (shear * cosine - across * sine),
    };
  };
  return {
    law: compose(
      cundallStrack(),
      bond.cohesive({ tensileStrength, cohesion }),
      bond.joint({ normalStiffness, shearStiffness, friction: 0.3, tensileStrength: 20, cohesion: held }),
    ),
    joint: tilt,
    yade: ['normalForce', 'shearForce'],
    path: [
      { overlap: -0.1 * depth, expect: forces },
      { overlap: depth, rows: 10, expect: forces },
    ],
  };
}

export function bondPaths(api, geometry) {
  return {
    brittleBond: brittle(api, geometry),
    plasticBond: plastic(api, geometry),
    creepingBond: creeping(api, geometry),
    bondAcrossGap: acrossGap(api, geometry),
    inelasticBond: inelastic(api, geometry),
    parallelBond: parallel(api, geometry),
    concrete: concrete(api, geometry, 'exponential'),
    linearConcrete: concrete(api, geometry, 'linear'),
    mortar: mortar(api, geometry),
    wire: wire(api, geometry),
    ...(geometry.first > 0 && { joint: joint(api, geometry) }),
  };
}
