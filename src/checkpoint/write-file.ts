import { randomBytes } from 'node:crypto';
import { mkdir, open, readdir, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ScreeError } from '../scene/errors.js';
import { encode } from './encoding.js';
import * as layout from './layout.js';

export type AddSection = (name: string, value: unknown) => Promise<void>;

function sealed(head: Buffer): Buffer {
  head.set(layout.sealOf(head), head.length - layout.sealLength);
  return head;
}

async function writeSections(file: FileHandle, fill: (add: AddSection) => Promise<void>): Promise<void> {
  const put = async (bytes: Buffer, position: number): Promise<number> => {
    for (let done = 0; done < bytes.length;)
      done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    return position + bytes.length;
  };
  let end: number = layout.fileHeadLength;
  let digest: Buffer = Buffer.alloc(layout.digestLength);
  const add: AddSection = async (name, value) => {
    const payload = encode(value, name);
    const head = Buffer.alloc(layout.sectionHeadLength);
    head.write(name, 0, layout.nameLength, 'ascii');
    head.writeUInt32LE(payload.length, layout.nameLength);
    digest = layout.sha256(digest, sealed(head), payload);
    for (const bytes of [head, payload, digest]) end = await put(bytes, end);
  };
  await fill(add);
  await add('end', null);

  const head = Buffer.alloc(layout.fileHeadLength);
  head.set(layout.magic);
  head.writeUInt32LE(layout.format, 8);
  head.writeBigUInt64LE(BigInt(end), 12);
  await put(sealed(head), 0);
}

/** Opens a file or folder, and has it on the disk after `work`. */
async function synced(
  path: string,
  flags: string,
  work?: (file: FileHandle) => Promise<void>,
): Promise<void> {
  const file = await open(path, flags);
  try {
    await work?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Removes what saves that were killed have left. */
async function removePartials(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    if (/^(.*)\.[0-9a-f]{12}\.part$/s.exec(name)?.[1] === basename(path))
      await rm(join(dirname(path), name), { force: true });
  }
}

/** Writes under another name and then renames, so that `path` is always a whole checkpoint. */
export async function writeCheckpoint(path: string, fill: (add: AddSection) => Promise<void>): Promise<void> {
  const target = await realpath(path).catch(() => path);
  if ((await stat(target).catch(() => undefined))?.isFile() === false) {
    throw new ScreeError(`save: ${path} is a folder or a device. Name a file, such as 'run.scree'.`);
  }
  const partial = `${target}.${randomBytes(6).toString('hex')}.part`;
  try {
    await mkdir(dirname(target), { recursive: true });
    await removePartials(target);
    await synced(partial, 'wx', (file) => writeSections(file, fill));
    await rename(partial, target);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => undefined);
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    throw new ScreeError(
      `save: cannot write ${path} (${cause.message}). An earlier file of that name is unchanged. Check that ` +
        'the folder can be written, and that the disk has room for a second copy.',
      { cause },
    );
  }
  // Some network file systems cannot sync a folder.
  await synced(dirname(target), 'r').catch(() => undefined);
}
