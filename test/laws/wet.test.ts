import assert from 'node:assert/strict';
import { assertNear, floor, radius, randomNumbers, simulations } from '../engine/scenes.js';
import { api } from './api.js';
import { material as solid } from './paths.js';
import { shootBridge } from './wet-paths.js';

const { compose, cundallStrack, hertzMindlin, longRange, traceLaw } = api;
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('A bridge of a given volume', () => {
  async function pullAt(model, contactAngle, volume, gap) {
    const law = compose(
      cundallStrack(),
      longRange.bridge({ surfaceTension: 1, contactAngle, volume, model }),
    );
    const rows = await traceLaw({ law, material: solid, radius: 1, path: [{ overlap: -gap, steps: 1 }] });
    return (0 - rows[1].normalForce) / (2 * Math.PI);
  }

  for (const angle of [0, 0.6]) {
    it(`has the force of the Laplace-Young equation at the contact angle ${angle}, and Willett's fit nearly so`, async () => {
      for (const [neck, suction] of [
        [0.02, 2000],
        [0.03, 200],
        [0.12, 80],
        [0.1, 20],
        [0.3, 8],
        [0.3, 2],
      ]) {
        const { gap, volume, force } = shootBridge(neck, suction, angle);
        assert.ok(gap > 0);
        assertNear((await pullAt('laplaceYoung', angle, volume, gap)) / force, 1, 0.003, `the neck ${neck}`);
        if (volume > 1e-5)
          assertNear((await pullAt('willett', angle, volume, gap)) / force, 1, 0.06, `the fit at ${neck}`);
      }
    });

    it(`breaks where Willett's formula says, at the contact angle ${angle}`, async () => {
      for (const volume of [1e-6, 1e-3, 0.09]) {
        const rupture = (1 + angle / 2) * (volume ** (1 / 3) + 0.1 * volume ** (2 / 3));
        assert.ok((await pullAt('laplaceYoung', angle, volume, 0.9 * rupture)) > 0);
        assert.equal(await pullAt('laplaceYoung', angle, volume, 1.05 * rupture), 0);
      }
    });
  }
});

describe('Liquid that migrates', () => {
  const start = simulations();
  const law = compose(hertzMindlin(), longRange.bridge({ surfaceTension: 0.07 }));
  const film = (0.1 * 4 * Math.PI * radius ** 3) / 3;

  it('passes from a wet sphere to a dry one by the share of Shi and McCarthy', async () => {
    const { sim, material } = start({ law }, { liquidContent: 0.1, restitution: 0.9 });
    sim.addSpheres([{ position: [0, 0, 0], radius, velocity: [1, 0, 0] }], { material });
    sim.addSpheres([{ position: [0.021, 0, 0], radius }], {
      material: sim.addMaterial({ ...solid, young: 1e7 }),
    });
    await sim.run({ time: 0.0015 });
    const share = (1 - Math.sqrt(3) / 2) / 2;
    assertNear((await sim.contacts()).liquid[0] / film, share, 1e-12);
    await sim.run({ time: 0.02 });
    assertNear(
      [...(await sim.particles()).film].map((own) => own / film),
      [1 - share / 2, share / 2],
      1e-12,
    );
  });

  it('is conserved in a falling heap, on 2 ranks', async () => {
    const { sim, material } = start({ law, gravity: [0, 0, -9.81], ranks: 2 }, { liquidContent: 0.1 });
    sim.addWall(floor, { material });
    const random = randomNumbers(4);
    const spheres = Array.from({ length: 200 }, (_, index) => ({
      position: [index % 5, Math.floor(index / 5) % 5, 0.5 + Math.floor(index / 25)].map(
        (step) => 0.022 * step + random(0, 1e-3),
      ),
      radius,
    }));
    sim.addSpheres(spheres, { material });
    for (let round = 0; round < 4; round++) {
      await sim.run({ time: 0.08 });
      // Contacts are those of the next step, and the films those of the last.
      const { liquid } = await sim.contacts();
      await sim.run({ steps: 1 });
      assert.ok(sum(liquid) > film);
      assertNear((sum((await sim.particles()).film) + sum(liquid)) / film, 200, 1e-9);
    }
  });
});
