import { readFileSync } from 'node:fs';
import { bondPaths } from './bond-paths.js';
import { dryPaths } from './dry-paths.js';
import { columns, geometryOf, trace, worstError } from './paths.js';
import { wetPaths } from './wet-paths.js';

export const geometries = {
  spheres: geometryOf(0.01, 0.015),
  wall: geometryOf(0, 0.01),
  equal: geometryOf(0.01, 0.01),
};

export function pathsOf(api, geometry) {
  return { ...dryPaths(api, geometry), ...bondPaths(api, geometry), ...wetPaths(api, geometry) };
}

export async function errorFromClosedForm(api, path, geometry) {
  return worstError(await trace(api, path, geometry), (row) => row.expected);
}

/** Each as [name, path, geometry]. */
export function pathsInYade(api) {
  const [unequal, equal] = [pathsOf(api, geometries.spheres), pathsOf(api, geometries.equal)];
  return Object.entries(unequal)
    .filter(([, { yade }]) => yade)
    .map(([name, path]) =>
      path.equalSpheres ? [name, equal[name], geometries.equal] : [name, path, geometries.spheres],
    );
}

export const yadeFixture = new URL('../fixtures/laws/paths.json', import.meta.url);

export function storedYadeRows() {
  return JSON.parse(readFileSync(yadeFixture, 'utf8'));
}

/** `values` has a row of `columns` for each row of the path. */
export async function errorFromYade(api, path, geometry, values) {
  const rows = (await trace(api, path, geometry)).slice(0, path.yadeRows);
  const compared = path.yade === true ? columns : path.yade;
  return worstError(rows, (_, index) =>
    Object.fromEntries(compared.map((column) => [column, values[index][columns.indexOf(column)]])),
  );
}
