// Each law along its path: against its closed form, and against Yade.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  errorFromClosedForm,
  errorFromYade,
  geometries,
  pathsInYade,
  pathsOf,
  yadeFixture,
} from '../laws/all-paths.js';
import { within } from './verdict.js';

/** Runs a script of this folder in Yade, on one thread. It reads one JSON file and writes another. */
export function askYade(script, input) {
  const folder = mkdtempSync(join(tmpdir(), 'scree-yade-'));
  const [given, results] = [join(folder, 'given.json'), join(folder, 'results.json')];
  try {
    writeFileSync(given, JSON.stringify(input));
    const path = fileURLToPath(new URL(script, import.meta.url));
    const printed = execFileSync('yade', ['-x', '-n', '-j1', path, given, results], { stdio: 'pipe' });
    try {
      return JSON.parse(readFileSync(results, 'utf8'));
    } catch (cause) {
      throw new Error(`Yade gave no results:\n${printed}`, { cause });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function paths(api, store) {
  for (const name of Object.keys(pathsOf(api, geometries.spheres))) {
    const errors = [];
    for (const geometry of Object.values(geometries)) {
      const path = pathsOf(api, geometry)[name];
      if (path?.path.some(({ expect }) => expect))
        errors.push(await errorFromClosedForm(api, path, geometry));
    }
    if (errors.length === 0) continue;
    within(
      `${name}, from its closed form,`,
      Math.max(...errors),
      pathsOf(api, geometries.spheres)[name].tolerance ?? 1e-6,
    );
  }
  const shared = pathsInYade(api);
  const values = askYade(
    'laws-yade.py',
    shared.map(([name, { overlap = 0, joint = 0, path }, { first, second }]) => ({
      name,
      first,
      second,
      overlap,
      joint,
      path: path.map((leg) => ({ steps: 200, rows: 5, ...leg })),
    })),
  );
  for (const [name, path, geometry] of shared)
    within(`${name}, from Yade,`, await errorFromYade(api, path, geometry, values[name]), 1e-6);
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(12)) : value);
  if (store) writeFileSync(yadeFixture, JSON.stringify(values, rounded));
}
