import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Dealer, curveKeyPair } from 'zeromq';
import { pack } from '../../couplers/external/messages.js';
import { assertNear, simulations } from '../engine/scenes.js';
import { scratchFolder } from '../io/scratch-files.js';
import { sum, totalOf } from '../pore-flow/beds.js';
import { api } from './api.js';
import { glass, swarm } from './grain-cases.js';
import { python } from './scenes.js';

const { externalFluid, externalForces } = api;

describe('An outside solver', () => {
  const make = simulations();
  const path = scratchFolder();
  const coupled = (coupler) => {
    const { sim, material } = make({ periodic: { x: 0.012, y: 0.006, z: 0.009 }, timeStep: 1e-5 }, glass);
    sim.addSpheres(swarm([8, 4, 4], 0.0015, 0.05), { material });
    return [sim, sim.couple(coupler)];
  };

  it('keeps the volume and the momentum of the spheres on unequal cells, with either mapping', async () => {
    for (const mapping of ['gaussian', 'point']) {
      const [sim, fluid] = coupled(externalFluid({ command: python('cells'), mapping }));
      const ofSpheres = ({ velocity, mass }) =>
        totalOf(velocity.map((part, at) => part * mass[Math.floor(at / 3)]));
      const before = await sim.particles();
      await sim.run({ steps: 500 });
      const [{ momentum }, { porosity, volume }, after] = [
        await fluid.summary(),
        await fluid.fields(),
        ofSpheres(await sim.particles()),
      ];
      assertNear(
        after.map((part, axis) => part + momentum[axis]),
        ofSpheres(before),
        1e-12 * momentum[0],
      );
      assertNear(
        sum(porosity.map((open, cell) => (1 - open) * volume[cell])) / (sum(before.mass) / 2500),
        1,
        1e-12,
      );
    }
  });

  it('is found through a private file, is served over an encrypted link, and is not mistaken for a stranger', async () => {
    const invitation = path('invitation');
    const [sim] = coupled(externalForces({ invitation, address: 'tcp://127.0.0.1:*' }));
    const running = sim.run({ steps: 30 });
    while (!existsSync(invitation)) await setTimeout(10);
    const { address, serverKey, password } = JSON.parse(readFileSync(invitation, 'utf8'));
    assert.equal(statSync(invitation).mode & 0o777, 0o600);
    // One has the password but not the key, and the other the key but not the password.
    const { publicKey, secretKey } = curveKeyPair();
    const strangers = [
      new Dealer({ linger: 0 }),
      new Dealer({
        linger: 0,
        curveServerKey: Buffer.from(serverKey, 'hex'),
        curvePublicKey: publicKey,
        curveSecretKey: secretKey,
      }),
    ];
    for (const [index, stranger] of strangers.entries()) {
      stranger.connect(address);
      await stranger.send([
        index === 0 ? Buffer.from(password, 'hex') : Buffer.alloc(32),
        pack({ type: 'hello', protocol: 99 }),
      ]);
    }
    await setTimeout(100);
    const [program, ...given] = python('particles');
    const ended = once(
      spawn(program, given, { env: { SCREE_INVITATION: invitation }, stdio: 'inherit' }),
      'exit',
    );
    await running.finally(() => strangers.forEach((stranger) => stranger.close()));
    await sim.close();
    assert.deepEqual([await ended, existsSync(invitation)], [[0, null], false]);
  });

  it('stops the run with the cause if it fails', async () => {
    const quietly = (...given) => ['/bin/sh', '-c', 'exec "$@" 2>/dev/null', 'sh', ...python(...given)];
    for (const [options, message] of [
      [{ command: quietly('cells', 'dies') }, /has ended with the code 3|has gone/],
      [{ command: quietly('cells', 'raises') }, /has failed: Traceback[^]*ZeroDivisionError/],
      [{ command: quietly('cells', 'diverges') }, /velocity is NaN in row 0/],
      [{ command: quietly('cells', 'miscounts') }, /has 1 doubles; it must have 3 for each of 5/],
      [{ command: quietly('cells', 'hangs'), timeout: 2 }, /has not answered 'step' within 2 s/],
      [{ command: quietly('cells', 'newer') }, /speaks protocol 2/],
      [{ command: quietly('particles') }, /trades 'particles'; this coupler needs 1 and 'cells'/],
      [{ command: ['/no/such/solver'] }, /could not be started/],
      [{ invitation: path('unread'), timeout: 0.2 }, /has not connected within 0.2 s/],
      [{ invitation: path('no/folder') }, /cannot listen at/],
    ])
      await assert.rejects(coupled(externalFluid(options))[0].run({ steps: 300 }), message);
    assert.throws(() => externalForces({}), /Give command, or invitation/);
  });
});
