import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** The path of a Unix socket has room for about 100 bytes. */
const longestParent = 70;

/** A new folder that only this user can enter. */
export function makeSocketFolder(parent: string = tmpdir()): string {
  return mkdtempSync(join(Buffer.byteLength(parent) > longestParent ? '/tmp' : parent, 'scree-ranks-'));
}

export function socketIn(folder: string, rank: number): string {
  return `ipc://${join(folder, String(rank))}`;
}

/** Undefined for an address on the network. */
export function folderOf(address: string): string | undefined {
  return /^ipc:\/\/.*\/scree-ranks-\w+\/\d+$/.test(address)
    ? dirname(address.slice('ipc://'.length))
    : undefined;
}

/** Every rank does this as it ends, since any of the others may have been killed. */
export function removeSocketFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
}
