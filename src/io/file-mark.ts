import { createHash } from 'node:crypto';
import { open, truncate } from 'node:fs/promises';
import * as v from 'valibot';
import { ScreeError } from '../scene/errors.js';

/** The start of a file that only grows, as it was at a checkpoint. */
export interface FileMark {
  length: number;
  /** Empty if the file could not be read. */
  digest: string;
}

export const markSchema: v.GenericSchema<FileMark> = v.object({ length: v.number(), digest: v.string() });

/** Also has the file on the disk, so that it is no older than the checkpoint after a crash. */
export async function markFile(path: string, length: number): Promise<FileMark> {
  try {
    const file = await open(path, 'r');
    try {
      await file.sync();
      const hash = createHash('sha256');
      for await (const piece of file.createReadStream({ end: length - 1, autoClose: false }))
        hash.update(piece as Buffer);
      return { length, digest: hash.digest('hex') };
    } finally {
      await file.close();
    }
  } catch {
    return { length, digest: '' };
  }
}

/** Cuts off what was written after the mark. */
export async function trimFile(path: string, mark: FileMark): Promise<void> {
  const { digest } = await markFile(path, mark.length);
  if (digest === '' || digest !== mark.digest) {
    throw new ScreeError(
      `Cannot resume: ${path} is missing, or no longer starts as it did at the checkpoint. Put it back, or ` +
        'delete the checkpoint to start again.',
    );
  }
  await truncate(path, mark.length);
}
