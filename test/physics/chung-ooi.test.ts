// The eight single-impact benchmarks of Chung and Ooi, Granular Matter 13 (2011), against Hertz's
// theory and the rigid-body laws of impact. Planes are rigid.

import { hertzMindlin, type Simulation, type Sphere } from '../../src/index.js';
import {
  assertAllWithin,
  assertRelative,
  closeAll,
  collide,
  floor,
  massOf,
  start,
  stateOf,
} from './helpers.js';

const solid = (name: string, gigapascals: number, poisson: number, density: number) =>
  ({ name, young: gigapascals * 1e9, poisson, density }) as const;
type Solid = ReturnType<typeof solid>;

const aluminiumOxide = solid('aluminium oxide', 380, 0.23, 4000);
const aluminiumAlloy = solid('aluminium alloy', 70, 0.33, 2700);
const nylon = solid('nylon', 2.5, 0.4, 1000);
const tolerance = 0.01;

interface Impact {
  solid: Solid;
  radius: number;
  /** Of the sphere, along the normal. */
  speed: number;
  restitution: number;
  friction: number;
  tangentialSpeed?: number;
  spin?: number;
  /** Default: the plane. A twin is the sphere's mirror image. */
  target?: 'twin' | 'large sphere';
  tension?: boolean;
}

function hertzImpact({
  solid,
  radius,
  speed,
  target,
}: Impact): Record<'overlap' | 'force' | 'duration', number> {
  const bodies = target === 'twin' ? 2 : 1;
  const stiffness =
    (((4 / 3) * solid.young) / (1 - solid.poisson ** 2) / bodies) * Math.sqrt(radius / bodies);
  const overlap =
    ((1.25 * (massOf(radius, solid.density) / bodies) * (bodies * speed) ** 2) / stiffness) ** 0.4;
  return { overlap, force: stiffness * overlap ** 1.5, duration: (2.9433 * overlap) / (bodies * speed) };
}

const stepsPerImpact = 1000;

function setUp(impact: Impact): Simulation {
  const {
    solid,
    radius,
    speed,
    restitution,
    friction,
    tangentialSpeed = 0,
    spin = 0,
    target,
    tension,
  } = impact;
  const properties = { ...solid, restitution, friction };
  const timeStep = hertzImpact(impact).duration / stepsPerImpact;
  const { sim, material } = start({ law: hertzMindlin({ tension }), timeStep }, properties);
  const sphere = (side: number): Sphere => ({
    position: [0, 0, side * radius],
    radius,
    velocity: [tangentialSpeed, 0, -side * speed],
    angularVelocity: [0, side * spin, 0],
  });
  if (target === 'twin') {
    sim.addSpheres([sphere(-1)], { material });
  } else if (target === 'large sphere') {
    const heavy = sim.addMaterial({ ...properties, density: 1000 * solid.density });
    sim.addSpheres([{ position: [0, 0, -5 * radius], radius: 5 * radius }], { material: heavy });
  } else {
    sim.addWall(floor, { material: sim.addMaterial({ ...properties, young: 1e30 }) });
  }
  sim.addSpheres([sphere(1)], { material });
  return sim;
}

async function rebound(impact: Impact): Promise<{ normal: number; tangential: number; spin: number }> {
  const sim = setUp(impact);
  await collide(sim);
  const { velocity, spin } = await stateOf(sim);
  return { normal: velocity[2], tangential: velocity[0], spin: spin[1] };
}

async function assertHertzian(impact: Impact): Promise<void> {
  const sim = setUp(impact);
  const peak = { overlap: 0, force: 0 };
  const until = async (): Promise<boolean> => {
    const { count, overlap, normalForce } = await sim.contacts();
    peak.overlap = Math.max(peak.overlap, ...overlap);
    peak.force = Math.max(peak.force, ...normalForce);
    return count === 0;
  };
  await sim.run({ until, checkEvery: 2, steps: 2 * stepsPerImpact });
  const expected = hertzImpact(impact);
  assertRelative(peak.overlap, expected.overlap, tolerance, 'the peak overlap');
  assertRelative(peak.force, expected.force, tolerance, 'the peak force');
  assertRelative(sim.time, expected.duration, tolerance, 'the duration');
  assertRelative((await stateOf(sim)).velocity[2], impact.speed, tolerance, 'the rebound speed');
}

