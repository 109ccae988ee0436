import { existsSync } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { basename, extname, resolve } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createGunzip } from 'node:zlib';
import { show } from '../scene/check.js';
import { ScreeError } from '../scene/errors.js';

export const gibibyte: number = 2 ** 30;
const headBytes = 16384;

/** The name without its folder and without ".gz", in lower case. */
export function plainName(path: string): string {
  return basename(path).toLowerCase().replace(/\.gz$/, '');
}

export function extensionOf(path: string): string {
  return extname(plainName(path));
}

/** A file that is open for reading. A gzip file gives its unpacked bytes. */
export class InputFile {
  /** The first bytes, from which to tell the format. */
  head: Buffer = Buffer.alloc(0);
  private compressed: boolean = false;
  private unpacked?: Buffer;
  private limit?: { bytes: number; remedy: string };

  constructor(
    /** The path as the user gave it. */
    readonly name: string,
    /** In bytes. For a gzip file, the packed size until `unpack` is called. */
    public size: number,
    private readonly handle: FileHandle,
  ) {}

  async readHead(): Promise<void> {
    for await (this.head of this.storedPieces(0, headBytes)) break;
    this.compressed = this.head.toString('hex', 0, 3) === '1f8b08';
    if (!this.compressed) return;
    this.head = Buffer.alloc(0);
    for await (const piece of this.inflate(headBytes)) {
      this.head = Buffer.concat([this.head, piece]);
      if (this.head.length >= headBytes) break;
    }
  }

  private async *storedPieces(start: number, length: number): AsyncGenerator<Buffer> {
    for (let position = start; position < this.size; position += length) {
      const piece = Buffer.allocUnsafe(Math.min(length, this.size - position));
      const { bytesRead } = await this.handle.read(piece, 0, piece.length, position);
      if (bytesRead < piece.length) throw this.error('the file shrank while it was read; try again.');
      yield piece;
    }
  }

  private async *inflate(chunkSize: number): AsyncGenerator<Buffer> {
    // A fault in either stream comes out of the loop, so the callback has nothing to do.
    const stream = pipeline(
      Readable.from(this.storedPieces(0, 65536)),
      createGunzip({ chunkSize }),
      () => {},
    );
    let total = 0;
    try {
      for await (const piece of stream as AsyncIterable<Buffer>) {
        total += piece.length;
        if (this.limit && total > this.limit.bytes) {
          throw this.error(
            `unpacked, the file passes the limit of ${this.limit.bytes / gibibyte} GiB. ${this.limit.remedy}`,
          );
        }
        yield piece;
      }
    } catch (error) {
      if (error instanceof ScreeError) throw error;
      throw this.error(
        `the gzip data are truncated or damaged (${(error as Error).message}); copy it again.`,
      );
    }
  }

  /** All bytes, in pieces of a handy size. */
  stream(): AsyncGenerator<Buffer> {
    return this.compressed && !this.unpacked ? this.inflate(65536) : this.pieces(0, 65536);
  }

  /** Holds a gzip file in memory, so that `size` and `pieces` are those of its content. */
  async unpack(): Promise<void> {
    if (!this.compressed || this.unpacked) return;
    const pieces: Buffer[] = [];
    for await (const piece of this.inflate(2 ** 20)) pieces.push(piece);
    this.unpacked = Buffer.concat(pieces);
    this.size = this.unpacked.length;
  }

  /** The bytes from `start` on, in pieces of `length` and a shorter last one. */
  async *pieces(start: number, length: number): AsyncGenerator<Buffer> {
    await this.unpack();
    if (!this.unpacked) yield* this.storedPieces(start, length);
    else for (let at = start; at < this.size; at += length) yield this.unpacked.subarray(at, at + length);
  }

  async whole(): Promise<Buffer> {
    await this.unpack();
    if (this.unpacked) return this.unpacked;
    const bytes = Buffer.allocUnsafe(this.size);
    let at = 0;
    for await (const piece of this.storedPieces(0, 2 ** 22)) at += piece.copy(bytes, at);
    return bytes;
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  error(message: string, line?: number): ScreeError {
    return new ScreeError(`${this.name}${line === undefined ? '' : `, line ${line}`}: ${message}`);
  }

  /** The limit also holds for what a gzip file unpacks to. */
  refuseAbove(bytes: number, remedy: string): void {
    this.limit = { bytes, remedy };
    if (this.size <= bytes) return;
    const size = (this.size / gibibyte).toFixed(2);
    throw this.error(`the file has ${size} GiB, and the limit is ${bytes / gibibyte} GiB. ${remedy}`);
  }

  /** Refuses those of the options `names` that are set. `kind` completes "this is ...". */
  refuseOptions<Options extends object>(
    kind: string,
    given: Options,
    names: (keyof Options & string)[],
  ): void {
    const name = names.find((candidate) => given[candidate] !== undefined);
    if (name) throw this.error(`this is ${kind}, which has no use for the option ${name}; leave it out.`);
  }
}

/** A job of a batch runs in a folder of its own. What is not there is looked for where the batch was started. */
export function inputPath(path: string): string {
  const shared = resolve(process.env.SCREE_INPUT_FOLDER ?? '.', path);
  return shared !== resolve(path) && !existsSync(path) && existsSync(shared) ? shared : path;
}

export function pathName(caller: string, path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path === 'string' && path !== '') return inputPath(path);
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
    const file = new InputFile(name, (await handle.stat()).size, handle);
    await file.readHead();
    if (file.head.length === 0) throw file.error('the file is empty; check that it was saved completely.');
    return file;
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
