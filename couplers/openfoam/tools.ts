// Running OpenFOAM's programs.

import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findProgram, installCommand } from '../../src/engine/build-tools.js';
import { ScreeError } from '../../src/scene/errors.js';

const debianHome = '/usr/share/openfoam';

export function isPlain(path: string): boolean {
  return /^[\w./+-]+$/.test(path);
}

export function requireProgram(name: string): string {
  const path = findProgram(name);
  if (path) return path;
  throw new ScreeError(
    `openFoam: there is no ${name} on the PATH. Source OpenFOAM's bashrc, or on Debian or Ubuntu run: ` +
      installCommand([name === 'mpirun' ? 'openmpi-bin' : 'openfoam']),
  );
}

/** Debian's programs need only their home. The variables of a launcher that started scree would mislead its mpirun. */
export function environment(folder: string): NodeJS.ProcessEnv {
  const isLaunched = 'OMPI_COMM_WORLD_SIZE' in process.env;
  return {
    ...(existsSync(debianHome) && { WM_PROJECT_DIR: debianHome }),
    OMPI_MCA_rmaps_base_oversubscribe: '1',
    OMPI_MCA_hwloc_base_binding_policy: 'none',
    // Its ranks wait for each other while the spheres move.
    OMPI_MCA_mpi_yield_when_idle: '1',
    ...(process.getuid?.() === 0 && { OMPI_ALLOW_RUN_AS_ROOT: '1', OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1' }),
    ...Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !isLaunched || !/^(OMPI|PMIX?)_/.test(name)),
    ),
    PWD: folder,
  };
}

/** Without the stack trace that follows a fatal error. */
export function endOf(log: string): string {
  const lines = log
    .split(/^(?:\[\d+\] )?#0 /m)[0]
    .split('\n')
    .filter((line) => line.trim() !== '');
  return `Its log ends:\n${lines.slice(-20).join('\n')}`;
}

/** Gives what it prints. */
export function runTool(folder: string, name: string, ...given: string[]): Promise<string> {
  const path = requireProgram(name);
  return new Promise((resolve, reject) => {
    execFile(
      path,
      given,
      { cwd: folder, env: environment(folder), maxBuffer: 2 ** 30 },
      (error, stdout, stderr) => {
        if (error)
          reject(new ScreeError(`openFoam: ${name} has failed on the case. ${endOf(stdout + stderr)}`));
        else resolve(stdout);
      },
    );
  });
}

/** As OpenFOAM itself reads it, with its macros and includes; or nothing. */
export function entryOf(folder: string, file: string, entry: string): Promise<string | undefined> {
  return runTool(folder, 'foamDictionary', '-precision', '15', '-entry', entry, '-value', file).then(
    (text) => text.trim().split('\n').at(-1),
    () => undefined,
  );
}
