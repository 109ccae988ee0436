// Grains of every shape, and flexible structures: npm run validate -- shapes [PARTS]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as core from 'scree';
import * as library from 'scree/shapes';
import { acrossRanks } from '../laws/scenes.js';
import { catalogue } from '../shapes/catalogue.js';
import { narrowPhases } from '../shapes/narrow-phases.js';
import * as cases from '../shapes/rigid-cases.js';
import { everything, observe } from '../shapes/scenes.js';
import { bulge, cantilever, column } from '../shapes/structure-cases.js';
import { runParts, verdict, within } from './verdict.js';

const api = { ...core, ...library };

async function rigid() {
  const { orders, momentum } = await cases.top(api);
  verdict(
    Math.min(...orders) > 1.9,
    `A free top converges at the orders ${orders.map((order) => order.toFixed(2)).join(' and ')}.`,
  );
  within('Its angular momentum', momentum, 1e-10);
  for (const [name, error] of Object.entries(cases.massErrors(api)))
    within(`The mass or inertia of the ${name}`, error, 0.005);
  for (const [name, shape] of Object.entries(cases.roundShapes(api))) {
    for (const restitution of [0.5, 0.9])
      within(
        `The rebound of a round ${name} at the restitution ${restitution}`,
        await cases.reboundError(api, shape, restitution),
        0.02,
      );
  }
  for (const finish of [{}, { askew: 0 }, { rounding: 0.01 }, { contact: 'volume' }])
    within(
      `After 2 s the top of ten cubes with ${JSON.stringify(finish)}, in sides,`,
      (await cases.stack(api, 2, finish)).drift,
      0.01,
    );
  for (const [name, floor] of Object.entries(cases.floors(api))) {
    const sliding = await cases.tilt(api, { sides: [0.1, 0.1, 0.05], friction: 0.5, floor }, 0.47);
    const tipping = await cases.tilt(api, { sides: [0.04, 0.1, 0.1], friction: 1, floor }, 0.37);
    within(`On a ${name}, the slope of sliding`, sliding.tips ? NaN : sliding.slope / 0.5 - 1, 0.02);
    within(`On a ${name}, the slope of tipping`, tipping.tips ? tipping.slope / 0.4 - 1 : NaN, 0.02);
  }
}

/** The limit allows for the time step, at which two spheres gain up to about a tenth of it. */
async function impacts() {
  const shapes = Object.entries(catalogue(api));
  for (const [index, [name, shape]] of shapes.entries()) {
    const found = [];
    for (const [otherName, other] of [...shapes.slice(index), ...Object.entries(cases.walls(api))]) {
      for (let trial = 0; trial < 8; trial++) {
        const result = await cases.impact(api, other, shape, cases.encounter(trial));
        if (result)
          found.push({
            gain: result.gain,
            text: `${(100 * result.gain).toFixed(2)}% (${otherName}, ${trial})`,
          });
      }
    }
    found.sort((a, b) => b.gain - a.gain);
    const over = found.filter(({ gain }) => gain > 0.005);
    verdict(
      over.length === 0,
      `In ${found.length} elastic impacts a ${name} gains from ${found.at(-1).text} to ${found[0].text}; ${over.length} are over 0.5%.`,
    );
  }
}

async function narrow() {
  for (const [name, check] of Object.entries(narrowPhases)) {
    const fault = await check(api, 1000).catch((error) => `${error.message}\n${error.cause?.message}`);
    verdict(!fault, `1,000 placements of ${name} against brute force. ${fault ?? ''}`);
  }
}

async function structures() {
  for (const [name, error] of Object.entries(await cantilever(api, 12)))
    within(`The cantilever's ${name}`, error, 0.02);
  within("The rise of Hencky's membrane", await bulge(api, 8), 0.05);
  for (const [name, error] of Object.entries(await column(api)))
    within(`The shortening of a solid column by ${name}`, error, 0.02);
}

async function ranks() {
  const folder = mkdtempSync(join(tmpdir(), 'scree-shapes-'));
  const { expected, found } = await acrossRanks(api, everything, join(folder, 'all.scree'), 4000, observe);
  verdict(
    found.every(({ exact }, index) => exact.broken > 0 && isDeepStrictEqual(exact, expected[index].exact)),
    `A scene of every shape, with ${found[0].exact.broken + found[1].exact.broken} breakages and ${found[1].exact.torn} torn beams, has one state on 1 rank, and on 3 resumed on 2.`,
  );
  rmSync(folder, { recursive: true });
}

export async function shapes(names) {
  await runParts({ rigid, impacts, narrow, structures, ranks }, names);
}
