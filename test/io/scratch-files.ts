import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ScreeError } from '../../src/scene/errors.js';

/** Call inside `describe`. Returns a function that writes a file to a folder that is removed afterwards. */
export function scratchFiles(defaultName: string): (content: string | Uint8Array, name?: string) => string {
  let folder: string;
  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'scree-input-'));
  });
  after(() => rmSync(folder, { recursive: true }));
  return (content, name = defaultName) => {
    const path = join(folder, name);
    writeFileSync(path, content);
    return path;
  };
}

export async function assertRefused(reading: Promise<unknown>, message: RegExp): Promise<void> {
  await assert.rejects(reading, (error) => {
    assert.ok(error instanceof ScreeError, String(error));
    assert.match(error.message, message);
    return true;
  });
}
