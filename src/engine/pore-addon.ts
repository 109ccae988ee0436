// The second addon, which holds the pore space. Nothing else in scree needs its libraries.

import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ScreeError } from '../scene/errors.js';
import type { Engine } from './addon.js';
import { listFiles } from './build-record.js';
import { installCommand } from './build-tools.js';
import { ensureAddon, type AddonPlan } from './build.js';
import { packageRoot } from './package-root.js';

/** OpenBLAS makes CHOLMOD several times as fast as the reference BLAS does. */
export const porePackages: readonly string[] = ['libcgal-dev', 'libsuitesparse-dev', 'libopenblas-dev'];

const require = createRequire(import.meta.url);
const home = join(packageRoot, 'build/pores');

/** Those of CGAL and CHOLMOD whose headers the compiler does not find. */
export function missingPoreLibraries(): string[] {
  const lacks = (header: string): boolean =>
    spawnSync('/bin/sh', ['-c', '${CXX:-g++} -x c++ -E -isystem /usr/include/suitesparse -'], {
      input: `#if !__has_include(<${header}>)\n#error\n#endif\n`,
    }).status !== 0;
  return [
    ...(lacks('CGAL/Regular_triangulation_3.h') ? ['CGAL'] : []),
    ...(lacks('cholmod.h') ? ['CHOLMOD'] : []),
  ];
}

const plan: AddonPlan = {
  title: 'the pore-flow addon',
  target: 'pores',
  home,
  sources: () => [
    'pores.gypi',
    ...listFiles('native').filter((path) =>
      /^native\/(pores\/|math\/|heat\/graph|flags|bodies\/cell|measure\/report|binding\/(pore_|engine|arguments))/.test(
        path,
      ),
    ),
  ],
  prepare: () => {
    const missing = missingPoreLibraries();
    if (missing.length > 0) {
      throw new ScreeError(
        `Pore flow needs ${missing.join(' and ')}. On Debian or Ubuntu, run: ${installCommand(porePackages)}\n` +
          'Then run the script again; the addon builds itself.',
      );
    }
    const variables = { node_addon_api: dirname(require.resolve('node-addon-api')) };
    writeFileSync(join(home, 'binding.gyp'), JSON.stringify({ variables, includes: ['../../pores.gypi'] }));
  },
};

export function ensurePoreAddon(): Promise<string> {
  return ensureAddon(plan);
}

let addon: { Engine: new () => Engine } | undefined;

export async function newPoreEngine(): Promise<Engine> {
  addon ??= require(await ensurePoreAddon()) as { Engine: new () => Engine };
  return new addon.Engine();
}
