// The frame of a checkpoint file. docs/checkpoints.md describes it.

import { createHash } from 'node:crypto';

export const magic: Buffer = Buffer.from('\x89SCREE\r\n', 'latin1');
export const format = 2;

/** The magic, the format, the length of the file, and a seal. */
export const fileHeadLength = 24;
/** The name, the length of the payload, and a seal. */
export const sectionHeadLength = 24;
export const nameLength = 16;
export const sealLength = 4;
export const digestLength = 32;

export function sha256(...parts: Uint8Array[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
}

/** What the last bytes of a head must be. It is checked before any length in the head is believed. */
export function sealOf(head: Buffer): Buffer {
  return sha256(head.subarray(0, -sealLength)).subarray(0, sealLength);
}
