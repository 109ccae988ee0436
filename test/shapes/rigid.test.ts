import assert from 'node:assert/strict';
import { assertNear } from '../engine/scenes.js';
import { api } from './api.js';
import { catalogue } from './catalogue.js';
import {
  encounter,
  floors,
  impact,
  massErrors,
  reboundError,
  roundShapes,
  stack,
  tilt,
  top,
  walls,
} from './rigid-cases.js';

describe('A rigid grain', () => {
  it("tumbles by Euler's equations to second order, and keeps its angular momentum", async () => {
    const { orders, momentum, energy } = await top(api);
    assert.ok(Math.min(...orders) > 1.9, String(orders));
    assertNear(momentum, 0, 1e-10);
    assertNear(energy, 0, 1e-7);
  });

  it('has the mass and inertia of closed forms', () => {
    for (const [name, error] of Object.entries(massErrors(api))) assertNear(error, 0, 0.005, name);
  });

  it('rebounds like a sphere if it is one', async () => {
    for (const [name, shape] of Object.entries(roundShapes(api)))
      assertNear(await reboundError(api, shape, 0.5), 0, 0.02, name);
  });

  it('stands in a stack of ten cubes', async () => {
    const { drift, speed, weight } = await stack(api, 1);
    assertNear([drift, speed, weight], [0, 0, 0], 0.01);
  });

  it('slides at the angle of friction, and tips at its aspect ratio', async () => {
    const { mesh, block } = floors(api);
    const sliding = await tilt(api, { sides: [0.1, 0.1, 0.05], friction: 0.5, floor: mesh }, 0.48);
    const tipping = await tilt(api, { sides: [0.04, 0.1, 0.1], friction: 1, floor: block }, 0.385);
    assert.deepEqual([sliding.tips, tipping.tips], [false, true]);
    assertNear([sliding.slope / 0.5, tipping.slope / 0.4], [1, 1], 0.02);
  });

  it('gains no energy in an elastic impact', async () => {
    const shapes = Object.entries(catalogue(api));
    const others = [...shapes, ...Object.entries(walls(api))];
    for (const [index, [name, shape]] of shapes.entries()) {
      const [otherName, other] = others[(5 * index + 3) % others.length];
      const { gain } = await impact(api, other, shape, encounter(2));
      assertNear(gain, 0, 0.005, `${name} on ${otherName}`);
    }
  });
});