/** The spins are those at which the contact slides throughout. */
async function assertSpinningRebound(solid: Solid, target?: 'large sphere'): Promise<void> {
  const [radius, speed, restitution, friction] = [0.1, 0.2, 0.5, 0.4];
  const kick = friction * (1 + restitution) * speed;
  for (const spin of [8, 12, 21]) {
    const after = await rebound({ solid, radius, speed, restitution, friction, spin, target });
    assertRelative(after.normal, restitution * speed, tolerance, 'the normal speed');
    assertRelative(after.tangential, kick, tolerance, 'the tangential speed');
    assertRelative(
      (after.tangential - radius * after.spin) / (radius * spin),
      (3.5 * kick) / (radius * spin) - 1,
      tolerance,
      `the restitution of the contact point at ${spin} rad/s`,
    );
  }
}

describe("Chung and Ooi's benchmarks", () => {
  afterEach(closeAll);

  for (const each of [solid('glass', 48, 0.2, 2800), solid('limestone', 20, 0.25, 2500)]) {
    it(`1: elastic impact of two equal spheres, ${each.name}`, () =>
      assertHertzian({
        solid: each,
        radius: 0.01,
        speed: 10,
        restitution: 1,
        friction: 0.35,
        target: 'twin',
      }));
  }

  for (const each of [solid('aluminium alloy', 70, 0.3, 2699), solid('magnesium alloy', 40, 0.35, 1800)]) {
    it(`2: elastic impact on a plane, ${each.name}`, () =>
      assertHertzian({ solid: each, radius: 0.1, speed: 0.2, restitution: 1, friction: 0 }));
  }

  for (const each of [aluminiumOxide, solid('cast iron', 100, 0.25, 7000)]) {
    it(`3: restitution, ${each.name}`, async () => {
      for (const restitution of [0.2, 0.4, 0.6, 0.8, 1]) {
        for (const tension of [false, true]) {
          const { normal } = await rebound({
            solid: each,
            radius: 0.0025,
            speed: 3.9,
            restitution,
            friction: 0,
            tension,
          });
          assertRelative(normal / 3.9, restitution, tolerance, 'the restitution');
        }
      }
    });
  }

  for (const each of [aluminiumOxide, aluminiumAlloy]) {
    it(`4: oblique impact at one speed, ${each.name}`, async () => {
      const [radius, restitution, friction] = [0.0025, 0.98, 0.092];
      // The contact slides throughout where tan(angle) > 3.5 friction (1 + restitution), from 33 degrees.
      for (const degrees of [35, 45, 60, 75, 85]) {
        const angle = (degrees * Math.PI) / 180;
        const [speed, tangentialSpeed] = [3.9 * Math.cos(angle), 3.9 * Math.sin(angle)];
        const after = await rebound({ solid: each, radius, speed, tangentialSpeed, restitution, friction });
        const kick = friction * (1 + restitution) * speed;
        assertRelative(
          after.tangential,
          tangentialSpeed - kick,
          tolerance,
          `the speed at ${degrees} degrees`,
        );
        assertRelative(after.spin, (2.5 * kick) / radius, tolerance, `the spin at ${degrees} degrees`);
      }
    });
  }

  for (const each of [solid('steel', 208, 0.3, 7850), solid('polyethylene', 1, 0.4, 1400)]) {
    it(`5: oblique impact at one normal speed, ${each.name}`, async () => {
      const impact = { solid: each, radius: 1e-5, speed: 5, restitution: 1, friction: 0.3 };
      const unit = impact.friction * impact.speed;
      for (const tangentialSpeed of [11, 16, 21]) {
        const after = await rebound({ ...impact, tangentialSpeed });
        const rim = impact.radius * after.spin;
        assertRelative(tangentialSpeed - (after.tangential - rim), 7 * unit, tolerance, 'the loss of slip');
        assertRelative(rim, 5 * unit, tolerance, 'the speed of the rim');
      }
    });
  }

  for (const each of [aluminiumAlloy, nylon]) {
    it(`6: a spinning sphere on a plane, ${each.name}`, () => assertSpinningRebound(each));
  }

  for (const each of [aluminiumAlloy, solid('copper', 120, 0.35, 8900)]) {
    it(`7: equal spheres with opposite spins, ${each.name}`, async () => {
      for (const spin of [0.175, 4, 21]) {
        const after = await rebound({
          solid: each,
          radius: 0.1,
          speed: 0.2,
          restitution: 0.5,
          friction: 0.4,
          spin,
          target: 'twin',
        });
        assertRelative(after.normal, 0.1, tolerance, 'the normal speed');
        assertAllWithin([after.tangential, after.spin], [0, spin], 1e-9);
      }
    });
  }

  for (const each of [aluminiumAlloy, nylon]) {
    it(`8: a spinning sphere on a large one, ${each.name}`, () =>
      assertSpinningRebound(each, 'large sphere'));
  }
});
