import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ScreeError } from '../../src/scene/errors.js';

/** Call inside `describe`. Returns a function that gives paths in a folder that is removed afterwards. */
export function scratchFolder(): (name: string) => string {
  let folder: string;
  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'scree-files-'));
  });
  after(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

/** Likewise, but the function writes a file there. */
export function scratchFiles(defaultName: string): (content: string | Uint8Array, name?: string) => string {
  const pathOf = scratchFolder();
  return (content, name = defaultName) => {
    writeFileSync(pathOf(name), content);
    return pathOf(name);
  };
}

export async function assertRefused(reading: Promise<unknown>, message: RegExp): Promise<void> {
  await assert.rejects(reading, (error) => {
    assert.ok(error instanceof ScreeError, String(error));
    assert.match(error.message, message);
    return true;
  });
}
