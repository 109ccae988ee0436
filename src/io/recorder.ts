import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Driver } from '../control/driver.js';
import { outputChannel, type Output } from '../engine/channels.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

export const record: unique symbol = Symbol('record');

/** Writes output. Make one with `vtkSeries` or `csvSeries`, and pass it to `every` or `record`. */
export interface Recorder {
  /** The file to open. */
  readonly path: string;
  readonly [record]: (driver: Driver) => Promise<void>;
}

export function isRecorder(value: unknown): value is Recorder {
  return typeof value === 'object' && value !== null && record in value;
}

export function outputPath(where: string, path: unknown): string {
  if (path instanceof URL) {
    if (path.protocol === 'file:') return outputPath(where, fileURLToPath(path));
    throw new ScreeError(`${where}: the path is ${show(path.href)}; it must be a string or a file: URL.`);
  }
  if (typeof path === 'string' && path.includes('\0')) {
    throw new ScreeError(`${where}: the path is ${show(path)}; it must not have a null character.`);
  }
  if (typeof path === 'string' && /[^/.]/.test(path.slice(path.lastIndexOf('/') + 1))) return resolve(path);
  throw new ScreeError(
    `${where}: the path is ${show(path)}; it must end in a name for the output, such as 'out/run'.`,
  );
}

/** Awaits work on the output's own files, and explains a failure of the file system. */
type Writing = (work: Promise<unknown>) => Promise<void>;

/** A recorder that makes its folder and writes one record at a time. */
export function makeRecorder(
  where: string,
  path: string,
  write: (driver: Driver, writing: Writing) => Promise<void>,
): Recorder {
  let started = false;
  let turn: Promise<unknown> = Promise.resolve();
  const writing: Writing = async (work) => {
    try {
      await work;
    } catch (cause) {
      if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
      throw new ScreeError(
        `${where}: cannot write ${path} (${cause.message}). Check that the folder can be written and that the ` +
          'disk has room.',
        { cause },
      );
    }
  };
  const writeOne = async (driver: Driver): Promise<void> => {
    if (!started) await writing(mkdir(dirname(path), { recursive: true }));
    await write(driver, writing);
    if (!started) outputChannel.publish({ path } satisfies Output);
    started = true;
  };
  return {
    path,
    [record]: (driver) => {
      const result = turn.then(() => writeOne(driver));
      turn = result.catch(() => undefined);
      return result;
    },
  };
}
