import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(fileURLToPath(new URL('../..', import.meta.url)));
export const bin = join(root, 'bin/scree.js');

/** A user's folder outside the repository. */
export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'scree test ')));
  private readonly children = [];

  path(name) {
    return join(this.folder, name);
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), text);
    }
  }

  /** Starts a program as a user's shell would: without the settings that `npm test` passes on. */
  start(command, commandArguments, variables = {}) {
    const inherited = Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_(?!config_)|npm_config_(node_gyp|local_prefix|loglevel)$|SCREE_(THREADS|RANKS)$)/.test(name),
    );
    const child = spawn(command, commandArguments, {
      cwd: this.folder,
      env: { ...Object.fromEntries(inherited), XDG_CACHE_HOME: this.path('.cache'), ...variables },
    });
    this.children.push(child);
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    }
    const ended = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }));
    });
    return { child, output, ended };
  }

  run(command, commandArguments, variables = {}) {
    return this.start(command, commandArguments, variables).ended;
  }

  scree(...commandArguments) {
    return this.run(process.execPath, [bin, ...commandArguments]);
  }

  remove() {
    for (const child of this.children) child.kill('SIGKILL');
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** The start of a script: `sim` holds 125 spheres above a floor. */
export const smallScene = `
import { Simulation, hertzMindlin, plane, vtkSeries } from 'scree';
const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -9.81], timeStep: 1e-5, threads: 1 });
const material = sim.addMaterial({ name: 'sand', density: 2500, young: 2e7, poisson: 0.25, friction: 0.5, restitution: 0.5 });
sim.addWall(plane({ point: [0, 0, 0], normal: [0, 0, 1] }), { material });
const spheres = Array.from({ length: 125 }, (_, index) => ({
  position: [index % 5, Math.floor(index / 5) % 5, 0.5 + Math.floor(index / 25)].map((cell) => 0.021 * cell),
  radius: 0.01,
}));
sim.addSpheres(spheres, { material });
`;
