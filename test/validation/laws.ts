// Contact laws and bonded bodies: npm run validate -- laws [PARTS]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as core from 'scree';
import * as library from 'scree/laws';
import { installDebianPackages } from '../../scripts/setup/debian.js';
import { cantilever, loadings, rockStrength, rockTest } from '../laws/bonded.js';
import { catalogue } from '../laws/catalogue.js';
import { checkProperties } from '../laws/properties.js';
import { acrossRanks, scenes } from '../laws/scenes.js';
import { askYade, paths } from './laws-paths.js';
import { runParts, verdict, within } from './verdict.js';

const api = { ...core, ...library };

async function properties() {
  for (const [name, law] of Object.entries(catalogue(api))) {
    try {
      const worst = Object.entries(await checkProperties(api, law, 100));
      verdict(
        true,
        `${name}, at worst: ${worst.map(([what, error]) => `${what} ${error.toPrecision(2)}`).join(', ')}.`,
      );
    } catch (error) {
      verdict(false, `${name}: ${error.cause?.message}\n${error.message}`);
    }
  }
}

async function beam() {
  for (const [name, error] of Object.entries(await cantilever(api, 20)))
    within(`The cantilever's ${name}`, error, 0.02);
}

async function rock(_, store) {
  const test = await rockTest(api);
  const inYade = askYade('rock-yade.py', [test, loadings]);
  for (const [name, loading] of Object.entries(loadings)) {
    const started = performance.now();
    const { strength, bonds, cracks } = await rockStrength(api, test, loading);
    const [theirs, seconds] = [inYade[name], (performance.now() - started) / 1000];
    console.log(
      `${test.spheres.length} spheres in ${name}: ${bonds} bonds and ${cracks.count} cracks in ${seconds.toFixed(1)} s; ` +
        `in Yade ${theirs.bonds} and ${theirs.cracks} in ${theirs.seconds.toFixed(1)} s.`,
    );
    within(`The strength, ${(strength / 1e6).toFixed(3)} MPa,`, strength / theirs.strength - 1, 0.05);
    const shared = await rockStrength(api, test, loading, { ranks: 3 });
    verdict(isDeepStrictEqual(shared.cracks, cracks), 'Three ranks give the same log of cracks.');
  }
  if (store)
    writeFileSync(new URL('../fixtures/laws/rock.json', import.meta.url), JSON.stringify({ test, inYade }));
}

async function ranks() {
  const folder = mkdtempSync(join(tmpdir(), 'scree-laws-'));
  for (const [name, build] of Object.entries(scenes)) {
    const { expected, found } = await acrossRanks(api, build, join(folder, 'laws.scree'), 3000);
    verdict(
      found.every(({ exact }, index) => isDeepStrictEqual(exact, expected[index].exact)),
      `The ${name} scene has one state and one log, of ${found[1].exact.cracks.count} cracks, on 1 rank, and on 3 resumed on 2.`,
    );
  }
  rmSync(folder, { recursive: true });
}

export async function laws(names, { store }) {
  await installDebianPackages(['yade']);
  await runParts({ paths, properties, cantilever: beam, rock, ranks }, names, api, store);
}
