import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, installCommand } from '../../src/engine/build-tools.js';
import { packageRoot } from '../../src/engine/package-root.js';
import { pathName } from '../../src/io/input-file.js';
import { ScreeError } from '../../src/scene/errors.js';

/** The `command` that runs a Python script with Escript, where it can import scree_client and scree_escript. */
export function escript(script: string | URL, ...scriptArguments: (string | number | URL)[]): string[] {
  const path = pathName('escript', script);
  if (!existsSync(path))
    throw new ScreeError(`escript: there is no file ${path}. Check the name and the folder.`);
  const launcher = findProgram('run-escript3') ?? findProgram('run-escript');
  if (!launcher)
    throw new ScreeError(
      `escript: Escript is not installed. Run ${installCommand(['python3-escript', 'python3-zmq', 'python3-msgpack'])}`,
    );
  // The launcher would have a shell read the arguments, so it is only asked for its settings.
  const settings = execFileSync(launcher, ['-e'], { encoding: 'utf8' });
  const folders = {
    LD_LIBRARY_PATH: [],
    PYTHONPATH: ['external', 'fem'].map((name) => join(packageRoot, 'couplers', name)),
  };
  const variables = Object.entries(folders).map(([name, own]) => {
    const theirs = new RegExp(`^export ${name}=(.*):\\$${name}$`, 'm').exec(settings)?.[1];
    return `${name}=${[...own, theirs, process.env[name]].filter(Boolean).join(':')}`;
  });
  const python = launcher.startsWith('/usr/bin/') ? '/usr/bin/python3' : 'python3';
  const words = scriptArguments.map((word) =>
    word instanceof URL ? pathName('escript', word) : String(word),
  );
  return ['env', ...variables, 'OMP_NUM_THREADS=1', python, '-B', path, ...words];
}
