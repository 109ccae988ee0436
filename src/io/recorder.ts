import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Driver } from '../control/driver.js';
import { outputChannel, type Output } from '../engine/channels.js';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

export const record: unique symbol = Symbol('record');
export const series: unique symbol = Symbol('series');

/** How a recorder's files outlast a restart. */
interface Series {
  /** Counts the recorders of the process. */
  readonly serial: number;
  readonly callbacks: readonly object[];
  /** Plain data, which a resumed script must not change. */
  readonly options: unknown;
  /** Plain data that says how far the files have come; undefined before the first record. */
  mark(): Promise<unknown>;
  /** Makes the next record follow such a mark. */
  continueFrom(mark: unknown): void;
}

/** A recorder's own part of that. */
export interface Continuation {
  callbacks?: readonly object[];
  options?: unknown;
  mark(): Promise<unknown>;
  trim(mark: unknown): Promise<void>;
}

let made = 0;

export function recordersMade(): number {
  return made;
}

/** Writes output. Make one with `vtkSeries` or `csvSeries`, and pass it to `every` or `record`. */
export interface Recorder {
  /** The file to open. */
  readonly path: string;
  /** @internal */
  readonly [record]: (driver: Driver) => Promise<void>;
  /** @internal */
  readonly [series]: Series;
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
export type Writing = (work: Promise<unknown>) => Promise<void>;

/** A recorder that makes its folder and writes one record at a time. */
export function makeRecorder(
  where: string,
  path: string,
  write: (driver: Driver, writing: Writing) => Promise<void>,
  continuation: Continuation,
): Recorder {
  let resumeAt: unknown;
  let latestMark: unknown;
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
    if (resumeAt !== undefined) await writing(continuation.trim(resumeAt));
    resumeAt = latestMark = undefined;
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
    [series]: {
      serial: made++,
      callbacks: continuation.callbacks ?? [],
      options: continuation.options,
      mark: async () => {
        await turn;
        return resumeAt ?? (started ? (latestMark ??= await continuation.mark()) : undefined);
      },
      continueFrom: (mark) => void (resumeAt = mark),
    },
  };
}
