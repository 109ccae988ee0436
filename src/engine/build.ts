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
import { canReuseObjects, describeSources, isCurrent, readRecord, writeRecord } from './build-record.js';
import { findBuildTools, findNodeHeaders, installCommand, missingTools } from './build-tools.js';
import { packageRoot } from './package-root.js';

const buildFolder: string = join(packageRoot, 'build');
const logPath: string = join(buildFolder, 'build.log');
const addonPath: string = join(buildFolder, 'Release/scree.node');
const shownLogLines = 40;

let building: Promise<void> | undefined;

/** Returns the path of the compiled addon, which it first builds if that is missing or out of date. */
export async function ensureAddon(): Promise<string> {
  if (!isAddonCurrent()) {
    building ??= build().finally(() => (building = undefined));
    await building;
  }
  return addonPath;
}

function isAddonCurrent(): boolean {
  return existsSync(addonPath) && isCurrent(readRecord(), describeSources());
}

async function build(): Promise<void> {
  const { python, nodeGyp } = requireTools();
  requireWritableFolder();
  const onWait = (): void => {
    process.stderr.write('scree: waiting for another process that is building the C++ engine\n');
  };
  await withLock(join(buildFolder, 'lock'), python, onWait, async (lock) => {
    if (isAddonCurrent()) return;
    process.stderr.write('scree: building the C++ engine; this happens once, and takes up to a minute\n');
    const record = describeSources();
    if (!canReuseObjects(readRecord(), record)) {
      rmSync(join(buildFolder, 'Release'), { recursive: true, force: true });
    }
    writeRecord(record);
    await runNodeGyp(nodeGyp, lock);
    writeRecord({ ...record, finished: true });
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

function requireWritableFolder(): void {
  try {
    mkdirSync(buildFolder, { recursive: true });
    accessSync(buildFolder, constants.W_OK);
  } catch (cause) {
    throw new ScreeError(
      `Cannot build the C++ engine: ${buildFolder} cannot be written (${String((cause as NodeJS.ErrnoException).code)}). ` +
        'Run `scree doctor` once as a user who may write there, or install scree in a folder of your own ' +
        'with `npm install`.',
      { cause },
    );
  }
}

async function runNodeGyp(nodeGyp: string, lock: number): Promise<void> {
  const headers = findNodeHeaders();
  const options = [`--jobs=${availableParallelism()}`, '--loglevel=error'];
  if (headers) options.push(`--nodedir=${headers}`);
  const log = openSync(logPath, 'w');
  try {
    const child = spawn(process.execPath, [nodeGyp, 'configure', 'build', ...options], {
      cwd: packageRoot,
      // Preloads and inspector flags are meant for the user's script, and binding.gyp calls `node`.
      env: { ...process.env, NODE_OPTIONS: '', PATH: pathWithNode() },
      stdio: ['ignore', log, log, lock],
    });
    await once(child, 'exit');
    if (child.exitCode !== 0) throw buildFailure(headers !== undefined);
  } finally {
    closeSync(log);
  }
}

function pathWithNode(): string {
  return [process.env.PATH, join(process.execPath, '..')].join(':');
}

function buildFailure(hasHeaders: boolean): ScreeError {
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
    `Building the C++ engine failed:\n\n${excerpt.join('\n')}\n\nThe whole log is in ${logPath}. ` +
      `The engine needs a C++20 compiler with OpenMP; the variable CXX chooses one.${headerAdvice}`,
  );
}
