// One run of the solver. Before each step, each of its ranks opens a named pipe, and waits until scree has opened and
// closed that too. Two pipes take turns, or a quick reopening could meet the reader of the step before.

import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { findProgram } from '../../src/engine/build-tools.js';
import { ScreeError } from '../../src/scene/errors.js';
import { joined } from '../../src/scene/joined.js';
import { sourceScale } from './dictionaries.js';
import { readField, replaceField, scaled, timeName, writeField, writeGate } from './field-files.js';
import { endOf, environment, isPlain, requireProgram } from './tools.js';
import type { WorkingCopy } from './working-copy.js';

/** The files of one time, for each of the solver's ranks. */
export interface SavedSolver {
  time: string;
  files: Record<string, Uint8Array>[];
}

const isTime = (name: string): boolean => /^\d[\d.e+-]*$/.test(name);

/** Only the times that the case asks for have this folder; those of an exchange have the rest of `uniform` too. */
const isOutput = (folder: string): boolean => existsSync(join(folder, 'uniform/functionObjects'));

export class Solver {
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private ending: string | undefined;
  private time: number;
  private steps = 0;
  /** Of the pipes at which the ranks are waiting. */
  private held: number[] = [];
  private failure: Error | undefined;

  constructor(
    private readonly copy: WorkingCopy,
    saved: SavedSolver | undefined,
  ) {
    this.time = Number(saved?.time ?? 0);
    if (saved && saved.files.length !== copy.parts.length)
      throw new ScreeError(
        `openFoam: the flow was saved from ${saved.files.length} processes, and processes is ${copy.parts.length}. Keep that number.`,
      );
    for (const [rank, { folder }] of copy.parts.entries()) {
      for (const name of readdirSync(folder).filter(isTime)) {
        if (name !== '0' && (Number(name) >= this.time || !isOutput(join(folder, name))))
          rmSync(join(folder, name), { recursive: true });
      }
      const start = this.folderAt(folder);
      mkdirSync(start, { recursive: true });
      for (const [name, bytes] of Object.entries(saved?.files[rank] ?? {}))
        if (/^\w[\w.:()-]*$/.test(name)) writeFileSync(join(start, name), bytes);
      for (const pipe of ['gate0', 'gate1']) rmSync(join(folder, pipe), { force: true });
      execFileSync('mkfifo', ['gate0', 'gate1'], { cwd: folder });
      writeGate(start, 'gate0');
    }
    const controls = join(copy.folder, 'system/controlDict');
    writeFileSync(
      controls,
      readFileSync(controls, 'latin1').replace(
        /^startFrom startTime; startTime \S+;/m,
        `startFrom startTime; startTime ${timeName(this.time)};`,
      ),
      'latin1',
    );

    const solver = requireProgram(copy.solver);
    const alone = copy.parts.length === 1;
    // So that it does not wait for ever if scree is killed.
    const tied = findProgram('setpriv') ? ['setpriv', '--pdeathsig', 'TERM'] : [];
    const [program, ...given] = [
      ...tied,
      ...(alone ? [solver] : ['mpirun', '-n', String(copy.parts.length), solver, '-parallel']),
      ...['-case', copy.plainPath],
    ];
    const cwd = isPlain(realpathSync(copy.folder)) ? copy.folder : dirname(copy.plainPath);
    const log = openSync(this.logPath, 'w');
    // In a group of its own, Ctrl-C does not end it before scree has finished its step.
    this.child = spawn(program, given, {
      cwd,
      env: environment(cwd),
      stdio: ['ignore', log, log],
      detached: true,
    });
    closeSync(log);
    this.child.unref();
    this.ended = new Promise((resolve) => {
      const end = (how: string): void => {
        this.ending = how;
        resolve();
      };
      this.child.on('error', (error) => end(`could not be started (${error.message})`));
      this.child.on('exit', (code, signal) =>
        end(
          signal === 'SIGFPE' || code === 136
            ? 'has diverged'
            : `has ended ${signal ? `by ${signal}` : `with the code ${code}`}`,
        ),
      );
    });
  }

