import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
} from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ScreeError } from '../scene/errors.js';
import { withLock } from './build-lock.js';
import {
  canReuseObjects,
  describeSources,
  isCurrent,
  listFiles,
  readRecord,
  writeRecord,
} from './build-record.js';
import { findBuildTools, findNodeHeaders, installCommand, missingTools } from './build-tools.js';
import { packageRoot } from './package-root.js';

/** An addon that node-gyp builds in the folder `build` of `home`. */
export interface AddonPlan {
  /** For messages. */
  title: string;
  target: string;
  home: string;
  /** Paths in the package. */
  sources(): string[];
  /** Throws if the build cannot succeed. It may write to `home`. */
  prepare?(): void;
}

const engine: AddonPlan = {
  title: 'the C++ engine',
  target: 'scree',
  home: packageRoot,
  sources: () => [
    'binding.gyp',
    ...listFiles('native').filter((path) => !/^native\/(pores\/|binding\/pore_)/.test(path)),
  ],
};

const shownLogLines = 40;

const building = new Map<AddonPlan, Promise<void>>();

function folderOf({ home }: AddonPlan): string {
  return join(home, 'build');
}

function pathOf(plan: AddonPlan): string {
  return join(folderOf(plan), `Release/${plan.target}.node`);
}

/** Returns the path of the compiled addon, which it first builds if that is missing or out of date. */
export async function ensureAddon(plan: AddonPlan = engine): Promise<string> {
  if (!isAddonCurrent(plan)) {
    if (!building.has(plan))
      building.set(
        plan,
        build(plan).finally(() => building.delete(plan)),
      );
    await building.get(plan);
  }
  return pathOf(plan);
}

function isAddonCurrent(plan: AddonPlan): boolean {
  return existsSync(pathOf(plan)) && isCurrent(readRecord(folderOf(plan)), describeSources(plan.sources()));
}

async function build(plan: AddonPlan): Promise<void> {
  const { python, nodeGyp } = requireTools();
  const folder = folderOf(plan);
  requireWritableFolder(plan);
  const onWait = (): void => {
    process.stderr.write(`scree: waiting for another process that is building ${plan.title}\n`);
  };
  await withLock(join(folder, 'lock'), python, onWait, async (lock) => {
    if (isAddonCurrent(plan)) return;
    plan.prepare?.();
    process.stderr.write(`scree: building ${plan.title}; this happens once, and takes about a minute\n`);
    const record = describeSources(plan.sources());
    if (!canReuseObjects(readRecord(folder), record)) {
      rmSync(join(folder, 'Release'), { recursive: true, force: true });
    }
    writeRecord(folder, record);
    await runNodeGyp(plan, nodeGyp, lock);
    writeRecord(folder, { ...record, finished: true });
  });
}

function requireTools(): { python: string; nodeGyp: string } {
  const tools = findBuildTools();
  const missing = missingTools(tools);
  if (missing.length === 0 && tools.python.path && tools.nodeGyp.path) {
    return { python: tools.python.path, nodeGyp: tools.nodeGyp.path };
  }
  throw new ScreeError(
    `Cannot build the C++ engine without ${missing.map((tool) => tool.name).join(', ')}. ` +
      `On Debian or Ubuntu, run: ${installCommand(missing.map((tool) => tool.debianPackage))}`,
  );
}

function requireWritableFolder(plan: AddonPlan): void {
  const buildFolder = folderOf(plan);
  try {
    mkdirSync(buildFolder, { recursive: true });
    accessSync(buildFolder, constants.W_OK);
  } catch (cause) {
    throw new ScreeError(
      `Cannot build ${plan.title}: ${buildFolder} cannot be written (${String((cause as NodeJS.ErrnoException).code)}). ` +
        'Run `scree doctor` once as a user who may write there, or install scree in a folder of your own ' +
        'with `npm install`.',
      { cause },
    );
  }
}

async function runNodeGyp(plan: AddonPlan, nodeGyp: string, lock: number): Promise<void> {
  const logPath = join(folderOf(plan), 'build.log');
  const headers = findNodeHeaders();
  const options = [`--jobs=${availableParallelism()}`, '--loglevel=error'];
  if (headers) options.push(`--nodedir=${headers}`);
  const log = openSync(logPath, 'w');
  try {
    const child = spawn(process.execPath, [nodeGyp, 'configure', 'build', ...options], {
      cwd: plan.home,
      // Preloads and inspector flags are meant for the user's script, and binding.gyp calls `node`.
      env: { ...process.env, NODE_OPTIONS: '', PATH: pathWithNode() },
      stdio: ['ignore', log, log, lock],
    });
    await once(child, 'exit');
    if (child.exitCode !== 0) throw buildFailure(plan, logPath, headers !== undefined);
  } finally {
    closeSync(log);
  }
}

function pathWithNode(): string {
  return [process.env.PATH, join(process.execPath, '..')].join(':');
}

function buildFailure({ title }: AddonPlan, logPath: string, hasHeaders: boolean): ScreeError {
  const lines = readFileSync(logPath, 'utf8').trimEnd().split('\n');
  const compilerLines = lines.filter((line) => !line.startsWith('gyp ERR!'));
  const firstError = compilerLines.findIndex((line) => /\berror\b/i.test(line));
  const excerpt =
    firstError < 0
      ? lines.slice(-shownLogLines)
      : compilerLines.slice(Math.max(0, firstError - 5)).slice(0, shownLogLines);
  const headerAdvice = hasHeaders
    ? ''
    : ` This Node came without its headers, so node-gyp must download them; on Debian, run: ${installCommand(['libnode-dev'])}`;
  return new ScreeError(
    `Building ${title} failed:\n\n${excerpt.join('\n')}\n\nThe whole log is in ${logPath}. ` +
      `The engine needs a C++20 compiler with OpenMP; the variable CXX chooses one.${headerAdvice}`,
  );
}
