// The paths of bridges and of lubrication, as in dry-paths.ts.

import { depth, friction, nothing, timeStep } from './paths.js';

const [surfaceTension, contactAngle, scaledVolume] = [0.07, 0.3, 1e-3];

/**
 * The bridge of a given neck and suction between spheres of radius 1, by stepping along its profile until that meets a
 * sphere at the contact angle. It shares nothing with the quadrature of the library.
 */
export function shootBridge(neck, suction, angle) {
  const slopes = ([, y, turn]) => [
    Math.cos(turn),
    Math.sin(turn),
    suction + Math.cos(turn) / y,
    Math.PI * y * y * Math.cos(turn),
  ];
  const miss = ([, y, turn]) => turn + Math.asin(y) + angle - Math.PI / 2;
  const step = 1e-3 / (Math.abs(suction) + 1 / neck);
  for (let state = [0, neck, 0, 0]; ;) {
    const middle = slopes(state).map((slope, index) => state[index] + 0.5 * step * slope);
    const next = slopes(middle).map((slope, index) => state[index] + step * slope);
    if (!(miss(next) < 0)) {
      const share = miss(state) / (miss(state) - miss(next));
      const [x, y, , volume] = state.map((value, index) => value + share * (next[index] - value));
      const cap = 1 - Math.sqrt(1 - y * y);
      return {
        gap: 2 * (x - cap),
        volume: 2 * (volume - Math.PI * cap * cap * (1 - cap / 3)),
        force: neck + (suction * neck * neck) / 2,
      };
    }
    state = next;
  }
}

function closedForms({ first, second, effective }) {
  const radius = 2 * effective;
  const volume = scaledVolume * radius ** 3;
  const line = 2 * Math.PI * radius * surfaceTension;
  const immersion = (gap) => (gap / 2) * (Math.sqrt(1 + (2 * volume) / (Math.PI * radius * gap * gap)) - 1);
  const lambert = (gap) => (line * Math.cos(contactAngle)) / (1 + gap / (2 * immersion(gap)));
  return {
    // The fit is held to the Laplace-Young equation in wet.test.ts.
    willett: undefined,
    shortWillett: (gap) => {
      const apart = gap / 2 / Math.sqrt(volume / radius);
      return (line * Math.cos(contactAngle)) / (1 + 2.1 * apart + 10 * apart * apart);
    },
    lambert,
    rabinovich: (gap) => {
      const filling = Math.sqrt((2 * immersion(gap)) / radius);
      return lambert(gap) + line * Math.sin(filling) * Math.sin(contactAngle + filling);
    },
    soulie: (gap) => {
      const [larger, mean] =
        first > 0 ? [Math.max(first, second), Math.sqrt(first * second)] : [radius, radius];
      const size = Math.log(volume / larger ** 3);
      const exponent =
        (-1.1 * Math.exp(-0.53 * size) * gap) / larger + (-0.148 * size - 0.96) * contactAngle ** 2;
      return (
        Math.PI * surfaceTension * mean * (0.0018 * size + 0.078 + Math.exp(exponent - 0.0082 * size + 0.48))
      );
    },
  };
}

function bridge({ compose, cundallStrack, longRange }, { effective }, model, pull) {
  const radius = 2 * effective;
  const rupture = radius * (1 + contactAngle / 2) * (scaledVolume ** (1 / 3) + 0.1 * scaledVolume ** (2 / 3));
  const expect = pull && ((row) => ({ normalForce: -pull(-row.overlap), shearForce: 0 }));
  return {
    law: compose(
      cundallStrack(),
      longRange.bridge({ surfaceTension, contactAngle, volume: scaledVolume * radius ** 3, model }),
    ),
    overlap: depth,
    // For unequal spheres Yade departs from Soulie's paper.
    yade: true,
    equalSpheres: model === 'soulie',
    path: [
      { overlap: -0.5 * rupture, rows: 10, expect },
      { overlap: -0.01 * rupture, expect },
      { overlap: -0.999 * rupture, expect },
      { overlap: -1.001 * rupture, rows: 1, expect: pull && nothing },
      { overlap: -0.01 * rupture, rows: 1, expect: pull && nothing },
    ],
  };
}

/** Stops at the gaps of exact bridges, all of one suction, or all of about one volume. */
function laplaceYoung({ compose, cundallStrack, longRange }, { effective }) {
  const [radius, suction] = [2 * effective, 40];
  const exact = [0.195, 0.18, 0.16, 0.14].map((neck) => shootBridge(neck, suction, contactAngle));
  const line = 2 * Math.PI * radius * surfaceTension;
  return {
    law: compose(
      cundallStrack(),
      longRange.bridge({ surfaceTension, contactAngle, suction: (suction * surfaceTension) / radius }),
    ),
    overlap: depth,
    // That of the table.
    tolerance: 0.003,
    path: [
      ...exact
        .filter(({ gap }) => gap > 0)
        .map(({ gap, force }) => ({
          overlap: -gap * radius,
          rows: 1,
          expect: () => ({ normalForce: -line * force }),
        })),
      { overlap: (-2 * radius) / suction, rows: 1, expect: nothing },
    ],
  };
}

/** So slowly that the spheres do not give, the film follows Reynolds's law; at rest, the asperities bear the load. */
function lubrication({ compose, longRange }, { effective, normal, alpha }) {
  const [viscosity, roughness, radius] = [1e-3, 1e-3, 2 * effective];
  const [far, near, span] = [0.2 * radius, 0.02 * radius, 200 * timeStep];
  const drag = (gap) => (6 * Math.PI * viscosity * effective ** 2) / gap;
  const across =
    (Math.PI * viscosity * ((2 * radius + near) * Math.log(1 + (2 * radius) / near) - 2 * radius)) / 2;
  const turning = Math.PI * viscosity * radius ** 2 * Math.log(radius / near);
  return {
    law: compose(longRange.lubrication({ viscosity, roughness })),
    overlap: -far,
    yade: true,
    equalSpheres: true,
    tolerance: 1e-4,
    path: [
      { overlap: -near, expect: (row) => ({ normalForce: (drag(-row.overlap) * (far - near)) / span }) },
      { shear: near, expect: () => ({ normalForce: 0, shearForce: (across * near) / span / alpha(-near) }) },
      {
        bend: 0.01,
        expect: () => ({ bendingCouple: (turning * (1.5 * radius + 0.126 * near) * 0.01) / span }),
      },
      { twist: 0.01, expect: () => ({ twistingCouple: (turning * near * 0.01) / span }) },
      { overlap: -2 * roughness * radius + 4 * depth, rows: 1 },
      { steps: 2000, rows: 1, expect: () => ({ normalForce: 2 * normal * depth }) },
      {
        shear: near + 20 * depth,
        steps: 2000,
        rows: 1,
        expect: () => ({ shearForce: friction * 2 * normal * depth }),
      },
      { overlap: -0.6 * radius, rows: 1, expect: nothing },
    ],
  };
}

export function wetPaths(api, geometry) {
  const bridges = Object.entries(closedForms(geometry)).map(([model, pull]) => [
    model,
    bridge(api, geometry, model, pull),
  ]);
  return {
    ...Object.fromEntries(bridges),
    laplaceYoung: laplaceYoung(api, geometry),
    lubrication: lubrication(api, geometry),
  };
}
