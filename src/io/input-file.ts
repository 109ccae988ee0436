import { open, stat, type FileHandle } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

export const gibibyte: number = 2 ** 30;
const headBytes = 16384;

/** A file that is open for reading. */
export class InputFile {
  constructor(
    /** The path as the user gave it. */
    readonly name: string,
    /** In bytes. */
    readonly size: number,
    /** The first bytes, from which to tell the format. */
    readonly head: Buffer,
    private readonly handle: FileHandle,
  ) {}

  /** The bytes from `start` on, in pieces of `length` and a shorter last one. */
  async *pieces(start: number, length: number): AsyncGenerator<Buffer> {
    for (let position = start; position < this.size; position += length) {
      const piece = Buffer.allocUnsafe(Math.min(length, this.size - position));
      const { bytesRead } = await this.handle.read(piece, 0, piece.length, position);
      if (bytesRead < piece.length) throw this.error('the file shrank while it was read; try again.');
      yield piece;
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  error(message: string, line?: number): ScreeError {
    return new ScreeError(`${this.name}${line === undefined ? '' : `, line ${line}`}: ${message}`);
  }

  refuseAbove(bytes: number, remedy: string): void {
    if (this.size <= bytes) return;
    const size = (this.size / gibibyte).toFixed(2);
    throw this.error(`the file has ${size} GiB, and the limit is ${bytes / gibibyte} GiB. ${remedy}`);
  }
}

function pathName(caller: string, path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path === 'string' && path !== '') return path;
  const given = path instanceof URL ? path.href : path;
  throw new ScreeError(`${caller}: the path is ${show(given)}; it must be a file name or a file: URL.`);
}

async function openRegularFile(name: string): Promise<FileHandle> {
  try {
    if ((await stat(name)).isFile()) return await open(name);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? `there is no file at ${resolve(name)}` : message;
    throw new ScreeError(`${name}: cannot be read: ${reason}. Check the path.`, { cause });
  }
  throw new ScreeError(`${name}: this is a folder, a pipe or a device; give the path of a file.`);
}

/** The caller closes it. */
export async function openInputFile(caller: string, path: string | URL): Promise<InputFile> {
  const name = pathName(caller, path);
  const handle = await openRegularFile(name);
  try {
    const { size } = await handle.stat();
    if (size === 0) throw new ScreeError(`${name}: the file is empty; check that it was saved completely.`);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(headBytes), 0, headBytes, 0);
    return new InputFile(name, size, buffer.subarray(0, bytesRead), handle);
  } catch (error) {
    await handle.close();
    throw error;
  }
}

/** Opens `path` for `read`, and closes it afterwards. */
export async function withInputFile<Result>(
  caller: string,
  path: string | URL,
  read: (file: InputFile) => Promise<Result>,
): Promise<Result> {
  const file = await openInputFile(caller, path);
  try {
    return await read(file);
  } finally {
    await file.close();
  }
}