  /** Returns when every rank is at its gate, and so has written its fields. */
  async arrive(): Promise<void> {
    if (this.failure) throw this.failure;
    for (const { folder } of this.copy.parts.slice(this.held.length)) {
      for (let [looks, descriptor] = [0, -1]; descriptor < 0; looks++) {
        try {
          this.held.push(
            (descriptor = openSync(
              join(folder, `gate${this.steps % 2}`),
              constants.O_WRONLY | constants.O_NONBLOCK,
            )),
          );
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code !== 'ENXIO') throw error;
          if (this.ending) await this.fail(this.ending);
          if (looks % 50 === 49 && this.hasRunOn())
            await this.fail(
              'runs on without waiting for the spheres. scree needs a release from openfoam.com',
            );
          await setTimeout(1);
        }
      }
    }
  }

  read(name: string): Float64Array {
    const parts = this.copy.parts.map(({ folder, cells }) =>
      readField(join(this.folderAt(folder), name), cells),
    );
    return parts.length === 1 ? parts[0] : joined(Float64Array, parts);
  }

  replace(name: string, values: Float64Array): void {
    this.forEachPart(values, 1, (folder, own) => replaceField(join(folder, name), own));
  }

  /** With the force `source` - `drag` U on a unit of mass (m/s2, and 1/s). Gives the solver's real time (s). */
  async step(source: Float64Array, drag: Float64Array): Promise<number> {
    await this.arrive();
    this.forEachPart(scaled(source, sourceScale), 3, (folder, own) =>
      writeField(folder, 'screeSource', 'vector', '0 1 -1 0 0 0 0', own),
    );
    this.forEachPart(drag, 1, (folder, own) =>
      writeField(folder, 'screeDrag', 'scalar', '0 0 -1 0 0 0 0', own),
    );
    const used = this.copy.parts.map(({ folder }) => this.folderAt(folder));
    [this.time, this.steps] = [this.time + this.copy.timeStep, this.steps + 1];
    for (const { folder } of this.copy.parts) {
      mkdirSync(this.folderAt(folder), { recursive: true });
      writeGate(this.folderAt(folder), `gate${this.steps % 2}`);
    }
    for (const descriptor of this.held.splice(0)) closeSync(descriptor);
    const released = performance.now();
    await this.arrive();
    const seconds = (performance.now() - released) / 1000;
    for (const folder of used) {
      // Those that the case asks for stay, without what would stop another program that read them.
      const isKept = folder.endsWith('/0') || isOutput(folder);
      for (const name of isKept ? readdirSync(folder).filter((each) => each.startsWith('scree')) : [''])
        rmSync(join(folder, name), { recursive: true });
    }
    return seconds;
  }

  save(): SavedSolver {
    const files = this.copy.parts.map(({ folder }) => {
      const names = readdirSync(this.folderAt(folder), { withFileTypes: true }).filter(
        (entry) => entry.isFile() && !/^scree(Gate|Source|Drag)/.test(entry.name),
      );
      return Object.fromEntries(
        names.map(({ name }) => [name, new Uint8Array(readFileSync(join(this.folderAt(folder), name)))]),
      );
    });
    return { time: timeName(this.time), files };
  }

  async fail(reason: string): Promise<never> {
    await this.stop();
    const log = this.logEnd();
    const cause = /sigFpe|Floating point exception\b(?! trapping)/.test(log) ? 'has diverged' : reason;
    throw (this.failure ??= new ScreeError(
      `openFoam: by its time ${timeName(this.time)}, ${this.copy.solver} ${cause}. ${endOf(log)}`,
    ));
  }

  async stop(): Promise<void> {
    this.child.ref();
    if (!this.ending) this.child.kill('SIGTERM');
    await this.ended;
    for (const descriptor of this.held.splice(0)) closeSync(descriptor);
    for (const { folder } of this.copy.parts) {
      for (const name of ['gate0', 'gate1', `${timeName(this.time)}/screeGate`])
        rmSync(join(folder, name), { force: true });
    }
  }

  private get logPath(): string {
    return join(this.copy.folder, `log.${this.copy.solver}`);
  }

  private folderAt(part: string): string {
    return join(part, timeName(this.time));
  }

  private hasRunOn(): boolean {
    const last = [...this.logEnd().matchAll(/^Time = (\S+)/gm)].at(-1)?.[1];
    return Number(last) > this.time + this.copy.timeStep / 2;
  }

  private logEnd(): string {
    const [descriptor, bytes] = [openSync(this.logPath, 'r'), Buffer.alloc(20_000)];
    const length = readSync(
      descriptor,
      bytes,
      0,
      bytes.length,
      Math.max(0, fstatSync(descriptor).size - bytes.length),
    );
    closeSync(descriptor);
    return bytes.toString('utf8', 0, length);
  }

  private forEachPart(
    values: Float64Array,
    width: number,
    write: (folder: string, own: Float64Array) => void,
  ): void {
    let end = 0;
    for (const { folder, cells } of this.copy.parts)
      write(this.folderAt(folder), values.subarray(end, (end += width * cells)));
  }
}
